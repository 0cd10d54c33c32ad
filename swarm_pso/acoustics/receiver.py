"""A robot's hydrophones: from one window of audio to a reading."""

import math
from functools import cached_property

import numpy as np
from scipy import fft

from swarm_pso.acoustics.correlator import Correlator, refine, taper
from swarm_pso.acoustics.levels import to_level
from swarm_pso.acoustics.sampled_peak import SampledPeak
from swarm_pso.errors import UserError
from swarm_pso.geometry.vectors import TINY, wrap
from swarm_pso.scenario.acoustic_source import AcousticSource
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import Floats, Points, Reading

GATE = 4.5
"""Standard deviations above noise alone, below which a window gives no bearing."""
_SAMPLING = ("x_pso", "b_pso", "xb_pso")  # their algorithms take the highest sample


class Receiver:
    """Neighbouring FFT bins are summed into cells, as far as that leaves every lag intact.

    A reading holds `value` (dB in the band), each hydrophone's `power`, and with two or more:
    the cells as `cross_real` and `cross_imag`; the correlation's `peak` ρ (7.5), the first pair's
    `lag` (7.4) and their `direction`; the normalised peak as `confidence`; and, NaN below the
    gate, `bearing` and `mirror_bearing` in the body frame.
    """

    def __init__(self, scenario: Scenario) -> None:
        source = scenario.source
        if not isinstance(source, AcousticSource):
            raise UserError(f"hydrophones need a source of kind acoustic, not {source.kind}.")
        self.source = source
        places = scenario.robots.platform.hydrophones or ((0.0, 0.0),)
        self.sensors = np.array([complex(*place) for place in places])
        published = scenario.controller.guidance in _SAMPLING
        self._sampled = len(places) == 2 and (
            source.peak == "sampled" if source.peak else published
        )
        self.cell_size = 1 if self._sampled else self._cell_size()
        count = source.time_bandwidth // self.cell_size * self.cell_size
        first = max(1, round(source.frequency * source.window - (count - 1) / 2))
        self.bins = slice(first, first + count)
        self.bin_frequency = np.arange(first, first + count) / source.window
        self.frequency = self.cells(self.bin_frequency) / self.cell_size
        self.pairs = np.triu_indices(len(places), 1)
        self.full_score = math.sqrt(2 * count * len(self.pairs[0]))
        """A confidence of 1, in standard deviations of the confidence that noise alone gives."""

    @property
    def longest_lag(self) -> float:
        """Seconds for sound to pass between the two hydrophones that are farthest apart."""
        return float(np.abs(self.sensors[:, None] - self.sensors).max() / self.source.sound_speed)

    @cached_property
    def correlator(self) -> Correlator:
        """The correlator for these hydrophones and this band."""
        return Correlator(self.sensors, self.frequency, self.source.sound_speed)

    @cached_property
    def _sampled_peak(self) -> SampledPeak:
        rate = self.source.sample_rate
        return SampledPeak(self.bins, self.samples(rate), math.ceil(self.longest_lag * rate))

    def samples(self, rate: float) -> int:
        """The length of a window."""
        return round(self.source.window * rate)

    def cells(self, bins: np.ndarray) -> np.ndarray:
        """Sums of `cell_size` neighbouring frequency bins, along the last axis."""
        return bins.reshape(*bins.shape[:-1], -1, self.cell_size).sum(axis=-1)

    def listen(self, audio: Floats) -> Reading:
        """Reduce windows (B, samples, channels) at any sample rate."""
        samples = audio.shape[1]
        window = taper(samples)
        window = window * math.sqrt(2 / (samples * (window**2).sum()))
        audio = np.moveaxis(audio, 2, 0)
        audio = (audio - audio.mean(axis=2, keepdims=True)) * window
        spectrum = fft.rfft(audio)[..., self.bins]
        power = (spectrum.real**2 + spectrum.imag**2).sum(axis=2)
        cross = self.cells(spectrum[self.pairs[0]] * spectrum[self.pairs[1]].conj())
        return self.reading(power.T, np.moveaxis(cross, 0, 1))

    def reading(self, power: Floats, cross: Points) -> Reading:
        """From each sensor's power (B, M) and the cells (B, pairs, cells), both in Pa²."""
        reading = {"value": to_level(power.mean(axis=1)), "power": power}
        if len(self.sensors) < 2:
            return reading
        if self.source.phat:
            size = np.abs(cross)
            cross = cross * (size.mean(axis=2, keepdims=True) / np.maximum(size, TINY**3))
        direction, peak = self._peak(cross)
        confidence = np.clip(peak / self._full_peak(power), 0, 1)
        bearing = np.where(confidence * self.full_score >= GATE, direction, np.nan)
        flat = cross.reshape(len(cross), -1)
        return reading | {
            "cross_real": flat.real,
            "cross_imag": flat.imag,
            "peak": peak,
            "lag": self.correlator.lags(direction)[0],
            "direction": direction,
            "confidence": confidence,
            "bearing": bearing,
            "mirror_bearing": self.correlator.mirror(bearing),
        }

    def _peak(self, cross: Points) -> tuple[Floats, Floats]:
        """Its direction and its height. A lag that the pair cannot have points along the pair."""
        if self._sampled:
            lag, peak = self._sampled_peak(cross[:, 0])
            cosine = np.clip(lag / self.source.sample_rate / self.longest_lag, -1, 1)
            return wrap(np.angle(self.sensors[0] - self.sensors[1]) + np.arccos(cosine)), peak
        response = self.correlator.response(cross)
        return refine(response, response.argmax(axis=1))[:2]

    def _full_peak(self, power: Floats) -> Floats:
        products = power[:, self.pairs[0]] * power[:, self.pairs[1]]
        return np.maximum(np.sqrt(products.mean(axis=1)), TINY**3)

    def _cell_size(self) -> int:
        source = self.source
        if source.sound in ("tone", "recording"):  # their power is not even across a cell
            return 1
        # A cell spans at most 0.25 rad of phase at the longest lag, and 3.5% of the frequency.
        width = min(0.04 / max(self.longest_lag, TINY), 0.035 * source.frequency)
        most = int(np.clip(width * source.window, 1, source.time_bandwidth // 8))
        return min(range(most, most // 2, -1), key=lambda size: source.time_bandwidth % size)


def needs_a_pair(scenario: Scenario, method: str) -> str | None:
    """Why a method that correlates cannot run the scenario; None if it can."""
    platform = scenario.robots.platform
    if len(set(platform.hydrophones)) < 2:
        return (
            f"guidance {method} needs two hydrophones at different places, which platform "
            f"{platform.name} lacks. Use platform usv, add `hydrophones: [[0.375, 0], "
            "[-0.375, 0]]` to the platform, or use guidance a_pso."
        )
    receiver = Receiver(scenario)
    if receiver.longest_lag > receiver.source.window / 4:
        return (
            "sound takes over a quarter of a window to pass between the hydrophones. "
            "Raise source.time_bandwidth, or move them closer."
        )
    if receiver.longest_lag * receiver.frequency[-1] > 50:
        return (
            "the hydrophones are over the limit of 50 wavelengths apart. "
            "Move them closer, or lower source.frequency."
        )
    return None
