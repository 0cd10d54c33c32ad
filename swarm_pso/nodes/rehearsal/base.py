"""One robot's simulated base and drivers, on one node."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from swarm_pso.errors import UserError
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.rehearsal.body import Body
from swarm_pso.nodes.rehearsal.hardware import Hardware
from swarm_pso.scenario.fleet import Fleet
from swarm_pso.types import Floats
from swarm_pso.wire.tf import TF_MESSAGE

_EARLY = 0.01  # seconds by which a message may go out before it is due
_FINEST = 0.01  # seconds; a step is split this finely only where a command takes hold within it


@dataclass
class Sender:
    """One topic. `fill` completes a stamped message; if it returns False, nothing is sent."""

    part: str
    publisher: Any
    message: Any
    fill: Callable[[Any], bool | None]
    period: float
    falls_silent: bool
    """When its part fails. Otherwise `fill` says what is wrong."""
    due: float = 0.0


class Base:
    """The modules beside this one give it its topics. Call `move` and `speak` at 20 Hz or more."""

    def __init__(self, node: Node, fleet: Fleet, name: str, hardware: Hardware, body: Body) -> None:
        self.node, self.fleet, self.name = node, fleet, name
        self.member, self.hardware, self.body = fleet.robots[name], hardware, body
        self.qos = qos_profile_sensor_data if hardware.best_effort else 10
        self.now = 0.0
        """By the clock that stamps its messages."""
        self.switched_on = self.believed = body.pose
        """`believed` has the errors of its pose's source."""
        self.parts = {"drive"}
        self.failed: set[str] = set()
        self.senders: list[Sender] = []
        self.command: Floats = np.zeros(3)
        """The last that came: forward, left and turn, or the two thrusts."""
        self.commands = self.refused = 0
        """How many it took, and how many it dropped for their old stamps."""
        self.zero_since: float | None = None
        """`time.monotonic()` when zero came after a command to move; None while one is the last."""
        self.on_command: Callable[[], None] = lambda: None
        self._on_the_way: deque[tuple[float, Floats]] = deque()
        self._acting = -math.inf, self.command

    def frame(self, name: str) -> str:
        """One of its sensors' frames, or its odometry's."""
        return self.named(self.hardware.prefix + name)

    def named(self, frame: str) -> str:
        """With this robot's name for `{name}`."""
        return frame.replace("{name}", self.name)

    def send(
        self,
        part: str,
        kind: str,
        topic: str,
        rate: float,
        fill: Callable,
        qos: Any = None,
        *,
        falls_silent: bool = True,
    ) -> None:
        """Publish on a topic at `rate`. `part` is the name by which it can be made to fail."""
        message = messages.message_class(kind)()
        topic = self.fleet.topic(self.name, topic)
        for other in self.senders:
            if other.publisher.topic_name == topic and kind != TF_MESSAGE:
                raise UserError(
                    f"a rehearsal cannot send both {self.name}'s {other.part} and its {part} on "
                    f"{topic}. Give each its own topic."
                )
        publisher = self.node.create_publisher(type(message), topic, qos or self.qos)
        self.senders.append(Sender(part, publisher, message, fill, 1 / rate, falls_silent))
        self.parts.add(part)

    def listen(self, kind: str, topic: str, take: Callable[[Any], None]) -> None:
        """Subscribe to a command."""
        topic = self.fleet.topic(self.name, topic)
        qos = self.hardware.command_qos or self.qos
        self.node.create_subscription(messages.message_class(kind), topic, take, qos)

    def obey(self, command: Any) -> None:
        """Take a twist, or the two thrusts. One that is not finite counts as zero."""
        now, command = time.monotonic(), np.array(command, float)
        self.command = command if np.isfinite(command).all() else np.zeros(3)
        self.commands += 1
        self.zero_since = None if self.command.any() else self.zero_since or now
        self._on_the_way.append((now + self.hardware.command_delay, self.command))
        self.on_command()

    def move(self, start: float, end: float) -> None:
        """Live between two times of `time.monotonic`, under each command from when it took hold."""
        while self._on_the_way and (arrival := self._on_the_way[0][0]) <= end:
            if arrival - start > _FINEST:
                self._advance(start, arrival - start)
                start = arrival
            self._acting = self._on_the_way.popleft()
        self._advance(start, end - start)

    def speak(self, now: float) -> None:
        """Send what is due."""
        self.now = now
        for sender in self.senders:
            is_silent = sender.falls_silent and sender.part in self.failed
            if is_silent or 0 < sender.due - _EARLY - now <= sender.period:
                continue
            sender.due = min(max(sender.due, now - sender.period / 2), now + _EARLY) + sender.period
            if hasattr(sender.message, "header"):
                sender.message.header.stamp = messages.stamp(now)
            if sender.fill(sender.message) is not False:
                sender.publisher.publish(sender.message)

    def _advance(self, start: float, seconds: float) -> None:
        since, command = self._acting
        if start - since > self.hardware.command_timeout or self.failed & {"drive", "autopilot"}:
            command = np.zeros(3)
        if hull := self.hardware.hull:
            self.body.push(command[0], command[1], hull, seconds)
        else:
            self.body.follow(command, seconds)
        self.body.move(seconds)
