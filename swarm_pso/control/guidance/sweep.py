"""Sharing out an area and sweeping it, and guidance `sweep`, the baseline that does only that."""

import math

import numpy as np
import shapely

from swarm_pso.control.guidance.base import global_best
from swarm_pso.control.guidance.pso import Pso
from swarm_pso.control.motion.base import approach_velocity
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import or_zero, unit
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Goal, Ints, Peers, Points, Reading, Report, State

LANE_RADII = 36
"""Robot radii between lanes, where the signal's reach is unknown: 18 m for a Summit."""
_LANE_SHIFTS = (0.5, 0.95, 0.25, 0.7)  # of a lane's width: each pass runs between the earlier ones
_MOST_LANES = 256  # these two bound the memory, however large the geofence
_MOST_PLACES = 64  # along a lane
_INSET = 3  # robot radii between a lane and the geofence, which the safety filter slows for
_REACHED = 1 / 3  # of the distance between places, so that a robot need not slow for them
_HELD_UP = 0.3  # of top speed: the spiral turns on at this pace for a robot that is blocked
_PATIENCE = 30  # robot radii: a place is given up after the time to drive these, with no progress


class Sweep:
    """Where each robot goes to search blindly. It needs no messages beyond the usual reports.

    A geofence is cut into lanes at most `spacing` metres apart, and each robot drives an equal
    share. Each further pass runs between the earlier lanes, and leaves out robots that have fallen
    silent. Without a geofence each robot drives its own arm of a spiral, with `spacing` between
    the arms; `together`, all drive the same one.

    When orders take a robot away or bring one back, a pass that is under way is shared out again.
    `field` is the one in which peers report the place that they sweep towards.
    """

    def __init__(
        self,
        scenario: Scenario,
        index: Ints,
        spacing: float,
        *,
        together: bool = False,
        field: str = "sweep_x",
    ) -> None:
        self._index, self._fleet = index, scenario.robots.count
        self._platform, self.spacing = scenario.robots.platform, spacing
        self._arms = 1 if together else self._fleet
        self._routes: Points | None = None
        if scenario.controller.safety.geofence:
            self._routes, gap = _routes(scenario, spacing)
            stride = self._platform.max_speed * scenario.controller.timestep
            self._reach = max(_REACHED * gap, min(stride, gap))
        self.passes = np.zeros(len(index), int)
        """How often each robot has finished its share. A spiral never ends."""
        self._next, self._last = np.full((2, len(index)), -1)
        self._nearest = np.full(len(index), np.inf)
        self._since = np.full(len(index), np.nan)  # the time of the last progress
        self._travelled = np.zeros(len(index))  # along the spiral
        self._field, self._settling = field, scenario.comms.silence * scenario.controller.timestep
        self._away: Bools = np.zeros((len(index), 1), bool)  # the peers that have no share
        self._busy: Bools = ~self._away  # those that were sweeping when they last took part
        self._changed_at = np.full(len(index), np.nan)

    def place(self, state: State, peers: Peers, sweeping: Bools) -> Points:
        """The place to head for, or NOWHERE where not `sweeping`. Call it at least once a timestep.

        After a pause a robot takes up its lane where it left it, or starts a new spiral.
        """
        if peers.away is not None and peers.paused is not None:
            sweeping = sweeping & ~peers.paused
            self._close_gaps(state.time, peers, peers.away, peers.paused, sweeping)
        self._since = np.where(sweeping, np.fmin(self._since, state.time), np.nan)
        self._nearest[~sweeping] = np.inf
        self._travelled = np.nan_to_num(self._travelled)
        if self._routes is None:
            return self._on_spiral(state)
        return np.where(sweeping, self._on_lane(self._routes, state, peers, sweeping), NOWHERE)

    def _close_gaps(
        self, time: float, peers: Peers, away: Bools, paused: Bools, sweeping: Bools
    ) -> None:
        """It waits, since an order for all reaches the robots one by one."""
        self._busy = np.where(away, self._busy, np.isfinite(peers.get(self._field)))
        changed = (away != self._away).any(axis=1) & ~paused
        self._changed_at = np.where(changed, np.fmin(self._changed_at, time), np.nan)
        settled = time - self._changed_at >= self._settling
        unfinished = (self._busy & ~self._away).any(axis=1)
        self.passes = self.passes - (settled & unfinished & ~sweeping & (self.passes > 0))
        self._away = np.where(settled[:, None], away, self._away)
        self._next[settled] = -1

    def _on_spiral(self, state: State) -> Points:
        speed = np.fmax(np.abs(state.velocity), _HELD_UP * self._platform.max_speed)
        self._travelled += speed * np.maximum(state.time - self._since, 0)  # NaN while paused
        self._since = np.where(np.isnan(self._since), np.nan, state.time)
        turned = np.sqrt(4 * np.pi * self._travelled / (self.spacing * self._arms))
        arm = 2 * np.pi * (self._index % self._arms) / self._arms
        return np.asarray(state.position + self.spacing * np.exp(1j * (turned + arm)))

    def _on_lane(self, routes: Points, state: State, peers: Peers, sweeping: Bools) -> Points:
        platform = self._platform
        distance = np.abs(routes[self.passes % len(routes), self._next] - state.position)
        gained = sweeping & (distance < self._nearest - platform.radius)
        self._nearest[gained], self._since[gained] = distance[gained], state.time
        patience = _PATIENCE * platform.radius / platform.max_speed
        patience += 2 * math.pi / platform.max_turn_rate
        blocked = state.time - self._since > patience
        done = sweeping & (self._next >= 0) & ((distance < self._reach) | blocked)
        finished = done & (self._next == self._last)
        self.passes = self.passes + finished
        self._next += done * np.sign(self._last - self._next)
        starting = finished | (sweeping & (self._next < 0))
        if starting.any():
            self._share_out(routes, state, peers, starting)
        self._nearest[done | starting] = np.inf
        return np.asarray(routes[self.passes % len(routes), self._next])

    def _share_out(self, routes: Points, state: State, peers: Peers, starting: Bools) -> None:
        """By the fleet's order. On the first pass, a peer not yet heard from keeps its share."""
        gone = ~peers.active & (np.isfinite(peers.report_age) | (self.passes > 0)[:, None])
        if peers.away is not None:
            gone = (gone & ~peers.away) | self._away
        rank = self._index - (gone & (peers.index < self._index[:, None])).sum(axis=1)
        robots, places = np.maximum(self._fleet - gone.sum(axis=1), rank + 1), routes.shape[1]
        first = rank * places // robots
        ends = np.stack([first, np.maximum((rank + 1) * places // robots - 1, first)])
        apart = np.abs(routes[self.passes % len(routes), ends] - state.position)
        ends = np.where(apart[1] < apart[0], ends[::-1], ends)
        self._next, self._last = np.where(starting, ends, [self._next, self._last])


def _routes(scenario: Scenario, spacing: float) -> tuple[Points, float]:
    """For each pass, the places along all its lanes in turn; and the distance between places."""
    fence = shapely.Polygon(scenario.controller.safety.geofence)
    area = fence.buffer(-_INSET * scenario.robots.platform.radius)
    area = fence if area.is_empty else area
    corner, *others = shapely.get_coordinates(fence.minimum_rotated_rectangle) @ [1, 1j]
    across, along = sorted([others[0] - corner, others[2] - corner], key=abs)
    count = min(max(math.ceil(abs(across) / spacing), scenario.robots.count), _MOST_LANES)
    gap = max(abs(across) / count, abs(along) / _MOST_PLACES)
    routes = []
    for shift in _LANE_SHIFTS:
        lanes = [
            _lane(area, corner + across * (number + shift) / count, along, gap)
            for number in range(count)
        ]
        route = np.concatenate([lane[:: (-1) ** number] for number, lane in enumerate(lanes)])
        inside = shapely.get_coordinates(area.representative_point()) @ [1, 1j]
        routes.append(route if len(route) else inside)
    longest = max(map(len, routes))
    return np.array([each[np.arange(longest) * len(each) // longest] for each in routes]), gap


def _lane(area: shapely.Geometry, start: complex, along: complex, gap: float) -> Points:
    """Places about `gap` apart, in order, on the parts of a line that lie in the area."""
    line = shapely.LineString([(end.real, end.imag) for end in (start, start + along)])
    places = [np.zeros(0, complex)]
    for part in shapely.get_parts(area.intersection(line)):
        if part.length:
            first, *_, last = shapely.get_coordinates(part) @ [1, 1j]
            places.append(np.linspace(first, last, 1 + math.ceil(part.length / gap)))
    joined = np.concatenate(places)
    return joined[np.argsort(np.abs(joined - start))]


class BlindSweep(Pso):
    """Sweeps the geofence once, whatever it reads, and then gathers at the best reading."""

    name = "sweep"
    gives_velocity = True
    vets_readings = False  # robots in different lanes are no witnesses for each other

    @classmethod
    def scenario_problem(cls, scenario: Scenario) -> str | None:
        """It needs an area."""
        if scenario.controller.safety.geofence:
            return None
        return "guidance sweep needs an area to sweep. Add controller.safety.geofence."

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.sweep = Sweep(self.scenario, self.index, LANE_RADII * self.platform.radius)

    def update(self, state: State, reading: Reading, peers: Peers) -> Report:
        """Report the best reading, and the next place while there is more to sweep."""
        report = super().update(state, reading, peers)
        nothing_read = np.isnan(global_best(report, peers))
        place = self.sweep.place(state, peers, (self.sweep.passes == 0) | nothing_read)
        return report | {"sweep_x": place.real, "sweep_y": place.imag}

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """At top speed along the lanes, and slowing for the best reading."""
        lane = own["sweep_x"] + 1j * own["sweep_y"]
        place = np.where(np.isfinite(lane), lane, global_best(own, peers))
        offset = or_zero(place - state.position)
        run = np.where(np.isfinite(lane), np.inf, np.abs(offset))
        velocity = approach_velocity(unit(offset), run, self.platform, self.controller.timestep)
        return Goal(place, place, velocity, distance=np.abs(offset))
