"""The Delaunay triangulation, by Lawson's flips. Qhull took most of the time of a plan.

Side k of a triangle runs from its corner k to the next, anticlockwise. Sides are numbered 3 t + k
over all the triangles t. `corner` is the vertex at which each starts, and `twin` is the side that
lies along it in the next triangle, or -1.
"""

import numpy as np

from swarm_pso.compiled.kernels import Ints1, Points1, kernel
from swarm_pso.geometry.vectors import cross, squared
from swarm_pso.types import Ints, Points

_FRAME = 100 * np.exp(2j * np.pi * np.arange(3) / 3 + 0.1j)  # in widths; askew to any wall
_SAME_PLACE = 1e-7  # a point this near an earlier one is left out
_ROUNDING = 1e-13  # of a determinant's terms: four points on a circle must not flip for ever


def triangulate(points: Points) -> tuple[Ints, Ints, Ints]:
    """Each triangle's corners (T, 3) and edges (T, 3), and the edges' ends (2, E), lower first.

    The points must be finite. Slivers along their hull may be missing.
    """
    frame = points[0] + _FRAME * np.abs(points - points[0]).max()
    corners, edges, ends = _numbered(*_inserted(np.append(points, frame)), len(points))
    return corners.reshape(-1, 3), edges.reshape(-1, 3), ends


@kernel
def _inserted(points: Points1) -> tuple[Ints, Ints]:
    """`corner` and `twin`. The last three points are a triangle round all the others."""
    count = len(points) - 3
    corner, twin = np.full(6 * count + 3, -1), np.full(6 * count + 3, -1)
    corner[0], corner[1], corner[2] = count, count + 1, count + 2
    doubtful = np.empty(len(points), np.intp)  # sides that face the new point
    used, base = 3, 0
    for new in range(count - 1, -1, -1):
        base = _walk(points, corner, twin, base, points[new])
        a, b, c = corner[base], corner[base + 1], corner[base + 2]
        apart = min(squared(points[a] - points[new]), squared(points[b] - points[new]))
        if min(apart, squared(points[c] - points[new])) < _SAME_PLACE**2:
            continue
        # Split it in three. On a side, one of those is flat, and the first flip removes it.
        beyond_bc, beyond_ca = twin[base + 1], twin[base + 2]
        _set(corner, twin, base, (a, b, new), (twin[base], used + 2, used + 4))
        _set(corner, twin, used, (b, c, new), (beyond_bc, used + 5, base + 1))
        _set(corner, twin, used + 3, (c, a, new), (beyond_ca, base + 2, used + 1))
        doubtful[0], doubtful[1], doubtful[2], waiting = base, used, used + 3, 3
        used += 6
        while waiting:
            waiting -= 1
            side = doubtful[waiting]
            facing = twin[side]
            if facing < 0:
                continue
            a, b, far = corner[side], corner[side + 1], corner[_next(_next(facing))]
            if _in_circle(points[a], points[b], points[new], points[far]):
                other, beyond_b = facing - facing % 3, twin[side + 1]
                beyond_a_far, beyond_far_b = twin[_next(facing)], twin[_next(_next(facing))]
                _set(corner, twin, side, (a, far, new), (beyond_a_far, other + 2, twin[side + 2]))
                _set(corner, twin, other, (far, b, new), (beyond_far_b, beyond_b, side + 1))
                doubtful[waiting], doubtful[waiting + 1] = side, other
                waiting += 2
    return corner[:used], twin[:used]


@kernel
def _numbered(corner: Ints1, twin: Ints1, count: int) -> tuple[Ints, Ints, Ints]:
    """Number the edges of the triangles that have only the first `count` points for corners."""
    corners, edges = np.empty(len(corner), np.intp), np.empty(len(corner), np.intp)
    number, ends = np.full(len(corner), -1), np.empty((2, len(corner)), np.intp)
    kept = found = 0
    for base in range(0, len(corner), 3):
        if max(corner[base], corner[base + 1], corner[base + 2]) >= count:
            continue
        for side in range(base, base + 3):
            if number[side] < 0:
                start, end = corner[side], corner[_next(side)]
                ends[0, found], ends[1, found] = min(start, end), max(start, end)
                number[side] = number[twin[side]] = found
                found += 1
            corners[kept], edges[kept] = corner[side], number[side]
            kept += 1
    return corners[:kept], edges[:kept], ends[:, :found]


def _walk(points: Points, corner: Ints, twin: Ints, base: int, place: complex) -> int:
    """From the triangle whose first side is `base` to the one that holds the place."""
    for _ in range(len(corner)):
        for side in range(base, base + 3):
            if cross(points[corner[side]] - place, points[corner[_next(side)]] - place) < 0:
                base = twin[side] - twin[side] % 3
                break
        else:
            break
    return base


def _set(
    corner: Ints, twin: Ints, base: int, corners: tuple[int, ...], twins: tuple[int, ...]
) -> None:
    for k in range(3):
        corner[base + k], twin[base + k] = corners[k], twins[k]
        if twins[k] >= 0:
            twin[twins[k]] = base + k


def _next(side: int) -> int:
    return side - 2 if side % 3 == 2 else side + 1


def _in_circle(a: Points, b: Points, c: Points, place: Points) -> bool:
    """Whether the place is surely inside the circle through an anticlockwise triangle."""
    a, b, place = a - c, b - c, place - c
    terms = squared(a) * cross(place, b), squared(b) * cross(a, place), squared(place) * cross(b, a)
    size = abs(terms[0]) + abs(terms[1]) + abs(terms[2])
    return bool(terms[0] + terms[1] + terms[2] > _ROUNDING * size)
