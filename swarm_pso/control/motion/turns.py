"""Taking turns with peers: at a door, where two ways cross, and round the goal."""

import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Points1,
    Points2,
    kernel,
)
from swarm_pso.geometry.vectors import dot, or_zero, squared, unit
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Bools, Floats, Ints, Peers, Points, State

# Lengths are in robot radii.
_PERSONAL_SPACE = 1.2  # the gap at which a robot starts to give way
_BACKING = 2  # top speeds, at contact: halfway into personal space it cancels full speed ahead
_QUEUEING_SPEED = 0.1  # of top speed: a peer that moves on this fast is followed, not given way to
_AHEAD = -0.2  # cosine of the widest angle to a peer that is in the way: just behind the beam
_COMPANY = 20  # to the peers that a robot travels with
_SAME_WAY = 0.5  # cosine of the widest angle between their ways
_FAR = 30  # from the goal, where they start to close up
_QUEUE = 16  # from a door, within which robots go by their distance from it
_WAITING_LINE = 3.6  # from a door: the first robot has room to line up inside it
_CLEARED = 0.6  # beyond a door, where a robot has made way for the next
_SENIORITY = 0.5  # by which a peer that is earlier in the fleet counts as nearer a door
_TIE_PERIOD = 9.0  # seconds in which that swells and shrinks, so that no two disagree for long
_EASING = 1.0  # seconds in which a robot would reach the waiting line at its speed
_GIVEN_UP = 6.0  # seconds for which the first in a queue may stand short of the door


class Turns:
    """All in the world frame. `offset` is from each robot to its peers; NaN for a silent one."""

    def __init__(self, platform: Platform, index: Ints) -> None:
        self.platform, self.index = platform, index[:, None]
        self.radius, self.body = platform.radius, platform.radius + platform.margin
        self.waits: Bools = np.zeros(len(index), bool)
        """It is held up by a peer, so that standing still is no dead end."""
        self._queue_moved_at = np.zeros(len(index))

    def closeness(self, offset: Points, peers: Peers) -> Floats:
        """From 0 at the edge of personal space to 1 at contact."""
        gap = np.abs(offset) - self.body - peers.radius
        return np.minimum(np.fmax(1 - gap / (_PERSONAL_SPACE * self.radius), 0), 1)

    def abreast(self, way: Points, distance: Floats, offset: Points, peers: Peers) -> Points:
        """To a far place, a group drives in parallel: closing up early would make it one queue."""
        return _abreast(way, distance, offset, peers.velocity, self.radius)

    def give_way(
        self,
        state: State,
        velocity: Points,
        offset: Points,
        peers: Peers,
        door: Points,
        through: Points,
    ) -> Points:
        """Near a door, the robot that is nearest to it goes first; elsewhere the earliest does."""
        closeness, to_door = self.closeness(offset, peers), door - state.position
        at_door = (np.abs(to_door) < _QUEUE * self.radius) & (dot(to_door, through) > -self.radius)
        self.waits = np.asarray((closeness > 0).any(axis=1))
        if not (self.waits | at_door).any():
            return velocity
        top, way, towards = self.platform.max_speed, unit(velocity)[:, None], unit(or_zero(offset))
        queueing = dot(peers.velocity, way) > _QUEUEING_SPEED * top
        yields = (peers.index < self.index) & (dot(towards, way) > _AHEAD) & ~queueing
        if at_door.any():
            before = self._before_us(state.time, to_door, through, offset, peers) & at_door[:, None]
            in_queue = np.abs(offset - to_door[:, None]) < _QUEUE * self.radius
            yields = np.where(at_door[:, None] & in_queue, before & ~queueing, yields)
            first = before.sum(axis=1) > 0
            inward = unit(or_zero(to_door))
            most = (np.abs(or_zero(to_door)) - _WAITING_LINE * self.radius) / _EASING
            excess = np.maximum(dot(velocity, inward) - most, 0)
            held = np.where(
                most > 0, velocity * most / np.maximum(most + excess, 1e-9), most * inward
            )
            velocity = np.where(first & (excess > 0), held, velocity)
            self.waits |= first
        return velocity - _BACKING * top * (towards * closeness * yields).sum(axis=1)

    def _before_us(
        self, time: float, to_door: Points, through: Points, offset: Points, peers: Peers
    ) -> Bools:
        """The peers that have the door before each robot, from either side."""
        from_door, top = offset - to_door[:, None], self.platform.max_speed
        distance = np.abs(from_door)
        bias = _SENIORITY * self.radius * (1 + math.sin(math.tau * time / _TIE_PERIOD) / 2)
        nearer = distance + bias * np.sign(peers.index - self.index) < np.abs(to_door)[:, None]
        beyond = dot(from_door, through[:, None]) > _CLEARED * self.radius
        coming = dot(peers.velocity, unit(or_zero(from_door))) < -_QUEUEING_SPEED * top / 2
        before = nearer & (~beyond | coming)
        # One that stands aside of the door may not want to pass.
        moving = before & (np.abs(peers.velocity) > _QUEUEING_SPEED * top / 2)
        self._queue_moved_at[moving.any(axis=1) | ~before.any(axis=1)] = time
        patient = time - self._queue_moved_at < _GIVEN_UP
        return before & (patient[:, None] | (distance < 2 * self.radius))


@kernel
def _abreast(
    way: Points1, distance: Floats1, offset: Points2, velocity: Points2, radius: float
) -> Points:
    ways = np.empty(len(way), np.complex128)
    for row in range(len(way)):
        total, count = 0j, 1
        for peer in range(offset.shape[1]):
            is_near = squared(offset[row, peer]) < (_COMPANY * radius) ** 2
            onward, speed = dot(velocity[row, peer], way[row]), abs(velocity[row, peer])
            if is_near and onward > _SAME_WAY * speed:
                total, count = total + offset[row, peer], count + 1
        is_far = distance[row] > _FAR * radius
        ways[row] = unit(way[row] - total / count / distance[row]) if is_far else way[row]
    return ways
