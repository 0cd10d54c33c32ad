"""Small operations on planar vectors and angles."""

from typing import Any

import numpy as np

from swarm_pso.types import Floats, Points

TINY = 1e-12


def wrap(angle: Floats) -> Floats:
    """Into [-pi, pi)."""
    return (angle + np.pi) % (2 * np.pi) - np.pi


def dot(a: Points, b: Points) -> Floats:
    """The scalar product of points given as x + iy, element by element."""
    return a.real * b.real + a.imag * b.imag


def cross(a: Points, b: Points) -> Floats:
    """The z of the vector product: positive where `b` points to the left of `a`."""
    return a.real * b.imag - a.imag * b.real


def squared(vector: Points | complex) -> Any:
    """The length squared, of one or of each. In a kernel it is far faster than `abs`."""
    return vector.real * vector.real + vector.imag * vector.imag


def unit(vector: Points) -> Points:
    """The direction; zero for a zero vector."""
    return vector / np.maximum(np.abs(vector), TINY)


def capped(vector: Points, length: float | Floats) -> Points:
    """The same direction, no longer than `length`."""
    return vector * np.minimum(1.0, length / np.maximum(np.abs(vector), TINY))


def or_zero(vector: Points) -> Points:
    """Zero in place of anything that is not finite."""
    return np.where(np.isfinite(vector), vector, 0)


def angle_of(vector: Points) -> Floats:
    """Angles, to 1e-6. Single precision makes this several times faster than `np.angle`."""
    return np.arctan2(vector.imag.astype(np.float32), vector.real.astype(np.float32))


def direction(angle: Floats) -> Points:
    """Unit vectors, to 1e-7. Single precision makes this several times faster than `exp`."""
    single = angle.astype(np.float32)
    result = np.empty(angle.shape, complex)
    result.real, result.imag = np.cos(single), np.sin(single)
    return result


def median(values: Floats) -> Floats:
    """Along the last axis, leaving NaN out; NaN if that is all. Far faster than `nanmedian`."""
    ordered = np.sort(values).reshape(-1, values.shape[-1])
    rows, count = np.arange(len(ordered)), (~np.isnan(ordered)).sum(axis=1)
    middles = ordered[rows, np.maximum(count - 1, 0) // 2] + ordered[rows, count // 2]
    return (middles / 2).reshape(values.shape[:-1])


def median_point(points: Points) -> Points:
    """The `median` of x and that of y."""
    return median(points.real) + 1j * median(points.imag)
