"""How soon `upwind` reaches a leak, beside other methods, and how honest its finds are."""

import math
import statistics
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import k0e

from benchmarks._finds import Results, false_finds, finds, results
from benchmarks.figure import Figure
from swarm_pso.loading.scenarios import build_scenario
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.yaml_input import apply_overrides
from swarm_pso.types import Points, Reading, State

_STRAIGHT_RUNS = 4  # the time allowed, in straight runs to the goal's edge at top speed
_FENCE = "controller.safety.geofence=[[-15,-30],[60,-30],[60,30],[-15,30]]"
_FOREST = "world.forest={count: 25, corners: [[8,-14],[36,14]], gap: 2, seed: 3}"
# None of these was used to tune the method.
_OTHERS = {
    "2.5 m/s, 64 m": ["source.position=[-45,-45]", "world.wind=[1.8,1.8]", "source.puff_rate=4"],
    "a slow sensor, a poor vane": ["source.lag=8", "source.vane_noise_deg=35"],
    "a forest, 30% loss": [_FOREST, "comms.loss=0.3"],
    "boats, 120 m": [
        *("robots.platform=usv", "robots.start.radius=12", "goal_radius=12", "duration=400"),
        *("source.position=[0,120]", "world.wind=[0,-2]", "source.puff_size=1"),
        "source.growth=0.1",
    ],
}


def _leak(*changes: str) -> Scenario:
    data = {"source": {"kind": "plume"}, "duration": 200}
    apply_overrides(data, changes)
    return build_scenario(data)


def _with_vane(value: Any, rng: np.random.Generator) -> Reading:
    wind = -np.exp(1j * rng.normal(0, math.radians(15), len(value)))
    return {"value": value.astype(float), "wind_x": wind.real, "wind_y": wind.imag}


def _counts(signal: Any, truth: State, source: Points) -> Reading:
    """Another model: Poisson counts of a steady solution of advection and diffusion."""
    offset = truth.position - source
    distance, length = np.abs(offset) + 0.1, 0.5  # twice the diffusivity over the wind's speed, m
    rate = 4 * k0e(distance / length) * np.exp((-offset.real - distance) / length)
    return _with_vane(signal.rng.poisson(rate), signal.rng)


def _times(label: str, scenario: Scenario, trials: Results, *, ours: bool) -> Iterator[Figure]:
    straight = math.hypot(*scenario.source.position) - scenario.goal_radius
    allowed = _STRAIGHT_RUNS * straight / scenario.robots.platform.max_speed
    times = [each["time_to_arrive"] or math.inf for each in trials]
    in_time, count = sum(time <= allowed for time in times), len(times)
    target = 0.9 * count if ours else None
    yield Figure(f"{label}: within {allowed:.0f} s", in_time, f"of {count}", at_least=target)
    yield Figure(f"{label}: arrive at all", sum(map(math.isfinite, times)), f"of {count}")
    yield Figure(f"{label}: median time", statistics.median(times), "s")
    yield Figure(f"{label}: collisions", sum(each["collisions"] for each in trials), at_most=0)


def measure() -> Iterator[Figure]:
    """The default plume and five others, 50 times each; other methods, and no leak."""
    cases = [("the default plume", _leak(), 50, None), ("Poisson counts", _leak(), 50, _counts)]
    cases += [(label, _leak(*changes), 50, None) for label, changes in _OTHERS.items()]
    together = []
    for label, scenario, count, read in cases:
        trials = results(scenario, count, read)
        together += trials
        yield from _times(label, scenario, trials, ours=True)
    yield from finds("all those", together)
    for guidance in ("upwind", "sweep", "pso"):
        for y in (0, 22):
            scenario = _leak(_FENCE, f"controller.guidance={guidance}", f"source.position=[40,{y}]")
            label = f"{guidance}, fenced, from {'outside' if y else 'inside'} the plume"
            yield from _times(label, scenario, results(scenario, 10), ours=False)
    for label, value in (
        ("a constant reading", lambda rng, size: np.full(size, 2)),
        ("pure noise", lambda rng, size: rng.normal(2, 1, size)),
        ("stray whiffs", lambda rng, size: rng.random(size) < 0.1),
    ):

        def read(signal: Any, truth: State, source: Points, value: Any = value) -> Reading:
            return _with_vane(value(signal.rng, len(source)), signal.rng)

        yield false_finds(label, _leak("duration=60"), read)
