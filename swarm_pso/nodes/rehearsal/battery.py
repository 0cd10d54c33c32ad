"""A simulated base's battery."""

from typing import Any

from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.scenario.fleet import BatteryInput

_RATE = 1.0  # Hz
_AT_REST, _PER_DRIVING_SECOND = 1 / 7200, 1 / 3600  # of the charge: 2 h at rest, 40 min flat out
_VOLTS = (21.0, 25.2)  # empty and full: six lithium cells
_FAILED_CHARGE = 0.1  # or half of `home_below`, if that is less


class Battery:
    """It drains from full. A failed one falls to a low charge, and mending it charges it."""

    def __init__(self, base: Base, settings: BatteryInput) -> None:
        self.base, self.settings, self.charge = base, settings, 1.0
        self._is_failed, self._travelled = False, 0.0
        kind = "sensor_msgs/msg/BatteryState"
        base.send("battery", kind, settings.topic, _RATE, self._fill, falls_silent=False)

    def _fill(self, message: Any) -> None:
        base, is_failed = self.base, "battery" in self.base.failed
        if is_failed != self._is_failed:
            low = min(self.charge, _FAILED_CHARGE, (self.settings.home_below or 1) / 2)
            self.charge, self._is_failed = low if is_failed else 1.0, is_failed
        driving = (base.body.travelled - self._travelled) / base.member.platform.max_speed
        self._travelled = base.body.travelled
        self.charge = max(self.charge - _AT_REST / _RATE - _PER_DRIVING_SECOND * driving, 0.0)
        empty, full = self.settings.volts or _VOLTS
        message.percentage, message.voltage = self.charge, empty + self.charge * (full - empty)
        message.present = True
