"""The nearest point of a convex region that holds the origin."""

import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats2,
    Points1,
    Points2,
    kernel,
)
from swarm_pso.geometry.vectors import dot, squared
from swarm_pso.types import Floats, Points

_SLACK = 1e-6  # normals are unit vectors to single precision


@kernel
def project(point: Points1, normal: Points2, bound: Floats2) -> Points:
    """The nearest x to each point (B,) with normal . x <= bound (B, K), where bound >= 0.

    Few sides have a say. So the one that the answer breaks most is added, until it breaks none.
    If a side is NaN, a point that breaks another gives the origin.
    """
    result = point.copy()
    normals, bounds = np.empty(normal.shape[1], np.complex128), np.empty(normal.shape[1])
    for row in range(len(point)):
        for count in range(1, normal.shape[1] + 1):
            worst, most, is_known = -1, 1.001 * _SLACK, True
            for side in range(normal.shape[1]):
                excess = float(dot(result[row], normal[row, side])) - bound[row, side]
                is_known &= not math.isnan(excess)
                if excess > most:
                    worst, most = side, excess
            if worst < 0:
                break
            normals[count - 1], bounds[count - 1] = normal[row, worst], bound[row, worst]
            result[row] = _nearest(point[row], normals[:count], bounds[:count]) if is_known else 0
    return result


def _nearest(wanted: complex, normal: Points, bound: Floats) -> complex:
    """It lies on a side that `wanted` breaks, in the stretch that the others leave of that side."""
    nearest, least = wanted, np.inf
    for side in range(len(normal)):
        if (wanted * normal[side].conjugate()).real > bound[side] + _SLACK:
            candidate = _nearest_on_side(wanted, normal[side], bound[side], normal, bound)
            if squared(candidate - wanted) <= least:
                nearest, least = candidate, squared(candidate - wanted)
    return nearest


def _nearest_on_side(
    wanted: complex, across: complex, offset: float, normal: Points, bound: Floats
) -> complex:
    """The origin, if the other sides leave nothing of this one."""
    low, high = -np.inf, np.inf
    for side in range(len(normal)):
        other = normal[side] * across.conjugate()  # in a frame where this side is x = offset
        limit = (bound[side] + _SLACK - other.real * offset) / other.imag
        if np.signbit(other.imag):
            low = max(low, limit)
        else:
            high = min(high, limit)
        if np.isnan(limit) or low > high or low == np.inf or high == -np.inf:
            return 0j
    return across * complex(offset, min(max((wanted * across.conjugate()).imag, low), high))
