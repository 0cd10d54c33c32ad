"""A robot's battery, from `sensor_msgs/BatteryState` as drivers really fill it in."""

import math
from typing import Any

from swarm_pso.scenario.fleet import BatteryInput
from swarm_pso.wire.orders import Battery

_SILENCE = 30.0  # seconds; some bases report only every 10 s
_SAG = 5.0  # seconds for which the charge must read low: a motor's surge is shorter
_OVERFULL = 1.5  # a `percentage` above this counts to 100. A full battery may read over 1


class BatteryGauge:
    """Times are seconds on a clock that never jumps."""

    def __init__(self, settings: BatteryInput) -> None:
        self.settings = settings
        self.is_low = False
        """Latched until `reset`, since a battery recovers as soon as its load falls."""
        self._charge = self._voltage = math.nan
        self._heard, self._low_since = -math.inf, math.inf
        self._most = 0.0  # the highest `percentage` so far

    def add(self, message: Any, now: float) -> None:
        """Take a `BatteryState`."""
        self._voltage = message.voltage if 0 < message.voltage < math.inf else math.nan
        self._charge, self._heard = self._charge_in(message), now
        if self._charge < (self.settings.home_below or 0):
            self._low_since = min(self._low_since, now)
            self.is_low |= now - self._low_since >= _SAG
        elif not math.isnan(self._charge):
            self._low_since = math.inf

    def reset(self) -> None:
        """At a start: the battery may have been changed."""
        self.is_low &= self._low_since < math.inf

    def battery(self, now: float) -> Battery | None:
        """None while the topic is silent."""
        if now - self._heard > _SILENCE:
            return None
        return Battery(charge=_known(self._charge), voltage=_known(self._voltage), low=self.is_low)

    def warning(self, now: float) -> str | None:
        """Why a low battery would go unnoticed."""
        if not self.settings.home_below:
            return None
        if now - self._heard > _SILENCE:
            return "its battery is silent, so a low one will not send it home. Check `battery`."
        if math.isnan(self._charge):
            return "its battery gives no charge, so cannot send it home. Add `battery.volts`."
        return None

    def _charge_in(self, message: Any) -> float:
        """Drivers that measure no percentage give NaN, a negative number, or 0 all along."""
        percentage = message.percentage if 0 <= message.percentage < math.inf else math.nan
        self._most = max(self._most, percentage)  # which ignores NaN
        if self.settings.volts:
            empty, full = self.settings.volts
            charge = (self._voltage - empty) / (full - empty)
        elif self._most and not math.isnan(percentage):
            charge = percentage / (100 if self._most > _OVERFULL else 1)
        elif message.capacity > 0 and message.charge > 0:
            charge = message.charge / message.capacity
        else:
            charge = math.nan
        return min(max(charge, 0.0), 1.0) if math.isfinite(charge) else math.nan


def _known(value: float) -> float | None:
    return None if math.isnan(value) else round(value, 3)
