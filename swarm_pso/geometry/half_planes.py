"""The nearest point of a convex region that holds the origin."""

import cmath
import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats2,
    Points1,
    Points2,
    kernel,
)
from swarm_pso.geometry.vectors import squared
from swarm_pso.types import Floats, Points

_SLACK = 1e-6  # normals are unit vectors to single precision


@kernel
def project(point: Points1, normal: Points2, bound: Floats2) -> Points:
    """The nearest x to each point (B,) with normal . x <= bound (B, K), where bound >= 0.

    The answer lies on a side that the point breaks. So each such side is cut down to the stretch
    that the others allow, and the nearest point of any stretch wins.
    """
    result = np.empty(len(point), np.complex128)
    normals, bounds = np.empty(normal.shape[1], np.complex128), np.empty(normal.shape[1])
    for row in range(len(point)):
        wanted, count = point[row], 0
        # The answer is no farther from the origin than the point, so farther sides have no say.
        length = math.sqrt(squared(wanted))
        for side in range(normal.shape[1]):
            normals[count], bounds[count] = normal[row, side], bound[row, side]
            count += (not bounds[count] > length) | cmath.isnan(normals[count])
        result[row] = _nearest(wanted, normals[:count], bounds[:count])
    return result


def _nearest(wanted: complex, normal: Points, bound: Floats) -> complex:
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
    """The origin, if the other sides leave nothing of this one, or one of them is NaN."""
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
