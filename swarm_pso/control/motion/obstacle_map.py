"""A robot's map: the points at which its lidar has met something fixed. The rest is passable."""

import cmath
import math
from pathlib import Path

import numpy as np
import shapely

from swarm_pso.compiled.kernels import (
    Floats2,
    Ints1,
    Ints2,
    Points1,
    Points2,
    Written,
    kernel,
)
from swarm_pso.errors import UserError
from swarm_pso.geometry.sectors import sector_towards
from swarm_pso.geometry.vectors import squared
from swarm_pso.types import Floats, Ints, Points

MOST_POINTS = 6000
"""With a Summit's cells, over 2 km of wall. Beyond it, the oldest are forgotten."""
CELL = 0.8
"""In robot radii: the map holds one point for each, and no robot fits between two neighbours."""
_HEALING = 0.3  # radii by which free space must reach past a point for it to have gone
_BARRIER_LIFE = 90.0  # seconds


class ObstacleMaps:
    """One for each of B robots. Points come as (B, n), with NaN for none.

    A map also holds barriers: places that look free, and where the robot got stuck.
    """

    def __init__(self, size: int, radius: float, known: Points) -> None:
        self.radius = radius
        self.counts: Ints = np.zeros(size, np.intp)
        # The first `counts` of each row are in use, in the order of their cells.
        self._cells: Ints = np.zeros((size, 0), np.intp)
        self._points: Points = np.zeros((size, 0), complex)
        self._ranks: Ints = np.zeros((size, 0), np.intp)  # the lowest is forgotten first
        self._offered = 0  # points so far, to each map
        self._barriers: dict[int, dict[complex, float]] = {}  # by robot: when each ends
        self.add(np.broadcast_to(known, (size, len(known))))

    def add(self, points: Points) -> None:
        """Each point replaces the last one in its cell."""
        self._take(points, is_own=True)

    def learn(self, points: Points) -> None:
        """A peer's points fill only cells that are empty. Those cells are the first forgotten."""
        self._take(points[:, ::-1], is_own=False)

    def bar(self, row: int, place: complex, now: float) -> None:
        """Count a place as an obstacle for a while."""
        self._barriers.setdefault(row, {})[place] = now + _BARRIER_LIFE

    def points(self, row: int) -> Points:
        """One robot's, barriers included."""
        barriers = [*self._barriers.get(row, ())]
        return np.concatenate([self._points[row, : self.counts[row]], barriers])

    def heal(
        self, position: Points, heading: Points, free: Floats, passed: Points, now: float
    ) -> None:
        """Forget what the lidar looks through, and where a robot has just `passed`.

        `free` is how far each sector round each robot is seen to be free.
        """
        for row, barriers in self._barriers.items():
            for place, until in list(barriers.items()) if self.counts[row] else ():
                if now >= until or (np.abs(passed[row] - place) < self.radius / 2).any():
                    del barriers[place]
        _heal(*self._tables(), self.counts, position, heading, free, passed, self.radius)

    def _tables(self) -> tuple[Ints, Points, Ints]:
        return self._cells, self._points, self._ranks

    def _take(self, points: Points, *, is_own: bool) -> None:
        if (needed := self.counts.max() + points.shape[1]) > self._cells.shape[1]:
            more = (0, 0), (0, 2 * needed - self._cells.shape[1])
            self._cells, self._ranks = np.pad(self._cells, more), np.pad(self._ranks, more)
            self._points = np.pad(self._points, more)
        _insert(*self._tables(), self.counts, points, self.radius, self._offered + 1, is_own)
        self._offered += points.shape[1]
        for row in (self.counts > MOST_POINTS).nonzero()[0]:
            kept = np.sort(self._ranks[row, : self.counts[row]].argsort()[-MOST_POINTS:])
            for table in self._tables():
                table[row, :MOST_POINTS] = table[row, kept]
            self.counts[row] = MOST_POINTS


@kernel
def _insert(
    cells: Written[Ints2],
    points: Written[Points2],
    ranks: Written[Ints2],
    counts: Written[Ints1],
    new: Points2,
    radius: float,
    first_rank: int,
    is_own: bool,
) -> None:
    for row in range(len(new)):
        for column in range(new.shape[1]):
            point, count = new[row, column], counts[row]
            if not cmath.isfinite(point):
                continue
            cell, slot, span = cells_of(point, radius), 0, count
            while span:  # by halves, to the first cell that is no lower
                half = (span + 1) // 2
                slot += half * (cells[row, slot + half - 1] < cell)
                span -= half
            if slot == count or cells[row, slot] != cell:
                _move_up(cells[row, slot : count + 1])
                _move_up(points[row, slot : count + 1])
                _move_up(ranks[row, slot : count + 1])
                cells[row, slot], points[row, slot] = cell, point
                ranks[row, slot], counts[row] = first_rank + column, count + 1
            if is_own:
                points[row, slot] = point
            else:
                ranks[row, slot] = -(first_rank + column)


def _move_up(values: np.ndarray) -> None:
    for place in range(len(values) - 1, 0, -1):
        values[place] = values[place - 1]


@kernel
def _heal(
    cells: Written[Ints2],
    points: Written[Points2],
    ranks: Written[Ints2],
    counts: Written[Ints1],
    position: Points1,
    heading: Points1,
    free: Floats2,
    passed: Points2,
    radius: float,
) -> None:
    for row in range(len(counts)):
        kept, reach = 0, 0.0  # beyond which no point can have gone
        for depth in free[row]:
            reach = depth if depth > reach else reach
        for footprint in passed[row]:
            depth = math.sqrt(squared(footprint - position[row])) + radius
            reach = depth if depth > reach else reach
        for slot in range(counts[row]):
            point, gone = points[row, slot], False
            offset = (point - position[row]) * heading[row].conjugate()
            if squared(offset) < reach * reach:
                depth = free[row, sector_towards(offset)]
                gone = math.sqrt(squared(offset)) + _HEALING * radius < depth
                for footprint in range(passed.shape[1]):
                    gone |= squared(point - passed[row, footprint]) < (radius / 2) ** 2
            if not gone:
                cells[row, kept], points[row, kept] = cells[row, slot], point
                ranks[row, kept] = ranks[row, slot]
                kept += 1
        counts[row] = kept


def cells_of(points: Points, radius: float) -> Ints | np.int64:
    """A number for the cell that holds each point, or in a kernel the one point."""
    x, y = np.floor(points.real / (CELL * radius)), np.floor(points.imag / (CELL * radius))
    return np.int64(x) * 2**31 + np.int64(y)


def points_in_map(file: str | None, radius: float) -> Points:
    """Along the outlines of a Nav2 map's obstacles. Raises `UserError`."""
    if file is None:
        return np.zeros(0, complex)
    from swarm_pso.scenario.importers.nav2_map import read_map_obstacles

    shapes = [shapely.Polygon(each.polygon) for each in read_map_obstacles(Path(file))]
    outlines = shapely.segmentize(shapely.union_all(shapes).boundary, CELL * radius / 2)
    points = shapely.get_coordinates(outlines) @ np.array([1, 1j])
    points = points[np.unique(cells_of(points, radius), return_index=True)[1]]
    if len(points) > MOST_POINTS:
        raise UserError(
            f"{file} has {len(points) * CELL * radius:,.0f} m of walls, and this robot's map holds "
            f"{MOST_POINTS * CELL * radius:,.0f} m. Crop it to where the robots will go."
        )
    return points
