"""What the simulated bases measure of the source: readings, the wind, or audio."""

import cmath
from functools import partial
from typing import Any

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_pso.nodes.common import messages
from swarm_pso.nodes.common.audio import AUDIO_TYPE, audio_message
from swarm_pso.nodes.rehearsal.any_field import put_number
from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.robot.readings import Anemometer, check_field
from swarm_pso.sim.sensors import Sensors
from swarm_pso.types import Reading, State, Twist
from swarm_pso.wire.clouds import pack_record

_RATE = 10.0  # Hz, of readings and winds


class Signals:
    """The swarm measures as one, since all hear one sound and smell one plume."""

    def __init__(self, sensors: Sensors, bases: list[Base]) -> None:
        self.sensors, self.bases, self.scenario = sensors, bases, sensors.scenario
        self.reading: Reading = {}
        self._is_acoustic = self.scenario.source.kind == "acoustic"
        self._followed, self._streamed = -np.inf, 0.0
        self._audio = []
        for row, base in enumerate(bases):
            if self._is_acoustic:
                topic = base.fleet.topic(base.name, base.member.audio)
                self._audio.append(base.node.create_publisher(AUDIO_TYPE, topic, messages.RELIABLE))
                base.parts.add("reading")
            else:
                self._send_readings(row, base)

    def measure(self, truth: State, source: complex) -> None:
        """Call it at every step, before the bases speak."""
        if truth.time - self._followed < 1 / _RATE:
            return
        self._followed, sources = truth.time, np.full(len(self.bases), source)
        driven = np.array([base.body.velocity for base in self.bases])
        self.sensors.signal.follow(truth, sources, Twist(driven, truth.yaw_rate))
        if not self._is_acoustic:
            self.reading = self.sensors.read(truth, sources)

    def stream(self, time: float) -> None:
        """Send each timestep's audio, which ends now."""
        if not self._is_acoustic or time - self._streamed < self.scenario.controller.timestep:
            return
        self._streamed = time
        blocks = self.sensors.signal.stream(time)  # type: ignore[attr-defined]
        for base, publisher, block in zip(self.bases, self._audio, blocks, strict=True):
            if "reading" not in base.failed:
                head = messages.header(base.now, base.named(base.hardware.body_frame))
                publisher.publish(audio_message(block, self.scenario, head))

    def _send_readings(self, row: int, base: Base) -> None:
        settings, timestep = base.member.reading, self.scenario.controller.timestep
        check_field(messages.message_class(settings.type)(), settings)
        fill = self._number if settings.field else self._record
        base.send("reading", settings.type, settings.topic, _RATE, partial(fill, row), 10)
        if wind := settings.wind:
            Anemometer(wind, timestep).check(messages.message_class(wind.type)())
            base.send("wind", wind.type, wind.topic, _RATE, partial(self._wind, row), 10)

    def _number(self, row: int, message: Any) -> bool:
        settings = self.bases[row].member.reading
        return put_number(
            message, settings.field or "", self.reading["value"][row] / settings.scale
        )

    def _record(self, row: int, message: Any) -> None:
        record = pack_record({name: values[row] for name, values in self.reading.items()})
        packed = messages.cloud_message(record, message.header)
        for name in PointCloud2.get_fields_and_field_types():
            setattr(message, name, getattr(packed, name))

    def _wind(self, row: int, message: Any) -> None:
        base, wind = self.bases[row], complex(*self.scenario.world.wind)
        settings = base.member.reading.wind
        assert settings
        if "wind_x" in self.reading:
            wind = complex(self.reading["wind_x"][row], self.reading["wind_y"][row])
        if settings.frame == "body":
            wind = wind * cmath.rect(1, -base.body.yaw) - base.body.ground_velocity
        put_number(message, f"{settings.field}.x", wind.real)
        put_number(message, f"{settings.field}.y", wind.imag)
