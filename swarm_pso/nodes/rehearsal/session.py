"""A rehearsal: the bases in this process, and each robot's real process beside it."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from std_msgs.msg import String

from swarm_pso.errors import RunError, UserError
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.common.runtime import running
from swarm_pso.nodes.launch import launcher
from swarm_pso.nodes.launch.isolation import WOULD_REACH_OUT, private_domain
from swarm_pso.nodes.launch.robot_process import robot_process
from swarm_pso.nodes.launch.simulation_processes import Process
from swarm_pso.nodes.rehearsal.bases import Bases
from swarm_pso.nodes.rehearsal.referee import Referee
from swarm_pso.nodes.rehearsal.site import Site
from swarm_pso.scenario.base import nearest
from swarm_pso.scenario.fleet import Fleet
from swarm_pso.wire.orders import STATUS, read_status
from swarm_pso.wire.run_info import REHEARSAL
from swarm_pso.wire.tf import TF_MESSAGE

JOIN, LOGS, OUTCOME = "join", "log", "truth.json"
_CONSOLE = "console-server"  # no robot can have this name
_LOOK = 0.1  # seconds between the referee's looks
_GUARD = 0.5  # seconds between looks at the children, and for a base that is not ours
_LAST_WORDS = 5.0  # seconds for which the bases go on while the robots' processes end


class Rehearsal:
    """`tell` hears of each event."""

    def __init__(
        self, bases: Bases, environment: dict[str, str], folder: Path, tell: Callable[[str], None]
    ) -> None:
        self.bases, self.runtime, self.fleet = bases, bases.runtime, bases.fleet
        self.environment, self.folder, self.tell = environment, folder, tell
        self.referee = Referee(bases, tell)
        self.heard: set[str] = set()
        """The robots whose nodes have spoken."""
        self._processes: dict[str, Process] = {}
        self._children: dict[str, subprocess.Popen] = {}
        self._retried: set[str] = set()
        self._node = node = self.runtime.node("rehearsal", start_parameter_services=False)
        self._truth = node.create_publisher(String, self.fleet.shared(REHEARSAL), 10)
        depth = messages.best_effort(2 * len(self.fleet.robots))
        node.create_subscription(String, self.fleet.shared(STATUS), self._on_status, depth)
        self.runtime.every(_LOOK, self._look)
        self.runtime.every(_GUARD, self._guard)

    def start(self, process: Process) -> None:
        """Run a process on the rehearsal's domain, until the rehearsal ends."""
        self._processes[process.label] = process
        logs = self.folder / LOGS
        environment = self.environment | {"ROS_LOG_DIR": str(logs.resolve())}  # and marks' notes
        self._children[process.label] = launcher.start(process, environment, logs, real_time=True)

    def start_console(self, file: str, host: str, port: int) -> list[str]:
        """Returns its addresses: none if it cannot start, and the rehearsal goes on without it."""
        log = self.folder / LOGS / f"{_CONSOLE}.log"
        log.unlink(missing_ok=True)
        command = ("env", "-C", os.getcwd(), sys.executable, "-m", "swarm_pso", "console")
        options = (f"--host={host}", f"--port={port}", "--", file)
        self.start(Process(_CONSOLE, "console", {}, command=(*command, *options)))

        def addresses() -> list[str]:
            return re.findall(r"^console: (\S+)\n", log.read_text(errors="replace"), re.MULTILINE)

        self.runtime.spin_until(lambda: _CONSOLE not in self._children or bool(addresses()))
        return addresses()

    def obey(self, line: str) -> None:
        """Take `fail NAME PART`, or `mend NAME [PART]`. Raises `UserError`."""
        verb, *words = line.split()
        if (verb, len(words)) not in (("fail", 2), ("mend", 1), ("mend", 2)):
            raise UserError("type `fail NAME PART` or `mend NAME`. Ctrl-C ends the rehearsal.")
        name, parts = words[0], set(words[1:])
        self.fleet.require(name)
        base = self.bases.by_name[name]
        known = sorted(base.parts | {"nodes"})
        for part in parts.difference(known):
            raise UserError(f"{name} has no part {part!r:.80}. {nearest(part, known)}")
        base.failed = (
            base.failed | parts if verb == "fail" else base.failed - (parts or base.failed)
        )
        if "nodes" in base.failed and name in self._children:
            child = self._children.pop(name)
            child.kill()
            child.wait()
        elif "nodes" not in base.failed and name not in self._children:
            self.start(self._processes[name])
        self.tell(f"{name}: failed: {', '.join(sorted(base.failed)) or 'nothing'}")

    def close(self) -> None:
        """End the children. The bases hear their last commands."""
        try:
            if console := self._children.pop(_CONSOLE, None):  # first, so its stop is confirmed
                self._end([console])
        finally:
            children, self._children = list(self._children.values()), {}
            self._end(children)

    def _end(self, children: list[subprocess.Popen]) -> None:
        try:
            for child in children:
                child.send_signal(signal.SIGTERM)
            deadline, self.runtime.stopping = time.monotonic() + _LAST_WORDS, False
            self.runtime.spin_until(
                lambda: time.monotonic() > deadline or None not in (c.poll() for c in children)
            )
        finally:
            launcher.stop(children)

    def _on_status(self, message: String) -> None:
        status = read_status(message.data)
        if status and status.robot in self.fleet.robots:
            self.heard.add(status.robot)
            if status.armed and self.bases.started is None:
                self.bases.started = self.bases.time

    def _look(self) -> None:
        self.referee.look()
        if self._truth.get_subscription_count():
            self._truth.publish(String(data=json.dumps(self.referee.truth())))

    def _guard(self) -> None:
        if self._children and (topic := self._strangers_topic()):
            for child in self._children.values():
                child.terminate()
            raise RunError(
                f"something else publishes {topic}, and may be a real robot, so the rehearsal has "
                "ended. Start no driver and play no bag on its domain."
            )
        for label, child in list(self._children.items()):
            if (status := child.poll()) is None:
                continue
            del self._children[label]
            is_starting = label in self.fleet.robots and label not in self.heard
            if is_starting and status == -signal.SIGSEGV and label not in self._retried:
                self._retried.add(label)  # Fast DDS now and then crashes as a node starts
                self.start(self._processes[label])
                continue
            cause = launcher.last_error(self.folder / LOGS / f"{label}.log", status)
            if is_starting:
                raise RunError(f"{label} did not start: {cause}")
            self.tell(f"{label} ended: {cause}")
            if label in self.fleet.robots:
                self.bases.by_name[label].failed.add("nodes")

    def _strangers_topic(self) -> str | None:
        """One of the poses' topics, if it has a second publisher. Many nodes share tf's."""
        shared = TF_MESSAGE.rpartition("/")[2]
        topics = [
            sender.publisher.topic_name
            for base in self.bases.by_name.values()
            for sender in base.senders
            if sender.part in ("pose", "fix") and type(sender.message).__name__ != shared
        ]
        crowded = (
            each for each in topics if self._node.count_publishers(each) > topics.count(each)
        )
        return next(crowded, None)


@contextmanager
def rehearsal(
    file: str, fleet: Fleet, site: Site, folder: Path, tell: Callable[[str], None]
) -> Iterator[Rehearsal]:
    """Move this process to a private domain, and start the bases and the robots there."""
    (folder / LOGS).mkdir(exist_ok=True)
    with private_domain() as environment:
        os.environ.update(environment)
        with running() as runtime, _join_script(folder / JOIN, environment):
            session = Rehearsal(Bases(runtime, fleet, site), environment, folder, tell)
            try:
                for name in fleet.robots:
                    session.start(robot_process(file, name))
                yield session
            finally:
                session.close()
                truth = json.dumps(session.referee.truth(), indent=2)
                (folder / OUTCOME).write_text(truth + "\n", "utf-8")


@contextmanager
def _join_script(path: Path, environment: dict[str, str]) -> Iterator[None]:
    """It changes no shell, whose `fleet stop` would later miss the real robots."""
    if middleware := os.environ.get("RMW_IMPLEMENTATION"):
        environment = environment | {"RMW_IMPLEMENTATION": middleware}
    settings = (f"export {name}={shlex.quote(value)}" for name, value in environment.items())
    lines = [
        "#!/bin/sh",
        "# Runs a command on the rehearsal's private DDS domain.",
        "unset RMW_IMPLEMENTATION",
        *settings,
        f"unset {' '.join(WOULD_REACH_OUT)}",
        'exec "$@"',
    ]
    path.write_text("\n".join(lines) + "\n", "utf-8")
    path.chmod(0o755)
    try:
        yield
    finally:
        path.unlink(missing_ok=True)
