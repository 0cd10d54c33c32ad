"""A robot's recent poses, in a frame that does not jump when its position fix does."""

from collections import deque
from typing import NamedTuple

import numpy as np

from swarm_pso.compiled.kernels import (
    Points1,
    kernel,
)
from swarm_pso.geometry.vectors import capped, wrap
from swarm_pso.types import Floats, Points, State

_LENGTH = 128  # poses: over 6 s, and no scan is used after 5
_VELOCITY_ERROR = 0.2  # m/s by which a fix may disagree with the odometry's velocity


class Frame(NamedTuple):
    """Each robot's body frame at one time, as seen from the trail's frame."""

    position: Points
    heading: Points

    def outward(self, points: Points) -> Points:
        """(B, n) points, from the body frame into the trail's."""
        return self.position[:, None] + points * self.heading[:, None]

    def inward(self, points: Points) -> Points:
        """The reverse of `outward`."""
        return (points - self.position[:, None]) * self.heading.conj()[:, None]


class Trail:
    """Follows the pose as far as the velocity bears it out. Its axes are the map's."""

    def __init__(self) -> None:
        self._poses: deque[tuple[float, Points, Floats]] = deque(maxlen=_LENGTH)
        self._state: State | None = None
        self._velocity: Points = np.zeros(0, complex)

    def add(self, measured: float, state: State) -> Frame:
        """Take the newest state, and return its frame."""
        heading = state.heading
        velocity = state.velocity * heading
        if self._state is None:
            self._poses.append((measured, 0 * velocity, state.yaw))
        elif measured > self._poses[-1][0]:
            then, position, yaw = self._poses[-1]
            fix = state.position - self._state.position
            move = _borne_out(fix, self._velocity, velocity, measured - then)
            self._poses.append((measured, position + move, yaw + wrap(state.yaw - yaw)))
        self._state, self._velocity = state, velocity
        return Frame(self._poses[-1][1], heading)

    def at(self, time: float) -> Frame:
        """Between the poses on either side of `time`; beyond them, at the newest velocity."""
        assert self._state is not None
        later = None
        for pose in reversed(self._poses):
            if pose[0] <= time:
                break
            later = pose
        then, position, yaw = pose
        if later is None or then > time:
            position = position + self._velocity * (time - then)
            yaw = yaw + self._state.yaw_rate * (time - then)
        else:
            fraction = (time - then) / (later[0] - then)
            position = position + fraction * (later[1] - position)
            yaw = yaw + fraction * (later[2] - yaw)
        return Frame(position, np.exp(1j * yaw))


@kernel
def _borne_out(move: Points1, before: Points1, after: Points1, span: float) -> Points:
    """As much of each move as the velocities at its two ends allow."""
    moves = np.empty(len(move), np.complex128)
    for row in range(len(move)):
        expected = (after[row] + before[row]) * (span / 2)
        allowed = (abs(after[row] - before[row]) / 2 + _VELOCITY_ERROR) * span
        moves[row] = expected + capped(move[row] - expected, allowed)
    return moves
