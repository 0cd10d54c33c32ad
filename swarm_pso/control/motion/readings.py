"""What the thesis leaves open in both of its DVC laws. docs/results.md compares the readings."""

import numpy as np

from swarm_pso.control.plugins import Method
from swarm_pso.scenario.base import Model
from swarm_pso.types import Bools, State


class DvcReadings(Model):
    """The keys that `methods.dvc` and `methods.dvc_unicycle` share."""

    cap_speed: bool = False
    """U bounds the whole speed. As printed it bounds the new terms, and inertia adds to them."""
    in_turn: bool = False
    """One robot drives in each timestep, as if the algorithms' loop moved each before the next."""


def has_turn(law: Method, state: State) -> Bools:
    """Which robots update their velocity, and drive, in this timestep."""
    if not law.settings.in_turn:
        return np.ones(law.size, bool)
    return law.index == round(state.time / law.controller.timestep) % law.scenario.robots.count
