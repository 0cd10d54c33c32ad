"""Coming to rest at a goal, in a crowd that cannot all stand on it."""

import math

import numpy as np

from swarm_pso.geometry.vectors import dot, or_zero, unit
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Bools, Floats, Peers, Points

# Lengths are in robot radii.
_THERE = 0.4  # from the goal
_SPACING = 3.0  # between neighbours in a crowd, unless a margin or a larger peer takes more
_WAKING = 1.0  # by which the goal must leave a resting robot behind
_PROGRESS = 0.3  # nearer than before, which earns a robot more time
_PATIENCE = 1.5  # seconds without progress, plus a quarter turn for a body that must make one
_MAKING_ROOM = 0.25  # of top speed, at contact
_PRESSING = 0.03  # of top speed: a peer that comes on faster wants to get in


class Rest:
    """A robot goes as near as it can, rests, and shifts only for a peer that presses in."""

    def __init__(self, platform: Platform, size: int) -> None:
        self.platform, self.radius = platform, platform.radius
        turning = 0 if platform.holonomic else math.pi / 2 / platform.max_turn_rate
        self.patience = _PATIENCE + turning + self.radius / platform.max_speed
        self.resting: Bools = np.zeros(size, bool)
        self.in_crowd: Bools = np.zeros(size, bool)
        """It is as near as the peers that are nearer leave room for."""
        self._nearest, self._progress_at = np.full(size, math.inf), np.zeros(size)
        self._rested_at = np.zeros(size)

    def update(self, time: float, to_goal: Points, offset: Points, radii: Floats) -> None:
        """`to_goal` is NaN for a robot that has no place to stay. `offset` leads to its peers."""
        distance = np.fmin(np.abs(to_goal), math.inf)
        nearer = np.abs(offset - to_goal[:, None]) < distance[:, None] + self.radius
        spacing = np.maximum(_SPACING * self.radius, self.radius + 2 * self.platform.margin + radii)
        crowd = np.sqrt(np.where(nearer, spacing**2, 0).sum(axis=1))
        # One that cannot turn on the spot would circle a goal beside it for ever.
        room = _THERE * self.radius + np.maximum(crowd, self.platform.min_turning_radius)
        self.in_crowd = distance < room
        gains = ~self.in_crowd | (distance < self._nearest - _PROGRESS * self.radius)
        self._nearest = np.where(gains, distance, self._nearest)
        self._progress_at[gains & ~self.resting] = time
        stays = self.resting & (
            distance < np.maximum(room, self._rested_at) + _WAKING * self.radius
        )
        stalled = self.in_crowd & (time - self._progress_at > self.patience)
        self._rested_at = np.where(self.resting, self._rested_at, distance)
        self.resting = stays | stalled | (distance < _THERE * self.radius)

    def making_room(self, offset: Points, peers: Peers, closeness: Floats) -> Points:
        """A resting robot's velocity."""
        top, towards = self.platform.max_speed, unit(or_zero(offset))
        presses = dot(peers.velocity, towards) < -_PRESSING * top
        return -_MAKING_ROOM * top * (towards * closeness * presses).sum(axis=1)
