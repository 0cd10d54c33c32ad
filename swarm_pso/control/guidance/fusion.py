"""Guidance `fusion`, our own: track the source from everyone's bearings, and ring it."""

import math

import numpy as np
from pydantic import Field

from swarm_pso.acoustics.receiver import Receiver, needs_a_pair
from swarm_pso.acoustics.track_model import Errors
from swarm_pso.acoustics.tracker import Tracker
from swarm_pso.control.guidance.base import Guidance
from swarm_pso.control.guidance.fusion_hearing import Ears
from swarm_pso.control.guidance.fusion_listening import Listening, Pausing
from swarm_pso.control.guidance.fusion_tracks import RANGE_KNOWN, Following
from swarm_pso.control.guidance.ring import goal_along, keep_station, ring_radius, zigzag
from swarm_pso.control.guidance.sweep import Sweep
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import capped, or_zero, unit
from swarm_pso.scenario.base import Model, NonNegative, Point, Positive
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import Bools, Floats, Goal, Peers, Points, Reading, Report, State

_WIDE_WEAVE = math.radians(45)
_AGREEMENT = 4.5  # Rayleigh's statistic, which weak bearings from noise alone pass 1% of the time
_FIRST_CALL = 60.0  # seconds in which an animal among the boats is taken to have called
_PASSING = 120.0  # seconds in which a ship moves out of line with a source that it masks
_IDLE = 0.25  # of top speed
_WIDEST = 0.8  # of `goal_radius`, for a ring with no standoff


class FusionSettings(Model):
    """The keys of `methods.fusion`."""

    compass_sigma_deg: float = Field(default=2.0, ge=0, le=45)
    """The compass error to allow for. `robots.compass_bias_deg` counts instead if it is larger."""
    source_acceleration: Positive = 0.2
    """How much the source's velocity may change in a second, m/s."""
    weave_deg: float = Field(default=18.0, ge=0, le=60)
    """Robots zigzag by this on their way, since hydrophones in line hear worst straight ahead."""
    search_spacing: NonNegative = 300.0
    """Metres between the lanes, or the spiral's turns, while nothing is heard. 0 waits instead."""
    pick: Point | None = None
    """Follow the source nearest this place, whatever its speed."""


class Fusion(Guidance):
    """Each robot runs its own tracker, on its own bearings and its peers'."""

    name = "fusion"
    source_kinds = ("acoustic",)
    estimates_source = keeps_standoff = gives_velocity = hears_every_sample = True
    Settings = FusionSettings
    settings: FusionSettings

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.ears = Ears(self.scenario, self.size)
        self.listening = Listening(self.scenario, self.index)
        self.pausing = Pausing(self.scenario, self.size)
        self.tracker = Tracker(self.size, self._errors(), self.rng)
        self.following = Following(self.scenario, self.tracker, self.size)
        self.radius = ring_radius(self.scenario)
        self._last: State | None = None
        self._course: Points = np.zeros(self.size, complex)
        self._sweep: Sweep | None = None
        self._set_off = math.inf

    @classmethod
    def scenario_problem(cls, scenario: Scenario) -> str | None:
        """It needs two hydrophones, and some way to tell a bearing from its mirror."""
        platform = scenario.robots.platform
        problem = needs_a_pair(scenario, cls.name)
        slides = platform.drive in ("mecanum", "omni3") and scenario.robots.count == 1
        if not problem and slides and Receiver(scenario).correlator.axis is not None:
            return (
                f"one {platform.drive} robot never turns, so its line of hydrophones cannot tell "
                "left from right. Add a hydrophone off that line, or more robots."
            )
        return problem

    def update(self, state: State, reading: Reading, peers: Peers) -> Report:
        """Report this timestep's cones, and the tracks after all the new ones."""
        heard = self.ears.snapshots.heard(reading, state.time, state.position, state.yaw)
        report = {"clock": np.full(self.size, state.time)}
        report |= self.ears.report(state, heard, *self.listening.usable(state, heard, peers))
        self.tracker.errors = self._errors()  # settings may change while a node runs
        if self._last:
            moved = or_zero(state.position - self._last.position)
            elapsed = max(state.time - self._last.time, 0)
            self.tracker.predict(moved, elapsed)
            steered = sum(each.velocity * each.heading for each in (self._last, state)) / 2
            self._course = 0.99 * self._course + or_zero(moved * np.conj(steered))
        self._last = state
        self.tracker.correct(self.ears.cones(state, report, peers), 1 + peers.active.sum(axis=1))
        report |= self.following.report(state, peers, self.settings.pick, self.listening.deaf)
        crowded = self.tracker.proven.sum(axis=1) > np.isfinite(report["track_bearing"])
        sure = (report["relative_range_sigma"] < 2 * RANGE_KNOWN) & ~crowded
        way = np.where(
            self.tracker.tracking.any(axis=1), (report["least_range"] - self.radius) * sure, np.nan
        )
        self.listening.masked = crowded
        return (
            report | self.listening.report(state.time, way) | {"drift_angle": self._drift_angle()}
        )

    def _drift_angle(self) -> Floats:
        """From the course steered to the course made good.

        Left alone, a compass error carries each robot off to the very side from which its biased
        bearings cross the others', and the swarm sees a source much nearer than the true one.
        """
        prior = 5 * self.platform.max_speed**2 * self.controller.timestep  # five timesteps' travel
        return np.clip(np.angle(self._course + prior), -0.3, 0.3)

    def _errors(self) -> Errors:
        robots = self.scenario.robots
        return Errors(
            compass=math.radians(max(self.settings.compass_sigma_deg, robots.compass_bias_deg)),
            position=max(robots.position_noise, 0.1),
            speed=self.platform.max_speed / 2,
            acceleration=self.settings.source_acceleration,
        )

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """Towards a place on the ring, or along the search while there is no track."""
        tracking = np.isfinite(own["track_bearing"])
        velocity = self._approach(state, own, peers)
        velocity = np.where(tracking, velocity, self._search(state, own, peers, ~tracking))
        velocity = velocity * np.exp(-1j * own["drift_angle"])
        return goal_along(state, self.pausing.velocity(state, own, velocity))

    def _approach(self, state: State, own: Report, peers: Peers) -> Points:
        top, radius = self.platform.max_speed, self._ring(own)
        nearest = own["least_range"]
        sureness = np.clip(2 - 1.5 * own["relative_range_sigma"] / RANGE_KNOWN, 0, 1)
        # From far off, the velocity is poorly known and of little use.
        pace = or_zero(own["source_vx"] + 1j * own["source_vy"])
        pace *= np.clip(2 - nearest / (4 * radius), 0, 1) * (own.get("widening", 0) == 0)
        towards = np.exp(1j * np.nan_to_num(own["track_bearing"]))
        source: Points = np.asarray(own["at_x"] + 1j * own["at_y"] + towards * nearest)
        source += pace * np.clip(state.time - own["clock"], 0, self.controller.timestep)
        velocity = keep_station(state, peers, source, pace, radius, top, sureness)

        side = self._side(state, own)
        # A masked source's cones are vague, and worst straight ahead. Swerves to pause cost little.
        wide = _hears_others(own) & np.isfinite(own.get("pause_in", np.nan))
        weave = np.maximum(math.radians(self.settings.weave_deg), _WIDE_WEAVE * wide)
        weave *= np.clip(nearest / radius - 1.5, 0, 1)
        # Only a change of course across the bearing shows the range to a robot that is alone.
        unsure = 1 - sureness
        if self.controller.standoff:
            weave = np.maximum(weave, _WIDE_WEAVE * unsure * np.clip(6 - nearest / radius, 0, 1))
        across = np.clip(2 - nearest / radius, 0, 1) * unsure
        return capped(
            velocity * np.exp(1j * side * weave) + 1j * towards * side * across * top, top
        )

    def _ring(self, own: Report) -> Floats:
        """Its radius, which grows while the source is silent."""
        radius = self.radius + own.get("widening", np.zeros(self.size))
        widest = np.inf if self.controller.standoff else _WIDEST * self.scenario.goal_radius
        return np.asarray(np.minimum(radius, max(self.radius, widest)))

    def _search(self, state: State, own: Report, peers: Peers, searching: Bools) -> Points:
        """The sweep, or where most weak bearings point. They agree only among robots together."""
        spacing, top = self.settings.search_spacing, self.platform.max_speed
        if not spacing:
            return np.zeros(self.size, complex)
        if self._sweep is None or self._sweep.spacing != spacing:
            self._sweep = Sweep(self.scenario, self.index, spacing, together=True)
        outward = self._opening(state, peers)
        place = self._sweep.place(state, peers, searching & (outward == 0))
        onward = np.where(outward == 0, unit(or_zero(place - state.position)), outward)
        weak_bearings = np.column_stack([own["weak_bearing"], peers.get("weak_bearing")])
        pull = or_zero(np.exp(1j * weak_bearings)).sum(axis=1)
        agreed = np.abs(pull) ** 2 > _AGREEMENT * np.isfinite(weak_bearings).sum(axis=1)
        weave = np.exp(1j * self._side(state, own) * math.radians(self.settings.weave_deg))
        # What it hears is a ship. Turning shows whatever that masks.
        passing = _hears_others(own)
        # At first it also waits for the ship to pass, since the start is the likeliest place.
        waiting = passing & (state.time - self._set_off < _PASSING)
        return (
            np.where(agreed & ~passing, unit(pull), onward)
            * np.where(agreed | passing, weave, 1)
            * np.where(waiting, _IDLE * top, top)
        )

    def _opening(self, state: State, peers: Peers) -> Points:
        """With a standoff, the way out of the swarm at the start, and later zero.

        The boats may have been put down round an animal, which a sweep in formation would cross.
        """
        self._set_off = min(self._set_off, state.time)
        opening = bool(self.controller.standoff) and state.time - self._set_off < _FIRST_CALL
        away = or_zero(state.position[:, None] - peers.position) * peers.active
        return unit(away.sum(axis=1)) * opening

    def _side(self, state: State, own: Report) -> Floats:
        """Between pauses a boat hears nothing, and so goes straight."""
        time = np.nan_to_num(own["clock"] + own.get("pause_in", np.nan), nan=state.time)
        return zigzag(time / self.controller.timestep, self.index) * self.pausing.swerves(
            state, own
        )


def _hears_others(own: Report) -> Bools:
    first, second = (own.get(f"other_{n}_bearing", np.nan) for n in (1, 2))
    return np.asarray(np.isfinite(first) | np.isfinite(second))
