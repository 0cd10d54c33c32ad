"""The sources in a recording whose band and loudness are not known beforehand."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from swarm_pso.acoustics.coherence import Sums
from swarm_pso.acoustics.directions import Source
from swarm_pso.acoustics.levels import live_channels
from swarm_pso.acoustics.recordings import Recording
from swarm_pso.acoustics.steady import Finding, SteadySources
from swarm_pso.acoustics.transients import Transient, Transients, sources_of
from swarm_pso.errors import UserError
from swarm_pso.types import Bools, Floats

LOWEST = 100.0
"""Hz. The default band starts above mains hum and swell."""
_FRAMES_AT_ONCE = 16
_STRETCH = 20.0  # seconds in which a transient must stand out from the median
_STRETCH_SAMPLES = 2**21  # of all channels together, which bounds the memory
_CLEAR_FRAMES = 0.25  # with fewer frames free of transients, these are cut out of the frames
_MOST_KEPT = 1500  # transients, evenly spread, from which sources are made
_SAME = math.radians(10)  # a steady sound this near a transient's bearing is its reverberation


class DirectionFinder:
    """Welch's cross-spectra of the steady sound, and each transient, in constant memory.

    `sensors` is (channels, 3), in metres.
    """

    def __init__(
        self,
        recording: Recording,
        sensors: Floats,
        *,
        speed: float,
        band: tuple[float, float] | None,
        window: float,
        phat: bool,
    ) -> None:
        self.recording, self.sensors, self.speed, self.phat = recording, sensors, speed, phat
        rate = recording.rate
        low, high = band or (min(LOWEST, rate / 20), rate / 2)
        if low >= rate / 2:
            raise UserError(f"the recording ends at {rate / 2:g} Hz, below the band. Lower --band.")
        self.band = (low, min(high, rate / 2))
        longest_lag = np.linalg.norm(sensors[:, None] - sensors, axis=2).max() / speed
        width = self.band[1] - low
        wanted = rate * max(0.05, 64 * longest_lag, 8 / width)
        least = max(32, rate * max(4 * longest_lag, 4 / width))
        # Coherence needs several frames, so a short recording gets short ones.
        wanted = min(2 * wanted, max(recording.frames / 8, 2 * least), recording.frames / 4, 2**18)
        self.frame = 2 ** int(math.log2(max(1, wanted)))
        if self.frame < least:
            raise UserError(
                f"{recording.frames / rate:.3g} s of audio cannot resolve a band of {width:g} Hz "
                f"and lags up to {longest_lag:.3g} s. Give a longer recording or a wider --band, "
                "and check that --sensor is in metres."
            )
        first = max(1, math.ceil(low * self.frame / rate))
        self.bins = slice(first, min(int(high * self.frame / rate) + 1, self.frame // 2))
        self.frequency = fft.rfftfreq(self.frame, 1 / rate)[self.bins]
        self._arrays: dict[bytes, SteadySources] = {}
        self.directions = self._array(np.ones(len(sensors), bool)).directions
        self.frames_per_window = max(8, round(2 * window * rate / self.frame))
        self.taper = np.sin(np.pi * (np.arange(self.frame) + 0.5) / self.frame) ** 2
        self.taper *= math.sqrt(2 / (self.frame * (self.taper**2).sum()))
        self.total, self.steady = self._nothing(), self._nothing()
        self.transients = 0
        self._kept: list[Transient] = []
        self._kept_array, self._stride = self.directions, 1
        self.clipped_samples = np.zeros(len(sensors), int)

    def windows(self, *, each: bool = True) -> Iterator[tuple[float, Finding]]:
        """In order of time, each window's middle and finding, and each transient's onset and its.

        Without `each`, windows are only summed, and their findings are empty.
        """
        hop, rate = self.frame // 2, self.recording.rate
        whole, steady = self._nothing(), self._nothing()
        tail, tail_loud = np.zeros((0, len(self.sensors))), np.zeros(0, bool)
        rows: list[tuple[float, Finding]] = []

        def close() -> None:
            middle = (self.total.frames + (whole.frames + 1) / 2) * hop / rate
            self.total.add(whole)
            self.steady.add(steady)
            if whole.frames >= 4:
                found = self.find(steady) if each else Finding()
                rows.append((middle, replace(found, level=_level(whole))))

        for audio, loud, heard in self._stretches():
            rows += heard
            audio, loud = np.concatenate([tail, audio]), np.concatenate([tail_loud, loud])
            hops = np.asarray(loud[: len(loud) // hop * hop].reshape(-1, hop).any(axis=1))
            clear, done = ~(hops[:-1] | hops[1:]), 0
            gated = _without(audio, loud) if clear.sum() < _CLEAR_FRAMES * len(clear) else None
            while done < len(clear):
                count = min(
                    _FRAMES_AT_ONCE, self.frames_per_window - whole.frames, len(clear) - done
                )
                part, kept = slice(done * hop, (done + count + 1) * hop), clear[done:][:count]
                whole.add(sums := self._spectra(audio[part]))
                if gated is not None:
                    steady.add(self._spectra(gated[part]))
                elif kept.any():
                    steady.add(sums if kept.all() else self._spectra(audio[part], kept))
                done += count
                if whole.frames == self.frames_per_window:
                    close()
                    whole, steady = self._nothing(), self._nothing()
                    rows.sort(key=lambda row: row[0])
                    closed = self.total.frames * hop / rate
                    yield from (row for row in rows if row[0] <= closed)
                    rows = [row for row in rows if row[0] > closed]
            tail, tail_loud = audio[done * hop :].copy(), loud[done * hop :].copy()
        close()
        yield from sorted(rows, key=lambda row: row[0])

    def _stretches(self) -> Iterator[tuple[Floats, Bools, list[tuple[float, Finding]]]]:
        """Audio, which of its samples are in transients, and those transients' findings."""
        recording, start = self.recording, 0
        length = int(min(_STRETCH * recording.rate, _STRETCH_SAMPLES / recording.channels))
        audio = np.zeros((0, recording.channels))
        while True:
            # A scrap at the end would have too little background of its own.
            left = recording.frames - start - len(audio)
            block = recording.read(left if left < 1.25 * length else length)
            self.clipped_samples += [((c >= 0.99) & (c <= 1)).sum() for c in np.abs(block.T)]
            audio, is_last = np.concatenate([audio, block]), len(block) in (0, left)
            live = live_channels(np.einsum("sc,sc->c", audio, audio))
            found = Transients(audio if live.all() else audio[:, live], recording.rate, self.band)
            spans, end = found.spans if live.sum() > 1 else [], len(audio)
            if spans and not is_last and spans[-1][0] > end / 2 and end - spans[-1][1] < found.edge:
                end = max(spans.pop()[0] - found.edge, spans[-1][1] if spans else 0)
            loud = np.zeros(end, bool)
            for first, last in spans:
                loud[first:last] = True
            yield audio[:end], loud, [self._row(found, span, live, start) for span in spans]
            if is_last:
                return
            audio, start = audio[end:].copy(), start + end

    def _row(
        self, found: Transients, span: tuple[int, int], live: Bools, start: int
    ) -> tuple[float, Finding]:
        directions = self._array(live).directions
        transient, sources = found.locate(span, directions), [Source([], transients=1)]
        if len(transient.candidates):
            sources = [replace(directions.source(transient.candidates), transients=1)]
            if not self._kept:
                self._kept_array = directions
            if self.transients % self._stride == 0 and directions is self._kept_array:
                self._kept.append(replace(transient, onset=start + transient.onset))
            if len(self._kept) > _MOST_KEPT:
                self._kept, self._stride = self._kept[::2], 2 * self._stride
            self.transients += 1
        time = (start + transient.onset) / self.recording.rate
        return time, Finding(sources, float(np.clip(transient.correlation, 0, 1)))

    def find(self, sums: Sums) -> Finding:
        """The steady sources in these frames, by the channels that are not dead."""
        live = live_channels(sums.power.sum(axis=1))
        if live.sum() < 2 or sums.frames < min(4, self.total.frames):
            return Finding()
        array = self._array(live)
        found = array.find(sums if live.all() else sums.of_channels(live))
        lost = array.directions.rank < self.directions.rank
        sources = [replace(each, ambiguous=each.ambiguous or lost) for each in found.sources]
        return replace(found, sources=sources)

    def overall(self) -> Finding:
        """The sources of the whole recording, once `windows` has run."""
        found = self.find(self.steady if self._kept else self.total)
        pulsed = sources_of(self._kept, self._kept_array, self.recording.rate)
        pulsed = [replace(each, transients=each.transients * self._stride) for each in pulsed]
        if pulsed:
            others = [each for each in found.sources if not any(_same(each, p) for p in pulsed)]
            if len(others) < len(found.sources):  # a steady sound clicks as it starts and stops
                pulsed = [
                    each
                    for each in pulsed
                    if each.transients > 2 or any(_same(each, one) for one in found.sources)
                ]
            fit = float(np.clip(np.median([each.correlation for each in self._kept]), 0, 1))
            found = Finding(pulsed + others, min(fit, found.confidence) if others else fit)
        elif self._kept and not found.sources:
            found = self.find(self.total)
        return replace(found, level=_level(self.total))

    def _array(self, live: Bools) -> SteadySources:
        key = live.tobytes()
        if key not in self._arrays:
            sensors = self.sensors[live]
            self._arrays[key] = SteadySources(sensors, self.speed, self.frequency, phat=self.phat)
        return self._arrays[key]

    def _nothing(self) -> Sums:
        bins, pairs = len(self.frequency), len(self.directions.first)
        return Sums(np.zeros((self.recording.channels, bins)), np.zeros((pairs, bins), complex))

    def _spectra(self, block: Floats, kept: Bools | slice = slice(None)) -> Sums:
        sound = np.ascontiguousarray(block.T)
        sound = (sound - sound.mean(axis=1, keepdims=True)).astype(np.float32)
        frames = sliding_window_view(sound, self.frame, axis=1)[:, :: self.frame // 2][:, kept]
        spectra = fft.rfft(frames * self.taper.astype(np.float32))[..., self.bins].astype(complex)
        parts = spectra.view(float)
        power = np.einsum("cfb,cfb->cb", parts, parts)
        pairs = zip(self.directions.first, self.directions.second, strict=True)
        cross = np.array([np.einsum("fb,fb->b", spectra[m], spectra[n].conj()) for m, n in pairs])
        energy = np.einsum("cfb,cfb->f", parts, parts)
        return Sums(power[:, ::2] + power[:, 1::2], cross, len(energy), float((energy**2).sum()))

    def warnings(self, overall: Finding) -> list[str]:
        """What a user should know about the whole recording."""
        total, warnings = self.total, []
        power = total.power.sum(axis=1)
        if not power.max() > 0:
            return ["the recording is silent"]
        for channel in (~live_channels(power)).nonzero()[0]:
            warnings.append(f"channel {channel + 1} is dead, or 40 dB under the loudest")
        clipped = self.clipped_samples / self.recording.frames
        for channel in (clipped > 0.01).nonzero()[0]:
            warnings.append(
                f"channel {channel + 1} is clipped in {clipped[channel]:.0%} of samples"
            )
        first, second = self.directions.first, self.directions.second
        difference = power[first] + power[second] - 2 * total.cross.real.sum(axis=1)
        for pair in (difference < 1e-12 * power[first]).nonzero()[0][:1]:
            warnings.append(
                f"channels {first[pair] + 1} and {second[pair] + 1} are identical: "
                "is one a copy of the other?"
            )
        if overall.outside:
            warnings.append(
                "the strongest correlation is at a lag that these sensors cannot have: check "
                "--speed (343 in air) and --sensor, or suspect an echo or the vehicle's own noise"
            )
        if any(source.ambiguous for source in overall.sources):
            warnings.append(
                "several bearings fit about equally: a tone with sensors over half a wavelength "
                "apart, several sources, or a source that moved"
            )
        if overall.ambient and not overall.sources:
            warnings.append("the channels share only noise from all round, such as the wind's")
        if overall.pickup:
            warnings.append(
                "a further sound reaches the sensors all at once, and is not listed: it is "
                "electrical noise, or a source square to the array"
            )
        scattered = self.transients - sum(source.transients for source in overall.sources)
        if 2 * scattered > self.transients:
            warnings.append(
                f"{scattered:,} transients come from scattered directions, as from shrimp or a "
                "source that moves: --out gives each one's"
            )
        if any(not source.bearings for source in overall.sources):
            warnings.append("a vertical line of sensors gives an elevation, and no bearing")
        return warnings


def _level(sums: Sums) -> float:
    power = sums.power.sum(axis=1).mean()
    return 10 * math.log10(power / sums.frames) if power > 0 else math.nan


def _without(audio: Floats, loud: Bools) -> Floats:
    """Silent in the transients. The fades are as long as a short one, so that little splatters."""
    fade = max(1, int(loud.sum() / max(np.diff(loud).sum(), 1)) // 4)
    gate = ndimage.uniform_filter1d(1.0 - ndimage.maximum_filter1d(loud, fade), fade)
    return np.asarray((audio - audio.mean(axis=0)) * gate[:, None])


def _same(one: Source, other: Source) -> bool:
    turns = np.subtract.outer(one.bearings, other.bearings)
    return not turns.size or bool(np.cos(turns).max() > math.cos(_SAME))
