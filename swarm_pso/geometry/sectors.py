"""The nearest point of discs and edges in each sector, or along each beam, of a ring of them.

The nearest point in a sector is never hidden, so this equals a lidar with occlusion. Each shape is
worked out only for the sectors that it covers. Shapes are in their viewer's body frame.
"""

import cmath
import dataclasses
import math
from functools import cache

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Floats2,
    Ints1,
    Points1,
    Written,
    kernel,
)
from swarm_pso.geometry.vectors import TINY, cross, dot, squared, unit
from swarm_pso.types import SECTORS, Floats, Ints, Points, Surroundings

SECTOR_WIDTH = 2 * np.pi / SECTORS
_SECTOR_TABLE = np.arange(5 * SECTORS) % SECTORS  # from -5π to 5π: faster than dividing
_TANGENTS = np.tan(SECTOR_WIDTH * np.arange(1, SECTORS // 4))  # of the bounds in a quadrant


@cache
def centres(count: int = SECTORS) -> Floats:
    """The middle angle of each sector, which is also each simulated beam's angle."""
    return (np.arange(count) + 0.5) * (2 * np.pi / count) - np.pi


def sector_of(angle: Floats) -> Ints:
    """The sector that holds each angle, counted anticlockwise from -π."""
    return _SECTOR_TABLE.take(
        (angle * (1 / SECTOR_WIDTH) + 2.5 * SECTORS).astype(np.intp), mode="clip"
    )


def sector_towards(offset: Points) -> int:
    """The sector that holds one offset, in a kernel. It is several times faster than its angle."""
    x, y, within = abs(offset.real), abs(offset.imag), 0
    for tangent in _TANGENTS:
        within += y > x * tangent
    from_ahead = SECTORS // 2 - 1 - within if offset.real < 0 else within
    return SECTORS // 2 - 1 - from_ahead if offset.imag < 0 else SECTORS // 2 + from_ahead


def empty_view(size: int, reach: float, count: int = SECTORS) -> Surroundings:
    """Surroundings of `size` robots in which every sector is free as far as `reach`."""
    distance, angle = np.empty((size, count)), np.empty((size, count))
    distance[:], angle[:] = reach, centres(count)
    return Surroundings(distance, angle)


def copied(view: Surroundings) -> Surroundings:
    """A view whose distances and angles may be drawn into. The masks are not copied."""
    return dataclasses.replace(view, distance=view.distance.copy(), angle=view.angle.copy())


def add_discs(
    view: Surroundings, viewer: Ints, centre: Points, radius: Floats, *, beams: bool = False
) -> None:
    """Draw discs into `view`."""
    rays, middle = _rays(view.distance.shape[1], beams), np.arctan2(centre.imag, centre.real)
    _draw_discs(view.distance, view.angle, viewer, centre, middle, radius, rays, beams)


def add_edges(
    view: Surroundings, viewer: Ints, start: Points, end: Points, *, beams: bool = False
) -> None:
    """Draw the edges that face their viewer (see `outline.edges`) into `view`."""
    _draw_edges(view.distance, view.angle, viewer, start, end, beams)


def add_points(view: Surroundings, viewer: Ints, distance: Floats, angle: Floats) -> None:
    """Draw a scan's returns into `view`."""
    _draw_points(view.distance, view.angle, viewer, sector_of(angle), distance, angle.astype(float))


@cache
def _rays(count: int, beams: bool) -> Points:
    """Unit vectors along each beam, or along each sector's clockwise bound."""
    return np.exp(1j * (centres(count) - (0 if beams else np.pi / count)))


@kernel
def _draw_discs(
    distances: Written[Floats2],
    angles: Written[Floats2],
    viewer: Ints1,
    centre: Points1,
    middles: Floats1,
    radius: Floats1,
    rays: Points1,
    beams: bool,
) -> None:
    count = len(rays)
    width, inset = 2 * np.pi / count, 0.5 if beams else 0.0
    for disc in range(len(viewer)):
        row, place, size = viewer[disc], centre[disc], radius[disc]
        if not cmath.isfinite(place):
            continue
        middle = middles[disc]
        place = place or cmath.rect(TINY, middle)
        before = math.floor((middle + np.pi) / width - inset)  # the last ray short of the middle
        if not beams:
            nearest = max(math.sqrt(squared(place)) - abs(size), 0.0)
            _keep_nearest(distances, angles, row, _wrapped(before, count), nearest, middle)
        # Any other sector's nearest point is on its bound. Go each way until a ray misses.
        for sense in (1, -1):
            first = before + 1 if sense > 0 else before
            for ray in range(first, first + sense * count, sense):
                seen = place * rays[_wrapped(ray, count)].conjugate()
                depth = size * size - seen.imag * seen.imag
                if not (depth >= 0 and seen.real >= 0):
                    break
                sector = _wrapped(ray if beams or sense > 0 else ray - 1, count)
                hit, angle = max(seen.real - math.sqrt(depth), 0.0), (ray + inset) * width - np.pi
                _keep_nearest(distances, angles, row, sector, hit, angle)


@kernel
def _draw_edges(
    distances: Written[Floats2],
    angles: Written[Floats2],
    viewer: Ints1,
    starts: Points1,
    ends: Points1,
    beams: bool,
) -> None:
    count = distances.shape[1]
    width, inset = 2 * np.pi / count, 0.5 if beams else 0.0
    for edge in range(len(viewer)):
        start, end = starts[edge], ends[edge]
        if not TINY < cross(start, end) < np.inf:
            continue
        normal = -1j * unit(end - start)
        first = cmath.phase(start)
        last = first + cmath.phase(end * start.conjugate())
        foot = first + cmath.phase(normal * start.conjugate())
        begin = math.floor((first + np.pi) / width + inset)
        for sector in range(begin, math.floor((last + np.pi) / width - inset) + 1):
            low = sector * width + (inset * width - np.pi)
            angle = min(max(foot, low, first), low if beams else low + width, last)
            hit = float(dot(start, normal)) / max(math.cos(angle - foot), TINY)
            _keep_nearest(distances, angles, viewer[edge], _wrapped(sector, count), hit, angle)


@kernel
def _draw_points(
    distances: Written[Floats2],
    angles: Written[Floats2],
    viewer: Ints1,
    sector: Ints1,
    distance: Floats1,
    angle: Floats1,
) -> None:
    for point in range(len(viewer)):
        _keep_nearest(
            distances, angles, viewer[point], sector[point], distance[point], angle[point]
        )


def _wrapped(sector: int, count: int) -> int:
    """Most need no division, which is slow."""
    return sector if 0 <= sector < count else sector % count


def _keep_nearest(
    distances: Floats, angles: Floats, row: int, sector: int, distance: float, angle: float
) -> None:
    if distance <= distances[row, sector]:
        distances[row, sector], angles[row, sector] = distance, angle
