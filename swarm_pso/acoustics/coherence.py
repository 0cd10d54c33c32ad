"""Which frequencies a recording's channels share, and so how much each should count."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from swarm_pso.geometry.vectors import TINY
from swarm_pso.types import Bools, Floats, Points

_FALSE_ALARMS = 1e-6  # in one look at the whole band
_LOADING = 2e-4  # a source over 37 dB under the loudest is left to the noise
HANN_BINS = 1.94
"""This many neighbouring bins are worth one independent bin."""
# An upper bound on the power that a Hann window leaks 2, 3, ... bins away, with a margin.
# Farther off, it is far under the floor that `bin_weights` adds.
_LEAK = 3 / (np.arange(2, 25) - 0.5) ** 6


@dataclass
class Sums:
    """Spectra summed over frames, in units of full scale squared."""

    power: Floats  # (channels, bins)
    cross: Points  # (pairs, bins)
    frames: int = 0
    energy_squares: float = 0.0

    def add(self, other: "Sums") -> None:
        """Take in the frames of `other`."""
        self.power += other.power
        self.cross += other.cross
        self.frames += other.frames
        self.energy_squares += other.energy_squares

    @property
    def independent_frames(self) -> float:
        """How many frames of equal loudness these are worth. A click is one frame."""
        return float(0.95 * self.power.sum() ** 2 / self.energy_squares)

    def coherence(self) -> Points:
        """The cross-spectra over the channels' powers."""
        first, second = np.triu_indices(len(self.power), 1)
        return self.cross / np.sqrt(np.maximum(self.power[first] * self.power[second], TINY**6))

    def of_channels(self, kept: Bools) -> "Sums":
        """The same without the other channels."""
        first, second = np.triu_indices(len(kept), 1)
        share = self.power[kept].sum() / self.power.sum()
        cross = self.cross[kept[first] & kept[second]]
        return Sums(self.power[kept], cross, self.frames, self.energy_squares * share**2)


def bin_weights(sums: Sums, coherence: Points, *, phat: bool) -> tuple[Floats, bool]:
    """Each bin's weight by its coherence γ, as in the maximum-likelihood correlator.

    Also whether any part of the band is more coherent than chance allows.
    """
    kernel = np.concatenate([_LEAK[::-1], np.zeros(3), _LEAK])
    floor = ndimage.convolve1d(sums.power, kernel, mode="constant")
    floor += 1e-6 * sums.power.max(axis=1, keepdims=True) + TINY**3
    # A tone's leakage has the tone's phase, and would pass for a broad sound at zero lag.
    own = sums.power / (sums.power + floor)
    square = np.minimum(np.abs(coherence) ** 2, 1 - 1e-9)
    frames = sums.independent_frames
    stands_out, shared = _significant(-(frames - 1) * np.log1p(-square))
    if phat:
        weight = 1 / np.sqrt(np.maximum(square.mean(axis=0, keepdims=True), TINY))
    else:
        # Noise alone has γ² = 1/frames, and stays under 1.5 times that in most of the band.
        broad = np.where(stands_out, 1 / frames, square)
        smooth = ndimage.uniform_filter1d(broad, 15) - 1.5 / max(frames, 2)
        # The cap keeps one loud machine's tone from outvoting a broad sound.
        likely = np.clip(np.where(stands_out, square, smooth), 0, 0.5)
        weight = likely / (1 - likely) * (shared if shared.any() else 1)
    return weight.mean(axis=0) * own.mean(axis=0) ** 2, bool(shared.any())


def inverse_coherence(sums: Sums, coherence: Points, width: int) -> Points:
    """(pairs, bins): minus the inverse coherence matrix off its diagonal, over its mean diagonal.

    It weighs a faint source like a loud one, as Capon's beamformer does. For two channels, or few
    frames, it is the coherence itself. Each matrix is the mean of `width` bins'.
    """
    channels, power = len(sums.power), sums.power.mean(axis=0) + TINY**3
    if channels == 2:
        return coherence
    frames, box = sums.independent_frames * max(1, width / HANN_BINS), np.ones(width)
    coherence = ndimage.convolve1d(coherence * power, box) / ndimage.convolve1d(power, box)
    first, second = np.triu_indices(channels, 1)
    matrices = np.zeros((coherence.shape[1], channels, channels), complex)
    matrices[:, first, second], matrices[:, second, first] = coherence.T, coherence.T.conj()
    matrices += np.eye(channels) * (1 + _LOADING + (channels / frames) ** 2)
    inverse = np.linalg.inv(matrices)
    diagonal = np.abs(np.einsum("bii->bi", inverse)).mean(axis=1)
    return np.asarray(-(channels - 1) * inverse[:, first, second].T / diagonal)


def _significant(evidence: Floats) -> tuple[Bools, Bools]:
    """The (pairs, bins) that stand out alone, and the bins that do alone or with their neighbours.

    With noise alone, `evidence` is exponential with a mean of 1.
    """
    chance = _FALSE_ALARMS / evidence.size
    alone = evidence > -np.log(chance)
    shared, rest = alone.any(axis=0), np.where(alone, 1, evidence)
    for width in (7, 21, 63, 189):
        independent = width / HANN_BINS
        mean = ndimage.uniform_filter1d(rest, width, mode="constant", cval=1)
        shared |= (mean > special.gammainccinv(independent, chance) / independent).any(axis=0)
    # A faint sound reaches beyond the part of it that happens to stand out.
    return alone, ndimage.maximum_filter1d(shared, 63)
