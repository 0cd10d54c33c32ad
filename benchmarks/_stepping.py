"""Timing a simulator's step."""

import time
from collections.abc import Callable

from benchmarks.figure import cpu_seconds
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.batch import Batch


def seconds_a_step(
    start: Callable[[], Callable[[], object]], steps: int, repeats: int = 3
) -> float:
    """The mean CPU time of a step, in the best of several runs. `start` returns a run's step."""

    def timed(step: Callable[[], object]) -> float:
        return cpu_seconds(lambda: [step() for _ in range(steps)], repeats=1)

    return min(timed(start()) for _ in range(repeats)) / steps


def robot_steps_a_second(scenario: Scenario, trials: int, repeats: int = 3) -> tuple[float, int]:
    """Of CPU time, in the best of several runs to their end, and how many steps a run takes.

    A trial that has ended is stepped on with its batch, and counts for nothing.
    """
    rates = []
    for _ in range(repeats):
        batch, useful = Batch(scenario, 0, range(trials)), 0
        began = time.process_time()
        while running := int(batch.running.sum()):
            batch.step()
            useful += running * scenario.robots.count
        rates.append(useful / (time.process_time() - began))
    return max(rates), batch.steps
