"""How far off a source is, from the curve of its field. A way round walls needs a place to end."""

import numpy as np

from swarm_pso.geometry.vectors import TINY, or_zero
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
        count = np.maximum(known.sum(axis=1), 1)

        def mean(values: np.ndarray) -> np.ndarray:
            return np.where(known, values, 0).sum(axis=1) / count

        def centred(values: np.ndarray) -> np.ndarray:
            return np.where(known, values - mean(values)[:, None], 0)

        spread = np.maximum(np.sqrt(mean(centred(value) ** 2)), TINY)
        offset, level = (place - position[:, None]) / self.scale, centred(value) / spread[:, None]
        square, across = centred(np.abs(offset) ** 2), 2 * centred(offset)
        terms = np.stack([across.real, across.imag, level, centred(level**2)], axis=1)
        inverse = np.linalg.inv(terms @ terms.swapaxes(1, 2) + 1e-10 * np.eye(4))
        fitted = (inverse @ (terms @ square[:, :, None]))[:, :, 0]
        miss = np.sqrt(mean((square - (fitted[:, None] @ terms)[:, 0]) ** 2))
        tip, slope, curve = fitted[:, 0] + 1j * fitted[:, 1], fitted[:, 2], fitted[:, 3]
        sigma = np.maximum(miss, _LEAST_MISS) * np.sqrt(np.abs(inverse[:, 0, 0] + inverse[:, 1, 1]))
        shown = (count >= _FEWEST) & (slope < 0) & (miss < _UNEXPLAINED * np.sqrt(mean(square**2)))
        shown &= sigma < _VAGUEST * np.maximum(np.abs(tip), 1)

        def value_miss(*columns: Floats) -> Floats:
            terms = np.stack([centred(column) for column in columns], axis=1)
            gram = terms @ terms.swapaxes(1, 2) + 1e-12 * np.eye(len(columns))
            fitted = (np.linalg.solve(gram, terms @ level[:, :, None]) * terms).sum(axis=1)
            return np.sqrt(mean((level - fitted) ** 2)) + _ROUNDING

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
