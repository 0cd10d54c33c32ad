"""Starts a list of node processes without launch_ros, watches them, and ends them in order."""

import ctypes
import os
import re
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from logging import getLogger
from pathlib import Path
from typing import Any

import yaml

from swarm_pso.errors import RunError
from swarm_pso.nodes.launch.simulation_processes import Process

_GRACE = 20.0  # seconds for a process to end by itself
_PR_SET_PDEATHSIG = 1
_GAZEBO_ERROR = re.compile(r"\[(Err|error)\]")


def start(
    process: Process, environment: dict[str, str], logs: Path, *, real_time: bool = False
) -> subprocess.Popen:
    """The child logs to `logs`, and gets SIGTERM if this process dies."""
    command = process.command or _node_command(process, logs)
    prctl = ctypes.CDLL(None).prctl

    def prepare() -> None:
        prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
        # Nothing in lock-step is urgent, and nodes that do not interrupt each other finish sooner.
        if not real_time:
            with suppress(OSError):
                os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))

    with (logs / f"{process.label}.log").open("ab") as log:
        return subprocess.Popen(
            command,
            cwd=logs,
            env=os.environ | _absolute_paths() | environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE if process.executable == "simulator" else log,
            stderr=log,
            start_new_session=True,  # Ctrl-C comes to us alone, so that the recorder ends last
            preexec_fn=prepare,
        )


def _node_command(process: Process, logs: Path) -> list[str]:
    parameters = logs / f"{process.label}.params.yaml"
    data = {"/**": {"ros__parameters": process.parameters}}
    parameters.write_text(yaml.safe_dump(data, allow_unicode=True, width=10**6), "utf-8")
    command = [sys.executable, "-m", "swarm_pso.nodes.executables", process.executable]
    command += ["--ros-args", "--disable-external-lib-logs", "--params-file", parameters.name]
    return [*command, "-r", f"__ns:=/{process.namespace}"] if process.namespace else command


def stop(children: Sequence[subprocess.Popen]) -> None:
    """Interrupt them all, and kill those that outlast the grace period."""
    for child in children:
        child.send_signal(signal.SIGINT)
    deadline = time.monotonic() + _GRACE
    for child in children:
        try:
            child.wait(max(deadline - time.monotonic(), 0.1))
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()


def run_simulation(
    processes: Sequence[Process],
    environment: dict[str, str],
    logs: Path,
    progress: Callable[[float], None],
    cancelled: Callable[[], bool] = lambda: False,
) -> bool:
    """Run until the simulator ends. Returns whether a signal, or `cancelled`, cut it short."""
    signals: list[int] = []

    def is_cut_short() -> bool:
        return bool(signals) or cancelled()

    previous: dict[int, Any] = {
        number: signal.signal(number, lambda number, _: signals.append(number))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    }
    children: dict[str, subprocess.Popen] = {}
    try:
        for process in processes:
            (logs / f"{process.label}.log").unlink(missing_ok=True)  # left by a replaced run
            children[process.label] = start(process, environment, logs)
        again: dict[str, Callable[[], subprocess.Popen]] = {
            each.label: partial(start, each, environment, logs) for each in processes
        }
        _watch(children, again, logs, progress, is_cut_short)
    finally:
        for group in ("simulator", "robot", "recorder", "window", "gz"):
            stop([child for label, child in children.items() if label.startswith(group)])
        for number, handler in previous.items():
            signal.signal(number, handler)
    if not is_cut_short() and (status := children["recorder"].returncode):
        raise RunError(f"the recording is cut short: {last_error(logs / 'recorder.log', status)}")
    return is_cut_short()


def _watch(
    children: dict[str, subprocess.Popen],
    again: dict[str, Callable[[], subprocess.Popen]],
    logs: Path,
    progress: Callable[[float], None],
    is_cut_short: Callable[[], bool],
) -> None:
    simulator, alive = children["simulator"], dict(children)
    assert simulator.stdout is not None
    started = False
    with simulator.stdout as output:
        while not is_cut_short():
            if select.select([output], [], [], 0.1)[0]:
                times = os.read(output.fileno(), 65536).split(b"time ")[1:]
                if times:
                    started = True
                    progress(float(times[-1].split()[0]))
                else:
                    time.sleep(0.05)
            for label in [label for label, child in alive.items() if child.poll() is not None]:
                status = alive.pop(label).returncode
                if label == "simulator" and status == 0:
                    return
                # Fast DDS now and then crashes as a node starts, so such a one gets a second try.
                if (
                    not started
                    and status == -signal.SIGSEGV
                    and label in again.keys() - {"simulator"}
                ):
                    alive[label] = children[label] = again.pop(label)()
                    continue
                message = f"{label} ended: {last_error(logs / f'{label}.log', status)}"
                if label.startswith(("simulator", "gz")) or (not started and label != "window"):
                    raise RunError(message)
                getLogger(__name__).warning("%s The rest go on.", message)
        stop([simulator])


def last_error(log: Path, status: int) -> str:
    """Why a child ended, from its log and its exit status."""
    lines = log.read_text(errors="replace").splitlines()
    errors = [line.removeprefix("error: ") for line in lines if line.startswith("error: ")]
    errors = errors or [line for line in lines if _GAZEBO_ERROR.search(line)][:1]
    if errors:
        return re.sub(r"\x1b\[[0-9;]*m", "", errors[-1])  # Gazebo colours its log
    cause = f"it got signal {-status}" if status < 0 else f"its exit status was {status}"
    return f"{cause}. Read {log}."


def _absolute_paths() -> dict[str, str]:
    """Search paths that still hold in the children's working folder."""
    return {
        name: os.pathsep.join(
            map(os.path.abspath, filter(None, os.environ[name].split(os.pathsep)))
        )
        for name in ("PYTHONPATH", "SWARM_PSO_METHODS")
        if name in os.environ
    }
