"""What moves and does not yield has the right of way: the robot has stopped before they can meet.

A mover may turn at any time, so it may be anywhere within its speed times the time since it was
seen. None of those places may touch a part of the body that is still closing on it.
"""

import numpy as np

from swarm_pso.control.safety.filter import SafetyFilter
from swarm_pso.geometry.vectors import direction, unit
from swarm_pso.types import MOVER_RADIUS, SECTORS, Bools, Floats, Ints, Points, Surroundings

CREEP = 0.07
"""m/s at which a robot may always close on anything. We accept a touch at 0.1 m/s at most."""
_MOMENTS = np.linspace(0, 1, 5, dtype=np.float32)  # fractions of the time until it has slowed
_FRACTIONS = 0.7 ** np.arange(8)
_COUNTED = 10  # movers and hiding places: those that could come soonest
_BLIND_SPACING = 5  # sectors between the hiding places of a blind spot


class RightOfWay:
    """For one step. `rows` are the robots that have something to give way to.

    With a `mover_speed`, something may also step out from behind an obstacle, or a blind spot.
    """

    def __init__(self, safety: SafetyFilter, near: Surroundings, mover_speed: float) -> None:
        self.safety, self._age, body = safety, near.age, safety.body
        parts: list[tuple[Points, Floats, Floats]] = []  # place, speed, distance at a touch
        if near.movers is not None:
            speed = np.maximum(near.movers.speed, mover_speed)
            seen_at = near.movers.position - near.movers.velocity * near.age
            parts.append((seen_at, speed, np.full(speed.shape, body + MOVER_RADIUS)))
        if mover_speed:
            place = _hiding_places(near, body)
            parts.append((place, np.full(place.shape, mover_speed), np.full(place.shape, body)))
        self.rows: Ints = np.zeros(0, np.intp)
        if parts:
            place, speed, touch = (np.hstack(each) for each in zip(*parts, strict=True))
            top = safety.platform.max_speed
            soonest = (np.abs(place) - touch) / (speed + top)
            could_meet = soonest < safety.reaction + top / safety.braking
            self.rows = could_meet.any(axis=1).nonzero()[0]
            counted = soonest.argsort(axis=1)[:, : min(could_meet.sum(axis=1).max(), _COUNTED)]
            self._place = np.take_along_axis(place, counted, axis=1).astype(np.complex64)
            self._speed, self._touch = (
                np.take_along_axis(each, counted, axis=1).astype(np.float32)
                for each in (speed, touch)
            )

    def fraction(self, velocity: Points) -> Floats:
        """How much of each robot's velocity is allowed, roughly."""
        fraction, rows = np.ones(len(velocity)), self.rows
        if len(rows):
            allowed = self.allows(rows, velocity[rows, None] * _FRACTIONS)
            creep = CREEP / np.maximum(np.abs(velocity[rows]), CREEP)
            fraction[rows] = np.maximum((allowed * _FRACTIONS).max(axis=1), creep)
        return fraction

    def allows(self, rows: Ints, velocity: Points) -> Bools:
        """Whether each of (rows, n) velocities over the ground is slow enough."""
        safety, speed = self.safety, np.abs(velocity).astype(np.float32)
        way = unit(velocity).conj().astype(np.complex64)
        place = self._place[rows].T[:, :, None] * way  # (movers, rows, n), with x along the way
        touch, pace = (each[rows].T[:, :, None] for each in (self._touch, self._speed))
        start, aside = place.real.copy(), np.abs(place.imag)
        slowing = np.maximum(speed - CREEP, 0) / safety.braking
        reached = np.zeros(place.shape, bool)
        total = safety.reaction + slowing
        for time in _MOMENTS[:, None, None] * total:
            braked = np.maximum(time - safety.reaction, 0)
            ahead = start - (speed * time - safety.braking * braked**2 / 2)
            # The body closes too fast within this angle of its way. The speed is the last moment's.
            earlier = np.maximum(braked - _MOMENTS[1] * total, 0)
            cosine = CREEP / np.maximum(speed - safety.braking * earlier, CREEP)
            sine = np.sqrt(np.maximum(1 - cosine * cosine, 0))
            distance = np.sqrt(ahead * ahead + aside * aside)
            to_end = np.sqrt((ahead - touch * cosine) ** 2 + (aside - touch * sine) ** 2)
            # It has walked on since the scan. The total holds that age already, in the reaction.
            walked = pace * np.minimum(time + self._age, total)
            reached |= np.where(ahead > distance * cosine, distance - touch, to_end) < walked
        return ~reached.any(axis=0) | (np.abs(velocity) <= CREEP + 1e-9)


def _hiding_places(near: Surroundings, body: float) -> Points:
    """The edges of obstacles that have room for someone behind, and the body's unseen side."""
    distance = near.distance if near.seen is None else np.where(near.seen, near.distance, body)
    sides = np.roll(distance, 1, axis=1), np.roll(distance, -1, axis=1)
    hides = np.maximum(*sides) - distance > MOVER_RADIUS
    if near.seen is not None:
        hides |= ~near.seen & (np.arange(SECTORS) % _BLIND_SPACING == 0)
    # What has such an edge may itself be someone who stands still.
    distance = np.maximum(np.minimum(*sides), distance - MOVER_RADIUS / 2).clip(max=distance)
    return np.where(hides, distance * direction(near.angle), np.nan)
