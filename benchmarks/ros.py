"""On real nodes: the time from a scan to a command, a robot's memory, and twenty in real time."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil

from benchmarks.figure import Figure
from swarm_pso.geometry.sectors import centres
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.nodes.launch.isolation import private_domain
from swarm_pso.nodes.launch.launcher import run_simulation
from swarm_pso.nodes.launch.simulation_processes import simulation_processes
from swarm_pso.scenario.fleet import LidarInput
from swarm_pso.sim.batch import Batch
from swarm_pso.types import Peers, State
from swarm_pso.wire.inputs.laser_scan import read_scan
from swarm_pso.wire.run_info import robot_agent


def measure() -> Iterator[Figure]:
    """The pace is on the wall clock, so run it on an idle machine."""
    filtering, steering = _scan_to_command()
    note = "Reducing 360 beams, drawing in five peers, and the safety filter, all along the course."
    yield Figure("Scan to command, median", np.median(filtering), "ms", at_most=1, note=note)
    yield Figure("Scan to command, 99th percentile", np.percentile(filtering, 99), "ms")
    yield Figure("The same with a call of pursuit, median", np.median(steering), "ms")
    pace, memory, private, peak = _twenty_robots()
    note = "30 s of the course, with the simulator and the recorder on the same cores."
    yield Figure("Twenty robots", pace, "times real time", at_least=1, note=note)
    yield Figure("The largest robot process, resident", memory, "MB")
    yield Figure("Of which it shares with no process", private, "MB")
    yield Figure("Its peak, as it starts", peak, "MB", at_most=250)


def _scan_to_command() -> tuple[list[float], list[float]]:
    """CPU milliseconds of one robot's agent, fed from a simulated swarm that crosses the course."""
    scenario, lidar = load_scenario("course"), LidarInput()
    swarm, agent = Batch(scenario, 0, range(1)), robot_agent(scenario, 0, 0)
    platform, filtering, steering = scenario.robots.platform, [], []
    scan = SimpleNamespace(
        angle_min=centres(360)[0], angle_increment=np.pi / 180, range_min=0.0, range_max=8.0
    )
    while swarm.running.any():
        truth = swarm.bodies.state
        state, peers = _first(State, truth), _first(Peers, swarm.radio.peers(truth.time))
        scan.ranges = swarm.bodies.scan()[0].astype(np.float32)
        report = agent.report(state, {"value": -np.abs(state.position - 65)}, peers)
        began = time.thread_time()
        near = agent.surroundings(state, [read_scan(scan, state.time, lidar, platform)], peers)
        reduced = time.thread_time()
        request, _ = agent.request(state, near, report, peers)
        steered = time.thread_time()
        agent.bridge.drive.wheel_speeds(agent.command(state, request, near))
        steering.append(1000 * (time.thread_time() - began))
        filtering.append(steering[-1] - 1000 * (steered - reduced))
        swarm.step()
    return filtering, steering


def _first(kind: type, batch: object) -> object:
    def row(value: object) -> object:
        if isinstance(value, dict):
            return {name: row(part) for name, part in value.items()}
        return value[:1] if isinstance(value, np.ndarray) else value

    return kind(*(row(getattr(batch, name)) for name in kind.__slots__))


def _twenty_robots() -> tuple[float, ...]:
    changes = ["robots.count=20", "robots.start.radius=7", "duration=31"]
    marks: list[tuple[float, float]] = []
    memory: list[tuple[int, int, int]] = []

    def note(simulated: float) -> None:
        marks.append((simulated, time.monotonic()))
        if simulated >= 28 and not memory:
            children = psutil.Process().children()
            memory.extend(_memory(one) for one in children if "robot" in one.cmdline())

    with tempfile.TemporaryDirectory() as name, private_domain() as environment:
        folder, scenario = Path(name), load_scenario("course", changes)
        processes = simulation_processes(scenario, folder, seed=0, print_time=True)
        run_simulation(processes, environment, folder / "log", note)
    simulated, wall = np.subtract(marks[-1], marks[0])
    return simulated / wall, *np.divide(max(memory), 1e6)


def _memory(process: psutil.Process) -> tuple[int, int, int]:
    """Bytes: resident, private, and the most that has been resident."""
    now, status = process.memory_full_info(), Path(f"/proc/{process.pid}/status").read_text()
    return now.rss, now.uss, 1024 * int(status.partition("VmHWM:")[2].split()[0])
