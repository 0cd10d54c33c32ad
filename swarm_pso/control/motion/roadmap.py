"""The shortest way for a disc among obstacle points, on their Delaunay triangulation.

A disc passes between two points only if their edge is longer than it is wide, so a way is a chain
of such edges. That is exact for any door, where a grid would have to be very fine.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Ints1,
    Ints2,
    Points1,
    kernel,
)
from swarm_pso.geometry.nearness import nearness
from swarm_pso.geometry.triangulation import triangulate
from swarm_pso.geometry.vectors import cross, dot, squared, unit
from swarm_pso.types import NOWHERE, Floats, Ints, Points

_MOST_POINTS = 1200  # the nearest. This bounds the time that a plan takes
# Lengths are in the disc's radii, margin included.
_LATTICE = 6  # between the points that keep the triangles of open space small
_MOST_COLUMNS = 20  # of that lattice; a larger area gets a coarser one
_DOOR = 3.4  # a narrower gap takes one robot at a time
_CRAWL = 1.5  # the extra time that each step takes in the narrowest gap
_NEAR_MISS = 1.7  # a gap from this up to 2 may only look too narrow, through noise or drift
_NEAR_MISS_COST = 80
_WALL_COST = 2000  # finite, so that a robot that is shut in goes to look at the wall again
_INSIDE = 6  # a goal that is shut in, this near to open ground, is in an obstacle: go beside it
_LEAST_COST = 1e-9  # of a step: of two ways that cost alike, that with fewer steps wins
_TRODDEN = 0.75  # of the cost, where a peer has passed or the last plan led


class Plan(NamedTuple):
    """A way from the start, which it leaves out, to the goal or to a wall that shuts that in."""

    corners: Points
    door: complex
    """The middle of the first gap that takes one robot at a time; NaN if there is none."""
    through: complex
    """The unit vector through that gap."""


def plan(
    start: complex,
    goal: complex,
    points: Points,
    trodden: Points,
    planned: Points,
    radius: float,
    roomy: float,
) -> Plan:
    """`trodden` are places that peers have passed, and `planned` those of the last plan.

    A gap that a disc of radius `roomy` cannot pass is a last resort.
    """
    points, trodden, planned = ((each - start) / radius for each in (points, trodden, planned))
    goal = (goal - start) / radius
    if len(points) > _MOST_POINTS:
        points = points[np.argpartition(np.abs(points), _MOST_POINTS)[:_MOST_POINTS]]
    vertices = np.concatenate([points, _lattice(points, goal, start / radius)])
    triangles, sides, (one, other) = triangulate(vertices)
    middle: np.ndarray = (vertices[one] + vertices[other]) / 2
    width = np.where(other < len(points), np.abs(vertices[one] - vertices[other]), np.inf)
    passed, kept_to = np.full((2, len(middle)), np.inf)
    gaps = width >= _NEAR_MISS
    passed[gaps], kept_to[gaps] = (
        nearness(each, middle[gaps], _LATTICE / 3) for each in (trodden, planned)
    )
    rate, toll = _prices(width, passed, kept_to, 2 * roomy / radius)

    first, last = (sides[_holder(vertices, triangles, place)] for place in (0j, goal))
    to_goal = np.full(len(middle), np.inf)
    to_goal[last] = toll[last] / 2 + np.abs(middle[last] - goal)
    reached, before = _cheapest(sides, first, middle, rate, toll, to_goal)
    node = last[(reached[last] + to_goal[last]).argmin()]
    if reached[node] >= _WALL_COST:  # the goal is inside a pillar, or behind a wall
        short = np.where(reached < _WALL_COST / 2, np.abs(middle - goal), np.inf)
        if short.min() < _INSIDE:
            node = (short + reached / 2).argmin()
            goal = middle[node]
    chain: list[int] = []
    is_beside = set(first) == set(last)
    while node >= 0 and not is_beside:
        chain.insert(0, node)
        node = before[node]

    walls = (toll[chain] >= _WALL_COST).nonzero()[0]
    corners = np.append(middle[chain], goal)[: walls[0] + 1 if len(walls) else None]
    chain = chain[: walls[0] if len(walls) else None]
    door, through = NOWHERE, NOWHERE
    if len(narrow := (width[chain] < _DOOR).nonzero()[0]):
        together = narrow[np.abs(corners[narrow] - corners[narrow[0]]) < _DOOR]
        place = together[width[chain][together].argmin()]
        edge, door = chain[place], corners[place]
        across = 1j * unit(vertices[one[edge]] - vertices[other[edge]])
        through = complex(across * np.sign(dot(across, corners[place + 1] - door)))
    return Plan(start + radius * corners, start + radius * door, through)


@kernel
def _prices(
    width: Floats1, passed: Floats1, kept_to: Floats1, needed: float
) -> tuple[Floats, Floats]:
    """What a length costs near each gap, and the toll for passing it.

    `passed` and `kept_to` are how near a peer and the last plan have come; inf if not near.
    """
    rate, toll = np.empty(len(width)), np.zeros(len(width))
    for gap in range(len(width)):
        rate[gap] = _TRODDEN if min(passed[gap], kept_to[gap]) < np.inf else 1.0
        rate[gap] *= 1 + _CRAWL * min(max((_DOOR - width[gap]) / (_DOOR - 2), 0.0), 1.0)
        if width[gap] < _NEAR_MISS:
            toll[gap] = _WALL_COST
        elif width[gap] < needed and passed[gap] >= 0.5:  # one that a robot has passed is open
            toll[gap] = _NEAR_MISS_COST
    return rate, toll


@kernel
def _cheapest(
    sides: Ints2, first: Ints1, middle: Points1, rate: Floats1, toll: Floats1, to_goal: Floats1
) -> tuple[Floats, Ints]:
    """Dijkstra's search from the origin: each edge's cost, and the edge before it, or -1.

    An edge leads to the others of its two triangles. `first` are those round the origin. It stops
    once it has the cheapest way to the goal, whose last step costs `to_goal`.
    """
    triangles = np.full((len(middle), 2), -1)
    for triangle, side in np.ndindex(sides.shape):
        edge = sides[triangle, side]
        triangles[edge, int(triangles[edge, 0] >= 0)] = triangle
    reached, before = np.full(len(middle), np.inf), np.full(len(middle), -1)
    for edge in first:
        reached[edge] = abs(middle[edge]) + toll[edge] / 2 + _LEAST_COST
    queue = [(reached[edge], edge) for edge in first]
    heapq.heapify(queue)
    cheapest = np.inf
    while queue and queue[0][0] <= cheapest:
        so_far, edge = heapq.heappop(queue)
        cheapest = min(cheapest, so_far + to_goal[edge])
        for way in range(6 if so_far == reached[edge] else 0):
            triangle = triangles[edge, way // 3]
            if triangle < 0:
                break
            onward = sides[triangle, way % 3]
            length = math.sqrt(squared(middle[edge] - middle[onward]))
            cost = length * (rate[edge] + rate[onward]) / 2 + (toll[edge] + toll[onward]) / 2
            total = so_far + (cost + _LEAST_COST)
            if total < reached[onward]:
                reached[onward], before[onward] = total, edge
                heapq.heappush(queue, (total, onward))
    return reached, before


def _lattice(points: Points, goal: complex, origin: complex) -> Points:
    """Points round all the others: fixed in the world, and too far from a wall to open it."""
    everything = np.append(points, [0, goal]) + origin
    parts = np.array([everything.real, everything.imag])
    low, high = parts.min(axis=1), parts.max(axis=1)
    spacing = _LATTICE * 2 ** math.ceil(
        math.log2(max((high - low).max() / _LATTICE / _MOST_COLUMNS, 1))
    )
    x, y = (
        np.arange(math.floor(a / spacing) - 1, math.ceil(b / spacing) + 2)
        for a, b in zip(low, high, strict=True)
    )
    # Staggered rows, so that no four lie on one circle.
    lattice = spacing * (x + (y[:, None] % 2) / 2 + 1j * y[:, None]).reshape(-1) - origin
    return lattice[nearness(points, lattice, _LATTICE / 2) == np.inf]


@kernel
def _holder(vertices: Points1, triangles: Ints2, place: complex) -> int:
    """Which of the triangles, each anticlockwise, holds the place."""
    holder, deepest = 0, -np.inf
    for triangle in range(len(triangles)):
        depth = np.inf
        for side in range(3):
            start, end = (
                vertices[triangles[triangle, side - 1]],
                vertices[triangles[triangle, side]],
            )
            depth = min(depth, float(cross(end - start, place - start)))
        if depth > deepest:
            holder, deepest = triangle, depth
    return holder
