import numpy as np
import pytest
from support import scenario_with

from swarm_pso.control.safety.filter import SafetyFilter
from swarm_pso.control.safety.right_of_way import RightOfWay
from swarm_pso.geometry.sectors import empty_view
from swarm_pso.geometry.vectors import dot, unit
from swarm_pso.types import MOVER_RADIUS, Movers

STEP, PACE, CASES = 0.1, 1.1, 20_000


def somewhere(rng, nearest, farthest):
    return rng.uniform(nearest, farthest, CASES) * np.exp(2j * np.pi * rng.random(CASES))


@pytest.mark.parametrize("scan_age", [0.0, 0.1, 0.3])
def test_no_allowed_velocity_strikes_a_walker_who_turned_after_the_scan(scan_age):
    rng, platform = (
        np.random.default_rng(0),
        scenario_with(robots__platform="ideal").robots.platform,
    )
    touch = platform.radius + MOVER_RADIUS
    seen_at, seen_going = somewhere(rng, touch, 2), somewhere(rng, PACE, PACE)
    going, velocity = somewhere(rng, PACE, PACE), somewhere(rng, 0, platform.max_speed)
    near = empty_view(CASES, platform.lidar.range)
    expected = seen_at + seen_going * scan_age
    near.age = scan_age
    near.movers = Movers(expected[:, None], seen_going[:, None], np.full((CASES, 1), PACE))
    safety = SafetyFilter(platform, step=STEP, delay=STEP + scan_age)
    allowed = RightOfWay(safety, near, 0).allows(np.arange(CASES), velocity[:, None])[:, 0]

    time = np.linspace(0, 2 * STEP, 21)[:, None]  # until the next command acts
    offset = seen_at + going * (scan_age + time) - velocity * time
    touches = np.abs(offset) < touch
    first = offset[touches.argmax(axis=0), np.arange(CASES)]
    strikes = touches.any(axis=0) & ~touches[0] & (dot(velocity, unit(first)) > 0.1)
    assert strikes.sum() > 100 and allowed.mean() > 0.3
    assert not (strikes & allowed).any()
