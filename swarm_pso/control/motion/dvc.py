"""Motion `dvc`: Adapted RPSO with Dynamic Velocity Control (thesis, 4.2.2 and Algorithm 1)."""

import math

import numpy as np
from pydantic import Field

from swarm_pso.control.motion.base import Motion
from swarm_pso.control.motion.generalised import attraction, squash_named, update_velocity
from swarm_pso.control.motion.readings import DvcReadings, has_turn
from swarm_pso.control.motion.regions import six_regions
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import capped
from swarm_pso.types import Goal, Peers, Points, Report, State, Surroundings


class DvcSettings(DvcReadings):
    """The keys of `methods.dvc`."""

    peer_share: float = Field(default=1.0, gt=0, le=1)
    """The fraction of a gap to another robot that counts. As published it is 1; 0.5 is ours."""


class Dvc(Motion):
    """The nearest gap bounds the pull to the bests, and the second nearest the whole speed."""

    name = "dvc"
    Settings = DvcSettings
    settings: DvcSettings

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.velocity: Points = np.zeros(self.size, complex)

    def request(
        self, state: State, goal: Goal, near: Surroundings, own: Report, peers: Peers
    ) -> Points:
        """One velocity update, with coefficients from the present gaps."""
        controller = self.controller
        regions = six_regions(near, self.platform.radius, controller.sensing_range)
        gaps = np.sort(np.where(regions.is_peer, self.settings.peer_share, 1) * regions.gap)[:, :2]
        bounds = np.minimum(controller.alpha * gaps / controller.timestep, self.platform.max_speed)
        seeking, total = (controller.beta / math.sqrt(2) * bounds).T
        terms = attraction(state, goal, seeking)
        terms.append((total - seeking, regions.repulsion() * state.heading))
        squash = squash_named(controller.squash, self.rng)
        velocity = update_velocity(self.velocity, 1 - controller.beta, terms, squash, self.rng)
        if self.settings.cap_speed:
            velocity = capped(velocity, bounds[:, 1])
        drives = has_turn(self, state)
        self.velocity = np.where(drives, velocity, self.velocity)
        return self.velocity * drives
