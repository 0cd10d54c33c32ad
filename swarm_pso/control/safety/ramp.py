"""The commands that a base has been sent: each next one stays within its acceleration."""

import dataclasses
from collections import deque

import numpy as np

from swarm_pso.compiled.kernels import (
    Points1,
    Points2,
    kernel,
)
from swarm_pso.control.drive import Drive, next_velocity
from swarm_pso.geometry.vectors import TINY, capped
from swarm_pso.types import Points, State, Twist

_REMEMBERED = 200  # commands: 10 s, the longest delay
_ROUNDING = 1e-6  # seconds


class Ramp:
    """Call `begin` and then `towards` at each step."""

    def __init__(self, drive: Drive, size: int, step: float) -> None:
        self.drive, self.platform, self.step = drive, drive.platform, step
        self.last = Twist(np.zeros(size, complex), np.zeros(size))
        self.span = step
        """Seconds since the last command."""
        self._sent: deque[tuple[float, Points]] = deque(maxlen=_REMEMBERED)
        self._time: float | None = None

    def begin(self, time: float, *, after_hold: bool) -> None:
        """A hold has sent zero since the last command."""
        self.span = self.step if after_hold or self._time is None else max(time - self._time, 0)
        self._time = time
        if after_hold:
            self.last = Twist(0 * self.last.linear, 0 * self.last.angular)

    def at_its_fastest(self, state: State, delay: float, drift: Points | float = 0.0) -> State:
        """Odometry does not yet show the commands of the last `delay`, which will still act."""
        sent = self._sent
        while sent and not 0 <= state.time - sent[0][0] < delay + _ROUNDING:
            sent.popleft()
        fastest, own = state.velocity, state.velocity - drift
        for _, command in sent:
            own = next_velocity(own, command, self.platform, delay / len(sent))
            fastest = _faster(own + drift, fastest)
        if self.platform.drive != "ideal":  # which turns to face each command
            fastest = _faster(self.last.linear + drift, fastest)
        return dataclasses.replace(state, velocity=fastest)

    def linear_towards(self, target: Points) -> Points:
        """The next command's velocity, for (B,) or (B, n) targets."""
        gain, loss = self.platform.acceleration * self.span, self.platform.braking * self.span
        targets = target.reshape(len(target), -1)
        return _ramped(self.last.linear, targets, gain, loss).reshape(target.shape)

    def towards(self, target: Twist) -> Twist:
        """The next command. Both it and `target` are within the drive's limits."""
        last, most = self.last, self.platform.turn_acceleration * self.span
        linear = self.linear_towards(target.linear)
        turn = target.angular - last.angular
        twist = Twist(linear, last.angular + np.minimum(np.maximum(turn, -most), most))
        overloaded = self.drive.load(twist) > 1 + 1e-9
        if np.count_nonzero(overloaded):
            # Twists on the straight line between two that the wheels can make are within reach.
            change = target.linear - last.linear
            made = np.abs(linear - last.linear) / np.maximum(np.abs(change), TINY)
            fraction = np.minimum(made, most / np.maximum(np.abs(turn), most + TINY))
            speeding_up = overloaded & (np.abs(linear) >= np.abs(last.linear))
            twist.linear = np.where(speeding_up, last.linear + fraction * change, linear)
            twist.angular = np.where(overloaded, last.angular + fraction * turn, twist.angular)
            twist = self.drive.saturate(twist)
        return twist

    def record(self, command: Twist) -> None:
        """Note what was sent."""
        assert self._time is not None
        self.last = command
        self._sent.append((self._time, command.linear))


@kernel
def _ramped(last: Points1, targets: Points2, gain: float, loss: float) -> Points:
    """`gain` and `loss` are the most m/s by which a command may speed up, and slow down."""
    ramped = np.empty(targets.shape, np.complex128)
    for row in range(len(last)):
        for option in range(targets.shape[1]):
            change = targets[row, option] - last[row]
            braked = last[row] + capped(change, loss)
            slows = abs(braked) <= abs(last[row])
            ramped[row, option] = braked if slows else last[row] + capped(change, gain)
    return ramped


@kernel
def _faster(one: Points1, other: Points1) -> Points:
    faster = np.empty(len(one), np.complex128)
    for row in range(len(one)):
        faster[row] = one[row] if abs(one[row]) > abs(other[row]) + 1e-9 else other[row]
    return faster
