"""A step of 1,000 robots against one of 100 at the same density, and the memory that it takes."""

import math
import resource
from collections.abc import Iterator

from benchmarks._stepping import seconds_a_step
from benchmarks.figure import Figure
from swarm_pso.loading.scenarios import build_scenario
from swarm_pso.sim.batch import Batch

_AREA_A_ROBOT = math.pi * 4**2 / 6  # m², as at the course's start
_STEPS = 100


def measure() -> Iterator[Figure]:
    """Ten times the robots may cost at most 12 times as much a step."""
    for motion in ("pursuit", "dvc"):
        small, large = (_step_seconds(count, motion) for count in (100, 1000))
        yield Figure(f"A step of 100 robots, {motion}", 1000 * small, "ms")
        yield Figure(f"A step of 1,000 robots, {motion}", 1000 * large, "ms")
        yield Figure(f"1,000 robots against 100, {motion}", large / small, "times", at_most=12)
    yield Figure(
        "Peak memory of the whole process",
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6,
        "MB",
        at_most=1000,
        note=f"{_STEPS} steps of Summits with the safety filter, each with {_AREA_A_ROBOT:.1f} m² "
        "of open ground, and hearing its nearest `comms.max_peers`. The record of a trial adds 24 "
        "bytes a robot-step.",
    )


def _step_seconds(count: int, motion: str) -> float:
    radius = math.sqrt(count * _AREA_A_ROBOT / math.pi)
    scenario = build_scenario(
        {
            "robots": {"count": count, "start": {"radius": radius}},
            "source": {"position": [500, 0]},
            "controller": {"motion": motion},
        }
    )
    return seconds_a_step(lambda: Batch(scenario, 0, range(1)).step, _STEPS)
