"""Motion `adapted`: Adapted RPSO with constant coefficients (thesis, 4.5 and Table 4.1)."""

import math

import numpy as np
from pydantic import Field

from swarm_pso.control.motion.base import Motion
from swarm_pso.control.motion.generalised import Term, attraction, squash_named, update_velocity
from swarm_pso.control.motion.regions import six_regions
from swarm_pso.control.plugins import Setup
from swarm_pso.scenario.base import Model, NonNegative
from swarm_pso.types import Goal, Peers, Points, Report, State, Surroundings


class AdaptedSettings(Model):
    """The keys of `methods.adapted` and `methods.rpso`."""

    avoidance_ratio: NonNegative = 1.0
    """c3 / (c1 + c2). Table 4.1 has 0.5, 1 and 2; 0 gives the two-term Adapted PSO of 3.11."""
    speed_share: float = Field(default=0.9, gt=0, le=1)
    """U as a fraction of the top speed. 0.9 gives the coefficients of Table 4.1."""


class Adapted(Motion):
    """Bounded pulls to the bests and away from obstacles, so the speed stays under U."""

    name = "adapted"
    Settings = AdaptedSettings
    settings: AdaptedSettings

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.velocity: Points = np.zeros(self.size, complex)
        bound = self.settings.speed_share * self.platform.max_speed
        total = self.controller.beta * bound / math.sqrt(2)
        self.seeking = total / (1 + self.settings.avoidance_ratio)
        self.avoiding = total - self.seeking

    def terms(self, state: State, goal: Goal, near: Surroundings) -> list[Term]:
        """Guidance's terms, and the repulsion from what is near."""
        terms = attraction(state, goal, self.seeking)
        if self.avoiding:
            regions = six_regions(near, self.platform.radius, self.controller.sensing_range)
            terms.append((self.avoiding, regions.repulsion() * state.heading))
        return terms

    def request(
        self, state: State, goal: Goal, near: Surroundings, own: Report, peers: Peers
    ) -> Points:
        """One velocity update (3.36)."""
        inertia, squash = 1 - self.controller.beta, squash_named(self.controller.squash, self.rng)
        terms = self.terms(state, goal, near)
        self.velocity = update_velocity(self.velocity, inertia, terms, squash, self.rng)
        return self.velocity
