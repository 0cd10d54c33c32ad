"""Which track a robot follows, and what it reports of that one and of the others."""

import numpy as np

from swarm_pso.acoustics.track_model import (
    BEARING,
    COMPASS,
    EAST,
    INVERSE_RANGE,
    LEVEL,
    NORTH,
    diagonal,
)
from swarm_pso.acoustics.tracker import TRACKS, Tracker
from swarm_pso.geometry.vectors import TINY, or_zero, unit
from swarm_pso.scenario.acoustic_source import AcousticSource
from swarm_pso.scenario.base import Point
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Floats, Peers, Points, Report, State

RANGE_KNOWN = 0.25
"""A position is reported once σ of the range is under this fraction."""
_FARTHEST = 1e-6  # an inverse range, 1/m
_NEARER = 1.5  # times, for which it leaves a source that it has only lately followed
_MIDDLING = 600.0  # metres
_LOYAL = 60.0  # seconds, after which it stays with one whose range it knows
_UPHELD = 0.6  # of the robots. A track that fewer cones fit has strayed from its source
_MASKED = 1.3  # radians of error for each unit of a masked cosine's, which no time averages out
_BELIEF = 0.5  # robots' worth of evidence in the compass error that the settings allow for
_SPURIOUS = 2.5  # times: on a long run, small fitted compass errors are mostly the filter's own
_USUAL = 0.18  # of the rest of the covariance, which allows for the sharpest turn: what is seen
_SUSPECT = (0.3, 0.6)  # of top speed: over these speeds a track's range comes into doubt
_BLENDED = 0.35  # sigma of such a range, as a fraction of it
_FASTEST = 0.75  # of top speed: the quickest source that a widening ring keeps clear of
_GRACE = 3  # timesteps of silence that lost messages may explain


class Following:
    """It goes for the nearest source that is slower than the robots, and stays with it."""

    def __init__(self, scenario: Scenario, tracker: Tracker, size: int) -> None:
        assert isinstance(scenario.source, AcousticSource)
        self.tracker, self.top_speed = tracker, scenario.robots.platform.max_speed
        self.listening_depth = scenario.source.listening_depth
        self.rows, self.track = np.arange(size), np.zeros(size, int)
        self._since = np.zeros(size)
        self._grace = _GRACE * scenario.controller.timestep
        # When each track was last heard: σ of its range as a fraction, and its place.
        self._range_sigma = np.zeros((size, TRACKS))
        self._heard_at = np.zeros((size, TRACKS), complex)

    def report(self, state: State, peers: Peers, pick: Point | None, deaf: Floats) -> Report:
        """Choose, and give the estimate. `deaf` is the seconds between pauses to listen."""
        tracker = self.tracker
        inverse_range = np.maximum(tracker.state[..., INVERSE_RANGE], _FARTHEST)
        sigmas = np.sqrt(np.maximum(diagonal(tracker.covariance), 0))
        relative_sigma = sigmas[..., INVERSE_RANGE] / inverse_range
        offset = np.exp(1j * tracker.state[..., BEARING]) / inverse_range
        heard = tracker.silence == 0
        self._range_sigma = np.where(heard, relative_sigma, self._range_sigma)
        self._heard_at = np.where(heard, state.position[:, None] + offset, self._heard_at)
        known = tracker.proven & (relative_sigma < RANGE_KNOWN) & (tracker.share > _UPHELD)
        velocity = tracker.state[..., EAST] + 1j * tracker.state[..., NORTH]
        way = unit(velocity)[..., None].view(float)
        spread_along = np.einsum(
            "bki,bkij,bkj->bk", way, tracker.covariance[..., EAST:COMPASS, EAST:COMPASS], way
        )
        fast = np.abs(velocity) - np.sqrt(np.abs(spread_along)) > self.top_speed
        places = peers.get("at_x") + 1j * peers.get("at_y") - state.position[:, None]
        middle = or_zero(places).sum(axis=1) / (1 + np.isfinite(places).sum(axis=1))
        following = self._choose(
            state, middle, offset, tracker.tracking & (~fast | bool(pick)), pick
        )

        own = self.rows, self.track
        report = self._estimate(state.position, middle, offset[own], known[own] & following)
        # Robots steer by the nearest that the source may be, so uncertainty keeps them outside.
        range_sigma = self._range_sigma[own]
        margin = range_sigma * np.clip(range_sigma / RANGE_KNOWN, 1, 2)
        # A silent source may have gone any way from where it was last heard, whatever its course.
        silent = tracker.silence[own] > self._grace + deaf
        centre = np.where(silent, self._heard_at[own] - state.position, offset[own])
        report |= {
            "track_bearing": np.where(following, np.angle(centre), np.nan),
            "relative_range_sigma": range_sigma,
            "least_range": np.abs(centre) / (1 + margin),
            "widening": _FASTEST * self.top_speed * tracker.silence[own] * silent,
        }
        for number in range(1, TRACKS):
            other = self.rows, (self.track + number) % TRACKS
            # An echo of the followed source is tracked as another below it.
            apart = np.abs(offset[other] - offset[own]) > 0.2 * np.abs(offset[own])
            listed = (tracker.updates[other] > 3) & tracker.tracking[other] & (apart | ~following)
            place = np.where(listed & known[other], state.position + offset[other], NOWHERE)
            report |= {
                f"other_{number}_bearing": np.where(listed, np.angle(offset[other]), np.nan),
                f"other_{number}_x": place.real,
                f"other_{number}_y": place.imag,
            }
        return report

    def _choose(
        self, state: State, middle: Points, offset: Points, allowed: Bools, pick: Point | None
    ) -> Bools:
        tracker, rows = self.tracker, self.rows
        level = np.clip(tracker.state[..., LEVEL], 0.01, 1)
        distance = np.hypot(
            np.abs(offset - middle[:, None]), np.abs(offset) * np.sqrt(1 / level**2 - 1)
        )
        # A range that is barely known counts as a middling one.
        doubt = (self._range_sigma / np.abs(offset) * _MIDDLING) ** 2
        cost = -np.log((1 / (distance + 1) + doubt / _MIDDLING) / (1 + doubt))
        cost += np.clip(
            np.hypot(tracker.state[..., EAST], tracker.state[..., NORTH]) / self.top_speed - 0.4,
            0,
            1,
        )
        # One that has dropped out soon after it began may have been a boat's own noise.
        cost += np.minimum(tracker.missed, 4) * (~tracker.returns & (tracker.updates < 8))
        if pick:
            towards = or_zero(complex(*pick) - state.position)[:, None] + TINY
            ratio = np.log(offset / towards)
            cost = 3 * np.hypot(ratio.imag, ratio.real / (1 + 5 * self._range_sigma))
        else:
            own = rows, self.track
            loyal = (state.time - self._since > _LOYAL) & (self._range_sigma[own] < RANGE_KNOWN)
            cost[own] -= np.where(loyal & (tracker.share[own] > _UPHELD), 5, 0)
        cost[rows, self.track] -= np.log(_NEARER)
        cost = np.where(allowed, cost + 20 * ~tracker.proven, np.inf)
        following = allowed.any(axis=1)
        # While it follows none, `track` is a free place, so that all the others are reported.
        track = np.where(following, cost.argmin(axis=1), tracker.tracking.argmin(axis=1))
        self._since[(track != self.track) | ~tracker.proven[rows, track]] = state.time
        self.track = track
        return np.asarray(following)

    def _estimate(self, position: Points, middle: Points, offset: Points, known: Bools) -> Report:
        """`middle` and `offset` lead from the robot to the swarm's centre and to the source."""
        tracker, own = self.tracker, (self.rows, self.track)
        state, covariance = tracker.state[own], tracker.covariance[own]
        # The compasses' share of the covariance is scaled to the errors that they have shown.
        allowed = tracker.errors.compass**2 + TINY
        shown = np.maximum(allowed - diagonal(covariance)[:, COMPASS:], 0).sum(axis=1)
        fitted = (state[:, COMPASS:] ** 2).sum(axis=1)
        fitted = np.clip(shown, fitted, _SPURIOUS * fitted)
        scale = (fitted + _BELIEF * allowed) / (shown + _BELIEF * allowed)
        coupling = covariance[:, :2, COMPASS:]
        compasses = coupling @ coupling.swapaxes(1, 2) / allowed
        # Sensors that are as poor as was allowed for get no such credit.
        usual = (_USUAL + (1 - _USUAL) * np.minimum(scale, 1))[:, None, None]
        polar = usual * (covariance[:, :2, :2] - compasses) + scale[:, None, None] * compasses

        offset = np.where(known, offset, NOWHERE)
        sigma = np.sqrt(np.abs(polar[:, INVERSE_RANGE, INVERSE_RANGE]))
        # An error in ρ reaches farther beyond the estimate than short of it.
        per_inverse_range = -offset / np.where(
            known, state[:, INVERSE_RANGE] / (1 + 2 * sigma * np.abs(offset)), 1
        )
        slopes = np.stack([1j * offset, per_inverse_range], axis=1)
        slopes = np.stack([slopes.real, slopes.imag], axis=1)
        spread = slopes @ polar @ slopes.swapaxes(1, 2)
        spread += (
            np.eye(2)
            * ((tracker.roughness[own] + _MASKED**2 * tracker.masking[own]) * np.abs(offset) ** 2)[
                :, None, None
            ]
        )
        # A source in line with a farther ship is heard as one sound between them, which moves fast.
        speed = np.hypot(state[:, EAST], state[:, NORTH]) / self.top_speed
        doubt = (np.interp(speed, _SUSPECT, (0, _BLENDED)) * (offset - middle))[:, None].view(float)
        spread += doubt[:, :, None] * doubt[:, None]
        when_known, level = np.where(known, 1, np.nan), np.clip(state[:, LEVEL], 0.01, 1)
        return {
            "source_x": (position + offset).real,
            "source_y": (position + offset).imag,
            "source_depth": self.listening_depth + np.abs(offset) * np.sqrt(1 / level**2 - 1),
            "source_vx": state[:, EAST] * when_known,
            "source_vy": state[:, NORTH] * when_known,
            "cov_xx": spread[:, 0, 0],
            "cov_xy": spread[:, 0, 1],
            "cov_yy": spread[:, 1, 1],
            "velocity_sigma": np.sqrt(np.abs(diagonal(covariance)[:, EAST:COMPASS]).sum(axis=1))
            * when_known,
        }
