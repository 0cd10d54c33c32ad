"""The fixed points nearest to a robot, which it tells its peers in each report.

A robot hides the wall behind it from the others, who would take that for a door. Each field
`walls_N` holds two points: four offsets of 13 bits from `at`, which a double holds exactly.
"""

import numpy as np

from swarm_pso.compiled.kernels import (
    Bools2,
    Floats2,
    Floats3,
    Points1,
    Points2,
    kernel,
)
from swarm_pso.geometry.sectors import centres
from swarm_pso.geometry.vectors import direction
from swarm_pso.types import (
    MOVER_RADIUS,
    NOWHERE,
    Bools,
    Peers,
    Points,
    Reading,
    Report,
    State,
    Surroundings,
)

FIELDS = tuple(f"walls_{number}" for number in range(12))
WALL_KEYS = ("wall_x", "wall_y")
"""In a reading."""
_SPACING = 0.8  # radii along a wall between points that are worth sending
_UNIT = 1 / 64  # radii
_CENTRES = centres()
_BITS = 13
_SHIFTS = _BITS * np.arange(4)
_ZERO = 2 ** (_BITS - 1)  # stands for an offset of 0, and 0 for no point


def returns(state: State, near: Surroundings) -> Points:
    """Offsets to each sector's point, along the world's axes. NaN for an empty one."""
    return _returns(near.distance, near.angle, direction(near.angle), state.heading)


@kernel
def _returns(distance: Floats2, angle: Floats2, way: Points2, heading: Points1) -> Points:
    points = np.empty(distance.shape, np.complex128)
    for row in range(len(distance)):
        reach = distance[row].max()
        for sector in range(len(_CENTRES)):
            is_empty = (angle[row, sector] == _CENTRES[sector]) & (distance[row, sector] == reach)
            point = distance[row, sector] * way[row, sector] * heading[row]
            points[row, sector] = NOWHERE if is_empty else point
    return points


def on_movers(near: Surroundings) -> Bools:
    """Which sectors' points lie on something that moves."""
    if near.movers is None:
        return np.zeros(near.distance.shape, bool)
    apart = (near.distance * direction(near.angle))[:, :, None] - near.movers.position[:, None]
    return np.fmin.reduce(np.abs(apart), axis=2) < 3 * MOVER_RADIUS


def nearest_walls(state: State, near: Surroundings, radius: float) -> Reading:
    """`wall_x` and `wall_y` in the map, to go with the next reading."""
    moves = on_movers(near) if near.is_peer is None else on_movers(near) | near.is_peer
    points = np.where(moves, NOWHERE, returns(state, near))
    if np.isnan(points).all():
        return {}
    # One point for each stretch of the outline that the sectors trace.
    steps = np.nan_to_num(np.abs(points - np.roll(points, 1, axis=1)), nan=_SPACING * radius)
    stretch = np.floor(steps.cumsum(axis=1) / (_SPACING * radius))
    points[:, 1:][stretch[:, 1:] == stretch[:, :-1]] = NOWHERE
    nearest = np.abs(points).argsort(axis=1)[:, : 2 * len(FIELDS)]
    walls = state.position[:, None] + np.take_along_axis(points, nearest, axis=1)
    return {"wall_x": walls.real, "wall_y": walls.imag}


def packed_walls(reading: Reading, at: Points, radius: float) -> Report:
    """The report's fields. A reading with no walls gives zeros."""
    packed = np.zeros((len(at), len(FIELDS)))
    if "wall_x" in reading:
        offset = (reading["wall_x"] + 1j * reading["wall_y"] - at[:, None]) / (_UNIT * radius)
        offset = np.where(np.abs(offset) < _ZERO - 1, offset + _ZERO * (1 + 1j), 0)
        parts = np.ascontiguousarray(offset).view(float).round().reshape(len(at), -1, 4)
        packed = parts @ 2.0**_SHIFTS
    return dict(zip(FIELDS, packed.T.copy(), strict=True))


def peers_walls(peers: Peers, is_new: Bools) -> Points:
    """(B, n) points in the map, from the peers where `is_new` holds; NaN for none."""
    unsent = np.full(is_new.shape, np.nan)
    fields = np.array([peers.reports.get(name, unsent) for name in ("at_x", "at_y", *FIELDS)])
    points = _unpacked(fields[2:], fields[0], fields[1], peers.radius, is_new & peers.active)
    return points.reshape(len(points), -1)


@kernel
def _unpacked(packed: Floats3, x: Floats2, y: Floats2, radius: Floats2, wanted: Bools2) -> Points:
    points = np.full((len(x), x.shape[1], len(packed), 2), NOWHERE)
    for field, row, peer in np.ndindex(packed.shape):
        # A peer may send any number.
        if wanted[row, peer] and 0 < packed[field, row, peer] < 2.0 ** (4 * _BITS):
            at, bits = complex(x[row, peer], y[row, peer]), int(packed[field, row, peer])
            for half in range(2):
                offset = complex(bits % (2 * _ZERO), (bits >> _BITS) % (2 * _ZERO))
                if offset:
                    offset = (offset - _ZERO * (1 + 1j)) * _UNIT * radius[row, peer]
                    points[row, peer, field, half] = at + offset
                bits >>= 2 * _BITS
    return points
