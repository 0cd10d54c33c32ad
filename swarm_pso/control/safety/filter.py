"""The safety filter: the command nearest to the request from which the robot can still stop.

Each sector's nearest point gives a half-plane that the robot's stopping point must stay inside.
It lies half-way across the gap, because the point may be a robot that takes the other half, and a
lidar cannot tell a wall from a robot whose radio is dead. All in the body frame.
"""

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Floats2,
    Ints1,
    Points1,
    Points2,
    kernel,
)
from swarm_pso.control.drive import grip, velocity_after
from swarm_pso.geometry.half_planes import project
from swarm_pso.geometry.vectors import TINY, direction, dot, wrap
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Floats, Ints, Points, State, Surroundings, Twist

BRAKING_USED = 0.8  # the rest is kept for worn brakes, and half-planes that turn as robots pass
SLOWER = np.array([1.0, 0.7, 0.4, 0.0])
"""Fractions of a command, tried in turn when the robot must brake."""
_SLACK = 0.02  # of the margin: a drift that rounding or a lagging wheel leaves forbids nothing
_CATCH_UP = 3  # lagging wheels only approach a command, so ask for this many times the excess less
_ABEAM = TINY * 1e-6  # the least cosine: a point abeam that touches the margin limits no speed


class SafetyFilter:
    """`delay` is the seconds from the oldest data in use to the wheels obeying the command."""

    def __init__(self, platform: Platform, *, step: float, delay: float) -> None:
        self.platform = platform
        self.step = step
        self.delay = delay
        self.reaction = step + delay + platform.lag
        self.braking = BRAKING_USED * platform.braking
        self.body = platform.radius + platform.margin

    def stopping_time(self, speed: Floats) -> Floats:
        """The stopping distance over the speed, in seconds."""
        return _stopping_time(speed, self.reaction, self.braking)

    def speed_for(self, room: Floats) -> Floats:
        """The highest speed from which the robot stops within `room`."""
        spare = self.braking * self.reaction
        return np.sqrt(spare * spare + 2 * self.braking * room) - spare

    def room(self, distance: Floats) -> Floats:
        """The robot's half of the gap to points at these distances from its centre."""
        return _room(distance, self.body)

    def turn_to(self, bearing: Floats) -> Floats:
        """A turn rate that brings the heading round by `bearing` without overshoot."""
        platform, error = self.platform, np.abs(bearing)
        damped = error / (1.5 * self.reaction)  # a loop with this delay rings at higher gains
        rate = np.minimum(damped, np.sqrt(platform.turn_acceleration * error))
        return np.sign(bearing) * np.minimum(rate, platform.max_turn_rate)

    def slide(self, state: State, desired: Points, near: Surroundings) -> Points:
        """The allowed velocity nearest to `desired`, for a body that can move in any direction."""
        rows, room = self._at_risk(state, desired, near)
        if not len(rows):
            return desired
        normal = direction(near.angle[rows])
        # The speed cannot pass this before the filter runs again.
        soon = np.abs(state.velocity[rows]) + self.platform.acceleration * self.reaction
        horizon = self.stopping_time(np.minimum(soon, self.platform.max_speed))
        allowed = desired.copy()
        allowed[rows] = project(desired[rows], normal, room / horizon[:, None])
        return allowed

    def brake_if_needed(self, state: State, command: Twist, near: Surroundings) -> Twist:
        """Slow a holonomic command until the velocity that it really leads to is safe.

        An allowed velocity off to one side would spend the grip on turning, not on braking.
        """
        rows, room = self._at_risk(state, command.linear, near)
        if not len(rows):
            return command
        fraction = _safe_fraction(
            rows,
            room,
            near.angle,
            direction(near.angle),
            state.velocity,
            state.yaw_rate,
            command.linear,
            command.angular,
            *grip(self.platform, self.step),
            self.reaction,
            self.braking,
            self.delay,
            self.turning_time(),
            _SLACK * self.platform.margin,
        )
        # Once it has all but stopped it may turn as it likes, and must, to look.
        rolling = np.abs(state.velocity) * self.reaction > self.platform.margin / 2
        return Twist(command.linear * fraction, command.angular * np.where(rolling, fraction, 1))

    def limit_forward(self, state: State, desired: Twist, near: Surroundings) -> Twist:
        """Slow a body that moves along its heading. A disc can always turn on the spot."""
        rows, room = self._at_risk(state, desired.linear, near)
        if not len(rows):
            return desired
        forward, moving = desired.linear.real[rows], state.velocity.real[rows]
        horizon = self.stopping_time(np.maximum(np.abs(forward), np.abs(moving)))
        angle = near.angle[rows] + np.where(forward < 0, np.pi, 0)[:, None]
        swings = ((rate[rows] * horizon)[:, None] for rate in (state.yaw_rate, desired.angular))
        free = (room + TINY) / np.maximum(_nearest_cosine(angle, *swings), _ABEAM)
        top = self.speed_for(free.min(axis=1))
        excess = np.maximum(moving * np.sign(forward) - top, 0)
        top = np.maximum(top - _CATCH_UP * excess, 0)
        linear = desired.linear.copy()
        linear[rows] = np.minimum(np.maximum(forward, -top), top)
        return Twist(linear, desired.angular)

    def turning_time(self) -> float:
        """The angle in which the fastest turn stops, over its rate."""
        return self.reaction + self.platform.max_turn_rate / (2 * self.platform.turn_acceleration)

    def _at_risk(self, state: State, desired: Points, near: Surroundings) -> tuple[Ints, Floats]:
        """The robots that could use up their half of some gap, and that half in each sector."""
        limits = self.body, self.reaction, self.braking
        return _rooms_at_risk(state.velocity, desired, near.distance, *limits)


@kernel
def _rooms_at_risk(
    velocity: Points1,
    desired: Points1,
    distance: Floats2,
    body: float,
    reaction: float,
    braking: float,
) -> tuple[Ints, Floats]:
    rows, room, count = np.empty(len(distance), np.intp), np.empty(distance.shape), 0
    for row in range(len(distance)):
        speed = np.maximum(abs(desired[row]), abs(velocity[row]))
        reach = body + 2 * speed * _stopping_time(speed, reaction, braking)
        rows[count], is_near = row, False
        for sector in range(distance.shape[1]):
            free = np.fmax(distance[row, sector], 0.0)  # NaN leaves no room
            room[count, sector] = _room(free, body)
            is_near |= free < reach
        count += is_near
    return rows[:count], room[:count]


@kernel
def _safe_fraction(
    rows: Ints1,
    room: Floats2,
    angle: Floats2,
    normal: Points2,
    velocity: Points1,
    yaw_rate: Floats1,
    linear: Points1,
    angular: Floats1,
    response: float,
    gain: float,
    loss: float,
    reaction: float,
    braking: float,
    delay: float,
    turning_time: float,
    slack: float,
) -> Floats:
    """The first of `SLOWER` that lets each robot stop in time. `room` is that of `rows` alone."""
    fraction = np.ones(len(linear))
    for place, row in enumerate(rows):
        fraction[row] = 0
        for tried in SLOWER[:-1]:
            reached = velocity_after(velocity[row], linear[row] * tried, response, gain, loss)
            stopping = _stopping_time(np.abs(reached), reaction, braking)
            stop = reached * (stopping - delay) + velocity[row] * delay
            # Wheels carry the velocity round with the body.
            horizon = min(stopping, turning_time)
            swings = yaw_rate[row] * horizon, angular[row] * tried * horizon
            turns, length, way = yaw_rate[row] or angular[row], abs(stop), np.angle(stop)
            for sector in range(room.shape[1]):
                if turns:
                    advance = length * _nearest_cosine(angle[row, sector] - way, *swings)
                else:
                    advance = dot(stop, normal[row, sector])
                if not advance - room[place, sector] <= slack:
                    break
            else:
                fraction[row] = tried
                break
    return fraction


def _stopping_time(speed: Floats, reaction: float, braking: float) -> Floats:
    return reaction + speed / (2 * braking)


def _room(distance: Floats, body: float) -> Floats:
    return np.maximum(distance - body, 0) / 2


def _nearest_cosine(angle: Floats, swing: Floats, other_swing: Floats) -> Floats:
    """How directly a robot may head for points at `angle`, if it may turn by either swing."""
    low = np.minimum(np.minimum(swing, other_swing), 0)
    high = np.maximum(np.maximum(swing, other_swing), 0)
    off = np.maximum(np.abs(wrap(angle - (low + high) / 2)) - (high - low) / 2, 0)
    return np.cos(np.float32(off))
