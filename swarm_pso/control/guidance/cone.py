"""How far off a source is, from the curve of its field. A way round walls needs a place to end."""

import numpy as np

from swarm_pso.compiled.kernels import (
    Bools2,
    Floats3,
    kernel,
)
from swarm_pso.geometry.least_squares import fit_rows
from swarm_pso.geometry.vectors import TINY, or_zero, squared
from swarm_pso.types import NOWHERE, Floats, Points

# Lengths are in units of the scale.
_FEWEST = 10  # samples: twice the unknowns
_LEAST_MISS = 1e-3  # even an exact fit says nothing if the samples are in line
_UNEXPLAINED = 0.02  # most that the misses may be of the scatter: noise draws the tip nearer
_VAGUEST = 0.1  # sigma over distance, and the same for the error that refutes an earlier fit
# The readings of two or three slow robots lie on a circle, whose centre fits whatever they read.
# So a tip must also predict the values better than a plane does, which is a source far away.
_BETTER = 2.0  # times less miss, for either to beat the other
_ROUNDING = 1e-5  # of the values' scatter: a smaller miss is none


class ConeFit:
    """Fits |p - tip|² as a quadratic in the value. That is linear, and exact for a range.

    A fit stands until a reading refutes it, so robots in single file, or at rest, keep their tip.
    """

    def __init__(self, size: int, scale: float) -> None:
        self.scale = scale
        self.tip: Points = np.full(size, NOWHERE)
        """NaN where the readings do not show it."""
        self._law = np.zeros((size, 5))  # the values' mean and spread, and the quadratic

    def fit(self, position: Points, place: Points, value: Floats) -> None:
        """`place` and `value` are (B, K), the robot's newest first, with NaN for no place."""
        known = np.isfinite(place)
        count, weight = np.maximum(known.sum(axis=1), 1), known.astype(float)

        def mean(values: np.ndarray) -> np.ndarray:
            return np.where(known, values, 0).sum(axis=1) / count

        def fit(values: Floats, columns: list[Floats], ridge: float) -> tuple[Floats, ...]:
            """The coefficients, their covariance over the misses' variance, and the RMS miss."""
            terms = _centred(np.array(columns), known).swapaxes(0, 1)
            nothing = np.zeros(terms.shape[:2])
            fitted, inverse, miss = fit_rows(terms, values, weight, nothing + ridge, nothing)
            return fitted, inverse, np.sqrt((miss * miss).sum(axis=1) / count)

        offset = (place - position[:, None]) / self.scale
        level, square = _centred(np.array([value, squared(offset)]), known)
        spread = np.maximum(np.sqrt(mean(level**2)), TINY)
        level /= spread[:, None]
        columns = [2 * offset.real, 2 * offset.imag, level, level**2]
        fitted, inverse, miss = fit(square, columns, 1e-10)
        tip, slope, curve = fitted[:, 0] + 1j * fitted[:, 1], fitted[:, 2], fitted[:, 3]
        sigma = np.maximum(miss, _LEAST_MISS) * np.sqrt(np.abs(inverse[:, 0, 0] + inverse[:, 1, 1]))
        shown = (count >= _FEWEST) & (slope < 0) & (miss < _UNEXPLAINED * np.sqrt(mean(square**2)))
        shown &= sigma < _VAGUEST * np.maximum(np.abs(tip), 1)

        def value_miss(*columns: Floats) -> Floats:
            return fit(level, list(columns), 1e-12)[2] + _ROUNDING

        def cone_miss(tip: Points) -> Floats:
            distance = np.abs(offset - or_zero(tip)[:, None])
            return value_miss(distance, distance**2)

        plane_miss = value_miss(offset.real, offset.imag)
        shown &= _BETTER * cone_miss(tip) < plane_miss
        self.tip[cone_miss((self.tip - position) / self.scale) > _BETTER * plane_miss] = NOWHERE

        base = mean(np.abs(offset - tip[:, None]) ** 2) - curve
        self._law[shown] = np.column_stack([mean(value), spread, base, slope, curve])[shown]
        self.tip = np.where(shown, position + tip * self.scale, self.tip)
        self.tip[known[:, 0] & self._is_refuted(place[:, 0], value[:, 0])] = NOWHERE

    def _is_refuted(self, place: Points, value: Floats) -> np.ndarray:
        middle, spread, base, slope, curve = self._law.T
        level = (value - middle) / np.maximum(spread, TINY)
        expected = np.sqrt(np.maximum(base + level * (slope + level * curve), 0))
        distance = np.abs(place - self.tip) / self.scale
        return np.abs(expected - distance) > _VAGUEST * np.maximum(distance, 1)


@kernel
def _centred(columns: Floats3, known: Bools2) -> Floats:
    """Each column (B, K) less the mean of its known samples; 0 for the others."""
    centred = np.empty(columns.shape)
    for column, row in np.ndindex(columns.shape[:2]):
        total, count = 0.0, 0
        for sample in range(known.shape[1]):
            total += columns[column, row, sample] if known[row, sample] else 0.0
            count += known[row, sample]
        for sample in range(known.shape[1]):
            rest = columns[column, row, sample] - total / count
            centred[column, row, sample] = rest if known[row, sample] else 0.0
    return centred
