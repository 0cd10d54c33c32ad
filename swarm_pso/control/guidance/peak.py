"""Where a smooth field peaks, and how surely, from readings in any unit and by any law of decay."""

import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats2,
    Floats3,
    Points1,
    Points2,
    Written,
    kernel,
)
from swarm_pso.geometry.least_squares import fit_rows
from swarm_pso.geometry.vectors import TINY, capped, median, median_point, or_zero, squared
from swarm_pso.types import NOWHERE, Bools, Floats, Ints, Points, Report

# Lengths are in robot radii, and times in timesteps.
_SAMPLES = 48
_SENDERS = 8  # whose readings are taken in one timestep: those nearest the best place
_SPACING = 1.5  # closer readings merge, so a swarm that lingers does not forget the wider field
_MERGING = 0.5  # the newer one's share
_FEWEST = 14  # samples: well over the fit's nine unknowns
_TOP = 5  # the highest samples, among which the fit starts
_REACH = 16  # from there: a peak farther off is only a direction
_FORGETTING = 0.85  # weight kept each timestep, to follow a moving source
_OLDEST = 20  # a sample ages no further, so a swarm at rest keeps its estimate
_SPEED = 0.5  # the source's expected speed
_LEAST_MISS = 0.1  # keeps the weights finite when the fit is exact
_UNEXPLAINED = 0.5  # most that misses may be of the distances' scatter; noise leaves about 0.9
_CORRELATED = 2.0  # widens sigma, as neighbouring samples miss alike where a field is not round
_LEAST_SIGMA = 0.5  # a robot does not know the source better than this from readings beside it
_UNVISITED = 0.4  # sigma, as a share of the distance to the nearest samples
_FLAT = TINY**20  # guards a division by a span of values, which may be in any unit
_SETTLING = 3  # the estimate's own travel over this time counts as error


class PeakFit:
    """Finds the point from which a sample's distance is best told by its value.

    That needs only a field that falls alike in all directions. The misses are then in metres, and
    give the covariance.
    """

    def __init__(self, size: int, radius: float) -> None:
        self.radius = radius
        self.place = np.full((size, _SAMPLES), NOWHERE)
        self.value = np.full((size, _SAMPLES), np.nan)
        self.age = np.full((size, _SAMPLES), np.inf)
        self._velocity: Points = np.zeros(size, complex)
        self._last = [np.full(size, NOWHERE)] * _SETTLING

    def add(self, places: Points, values: Floats, best: Points) -> None:
        """One timestep's readings, (B, senders), which may be NaN."""
        places = np.where(np.isfinite(places + values), places / self.radius, NOWHERE)
        rows = np.arange(len(places))[:, None]
        if places.shape[1] > _SENDERS:
            chosen = np.abs(places - best[:, None] / self.radius).argsort(axis=1)[:, :_SENDERS]
            places, values = places[rows, chosen], values[rows, chosen]
        self.age += 1
        merges, nearest = _nearest_samples(self.place, places)
        blends = merges & (self.age[rows, nearest] <= 1)  # an older sample is replaced
        self.age[merges.nonzero()[0], nearest[merges]] = 0
        is_new = np.isfinite(places) & ~merges
        oldest = (-self.age).argsort(axis=1, kind="stable")[rows, is_new.cumsum(axis=1) - 1]
        taken = merges | is_new
        slot = taken.nonzero()[0], np.where(merges, nearest, oldest)[taken]
        for held, new in ((self.place, places[taken]), (self.value, values[taken])):
            held[slot] = np.where(blends[taken], held[slot] + _MERGING * (new - held[slot]), new)
        self.age[slot] = 0

    def estimate(self) -> Report:
        """The report's `source_*` and `cov_*`; NaN where the samples show no peak."""
        size = len(self.place)
        peak, spread = np.full(size, NOWHERE), np.full((size, 2, 2), np.nan)
        ready = (np.isfinite(self.age).sum(axis=1) >= _FEWEST) & (self.age.min(axis=1) < _OLDEST)
        if ready.any():
            peak[ready], spread[ready] = self._fit(ready.nonzero()[0])
        travel = np.abs(peak - self._last[0])
        self._last = [*self._last[1:], peak]
        spread = (spread + np.eye(2) * (travel[:, None, None] / 2) ** 2) * self.radius**2
        peak = np.where(np.isfinite(travel), peak * self.radius, NOWHERE)
        return {
            "source_x": peak.real,
            "source_y": peak.imag,
            "cov_xx": spread[:, 0, 0],
            "cov_xy": spread[:, 0, 1],
            "cov_yy": spread[:, 1, 1],
        }

    def _fit(self, rows: Ints) -> tuple[Points, Floats]:
        """Robust Gauss-Newton on place, velocity, and distance as a function of value."""
        place, value, age = self.place[rows], self.value[rows], np.minimum(self.age[rows], _OLDEST)
        held, shape = np.isfinite(value), _shapes(value, np.sort(value))
        top = median_point(np.take_along_axis(place, (-value).argsort(axis=1)[:, :_TOP], axis=1))
        last = self._last[-1][rows]
        peak, velocity = np.where(np.isfinite(last), last, top), self._velocity[rows]
        place, prior = or_zero(place), held * _FORGETTING**age
        weight, usual = prior, np.ones(len(rows))
        terms = np.empty((len(rows), 4 + shape.shape[1], _SAMPLES))
        terms[:, 4:] = shape
        stiffness, expected = np.full(terms.shape[:2], 1e-6), np.zeros(terms.shape[:2])
        for _ in range(3):
            distance = _linearised(terms, peak, velocity, place, age)
            stiffness[:, 2:4] = (usual[:, None] / _SPEED) ** 2
            expected[:, 2], expected[:, 3] = velocity.real, velocity.imag
            fitted, inverse, miss = fit_rows(terms, distance, weight, stiffness, expected)
            miss = np.where(held, np.abs(miss), np.nan)
            usual = np.maximum(1.48 * median(miss), _LEAST_MISS)
            weight = prior / (1 + np.fmax(miss / (2.5 * usual[:, None]), 0) ** 2)
            peak = top + capped(peak - fitted[:, 0] - 1j * fitted[:, 1] - top, _REACH)
            velocity = capped(velocity - fitted[:, 2] - 1j * fitted[:, 3], 4 * _SPEED)

        # The newest readings have a say of their own, or a source that had gone would be kept.
        newest = age == age.min(axis=1, keepdims=True)
        usual = np.maximum(usual, median(np.where(newest, miss, np.nan)))
        distance = np.where(held, np.abs(peak[:, None] - velocity[:, None] * age - place), np.nan)
        count = held.sum(axis=1)
        mean = np.where(held, distance, 0).sum(axis=1) / count
        centred = np.where(held, distance - mean[:, None], 0)
        scatter = np.sqrt((centred**2).sum(axis=1) / count)
        falls = (centred * shape[:, 1]).sum(axis=1) < -0.25 * scatter * count
        shown = falls & (usual < _UNEXPLAINED * scatter) & (np.abs(peak - top) < 0.99 * _REACH)
        self._velocity[rows] = np.where(shown, velocity, 0)
        floor = _LEAST_SIGMA**2 + (_UNVISITED * np.sort(distance, axis=1)[:, 2]) ** 2
        spread = inverse[:, :2, :2] * (_CORRELATED * usual[:, None, None]) ** 2
        return np.where(shown, peak, NOWHERE), spread + np.eye(2) * floor[:, None, None]


@kernel
def _nearest_samples(samples: Points2, places: Points2) -> tuple[Bools, Ints]:
    """Whether each place merges with a sample, and which is the nearest."""
    merges, nearest = np.empty(places.shape, np.bool_), np.zeros(places.shape, np.intp)
    for row, sender in np.ndindex(places.shape):
        least = np.inf
        for sample in range(_SAMPLES):
            apart = squared(samples[row, sample] - places[row, sender])
            if apart < least:
                least, nearest[row, sender] = apart, sample
        merges[row, sender] = least < _SPACING**2
    return merges, nearest


@kernel
def _linearised(
    terms: Written[Floats3], peak: Points1, velocity: Points1, place: Points2, age: Floats2
) -> Floats:
    """Each sample's distance from the peak. The first four terms become its derivatives."""
    distance = np.empty(place.shape)
    for row, sample in np.ndindex(place.shape):
        away = peak[row] - velocity[row] * age[row, sample] - place[row, sample]
        distance[row, sample] = math.sqrt(squared(away))
        way = away * (1 / max(float(distance[row, sample]), TINY))
        terms[row, 0, sample], terms[row, 1, sample] = way.real, way.imag
        terms[row, 2, sample] = -way.real * age[row, sample]
        terms[row, 3, sample] = -way.imag * age[row, sample]
    return distance


@kernel
def _shapes(value: Floats2, ordered: Floats2) -> Floats:
    """(B, 5, K): the functions of a value from which its distance is made.

    Powers of its rank, from -1 to 1, suit any law. The value itself is exact for a range.
    `ordered` is `value`, sorted.
    """
    shapes = np.zeros((len(value), 5, _SAMPLES))
    for row in range(len(value)):
        count = 0
        for sample in range(_SAMPLES):
            count += math.isfinite(value[row, sample])
        others = ordered[row].copy()  # contiguous, so that many are compared at once
        low, high = others[1], others[count - 2]
        for sample in range(_SAMPLES):
            own, lead = value[row, sample], 0
            for other in others:
                lead += int(own > other) - int(own < other)
            for power in range(4):
                shapes[row, power, sample] = (lead / count) ** power
            if math.isfinite(own):
                shapes[row, 4, sample] = (min(max(own, low), high) - low) / max(high - low, _FLAT)
    return shapes
