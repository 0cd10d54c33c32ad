"""A stream of audio, cut into snapshots of about 0.1 s: each one's steady sound and transient."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, ndimage

from swarm_pso.acoustics.correlator import taper
from swarm_pso.acoustics.first_arrival import FirstArrival
from swarm_pso.acoustics.levels import to_level
from swarm_pso.acoustics.receiver import Receiver
from swarm_pso.geometry.vectors import TINY, cross, median
from swarm_pso.types import Floats, Points, Reading

MOST_SNAPSHOTS = 64
"""In one timestep. Of a longer one, the newest count."""
_SHORTEST = 0.1  # seconds: a boat turns little in this
_OVERLAP = 0.25  # of a snapshot, so that a transient on its edge is whole in one of two
_GUARD = 8  # bins beside the band, so that its two ends do not leak into each other
_SPIKE = 12.0  # times the median power: one sample of noise in 4,000 is louder
_BURST = 16  # samples. Where most of these are that loud, all are silenced
_SNAPPING = 5.0  # the variance that each unit of excess kurtosis adds, with a margin
_PREFIX = "snapshot_"


@dataclass
class Heard:
    """A reading's snapshots, (B, L, ...), with the pose of each one's middle."""

    time: Floats
    position: Points
    yaw: Floats
    yaw_rate: Floats
    power: Floats  # (B, L, M, cells) in Pa²
    cross: Points  # (B, L, pairs, cells)
    bins: Floats  # (B,) independent frequency bins in each cell
    onset: Floats  # seconds from the middle to its loudest transient; NaN for none
    strength: Floats  # that transient's energy, over the background's in one sample
    cosine: Floats  # (B, L, axes) of its angle from each of `Snapshots.axes`
    sigma: Floats


class Snapshots:
    """Each is a whole number of the receiver's windows, and has its cells."""

    def __init__(self, receiver: Receiver) -> None:
        self.receiver, window = receiver, receiver.source.window
        self.windows = math.ceil(_SHORTEST / window - 1e-9)
        self.duration = self.windows * window
        self.bins = self.windows * len(receiver.bin_frequency)
        self.length = fft.next_fast_len(self.bins + 2 * _GUARD)
        """Samples of the band alone, at `rate`. With the overlap they are `whole`."""
        self.whole = fft.next_fast_len(math.ceil((1 + _OVERLAP) * self.length))
        self.rate = self.length / self.duration
        first = receiver.bin_frequency[0] - (1 / window - 1 / self.duration) / 2
        self._guard = min((self.length - self.bins) // 2, int(first * self.duration))
        self.low = first - self._guard / self.duration
        """The frequency that is zero in the baseband."""
        self.baselines = receiver.sensors[receiver.pairs[0]] - receiver.sensors[receiver.pairs[1]]

    @cached_property
    def axes(self) -> list[int]:
        """The longest pair, and the one that reaches farthest across it unless all are in line."""
        longest = int(np.abs(self.baselines).argmax())
        across = np.abs(cross(self.baselines, self.baselines[longest]))
        is_wide = across.max() > 0.2 * abs(self.baselines[longest]) ** 2
        return [longest, int(across.argmax())] if is_wide else [longest]

    @cached_property
    def _first_arrival(self) -> FirstArrival:
        lags = np.abs(self.baselines[self.axes]) / self.receiver.source.sound_speed
        return FirstArrival(lags, self.low, self.rate, (self.whole - self.length) // 2)

    def samples(self, rate: float, *, whole: bool = False) -> int:
        """The length of one in the audio."""
        return round((self.whole if whole else self.length) / self.rate * rate)

    def baseband(self, audio: Floats, rate: float) -> np.ndarray:
        """(..., channels, whole) from (..., channels, samples) with their overlap."""
        samples = audio.shape[-1]
        first = round(self.low * samples / rate)
        audio = (audio - audio.mean(axis=-1, keepdims=True)) * taper(samples, 0.02)
        spectra = fft.rfft(audio)[..., first : first + self.whole]
        spectra *= taper(self.whole, max(self._guard - 1, 1) / self.length)[: spectra.shape[-1]]
        sound = fft.ifft(spectra, self.whole)
        shift = (first - self.low * samples / rate) * np.arange(self.whole) / self.whole
        return np.asarray(sound * np.exp(2j * np.pi * shift) * self.whole * math.sqrt(2) / samples)

    def reading(self, sound: np.ndarray, ends: Floats) -> Reading:
        """From basebands (B, L, M, whole) that end at these times."""
        receiver, (size, count) = self.receiver, sound.shape[:2]
        loudness = (sound.real**2 + sound.imag**2).sum(axis=2)
        sparse = loudness[..., :: max(1, self.whole // 200)]
        background = np.median(sparse, axis=2, keepdims=True) + TINY**2
        first, second = (each[self.axes] for each in receiver.pairs)
        onset, *found = self._first_arrival.find(sound, loudness / background, first, second)
        # Snaps and pings are turned down, so that they leave the steady sound its bearing.
        reach = 1 + 2 * int(receiver.longest_lag * self.rate)
        loudness = loudness[..., -self.length :]
        loudness = ndimage.maximum_filter1d(loudness, reach) if reach > 1 else loudness
        window = taper(self.length)
        window = (window / math.sqrt(self.length * (window**2).sum())).astype(loudness.dtype)
        gain = _SPIKE * background / np.maximum(loudness, _SPIKE * background)
        # Within a longer burst, that gain would flutter in all channels alike, and shorten the lag.
        burst = ndimage.uniform_filter1d((gain < 1).astype(np.float32), _BURST) > 0.5
        rows = burst.any(axis=2)
        gain[rows] *= ~ndimage.maximum_filter1d(burst[rows], _BURST)
        window, left = window * gain, loudness * gain**2 / background
        spectra = fft.fft(sound[..., -self.length :] * window[:, :, None], overwrite_x=True)
        spectra = np.ascontiguousarray(spectra[..., self._guard : self._guard + self.bins])
        spectra = spectra.reshape(*sound.shape[:3], len(receiver.frequency), -1)
        power = np.einsum("...s,...s->...", *[spectra.view(loudness.dtype)] * 2)
        pairs = zip(*receiver.pairs, strict=True)
        shared = np.stack(
            [(spectra[:, :, m] * spectra[:, :, n].conj()).sum(3) for m, n in pairs], 2
        )
        fields = {
            "time": np.broadcast_to(ends - self.duration / 2, (size, count)),
            "kurtosis": (left**2).mean(axis=2) / (left.mean(axis=2) ** 2 + TINY),
            "power": power,
            "real": shared.real,
            "imag": shared.imag,
            "onset": (onset - self.whole) / self.rate + self.duration / 2,
            **dict(zip(("strength", "cosine", "sigma"), found, strict=True)),
        }
        reading = {
            _PREFIX + name: each.reshape(size, -1).astype(float) for name, each in fields.items()
        }
        return reading | {"value": to_level(power.sum(axis=3, dtype=float).mean(axis=(1, 2)))}

    @staticmethod
    def joined(readings: list[Reading]) -> Reading:
        """The last reading, with the snapshots of them all."""
        last, size = readings[-1], len(readings[-1]["value"])
        alike = [each for each in readings if each.keys() == last.keys()]
        return last | {
            name: np.hstack([each[name].reshape(size, -1) for each in alike])
            for name in last
            if name.startswith(_PREFIX)
        }

    def heard(self, reading: Reading, time: float, position: Points, yaw: Floats) -> Heard:
        """A reading with no snapshots is one of its window, or of silence, at the given pose."""
        receiver, size = self.receiver, len(yaw)
        cells, sensors, pairs = len(receiver.frequency), len(receiver.sensors), len(self.baselines)
        count = reading.get(_PREFIX + "yaw", np.zeros(0)).size // size
        bins = self.bins / cells
        if not count or reading[_PREFIX + "real"].size != size * count * pairs * cells:
            count, bins, none = 1, bins / self.windows, np.full((size, 1), np.nan)
            fits = reading.get("cross_real", np.zeros(0)).size == size * pairs * cells
            silence = np.zeros((size, pairs * cells))
            fields = {
                "time": np.full(size, time),
                "x": position.real,
                "y": position.imag,
                "yaw": yaw,
                "yaw_rate": np.zeros(size),
                "kurtosis": np.zeros(size),
                "power": (reading["power"] if fits else np.zeros((size, sensors))).repeat(cells, 1)
                / cells,
                "real": reading["cross_real"] if fits else silence,
                "imag": reading["cross_imag"] if fits else silence,
            } | dict.fromkeys(("onset", "strength", "cosine", "sigma"), none)
        else:
            fields = {
                name.removeprefix(_PREFIX): reading[name] for name in reading if _PREFIX in name
            }

        def part(name: str, *shape: int) -> Floats:
            return fields[name].reshape(size, count, *shape)

        return Heard(
            *(part("time"), part("x") + 1j * part("y"), part("yaw"), part("yaw_rate")),
            power=part("power", sensors, cells),
            cross=part("real", pairs, cells) + 1j * part("imag", pairs, cells),
            # What is left of snaps makes the bins alike. Steady noise has a kurtosis of 2 at most.
            bins=0.95 * bins / np.fmax(1, _SNAPPING * (median(part("kurtosis")) - 2) + 1),
            onset=part("onset"),
            strength=part("strength"),
            cosine=part("cosine", -1),
            sigma=part("sigma", -1),
        )
