"""The stage behind `hydrophone_correlator`: readings from a stream of audio."""

import math

import numpy as np

from swarm_pso.acoustics.levels import live_channels
from swarm_pso.acoustics.pcm import Windows
from swarm_pso.acoustics.receiver import Receiver
from swarm_pso.acoustics.snapshots import MOST_SNAPSHOTS, Snapshots
from swarm_pso.errors import UserError
from swarm_pso.robot.core import Core
from swarm_pso.types import Floats

_PATIENCE = 6.0  # seconds without audio before a warning
_GAP = 0.3  # seconds missing between two blocks, beyond any jitter of their times
_ABSURD = 1e15  # pascals; the square of more could overflow single precision


class Hearing:
    """Emits `reading`. A sample of 1 is `pascals`, and `origin` names the input in warnings."""

    def __init__(self, core: Core, *, pascals: float = 1.0, origin: str = "topic") -> None:
        self.core, self.pascals, self.origin = core, pascals, origin
        self.receiver = Receiver(core.scenario)
        self.snapshots = Snapshots(self.receiver)
        source, timestep = self.receiver.source, core.scenario.controller.timestep
        self.rate, self.channels = source.sample_rate, len(self.receiver.sensors)
        if source.window > timestep and core.timing.real_time:
            raise UserError(
                f"a window of audio lasts {source.window:.3g} s, longer than a timestep. "
                "Lower source.time_bandwidth or source.q, or raise controller.timestep."
            )
        self._patience = max(_PATIENCE, 2 * timestep)
        self._rate, self._end = 0.0, -math.inf  # of the last block
        self._reset()
        core.events.reset.connect(self._reset)
        core.events.tick.connect(self._on_tick)

    def problem_with(self, block: Floats, rate: float) -> str | None:
        """Why such audio is of no use, with the remedy."""
        if block.shape[1] != self.channels:
            return (
                f"the audio has {block.shape[1]} channels, and the platform {self.channels} "
                "hydrophones. Make them equal."
            )
        if self.receiver.samples(rate) < 2 * self.receiver.bins.stop:
            return f"audio at {rate} Hz cannot hold the source's band. Sample faster."
        return None

    def hear(self, block: Floats, rate: float, start: float | None = None) -> None:
        """Take (samples, channels) of any length. With no `start`, the block ends now."""
        core, snapshots = self.core, self.snapshots
        self._heard = core.timing.steady()
        if problem := self.problem_with(block, rate):
            core.events.warning.emit(problem)
            return
        start = core.now - len(block) / rate if start is None else start
        if rate != self._rate or start - self._end > _GAP:
            self._windows = Windows()
        self._rate, self._end = rate, start + len(block) / rate
        samples = snapshots.samples(rate)
        windows = self._windows.add(block, samples, snapshots.samples(rate, whole=True) - samples)
        if windows is not None:
            windows = windows[-MOST_SNAPSHOTS:]
            behind = self._windows.waiting + samples * np.arange(len(windows))[::-1]
            self._listen(windows, self._end - behind / rate)

    def _listen(self, windows: Floats, ends: Floats) -> None:
        warn, receiver, rate = self.core.events.warning.emit, self.receiver, self._rate
        sound = (np.abs(windows) < _ABSURD).all(axis=(1, 2), keepdims=True)
        if not sound.all():
            warn("the audio holds NaN or infinity; that window counts as silence.")
        windows = np.where(sound, windows, 0) * self.pascals
        reading = receiver.listen(windows[-1:, :, -receiver.samples(rate) :].swapaxes(1, 2))
        power = reading["power"][0]
        if not live_channels(power).all():
            warn(f"hydrophone {power.argmin() + 1} is silent. Check its cable and gain.")
        if self.channels > 1:
            baseband = self.snapshots.baseband(windows, rate)
            reading = self.snapshots.reading(baseband[None], ends) | reading
        self.core.events.reading.emit((reading, float(ends[-1]) - receiver.source.window / 2))

    def _reset(self, _: None = None) -> None:
        self._windows, self._heard = Windows(), math.inf

    def _on_tick(self, _: None) -> None:
        now = self.core.timing.steady()
        self._heard = min(self._heard, now)
        if now - self._heard > self._patience:
            self._heard = now
            self.core.events.warning.emit(
                f"no audio from input `{self.origin}` for {self._patience:g} s. Check it."
            )
