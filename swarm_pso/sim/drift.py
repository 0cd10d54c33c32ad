"""What carries a boat along: the current, and a gusty wind."""

import math

from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.platform import Platform
from swarm_pso.scenario.world import World

_GUSTS = ((17.0, 0.2), (7.3, 0.1))  # each one's period in seconds, and its fraction of the mean


def drift_at(scenario: Scenario, time: float) -> complex:
    """The velocity over the ground of a robot whose drive is idle. Zero for one on wheels."""
    return drift_of(scenario.robots.platform, scenario.world, time)


def drift_of(platform: Platform, world: World, time: float) -> complex:
    """The same for any platform."""
    if platform.drive != "thrusters":
        return 0j
    gust = 1 + sum(size * math.sin(math.tau * time / period) for period, size in _GUSTS)
    return complex(*world.current) + platform.leeway * gust * complex(*world.wind)
