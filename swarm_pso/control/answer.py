"""The swarm's answer: whether the source is found, where, and within what radius.

Each robot counts for itself, from the estimates in the reports that reached it. A find is a circle
that holds the whole 95% circles of most of those robots. Their estimates rest on the same readings,
so agreement never makes the radius smaller, and one robot can neither make a find nor move it.
"""

from enum import IntEnum

import numpy as np

from swarm_pso.geometry.vectors import median, median_point, or_zero
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Floats, Peers, Points, Report, Request, Twist

_CHI_SQUARED_95 = 5.991  # with two degrees of freedom
_ESTIMATE = ("source_x", "source_y", "cov_xx", "cov_xy", "cov_yy")
_FIND = ("found_x", "found_y", "found_radius")
_CONFIRMING = 3  # timesteps of agreement in a row, so that a passing coincidence is no find
_PATIENCE = 5  # timesteps without agreement after which a find is withdrawn
_SLACK = 2.0  # a find may grow to this many times the radius that made it, so it does not flicker
_RING_FRACTION = 0.2  # of the standoff: from a wide ring, a source is not seen any better


class SearchState(IntEnum):
    """The report field `search_state`."""

    SEARCHING = 0
    CLOSING = 1
    """The robot has an estimate, and the swarm no find."""
    FOUND = 2
    LOST = 3
    """The robot has had an estimate, and has none."""


def radius_95(xx: Floats, xy: Floats, yy: Floats) -> Floats:
    """Of the circle round a covariance's 95% ellipse; NaN for what is no covariance."""
    largest = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    return np.sqrt(_CHI_SQUARED_95 * np.where((xx >= 0) & (yy >= 0), largest, np.nan))


def swarm_has_found(scenario: Scenario, search_state: Floats) -> Bools:
    """From (..., robots) states, NaN for a silent robot: whether most living ones say `FOUND`."""
    living = search_state[..., : scenario.counted.stop]
    found = (living == SearchState.FOUND).sum(axis=-1)
    return np.asarray(2 * found > np.isfinite(living).sum(axis=-1))


class Answer:
    """What each of B robots declares. It adds nothing to a report that has no covariance."""

    def __init__(self, scenario: Scenario, size: int) -> None:
        self.scenario = scenario
        self.largest = max(scenario.goal_radius, _RING_FRACTION * scenario.controller.standoff)
        self.place, self.radius = np.full(size, NOWHERE), np.full(size, np.nan)
        self._agreed_for, self._unsupported_for = np.zeros((2, size), int)
        self._had_estimate = np.zeros(size, bool)

    def update(self, own: Report, peers: Peers) -> Report:
        """Once a timestep: the fields to add to a report, unless the method gives them itself."""
        if "search_state" in own or not own.keys() >= set(_ESTIMATE):
            return {}
        with np.errstate(invalid="ignore", over="ignore"):  # a peer may send any number
            places, radii = self._estimates(own, peers)
            centre = median_point(np.where(radii <= _SLACK * self.largest, places, NOWHERE))
            majority = (1 + peers.active.sum(axis=1)) // 2 + 1
            away = 0 if peers.away is None else peers.away.sum(axis=1)
            quorum = np.maximum(majority, np.minimum(2, self.scenario.robots.count - away))
            radius = _holding(quorum, centre, places, radii)
            # With no peer in earshot, a robot keeps a find for as long as it sees no reason not to.
            upheld = _holding(majority, self.place, places, radii) <= _SLACK * self.largest
        found = np.isfinite(self.place)
        agreed = radius <= self.largest * np.where(found, _SLACK, 1)
        self._agreed_for = np.where(agreed, self._agreed_for + 1, 0)
        self._unsupported_for = np.where(agreed | upheld, 0, self._unsupported_for + 1)
        declares = agreed & (found | (self._agreed_for >= _CONFIRMING))
        keeps = (self._unsupported_for < _PATIENCE) | (
            self.scenario.controller.after_found == "stop"
        )
        if peers.paused is not None and peers.paused.all():
            # One that has left the search repeats what the others say, or said last.
            centre, radius, declares = _declared_by(peers)
            keeps = peers.active.sum(axis=1) == 0
        self.place = np.where(declares, centre, np.where(keeps, self.place, NOWHERE))
        self.radius = np.where(declares, radius, np.where(keeps, self.radius, np.nan))

        found, has_estimate = np.isfinite(self.place), np.isfinite(own["source_x"])
        self._had_estimate |= has_estimate | found
        state = np.select(
            [found, has_estimate, self._had_estimate],
            [SearchState.FOUND, SearchState.CLOSING, SearchState.LOST],
            SearchState.SEARCHING,
        )
        return {
            "search_state": state.astype(float),
            "found_x": self.place.real,
            "found_y": self.place.imag,
            "found_radius": self.radius,
        }

    def _estimates(self, own: Report, peers: Peers) -> tuple[Points, Floats]:
        """The robot's own, then its peers', carried forward to now where they give a velocity."""
        x, y, xx, xy, yy = (np.column_stack([own[name], peers.get(name)]) for name in _ESTIMATE)
        places, radii = x + 1j * y, radius_95(xx, xy, yy)
        velocity = or_zero(peers.get("source_vx") + 1j * peers.get("source_vy"))
        places[:, 1:] += velocity * np.where(
            peers.active, peers.report_age + self.scenario.comms.delay, 0
        )
        return np.where(np.isfinite(places + radii), places, NOWHERE), radii


def after_found(scenario: Scenario, own: Report, request: Request) -> Request:
    """The request, made zero for robots that rest or stop on a find."""
    if scenario.controller.after_found == "carry_on" or "search_state" not in own:
        return request
    still = own["search_state"] == SearchState.FOUND
    if isinstance(request, Twist):
        return Twist(np.where(still, 0, request.linear), np.where(still, 0, request.angular))
    return np.where(still, 0, request)


def _declared_by(peers: Peers) -> tuple[Points, Floats, Bools]:
    """The median of the peers' finds and of their radii, and whether most of them have one."""
    nobody = np.full(len(peers.active), np.nan)  # a median needs a column
    x, y, radii = (np.column_stack([nobody, peers.get(name)]) for name in _FIND)
    places = x + 1j * y
    most = 2 * np.isfinite(places).sum(axis=1) > peers.active.sum(axis=1)
    return median_point(places), median(radii), most


def _holding(count: np.ndarray, centre: Points, places: Points, radii: Floats) -> Floats:
    """The radius round each centre that holds `count` of the circles; NaN if there are fewer."""
    reach = np.column_stack([np.abs(places - centre[:, None]) + radii, np.full(len(count), np.nan)])
    return np.sort(reach, axis=1)[np.arange(len(count)), count - 1]
