"""Guidance `slo`: SPSO 2011 among robots that have no global position (SLO thesis, chapter 3)."""

import dataclasses
import logging
import math
from typing import Literal

import numpy as np
from pydantic import Field

from swarm_pso.control.guidance.base import personal_best
from swarm_pso.control.guidance.pso import Pso
from swarm_pso.control.guidance.survey import Survey
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import capped, or_zero
from swarm_pso.localisation.candidates import Mitigation
from swarm_pso.localisation.error_model import SensorErrors
from swarm_pso.localisation.filters import PairFilter, SwarmFilter
from swarm_pso.localisation.logbook import Logbook, odometry_in, spell, table_in
from swarm_pso.localisation.neighbourhoods import Neighbourhood
from swarm_pso.localisation.selection import AkcanSelection, ClosestSelection, RoundTripSelection
from swarm_pso.scenario.base import Fraction, Model, NonNegative
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Floats, Goal, Peers, Points, Reading, Report, State

MAX_FLEET = 49
"""The most robots that fit in a report, which has up to eight fields for each."""
_NO_RANGES = (
    "guidance slo: the reading has no `ranges` field of %d values, so no peer can be located. "
    "Publish one range for each place in the fleet, with 0 where there is none."
)
_PUBLISHED = {
    "closest": ClosestSelection,
    "round_trip": RoundTripSelection,
    "akcan": AkcanSelection,
}
_SURVEY_PLACES = ("guess", "scout", "sweep")  # in its reports, so in the sender's own frame
_OURS = {"pair_filter": PairFilter, "filter": SwarmFilter}


class SloSettings(Model):
    """The defaults are the thesis's Table 4.1."""

    selection: Literal["closest", "round_trip", "akcan", "pair_filter", "filter"] = "closest"
    """How to choose between the mirror solutions. The filters are ours."""
    prediction_weight: Fraction = 0.5
    """w in (3.7): the weight of dead reckoning."""
    keep_lapsed: bool = False
    """Go on reckoning a peer that has left the neighbourhood. The thesis does not say."""
    mitigation: Mitigation = Mitigation()
    neighbourhood: Neighbourhood = Neighbourhood()
    errors: SensorErrors = SensorErrors.model_validate("low")
    """What the simulator adds to the ranges and the odometry."""
    assumed_errors: SensorErrors | None = None
    """What the filters take the errors to be, if not `errors`."""
    movement: Literal["spso", "random_walk", "survey"] | None = None
    """`random_walk` is for studies of localisation alone (4.5). `survey` is ours, and the default
    for a radio with one of our filters. Otherwise the default is the thesis's `spso`."""
    inertia: float = Field(default=1 / (2 * math.log(2)), ge=0, le=1)
    cognitive: NonNegative = 0.5 + math.log(2)
    social: NonNegative = 0.5 + math.log(2)
    spread: NonNegative = 1.0
    """c3 in (3.11): the hypersphere's radius, as a fraction of the distance to its centre."""
    extra_spread: NonNegative = 0.0
    """c4 in (3.11): metres added to that radius."""


class Slo(Pso):
    """Every position here is in the robot's own odometry frame, so (3.13) needs no step."""

    name = "slo"
    Settings = SloSettings
    settings: SloSettings
    gives_velocity = True
    shares_position = False
    vets_readings = False  # that needs the places of the readings in one frame

    @classmethod
    def scenario_problem(cls, scenario: Scenario) -> str | None:
        """It needs a fleet that fits in a report, and nothing that takes a global position."""
        robots = scenario.robots
        if not 2 <= robots.count <= MAX_FLEET:
            return f"guidance slo needs from 2 to {MAX_FLEET} robots. Change robots.count."
        if scenario.controller.safety.geofence:
            return (
                "guidance slo has no global position, so it cannot keep a geofence. "
                "Remove controller.safety.geofence, and bound the area with walls."
            )
        if robots.position_noise:
            return (
                "guidance slo takes no position fixes. "
                "Remove robots.position_noise, and set methods.slo.errors."
            )
        return None

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        settings, self.fleet = self.settings, self.scenario.robots.count
        self.locator: ClosestSelection | PairFilter
        if settings.selection in _PUBLISHED:
            self.locator = _PUBLISHED[settings.selection](
                self.size,
                self.fleet,
                settings.mitigation,
                settings.prediction_weight,
                keep_lapsed=settings.keep_lapsed,
            )
        else:
            errors = settings.assumed_errors or settings.errors
            self.locator = _OURS[settings.selection](self.index, self.fleet, errors)
        self.logbook = Logbook(self.scenario, self.index, self.locator.hearsay)
        self.timestep, self.time = -1, math.inf
        self.warned = False
        self.last_ranges = np.full((self.size, self.fleet), np.nan)
        self.longest_move = self.platform.max_speed * self.controller.timestep
        self.move = self._in_disc(self.longest_move)
        self.planned_at = np.full(self.size, np.nan)
        on_a_radio = self.scenario.source.kind == "rf" and settings.selection in _OURS
        surveys = settings.movement == "survey" if settings.movement else on_a_radio
        self.survey = Survey(setup) if surveys else None

    def update(self, state: State, reading: Reading, peers: Peers) -> Report:
        """Locate the neighbours. Report them, the ranges, the odometry and PSO's best."""
        # A reading that never came still took its time.
        self.timestep += round(max(1, (state.time - self.time) / self.controller.timestep))
        self.time = state.time
        ranges = self._ranges(reading)
        neighbours = self._neighbours(reading, ranges)
        page = self.logbook.turn(self.timestep, state.position, ranges, neighbours, peers)
        tables = self.locator.locate(page) | {"range": np.where(neighbours, ranges, np.nan)}
        report = spell(state.position, tables)
        report["timestep"] = np.full(self.size, float(self.timestep))
        if self.survey:
            found = self.survey.update(state, reading, self._in_own_frame(report, peers))
            # Readers take a `source` to be in a frame that all share.
            report |= {k: v for k, v in found.items() if not k.startswith(("source_", "cov_"))}
        return super().update(state, reading, peers) | report

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """The move of this timestep, as a velocity, with the bests in the robot's own frame."""
        if self.survey:
            return self.survey.goal(state, own, self._in_own_frame(own, peers))
        goal = Goal(personal_best(own), self._best_neighbour(own, peers))
        due = own["timestep"] != self.planned_at
        if due.any():
            self.move = np.where(due, self._next_move(state, goal), self.move)
            self.planned_at = own["timestep"].copy()
        goal.velocity = self.move / self.controller.timestep
        return goal

    def _ranges(self, reading: Reading) -> Floats:
        """0, the thesis's failed reading, stands for anything that is no range."""
        ranges = reading.get("ranges")
        if ranges is None or ranges.shape != self.last_ranges.shape:
            if not self.warned:
                logging.getLogger(__name__).warning(_NO_RANGES, self.fleet)
                self.warned = True
            return np.zeros(self.last_ranges.shape)
        return np.where(np.isfinite(ranges) & (ranges > 0), ranges, 0.0)

    def _neighbours(self, reading: Reading, ranges: Floats) -> Bools:
        """The simulator goes by true distances, as the thesis does; a robot by its last ranges."""
        if "neighbours" in reading and reading["neighbours"].shape == ranges.shape:
            return reading["neighbours"] == 1
        self.last_ranges = np.where(ranges > 0, ranges, self.last_ranges)
        return self.settings.neighbourhood.members(self.last_ranges, self.index, self.rng)

    def _origins(self, own: Report, peers: Peers) -> Points:
        origins = table_in(own.__getitem__, "origin", self.fleet)
        return np.take_along_axis(origins, peers.index, axis=1)

    def _in_own_frame(self, own: Report, peers: Peers) -> Peers:
        """The located peers, as if they had sent their places in this robot's frame."""
        origins, reports = self._origins(own, peers), dict(peers.reports)
        position = origins + odometry_in(peers.get)
        places = {
            n: origins + peers.get(f"{n}_x") + 1j * peers.get(f"{n}_y") for n in _SURVEY_PLACES
        }
        for name, place in (places | {"at": position}).items():
            reports |= {f"{name}_x": place.real, f"{name}_y": place.imag}
        active = peers.active & np.isfinite(position)
        return dataclasses.replace(peers, position=position, reports=reports, active=active)

    def _best_neighbour(self, own: Report, peers: Peers) -> Points:
        """L: where the best reading is now, among a robot and its neighbours. It has no memory."""
        origins = self._origins(own, peers)
        places = np.column_stack([odometry_in(own.__getitem__), origins + odometry_in(peers.get)])
        values = np.column_stack([own["value"], peers.get("value")])
        values[~np.isfinite(values) | ~np.isfinite(places)] = -np.inf
        best = np.arange(self.size), values.argmax(axis=1)
        return np.where(values[best] > -np.inf, places[best], NOWHERE)

    def _next_move(self, state: State, goal: Goal) -> Points:
        """(3.10) and (3.11), cut to what the platform covers in a timestep."""
        settings = self.settings
        if settings.movement == "random_walk":
            return self._in_disc(self.longest_move)
        centre = (
            settings.cognitive * self._scattered(goal.personal_best - state.position)
            + settings.social * self._scattered(goal.global_best - state.position)
        ) / 3
        sample = centre + self._in_disc(settings.spread * np.abs(centre) + settings.extra_spread)
        return capped(settings.inertia * self.move + sample, self.longest_move)

    def _scattered(self, pull: Points) -> Points:
        """U ⊗: each axis scaled by its own uniform number."""
        pull, fractions = or_zero(pull), self.rng.random((2, self.size))
        return fractions[0] * pull.real + 1j * fractions[1] * pull.imag

    def _in_disc(self, radius: float | Floats) -> Points:
        """Uniform in direction and in length, as in SPSO 2011 and the thesis's random walk."""
        length, turns = self.rng.random((2, self.size))
        return radius * length * np.exp(2j * np.pi * turns)
