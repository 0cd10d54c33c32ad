"""Finds and follows what moves, among the nearest points of the things round a robot.

The nearest point of a wall slides along it, so a point's motion proves nothing. A thing has moved
if it stands where an earlier look showed free space, or if the place where it stood is free now.
"""

import cmath
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swarm_pso.compiled.kernels import (
    Points2,
    kernel,
)
from swarm_pso.control.perception.trail import Frame
from swarm_pso.control.perception.views import View
from swarm_pso.geometry.vectors import unit
from swarm_pso.types import MOVER_RADIUS, MOVERS, NOWHERE, Bools, Floats, Ints, Movers, Points

_LAGS = (0.3, 0.8)  # seconds back: one shows a walker who comes on, and one a walker who crosses
_LONGEST_STRIDE = 1.2  # metres between two places that are taken for one thing's
_GATE = 0.6  # metres from where a track expects its thing: a walker who turns about stays inside
_STEADY_AFTER = 5  # hits, from which the gains stay put: more would be slow to follow a turn
_UNSEEN_FOR = 2.0  # seconds that a track coasts, behind something or out of the lidar's view
_REFUTED_FOR = 0.35  # the same, where the lidar shows free space
_STILL_FOR = 5.0  # seconds without a sign of motion, after which a thing counts as fixed
_SLOWEST = 0.2  # m/s: a thing that never went faster is a pole that the beams had missed
_WALKING = 1.5  # m/s, assumed until a track's own speed is known
_SPEED_MEMORY = 5.0  # seconds over which a track's top speed fades

_TRACK = np.dtype(
    [
        *((name, complex) for name in ("centre", "velocity")),
        *((name, float) for name in ("speed", "hits", "seen_at", "moved_at")),
    ]
)


class Sighting(NamedTuple):
    """One look from the robot's centre, and each thing's nearest point, in the trail's frame."""

    time: float
    view: View
    swing: Floats
    """Radians by which each robot's heading may be off."""
    things: Points
    """(B, SECTORS), or NaN. Peers are left out."""


class Tracker:
    """An alpha-beta filter for each mover, the nearest first."""

    def __init__(self, size: int) -> None:
        self._tracks = np.zeros((size, MOVERS), _TRACK)
        self._tracks["centre"] = NOWHERE
        self._earlier: deque[tuple[Sighting, Ints, Points]] = deque()
        self._tracking = np.zeros(size, bool)

    def update(self, now: Sighting, may_be_peer: Callable[[Ints, Points], Bools]) -> None:
        """`may_be_peer` says which points, each a robot's, must not start a track."""
        earlier = self._earlier
        span = now.time - earlier[-1][0].time if earlier else 1.0
        if span <= 0:
            return
        row, sector, point = _finite(now.things)
        moved = np.full(now.things.shape, NOWHERE)  # a first guess at the velocity, where it has
        while len(earlier) > 1 and now.time - earlier[1][0].time >= _LAGS[-1]:
            earlier.popleft()
        for lag in reversed(_LAGS if earlier and len(row) else ()):
            then = min(earlier, key=lambda each: abs(now.time - each[0].time - lag))
            self._compare(now, (row, sector, point), then, moved)
        earlier.append((now, row, point))
        row, sector, _ = _finite(moved)
        if len(row):
            peers = may_be_peer(row, now.things[row, sector])
            moved[row[peers], sector[peers]] = NOWHERE
            self._tracking[row[~peers]] = True
        if len(rows := self._tracking.nonzero()[0]):
            self._tracks[rows] = tracks = self._followed(rows, now, span, moved[rows])
            self._tracking[rows] = np.isfinite(tracks["centre"][:, 0])

    def movers(self, body: Frame, time: float) -> Movers | None:
        """Where they are expected at `time`, in the frame of `body`. None if there is none."""
        if not np.count_nonzero(self._tracking):
            return None
        tracks = self._tracks
        centre = tracks["centre"] + tracks["velocity"] * (time - self._earlier[-1][0].time)
        speed = np.where(tracks["hits"] < _STEADY_AFTER, _WALKING, 0)
        velocity = tracks["velocity"] * body.heading.conj()[:, None]
        return Movers(body.inward(centre), velocity, np.maximum(speed, tracks["speed"]))

    @staticmethod
    def _compare(
        now: Sighting,
        things: tuple[Ints, Ints, Points],
        earlier: tuple[Sighting, Ints, Points],
        moved: Points,
    ) -> None:
        (row, sector, point), (then, old_row, old_point) = things, earlier
        lag, swing = now.time - then.time, now.swing + then.swing
        came = then.view.surely_free(row, point, swing)
        if np.count_nonzero(came):
            stride, _ = _to_nearest(then.things[row[came]], point[came])
            moved[row[came], sector[came]] = np.nan_to_num(-stride / lag)
        left = now.view.surely_free(old_row, old_point, swing)
        if np.count_nonzero(left):
            stride, to = _to_nearest(now.things[old_row[left]], old_point[left])
            found = np.isfinite(stride)
            moved[old_row[left][found], to[found]] = stride[found] / lag

    def _followed(self, rows: Ints, now: Sighting, span: float, moved: Points) -> np.ndarray:
        """These robots' tracks after this sighting."""
        tracks, here = self._tracks[rows], now.view.frame.position[rows, None]
        centres = now.things[rows] + MOVER_RADIUS * unit(np.nan_to_num(now.things[rows] - here))
        tracks["centre"] += tracks["velocity"] * span
        apart = np.abs(tracks["centre"][:, :, None] - centres[:, None])
        apart[np.isnan(apart)] = np.inf
        match = apart.argmin(axis=2)
        hit = np.take_along_axis(apart.argmin(axis=1), match, axis=1) == np.arange(MOVERS)
        hit &= apart.min(axis=2) < _GATE
        innovation = np.where(hit, np.take_along_axis(centres, match, axis=1) - tracks["centre"], 0)
        tracks["hits"] += hit
        # The gains of a straight line's least-squares fit to that many points.
        count = np.clip(tracks["hits"], 2, _STEADY_AFTER)
        tracks["centre"] += innovation * 2 * (2 * count - 1) / (count * (count + 1))
        since = np.maximum(now.time - tracks["seen_at"], span)
        tracks["velocity"] += innovation * 6 / (count * (count + 1) * since)
        faded = tracks["speed"] * np.exp(-span / _SPEED_MEMORY)
        tracks["speed"] = np.where(
            tracks["hits"] < _STEADY_AFTER, 0, np.maximum(faded, np.abs(tracks["velocity"]))
        )
        tracks["seen_at"][hit] = now.time
        tracks["moved_at"][hit & np.isfinite(np.take_along_axis(moved, match, axis=1))] = now.time

        unseen = now.time - tracks["seen_at"]
        lost = (unseen > _UNSEEN_FOR) | (now.time - tracks["moved_at"] > _STILL_FOR)
        lost |= (tracks["hits"] >= _STEADY_AFTER) & (tracks["speed"] < _SLOWEST)
        row, slot = (np.isfinite(tracks["centre"]) & (unseen > _REFUTED_FOR)).nonzero()
        lost[row, slot] |= now.view.surely_free(rows[row], tracks["centre"][row, slot], now.swing)
        tracks["centre"][lost] = NOWHERE

        born = np.zeros(centres.shape, _TRACK)
        new = np.isfinite(moved)
        new[hit.nonzero()[0], match[hit]] = False
        born["centre"], born["velocity"] = np.where(new, centres, NOWHERE), np.where(new, moved, 0)
        born["hits"], born["seen_at"], born["moved_at"] = 2, now.time, now.time
        tracks = np.concatenate([tracks, born], axis=1)
        nearest = np.argsort(np.abs(tracks["centre"] - here), axis=1)[:, :MOVERS]
        return np.take_along_axis(tracks, nearest, axis=1)


@kernel
def _finite(points: Points2) -> tuple[Ints, Ints, Points]:
    """The row, the column and the value of each finite point."""
    rows, columns = np.empty(points.size, np.intp), np.empty(points.size, np.intp)
    values, count = np.empty(points.size, np.complex128), 0
    for row in range(len(points)):
        for column in range(points.shape[1]):
            if cmath.isfinite(points[row, column]):
                rows[count], columns[count], values[count] = row, column, points[row, column]
                count += 1
    return rows[:count], columns[:count], values[:count]


def _to_nearest(things: Points, point: Points) -> tuple[Points, Ints]:
    """From each point to the nearest thing of its row, or NaN if that is too far; and which."""
    offset = things - point[:, None]
    nearest = np.nan_to_num(np.abs(offset), nan=np.inf).argmin(axis=1)
    stride = offset[np.arange(len(point)), nearest]
    return np.where(np.abs(stride) < _LONGEST_STRIDE, stride, NOWHERE), nearest
