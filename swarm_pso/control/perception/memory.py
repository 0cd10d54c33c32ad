"""What a robot has seen of the places that its lidars do not cover now."""

from collections.abc import Sequence

import numpy as np

from swarm_pso.control.perception.trail import Frame
from swarm_pso.control.perception.views import RAYS, Look, draw
from swarm_pso.geometry.sectors import centres, sector_of
from swarm_pso.geometry.vectors import angle_of, direction
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import NOWHERE, SECTORS, Floats, Ints, Surroundings

_KEPT = 14  # looks: those of a whole turn, or of as many radii of driving
_NEW_HEADING = 0.45  # rad of turn after which a look is kept; a lidar must span more than this
_ALIKE = 0.7  # of that turn, and of a radius: a look so near an earlier one replaces it
_FORGOTTEN = 15.0  # seconds: long enough for a slow robot to look both ways and set off
# Memory serves for what a body sweeps as it drives ahead and turns. It is no reason to back up:
# a peer may have come up behind.
_FORWARD = np.abs(centres()) < np.radians(120)
_PROBES = 5  # along each unseen sector
_NEAREST_PROBE = 0.1  # radii beyond the body and its margin
_FARTHEST_PROBE = 0.6  # of the lidar's range
_GRAZING = 0.3  # radii by which a look along a wall falls short of it


class Memory:
    """Keeps a look whenever a robot has moved by its radius, or has turned."""

    def __init__(self, size: int, lidars: int, platform: Platform) -> None:
        self.radius, self.body = platform.radius, platform.radius + platform.margin
        nearest = _NEAREST_PROBE * platform.radius
        farthest = max(_FARTHEST_PROBE * (platform.lidar.range - self.body), nearest)
        self.probes = self.body + np.geomspace(nearest, farthest, _PROBES)
        # Slot 0 holds the present looks, and the others earlier ones.
        self._time = np.full((size, _KEPT + 1), -np.inf)
        self._origin = np.zeros((size, _KEPT + 1, lidars), np.complex64)
        self._to_lidar = np.ones(self._origin.shape, np.complex64)
        self._free = np.zeros((*self._origin.shape, SECTORS), np.float32)
        self._points = np.full((size, _KEPT + 1, SECTORS), NOWHERE)
        self._newest = np.ones(size, np.intp)

    def fill_in(self, near: Surroundings, looks: Sequence[Look], body: Frame, now: float) -> None:
        """Draw remembered points into the unseen sectors of `near`, and set its `clear`."""
        self._remember(near, looks, body, now)
        if near.seen is None:
            return
        row, slot, index = np.isfinite(self._points).nonzero()
        point = self._points[row, slot, index]
        gone = np.zeros(len(row), bool)
        for look in looks:
            gone |= look.view.surely_free(row, point, np.zeros(len(body.position)))
        self._points[row[gone], slot[gone], index[gone]] = NOWHERE
        offset = (point - body.position[row]) * body.heading.conj()[row]
        hidden = ~gone & ~near.seen[row, sector_of(angle_of(offset))]
        hidden &= np.abs(offset) > self.radius  # what the robot stands on has gone too
        draw(near, body, row[hidden], point[hidden])
        near.clear = self._clear(near, body)

    def _remember(self, near: Surroundings, looks: Sequence[Look], body: Frame, now: float) -> None:
        for place, (view, *_) in enumerate(looks):
            self._origin[:, 0, place] = view.frame.position
            self._to_lidar[:, 0, place] = view.frame.heading.conj()
            self._free[:, 0, place] = view.free
        rows, newest = np.arange(len(self._newest)), self._newest
        moved = np.abs(self._origin[rows, newest, 0] - self._origin[:, 0, 0]) > self.radius
        turned = np.abs(self._to_lidar[rows, newest, 0] - self._to_lidar[:, 0, 0]) > _NEW_HEADING
        aged = now - self._time[rows, newest] > _FORGOTTEN / 2
        old = now - self._time > _FORGOTTEN
        old[:, 0] = False
        self._free[old], self._points[old] = 0, NOWHERE
        row = (moved | turned | aged).nonzero()[0]
        if len(row):
            slot = self._newest[row] = self._slot_to_reuse(row)
            self._time[row, slot] = now
            for kept in (self._origin, self._to_lidar, self._free):
                kept[row, slot] = kept[row, 0]
            points = body.outward(near.distance * direction(near.angle))
            returns = near.distance < min(self.probes[-1], *(look.reach for look in looks))
            self._points[row, slot] = np.where(returns, points, NOWHERE)[row]

    def _slot_to_reuse(self, row: Ints) -> Ints:
        """That of a like look, or looking to one side would push out the other. Else the oldest."""
        origin, to_lidar = self._origin[row, :, 0], self._to_lidar[row, :, 0]
        apart = np.maximum(
            np.abs(origin[:, 1:] - origin[:, :1]) / self.radius,
            np.abs(to_lidar[:, 1:] - to_lidar[:, :1]) / _NEW_HEADING,
        )
        oldest = self._time[row, 1:].argmin(axis=1)
        return 1 + np.where(apart.min(axis=1) < _ALIKE, apart.argmin(axis=1), oldest)

    def _clear(self, near: Surroundings, body: Frame) -> Floats:
        """Go out along each unseen sector, as far as some look has shown it to be free."""
        assert near.seen is not None
        row, sector = (~near.seen & _FORWARD).nonzero()
        size, looks = len(self._origin), self._origin[0].size
        origin, to_lidar = (each.reshape(size, looks) for each in (self._origin, self._to_lidar))
        start = ((body.position[:, None] - origin) * to_lidar).astype(np.complex64)
        ray = (RAYS[sector] * body.heading[row]).astype(np.complex64)[:, None] * to_lidar[row]
        first_cell = (row[:, None] * looks + np.arange(looks)) * SECTORS
        clear, going = np.where(near.seen, near.distance, self.body), np.arange(len(row))
        for probe in self.probes:
            if not len(going):
                break
            offset: np.ndarray = start[row[going]] + float(probe) * ray[going]
            depth = self._free.reshape(-1)[first_cell[going] + sector_of(angle_of(offset))]
            free = (depth > np.abs(offset)).any(axis=1)
            cells = row[going], sector[going]
            # A probe that fails at a known obstacle has found no unknown space.
            at_obstacle = near.distance[cells] < probe + _GRAZING * self.radius
            clear[cells] = np.where(
                at_obstacle, near.distance[cells], np.where(free, probe, clear[cells])
            )
            going = going[free & ~at_obstacle]
        return clear
