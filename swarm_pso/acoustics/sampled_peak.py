"""The highest sample of a pair's cross-correlation, over all lags (thesis, Algorithms 4 and 5)."""

import math

import numpy as np
from scipy import fft

from swarm_pso.types import Floats, Points

_OVERSAMPLING = 4  # of the envelope
_LEAST_SEEN = math.cos(math.pi / (2 * _OVERSAMPLING))  # of its height, by Bernstein's inequality


class SampledPeak:
    """For cross-spectra in the FFT's `bins`, of windows of `samples`. The correlation is circular.

    The peak is nearly always within `reach` samples of zero, so only those lags are worked out,
    unless the envelope shows that a farther one could be higher.
    """

    def __init__(self, bins: slice, samples: int, reach: int) -> None:
        self.bins, self.samples = bins, samples
        numbers = np.arange(bins.start, bins.stop)
        size = fft.next_fast_len(_OVERSAMPLING * len(numbers))
        spacing = samples / size
        self._far = np.abs(fft.fftfreq(size, 1 / samples)) > reach + _OVERSAMPLING * spacing
        reach = math.ceil(reach + (_OVERSAMPLING + 1) * spacing)
        self._lags = np.arange(-reach, reach + 1)
        phase = 2 * np.pi * numbers[:, None] * self._lags / samples
        waves = np.stack([np.cos(phase), np.sin(phase)], axis=1)
        self._waves = waves.reshape(-1, len(self._lags)).astype(np.float32)

    def __call__(self, cross: Points) -> tuple[Floats, Floats]:
        """From (B, bins): the samples by which the second sensor lags, and the peak's height."""
        scale = np.maximum(np.abs(cross.real).max(axis=1, keepdims=True), 1e-300)
        spectra = np.ascontiguousarray(cross / scale, np.complex64)  # single precision for speed
        near = spectra.view(np.float32) @ self._waves
        lag, peak = self._lags[near.argmax(axis=1)], near.max(axis=1)
        envelope = np.abs(fft.fft(spectra, len(self._far)))
        height = envelope.max(axis=1)
        far = envelope.max(axis=1, where=self._far, initial=0) + (1 / _LEAST_SEEN - 1) * height
        if len(rows := (far > peak).nonzero()[0]):
            whole = np.zeros((len(rows), self.samples // 2 + 1), np.complex64)
            whole[:, self.bins] = spectra[rows].conj()
            correlation = fft.irfft(whole, self.samples)
            half = self.samples // 2
            lag[rows] = (correlation.argmax(axis=1) + half) % self.samples - half
            peak[rows] = correlation.max(axis=1) * self.samples / 2
        return lag.astype(float), peak * scale[:, 0]
