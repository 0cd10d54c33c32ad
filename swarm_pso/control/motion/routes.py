"""Each robot's map, and its planned way to the goal for as long as no straight one will do."""

import cmath
import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats2,
    Ints1,
    Points1,
    Points2,
    kernel,
)
from swarm_pso.control.motion.obstacle_map import ObstacleMaps
from swarm_pso.control.motion.roadmap import plan
from swarm_pso.control.motion.sight import Sight
from swarm_pso.control.walls import FIELDS, peers_walls
from swarm_pso.geometry.sectors import sector_towards
from swarm_pso.geometry.vectors import TINY, squared
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import NOWHERE, Bools, Floats, Ints, Peers, Points, State

_WAYPOINTS = 64  # a radius apart
_NEARBY = 160  # of the map's points, kept at hand between plans: the walls of a few rooms
_FOOTPRINTS = 1500  # of peers, in all
_FOOTPRINT_PERIOD = 0.35  # seconds
_HEALING_PERIOD = 2.0  # seconds
_SOONEST, _LATEST = 0.95, 3.0  # seconds between plans: while the way fills up, and otherwise
_GOAL_SHIFT = (
    0.1  # of its distance, or two radii if more: a goal that moves so far needs a new plan
)
_ROOMY = 1.7  # bodies from a straight way to the nearest obstacle, for it to need no plan
_ROUNDING = 1e-6  # seconds
_LEAD = 2  # waypoints ahead, where none is in plain sight


class Routes:
    """`goal` is NaN for a robot that has no plan. All points are in the world frame."""

    def __init__(self, size: int, platform: Platform, known: Points) -> None:
        self.radius, self.body = platform.radius, platform.radius + platform.margin
        self.maps = ObstacleMaps(size, platform.radius, known)
        self.goal: Points = np.full(size, NOWHERE)
        self.door: Points = np.full(size, NOWHERE)
        """The next gap that takes one robot at a time, and `through` the way through it."""
        self.through: Points = np.full(size, NOWHERE)
        self.end: Points = np.full(size, NOWHERE)
        """Of the way: short of the goal, if that is shut in."""
        self._waypoints: Points = np.full((size, _WAYPOINTS), NOWHERE)
        self._nearby: Points = np.full((size, _NEARBY), NOWHERE)
        self._planned_at, self._beside = np.full(size, -math.inf), np.zeros(size, int)
        self._footprints: Points = np.full((size, _FOOTPRINTS), NOWHERE)
        self._printed, self._printed_at = 0, -math.inf
        self._healed, self._healed_at, self._observed_at = 0, -math.inf, -math.inf

    def observe(self, state: State, sight: Sight, peers: Peers) -> None:
        """Add what is in sight and what peers have told of, and forget what has gone."""
        self.maps.add(sight.fixed)
        is_new = peers.active & (peers.report_age < state.time - self._observed_at - _ROUNDING)
        self._observed_at, free = state.time, sight.free
        if (is_new & (peers.get(FIELDS[0]) > 0)).any():
            told = peers_walls(peers, is_new)
            self.maps.learn(_not_seen_through(told, state.position, state.heading, free))
        no_smaller = peers.radius >= self.radius
        passing = state.position[:, None] + np.where(no_smaller, sight.peers, NOWHERE)
        if state.time - self._printed_at > _FOOTPRINT_PERIOD:
            slots = (self._printed + np.arange(passing.shape[1])) % _FOOTPRINTS
            self._footprints[:, slots] = passing
            self._printed, self._printed_at = self._printed + len(slots), state.time
        if state.time - self._healed_at > _HEALING_PERIOD:
            fresh = self._footprints[:, np.arange(self._healed, self._printed) % _FOOTPRINTS]
            self._healed, self._healed_at = self._printed, state.time
            self.maps.heal(state.position, state.heading, free, fresh, state.time)

    def update(
        self, state: State, goal: Points, begins: Bools, fixed: Points, width: Floats
    ) -> None:
        """Plan for robots that begin, and again where it is due. `width` is half a gap's least."""
        age, distance = state.time - self._planned_at, np.abs(goal - state.position)
        shifted = np.abs(goal - self.goal) > np.maximum(_GOAL_SHIFT * distance, 2 * self.radius)
        planning = np.isfinite(self.goal)
        self._drop((planning & ~np.isfinite(goal)).nonzero()[0])
        for row in ((planning | begins) & np.isfinite(goal) & (age > _SOONEST)).nonzero()[0]:
            is_due = begins[row] or shifted[row] or age[row] > _LATEST
            if is_due or self._points_beside_way(row) > self._beside[row]:
                self._plan(row, state.position[row], goal[row], fixed[row], width[row])
                self._planned_at[row], self._beside[row] = state.time, self._points_beside_way(row)

    def aim(self, state: State, sight: Sight, reach: float) -> Points:
        """The farthest waypoint that each robot can drive straight to; NaN with no plan."""
        position, rows = state.position, np.isfinite(self.goal).nonzero()[0]
        aim = np.full(len(position), NOWHERE)
        if not len(rows):
            return aim
        walls = _walls_round(rows, position, state.heading, sight.fixed, sight.free, self._nearby)
        here = position[rows, None]
        chosen = _farthest_in_sight(self._waypoints[rows] - here, walls - here, self.body, reach)
        aim[rows] = self._waypoints[rows, chosen]
        return aim

    def end_in_sight(self, aim: Points) -> Points:
        """The end of each way, if that is what the robot aims at; else NaN."""
        return np.where(np.abs(aim - self.end) < self.radius, self.end, NOWHERE)

    def _points_beside_way(self, row: int) -> int:
        """Only these can spoil a plan: a new obstacle elsewhere makes no other way better."""
        return _count_near(self.maps.points(row), self._waypoints[row, ::2], _ROOMY * self.body)

    def _plan(self, row: int, start: complex, goal: complex, seen: Points, width: float) -> None:
        points = np.append(self.maps.points(row), seen[np.isfinite(seen)])
        if not _is_in_the_way(points, start, goal, _ROOMY * width):
            self._drop(np.array([row]))
            return
        closest = points[np.argsort(np.abs(points - start))[:_NEARBY]]
        self._nearby[row, : len(closest)], self._nearby[row, len(closest) :] = closest, NOWHERE
        found = plan(
            start, goal, points, self._footprints[row], self._waypoints[row], self.body, width
        )
        corners = np.append(start, found.corners)
        travelled = np.append(0, np.abs(np.diff(corners)).cumsum())
        self._waypoints[row] = np.interp(self.radius * np.arange(_WAYPOINTS), travelled, corners)
        self.goal[row], self.door[row], self.through[row] = goal, found.door, found.through
        self.end[row] = corners[-1]

    def _drop(self, rows: Ints) -> None:
        for each in (self.goal, self.door, self.end, self._waypoints):
            each[rows] = NOWHERE


@kernel
def _count_near(points: Points1, waypoints: Points1, within: float) -> int:
    x, y, is_near = points.real.copy(), points.imag.copy(), np.zeros(len(points), np.bool_)
    for waypoint in waypoints:
        for each in range(len(x)):  # on contiguous arrays, many are done at once
            is_near[each] |= squared(complex(x[each], y[each]) - waypoint) < within * within
    return int(is_near.sum())


@kernel
def _is_in_the_way(points: Points1, start: complex, goal: complex, within: float) -> bool:
    """Whether any point is that near the straight line, and between its ends."""
    length = abs(goal - start)
    to_way = (goal - start).conjugate() / max(length, TINY)
    for point in points:
        offset = (point - start) * to_way
        if 0 < offset.real < length and abs(offset.imag) < within:
            return True
    return False


@kernel
def _not_seen_through(told: Points2, position: Points1, heading: Points1, free: Floats2) -> Points:
    """The points that peers have told of, but for those that the lidar looks through."""
    points = np.full(told.shape, NOWHERE)
    for row, column in np.ndindex(told.shape):
        offset = (told[row, column] - position[row]) * heading[row].conjugate()
        if not math.sqrt(squared(offset)) < free[row, sector_towards(offset)]:
            points[row, column] = told[row, column]
    return points


@kernel
def _walls_round(
    rows: Ints1, position: Points1, heading: Points1, fixed: Points2, free: Floats2, nearby: Points2
) -> Points:
    """Those in sight, and from the map the nearest that a peer hides or no lidar covers."""
    walls = np.empty((len(rows), fixed.shape[1]), np.complex128)
    for place, row in enumerate(rows):
        nearest = np.full(fixed.shape[1], np.inf)
        for sector in range(fixed.shape[1]):
            walls[place, sector] = fixed[row, sector]
        for point in nearby[row]:
            offset = (point - position[row]) * heading[row].conjugate()
            distance, sector = math.sqrt(squared(offset)), sector_towards(offset)
            if cmath.isnan(fixed[row, sector]) and free[row, sector] < distance < nearest[sector]:
                walls[place, sector], nearest[sector] = point, distance
    return walls


@kernel
def _farthest_in_sight(waypoints: Points2, walls: Points2, body: float, reach: float) -> Ints:
    """Which waypoint each robot aims at. Both they and the walls are offsets from it."""
    chosen = np.empty(len(waypoints), np.intp)
    for row in range(len(waypoints)):
        farthest, passed, nearest = 0, 0, np.inf
        for number in range(_WAYPOINTS):
            distance = math.sqrt(squared(waypoints[row, number]))
            to_way = waypoints[row, number].conjugate() * (1 / max(distance, TINY))
            visible = distance < reach
            for sector in range(walls.shape[1] if visible else 0):
                point = walls[row, sector] * to_way
                beyond = max(point.real - distance, 0.0)
                visible &= not (point.real > 0 and point.imag**2 + beyond**2 < body**2)
            farthest = number if visible else farthest
            # One behind a thin wall may be near, so the nearest is sought among the first few.
            if (visible or number <= _LEAD) and distance < nearest:
                passed, nearest = number, distance
        chosen[row] = min(max(farthest, passed + _LEAD), _WAYPOINTS - 1)
    return chosen
