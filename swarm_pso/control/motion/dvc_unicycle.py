"""Motion `dvc_unicycle`: the robot-centred controller (thesis, 5.2, 5.4 and Algorithm 2)."""

import math

import numpy as np

from swarm_pso.control.drive import within_turning_radius
from swarm_pso.control.motion.base import Motion
from swarm_pso.control.motion.generalised import attraction, squash_named
from swarm_pso.control.motion.readings import DvcReadings, has_turn
from swarm_pso.control.motion.regions import six_regions
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import TINY, or_zero
from swarm_pso.types import Floats, Goal, Peers, Report, State, Surroundings, Twist


class DvcUnicycle(Motion):
    """The bests and the obstacles set the turn rate, and the gap ahead sets the speed."""

    name = "dvc_unicycle"
    Settings = DvcReadings
    settings: DvcReadings

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.forward: Floats = np.zeros(self.size)
        self.turn: Floats = np.zeros(self.size)
        self.max_energy = self.platform.max_speed**2 / 2
        self.max_turn = min(
            math.sqrt(4 * self.max_energy / math.pi),
            math.pi / (2 * self.controller.timestep),
            self.platform.max_turn_rate,
        )

    def request(
        self, state: State, goal: Goal, near: Surroundings, own: Report, peers: Peers
    ) -> Twist:
        """One update of both, within the bound on kinetic energy."""
        controller, draw = self.controller, self.rng.random
        beta, reach = controller.beta, controller.sensing_range
        gap = six_regions(near, self.platform.radius, reach).gap
        right, left = gap[:, :3].min(axis=1) / reach, gap[:, 3:].min(axis=1) / reach

        gain, squash = beta * self.max_turn, squash_named(controller.squash, self.rng)
        turn = (1 - beta) * self.turn
        turn += gain * ((1 - right) * draw(self.size) - (1 - left) * draw(self.size))
        for coefficient, vector in attraction(state, goal, gain * np.minimum(left, right)):
            to_the_left = (or_zero(vector) * state.heading.conj()).imag
            turn += coefficient * draw(self.size) * squash(to_the_left)

        ahead = controller.alpha * gap[:, 1:5].min(axis=1) / controller.timestep
        bound = np.minimum(ahead, self.platform.max_speed)
        forward = (1 - beta) * self.forward + beta * bound * draw(self.size)
        if self.settings.cap_speed:
            forward = np.minimum(forward, bound)

        energy = forward**2 / 2 + math.pi * turn**2 / 4  # per unit mass (5.11, 5.12)
        scale = np.minimum(1, np.sqrt(self.max_energy / np.maximum(energy, TINY)))
        turn = within_turning_radius(forward * scale, turn * scale, self.platform)
        drives = has_turn(self, state)
        self.forward = np.where(drives, forward * scale, self.forward)
        self.turn = np.where(drives, turn, self.turn)
        return Twist(np.where(drives, self.forward, 0j), self.turn * drives)
