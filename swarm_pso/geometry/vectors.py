"""Small operations on planar vectors and angles."""

import cmath

import numpy as np

from swarm_pso.compiled import (
    Floats2,
    Points2,
    kernel,
)
from swarm_pso.types import Floats, Ints, Points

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


def squared(vector: Points) -> Floats:
    """The length squared. In a kernel it is several times faster than `abs`."""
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


@kernel
def finite_points(points: Points2) -> tuple[Ints, Ints, Points]:
    """The row, the column and the value of each finite point."""
    rows, columns = np.empty(points.size, np.intp), np.empty(points.size, np.intp)
    values, count = np.empty(points.size, np.complex128), 0
    for row in range(len(points)):
        for column in range(points.shape[1]):
            rows[count], columns[count], values[count] = row, column, points[row, column]
            count += cmath.isfinite(points[row, column])
    return rows[:count].copy(), columns[:count].copy(), values[:count].copy()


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
    rows = np.sort(values).reshape(-1, values.shape[-1])
    return _middles(rows).reshape(values.shape[:-1])


@kernel
def _middles(ordered: Floats2) -> Floats:
    middles = np.empty(len(ordered))
    for row in range(len(ordered)):
        count = 0
        for value in ordered[row]:
            count += not np.isnan(value)
        middles[row] = (ordered[row, max(count - 1, 0) // 2] + ordered[row, count // 2]) / 2
    return middles


def median_point(points: Points) -> Points:
    """The `median` of x and that of y."""
    return median(points.real) + 1j * median(points.imag)
