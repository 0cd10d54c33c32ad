"""The default methods on `course` and `office`, and IR-SIM on `course`, on one core."""

import contextlib
import io
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from benchmarks._stepping import robot_steps_a_second, seconds_a_step
from benchmarks.figure import Figure
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.batch import Batch

_TRIALS = 100
_UNIT = "robot-steps/s"
_OURS = (
    "each 0.1 s step works out a 48-sector scan, looks for movers, draws in the peers, and runs "
    "the safety filter, the drive's limits and swept collision tests. Pursuit, with its map and "
    "plans, runs every second step, and readings, reports and the gradient's fits every tenth. "
    "A run goes on until the swarm has arrived and declared its find."
)
_THEIRS = (
    "each 0.1 s step runs RVO towards a known goal, omnidirectional kinematics and collision "
    "tests, for the same robots, starts, pillars and steps. It has no lidar, radio or plots."
)


def measure() -> Iterator[Figure]:
    """Robot-steps a second, for a batch and for one swarm, and their ratios to IR-SIM's."""
    course, office = load_scenario("course"), load_scenario("office")
    batch, _ = robot_steps_a_second(course, _TRIALS)
    yield Figure(f"course: {_TRIALS} swarms in a batch", batch, _UNIT, note=_OURS)
    single, steps = robot_steps_a_second(course, 1)
    yield Figure("course: one swarm", single, _UNIT)
    theirs = course.robots.count / seconds_a_step(lambda: _their_world(course).step, steps)
    yield Figure(f"course: IR-SIM {version('ir-sim')}, one swarm", theirs, _UNIT, note=_THEIRS)
    yield Figure("A batch against IR-SIM", batch / theirs, "times", at_least=40)
    yield Figure("One swarm against IR-SIM", single / theirs, "times", at_least=4)
    batch, _ = robot_steps_a_second(office, _TRIALS, repeats=1)
    yield Figure(f"office: {_TRIALS} swarms in a batch", batch, _UNIT)
    yield Figure("office: one swarm", robot_steps_a_second(office, 1)[0], _UNIT)


def _their_world(scenario: Scenario) -> Any:
    with contextlib.redirect_stdout(io.StringIO()):  # it reports on Matplotlib's back ends
        import irsim

    platform, start = scenario.robots.platform, Batch(scenario, 0, range(1)).bodies.state
    speed, acceleration = platform.max_speed, platform.acceleration
    robots = [
        {
            "kinematics": {"name": "omni"},
            "shape": {"name": "circle", "radius": platform.radius},
            "state": [place.real, place.imag, 0.0],
            "goal": [*scenario.source.position, 0.0],
            "vel_min": [-speed, -speed],
            "vel_max": [speed, speed],
            "behavior": {"name": "rvo", "vxmax": speed, "vymax": speed, "acce": acceleration},
        }
        for place in start.position.tolist()
    ]
    pillars = [
        {"shape": {"name": "circle", "radius": disc.radius}, "state": [*disc.center, 0.0]}
        for disc in scenario.world.obstacles
    ]
    world = {"width": 90, "height": 70, "offset": [-10, -35], "step_time": scenario.controller.step}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "course.yaml")
        path.write_text(yaml.safe_dump({"world": world, "robot": robots, "obstacle": pillars}))
        return irsim.make(str(path), headless=True, log_level="CRITICAL", seed=0)
