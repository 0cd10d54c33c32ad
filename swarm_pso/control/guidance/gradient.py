"""Guidance `gradient`, ours: go up the slope that the swarm's recent readings show."""

import math

import numpy as np

from swarm_pso.control.guidance.base import global_best
from swarm_pso.control.guidance.cone import ConeFit
from swarm_pso.control.guidance.peak import PeakFit
from swarm_pso.control.guidance.pso import Pso
from swarm_pso.control.guidance.slope import SlopeFit
from swarm_pso.control.motion.base import approach_velocity
from swarm_pso.control.plugins import Setup
from swarm_pso.control.timing import timestep_passed
from swarm_pso.geometry.vectors import direction, or_zero, unit
from swarm_pso.types import Goal, Peers, Points, Reading, Report, State

_FIT_SCALE = 12  # robot radii: about a swarm's width, so that most peers' readings count
_WEAVE_PERIOD = 6  # timesteps: the fit remembers two whole weaves
_WEAVE = 1.0  # rad to each side, where all the readings lie on one line


class Gradient(Pso):
    """Both bests of its goal are one point uphill, so the PSO motion laws follow it too.

    It reports PSO's personal best, and heads for the swarm's best until there is a slope. The fit
    runs in `goal`, which hears the peers' readings of this timestep; `update` has only the last.
    """

    name = "gradient"
    gives_velocity = True

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.fit = SlopeFit(self.size, _FIT_SCALE * self.platform.radius)
        self.cone = ConeFit(self.size, self.fit.scale)
        self.fitted_at = -math.inf
        self.first_heading: Points = np.zeros(self.size, complex)
        self.peak = PeakFit(self.size, self.platform.radius)

    def update(self, state: State, reading: Reading, peers: Peers) -> Report:
        """PSO's personal best, and the source's place once the readings round it show it."""
        report = super().update(state, reading, peers)
        places = np.column_stack([state.position, peers.get("at_x") + 1j * peers.get("at_y")])
        is_new = peers.report_age <= 1.01 * self.controller.timestep
        values = np.column_stack([reading["value"], np.where(is_new, peers.get("value"), np.nan)])
        self.peak.add(places, values, global_best(report, peers))
        return report | self.peak.estimate()

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """Uphill, slowing for the fitted peak."""
        timestep = self.controller.timestep
        if timestep_passed(self.fitted_at, state.time, timestep):
            self.fit.add(state, own, peers, timestep)
            self.cone.fit(state.position, *self.fit.samples)
            self.fitted_at = state.time
        uphill, distance = self.fit.way(state.position)
        to_best = or_zero(global_best(own, peers) - state.position)
        # Not the present heading: a robot that turns to look beside its way would turn for ever.
        self.first_heading = np.where(self.first_heading == 0, state.heading, self.first_heading)
        fallback = np.where(to_best != 0, unit(to_best), self.first_heading)
        # Readings along a line say nothing about the direction across it, so weave.
        swing = math.sin(2 * math.pi * state.time / (_WEAVE_PERIOD * timestep))
        weave = direction(_WEAVE * self.fit.collinearity * swing)
        way = np.where(uphill == 0, fallback, uphill) * weave
        to_tip = self.cone.tip - state.position
        way = np.where(np.isfinite(to_tip), unit(or_zero(to_tip)), way)
        distance = np.where(np.isfinite(to_tip), np.abs(to_tip), distance)
        ahead = state.position + way * np.minimum(distance, self.fit.scale)
        velocity = approach_velocity(way, distance, self.platform, timestep)
        return Goal(ahead, ahead, velocity, distance=distance)
