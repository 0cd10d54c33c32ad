"""The sources of a lasting sound, one after another, from its summed spectra."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import fft, optimize

from swarm_pso.acoustics.ambient import Ambient
from swarm_pso.acoustics.coherence import HANN_BINS, Sums, bin_weights, inverse_coherence
from swarm_pso.acoustics.correlator import Correlation
from swarm_pso.acoustics.directions import Directions, Source
from swarm_pso.geometry.vectors import TINY
from swarm_pso.types import Floats, Points

_LEAST_SCORE = 5.5  # standard deviations above noise alone
_LEAST_CONFIDENCE = 0.2
_RIVAL = 0.9  # another peak this high makes the bearing ambiguous
_MOST_SOURCES = 4
_BANDS = 4  # of equal weight. A source may have another level in each
_LEAST_GAIN = 0.03  # of the votes' energy, which a further source must explain
_PAIR_GAIN = 0.6  # of what the first source left: with two sensors, echoes explain less
_NULL_DEPTH = 1.2  # a further source needs this, or half of the first one's
_CELL_TURN = 0.15  # radians of phase across the bins of one matrix, at the longest lag
_ABEAM = 0.15  # cos α within which a second source may be the electronics' own noise
_SAMPLED_BINS = 400  # for Capon's spectrum


@dataclass(frozen=True)
class Finding:
    """What a stretch of a recording says of the directions of its sound."""

    sources: list[Source] = field(default_factory=list)
    confidence: float = 0.0
    """From 0 to 1: how well the coherent frequencies agree with those sources."""
    level: float = math.nan
    """dB re full scale in the band; NaN for digital silence."""
    outside: bool = False
    """The strongest correlation is at a lag that no direction explains."""
    ambient: bool = False
    """The channels share noise that comes from all round."""
    pickup: bool = False
    """Beside the sources, a sound reaches the sensors all at once, as electrical noise does."""

    @property
    def bearings(self) -> list[float]:
        """Every source's candidates, in radians."""
        return [bearing for source in self.sources for bearing in source.bearings]


class SteadySources:
    """For one array, and the bins at `frequency`."""

    def __init__(self, sensors: Floats, speed: float, frequency: Floats, *, phat: bool) -> None:
        self.frequency, self.phat, self.channels = frequency, phat, len(sensors)
        self.directions = Directions(sensors, speed, frequency[-1])
        self.ambient = Ambient(sensors, speed, frequency)
        turn = 2 * np.pi * self.directions.longest_lags.max() * (frequency[1] - frequency[0])
        self.width = 1 + 2 * int(min(_CELL_TURN / turn / 2, 4))

    def find(self, sums: Sums) -> Finding:
        """The sources that stand out from the noise in these frames."""
        frames = sums.independent_frames
        coherence, ambient = self.ambient.removed(sums)
        weight, coherent = bin_weights(sums, coherence, phat=self.phat)
        if not weight.any() or (ambient and not coherent):
            return Finding(ambient=ambient)
        phases = inverse_coherence(sums, coherence, self.width)
        votes, plain = _votes(phases, weight), _votes(coherence, weight)
        places, heights = self.directions.peaks(Correlation(votes, self.frequency))
        best = heights[0] * len(votes)
        confidence = float(np.clip(best / max(np.abs(votes).sum(), TINY), 0, 1))
        noise = _by_chance(votes)
        # A narrow sound fills too few bins to stand out by their agreement; its coherence shows it.
        heard = best > _LEAST_SCORE * noise or (coherent and confidence > 0.6)
        possible, nearby, anywhere = self._strongest_lags(plain)
        by_chance = _LEAST_SCORE * _by_chance(plain) * math.sqrt(len(votes)) * (not coherent)
        beaten = max((best if self.channels == 2 else possible) / 0.7, by_chance)
        outside = bool(anywhere > beaten)
        # Beside a stronger peak, ours is only its sidelobe. Far from one, it is a sound of its own.
        if not heard or confidence < _LEAST_CONFIDENCE or nearby >= beaten:
            return Finding([], confidence, outside=outside, ambient=ambient)
        rivals = heights * len(votes) >= min(_RIVAL * best, best - 0.5 * noise)
        sources = [self.directions.source(places[rivals])]
        fit = _Fit(self.directions, self.frequency, phases, weight, frames)
        several = fit.sources(places, min(max(2, self.channels - 1), _MOST_SOURCES))
        other = None
        if len(several) > 1:
            confidence = max(confidence, fit.agreement(several))
            other = fit.beside_pickup(several)
            sources = [
                self.directions.source(place[None])
                for place in (several if other is None else other)
            ]
        return Finding(sources, confidence, math.nan, outside, ambient, pickup=other is not None)

    def _strongest_lags(self, votes: Points) -> list[float]:
        """The pairs' summed peaks within the possible lags, five times those, and at any lag."""
        size = fft.next_fast_len(4 * votes.shape[1])
        envelope = np.abs(fft.fft(votes, size))
        lag = np.abs(fft.fftfreq(size, self.frequency[1] - self.frequency[0]))
        longest = self.directions.longest_lags[:, None]
        return [(envelope * (lag <= times * longest)).max(axis=1).sum() for times in (1, 5, np.inf)]


def _votes(phases: Points, weight: Floats) -> np.ndarray:
    """In single precision, whose transforms are quicker."""
    return (phases * weight).astype(np.complex64)


def _by_chance(votes: Points) -> float:
    """The standard deviation of the votes' sum, were their phases random."""
    return max(math.sqrt((np.abs(votes) ** 2).sum() * HANN_BINS / 2), TINY)


class _Fit:
    """Plane waves fitted to the weighted phases. What they leave may show a further source."""

    def __init__(
        self,
        directions: Directions,
        frequency: Floats,
        phases: Points,
        weight: Floats,
        frames: float,
    ) -> None:
        self.directions, self.all_frequencies, self.used = directions, frequency, weight > 0
        self.frequency, self.phases = frequency[self.used], phases[:, self.used]
        self.weight = weight[self.used]
        share = np.cumsum(self.weight) / self.weight.sum()
        self.band = np.minimum(share * _BANDS, _BANDS - 1).astype(int)
        self.sampled = np.searchsorted(share, (np.arange(_SAMPLED_BINS) + 0.5) / _SAMPLED_BINS)
        self.energy = self._energy(self.phases)
        self.chance = self._energy(np.sqrt(np.maximum(1 - np.abs(self.phases) ** 2, 0) / frames))

    def sources(self, peaks: Floats, most: int) -> Floats:
        """The first of these directions, and those that the rest of the sound shows."""
        is_pair, found = len(self.phases) == 1, peaks[:1]
        if not is_pair:
            found = self.directions.climb(self._null_depth, found)[0]
        left = self._residual(found)
        while len(found) < most:
            misfit = self._energy(left)
            if misfit - self.chance < _LEAST_GAIN * self.energy:
                break
            votes = np.zeros((len(left), len(self.used)), complex)
            votes[:, self.used] = left * self.weight
            places, heights = self.directions.peaks(Correlation(votes, self.all_frequencies))
            if heights[0] * len(votes) < (0.5 if is_pair else 1) * _LEAST_SCORE * _by_chance(votes):
                break
            more = (
                self._together(found, places[0])
                if is_pair
                else self._beside(found, np.vstack([places[:4], peaks[1:5]]))
            )
            left = self._residual(more)
            least = _PAIR_GAIN * (misfit - self.chance) * is_pair
            apart = np.linalg.norm(more[:-1] - more[-1], axis=1).min()
            if (
                misfit - self._energy(left) < max(least, _LEAST_GAIN * self.energy)
                or apart < 2 * self.directions.step
            ):
                break
            found = more
        return found

    def beside_pickup(self, places: Floats) -> Floats | None:
        """The other directions, if one sound has no lag at all."""
        size = np.linalg.norm(places, axis=1)
        if size.min() > _ABEAM:
            return None
        others, none = np.delete(places, size.argmin(), axis=0), 0 * places[:1]
        if len(self.phases) == 1:
            others = optimize.minimize_scalar(
                lambda cosine: self._energy(self._residual(np.array([[cosine], [0]]))),
                bounds=np.clip(others[0, 0] + np.array([-_ABEAM, _ABEAM]), -1, 1),
            ).x.reshape(1, 1)
        loss = self._energy(self._residual(np.vstack([others, none])))
        loss -= self._energy(self._residual(places))
        return others if loss < _LEAST_GAIN / 3 * self.energy else None

    def agreement(self, places: Floats) -> float:
        """From 0 to 1."""
        return math.sqrt(max(1 - self._energy(self._residual(places)) / self.energy, 0))

    def _beside(self, found: Floats, starts: Floats) -> Floats:
        """With the best new peak of Capon's spectrum. A sidelobe has no deep one of its own."""
        places, depth = self.directions.climb(self._null_depth, starts)
        new = np.linalg.norm(places[:, None] - found, axis=2).min(axis=1) > 2 * self.directions.step
        new &= depth > min(_NULL_DEPTH, self._null_depth(self.directions.lags(found[:1]))[0] / 2)
        return np.vstack(
            [found, places[np.where(new, depth, -np.inf).argmax()] if new.any() else found[0]]
        )

    def _together(self, found: Floats, start: Floats) -> Floats:
        """Two sensors have no null to spare, so all the directions are fitted at once."""

        def misfit(cosines: Floats) -> float:
            return self._energy(self._residual(np.clip(cosines, -1, 1)[:, None])) / self.energy

        first = np.append(found, start)
        simplex = first + self.directions.step * np.eye(len(first) + 1, len(first))
        options = {"initial_simplex": simplex, "xatol": self.directions.step / 20, "fatol": 1e-4}
        best = optimize.minimize(misfit, first, method="Nelder-Mead", options=options)
        return np.asarray(np.clip(best.x, -1, 1)[:, None])

    def _null_depth(self, lags: Floats) -> Floats:
        """The mean logarithm of Capon's spectrum, which is sharpest where a source is clearest."""
        turns = np.exp(-2j * np.pi * (self.frequency[self.sampled, None, None] * lags).astype("f4"))
        beam = (self.phases[:, self.sampled].T[:, None] @ turns)[:, 0].real / len(lags)
        return np.asarray(-np.log(np.maximum(1 - beam, TINY)).mean(axis=0))

    def _residual(self, places: Floats) -> Points:
        waves = np.exp(2j * np.pi * self.directions.lags(places).T[..., None] * self.frequency)
        left = self.phases.copy()
        for band in np.unique(self.band):
            bins = self.band == band
            part, weight = waves[..., bins], self.weight[bins] ** 2
            flat, weighed = (each.reshape(len(places), -1) for each in (part, part.conj() * weight))
            heard = (weighed @ left[:, bins].reshape(-1)).real
            levels = np.linalg.lstsq((weighed @ flat.T).real, heard, rcond=1e-6)[0]
            left[:, bins] -= np.tensordot(np.maximum(levels, 0), part, 1)
        return left

    def _energy(self, phases: np.ndarray) -> float:
        return float((np.abs(phases * self.weight) ** 2).sum())
