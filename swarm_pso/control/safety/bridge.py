"""From a motion law's request to a twist that the drive can make and the safety filter allows.

First the request is steered: against the drift, round movers, along obstacles, and to look. Then
come the checks, which only slow it: giving way, and room to stop. The ramp comes last.
"""

import dataclasses

import numpy as np

from swarm_pso.compiled.kernels import load_kernels
from swarm_pso.control.drive import Drive, within_turning_radius
from swarm_pso.control.safety.arcs import Arcs, cruising_speed
from swarm_pso.control.safety.current import Current
from swarm_pso.control.safety.dodge import Dodge
from swarm_pso.control.safety.filter import SLOWER, SafetyFilter
from swarm_pso.control.safety.look import Lookout, known_space, spare_view
from swarm_pso.control.safety.ramp import Ramp
from swarm_pso.control.safety.right_of_way import CREEP, RightOfWay
from swarm_pso.geometry.vectors import capped, direction, or_zero
from swarm_pso.scenario.model import Controller
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Floats, Points, Request, State, Surroundings, Twist

_ABSURD = 1e6  # larger requests are cut to this, so that nothing overflows
_AT_REST = 1e-4  # m/s: a smaller velocity has no direction worth turning to
_SOON = 0.5  # seconds: speed that cannot be reached in this time takes no wheel speed from a turn
_TWIST_LEAD = 1.0  # seconds of a twist's turn that give the direction which it means


class Bridge:
    """The last stage of B robots. It remembers the commands that it gave."""

    def __init__(self, platform: Platform, controller: Controller, size: int = 1) -> None:
        self.platform, self.settings, self.step = platform, controller.safety, controller.step
        self.drive = Drive(platform)
        self.drift: Points = np.zeros(size, complex)
        """A boat's estimate of the current and the wind's push, in the body frame."""
        self._filter = SafetyFilter(platform, step=self.step, delay=self.settings.delay)
        self._ramp, self._lookout = Ramp(self.drive, size, self.step), Lookout(size)
        self._current = Current(platform, size) if platform.drive == "thrusters" else None
        self._arcs = Arcs(size) if platform.min_turning_radius and not platform.holonomic else None
        load_kernels()  # now, so that no command waits for the compiler

    def command(
        self, state: State, request: Request, near: Surroundings, *, after_hold: bool = False
    ) -> Twist:
        """A finite twist within the platform's limits; zero where an input is not finite.

        `after_hold` says that the base was sent zero since the last call.
        """
        known = np.isfinite(state.velocity + state.yaw + state.yaw_rate)
        if isinstance(request, Twist):
            known &= np.isfinite(request.linear) & np.isfinite(request.angular)
            forward, turn = np.clip([request.linear.real, request.angular], -_ABSURD, _ABSURD)
            request = self.drive.saturate(Twist(or_zero(forward + 0j), np.nan_to_num(turn)))
        else:
            request = capped(or_zero(request * state.heading.conj()), self.platform.max_speed)
        if self.settings.enabled:
            self._ramp.begin(state.time, after_hold=after_hold)
            twist = self._ramp.towards(self._filtered(state, request, near))
        else:
            twist = self._unfiltered(request)
        if isinstance(request, Twist) or not self.platform.holonomic:
            twist.angular = within_turning_radius(twist.linear.real, twist.angular, self.platform)
        known &= np.isfinite(twist.linear + twist.angular)
        twist = Twist(np.where(known, twist.linear, 0), np.where(known, twist.angular, 0))
        if self.settings.enabled:
            self._ramp.record(twist)
        return twist

    def _unfiltered(self, request: Request) -> Twist:
        if isinstance(request, Twist):
            return request
        if self.platform.holonomic:
            return self.drive.saturate(Twist(request, np.zeros(len(request))))
        return self.drive.saturate(self._steered(request))

    def _filtered(self, state: State, request: Request, near: Surroundings) -> Twist:
        ramp, delay = self._ramp, self.settings.delay + near.age
        self._filter = safety = SafetyFilter(self.platform, step=self.step, delay=delay)
        desired = request
        if isinstance(desired, Twist):
            desired = desired.linear * direction(desired.angular * _TWIST_LEAD)
        if self._current:
            self.drift = self._current.update(state, ramp.last.linear, ramp.span, delay)
            desired, near = self._current.keep_clear(
                safety, state, desired, near, self.drift, ramp.span
            )
        state = ramp.at_its_fastest(state, delay, self.drift)
        space = known_space(near, safety.body)
        right_of_way = RightOfWay(safety, near, self.settings.mover_speed)
        dodge = near.movers and Dodge(right_of_way, state, space, near.movers)
        desired = dodge.spread(desired) if dodge else desired
        if self.platform.holonomic and not isinstance(request, Twist):
            desired = dodge.sidestep(desired) if dodge else desired
            twist = self._sideways_too(state, desired, near, space)
            return safety.brake_if_needed(
                state, self._giving_way(state, twist, right_of_way), space
            )
        if (adrift := self.drift != 0).any():
            # Its heading must suit the speed that the checks will leave, or it slips sideways.
            way = safety.slide(state, dodge.sidestep(desired) if dodge else desired, space)
            desired = np.where(adrift, way * right_of_way.fraction(way), desired)
        twist, desired = self._along_heading(state, request, desired, near, space)
        if dodge:
            twist = _either(adrift, twist, dodge.swerve(twist, desired))
        twist = self._giving_way(state, self.drive.saturate(twist), right_of_way)
        if self._arcs:  # the filter must know the turn that the body will really make
            twist.angular = within_turning_radius(twist.linear.real, twist.angular, self.platform)
        over_ground = Twist(twist.linear + self.drift.real, twist.angular)
        twist.linear = safety.limit_forward(state, over_ground, space).linear - self.drift.real
        return self.drive.saturate(twist) if self._current else twist

    def _sideways_too(
        self, state: State, desired: Points, near: Surroundings, space: Surroundings
    ) -> Twist:
        """A holonomic robot turns only if it has blind sectors: then it faces where it goes."""
        safety = self._filter
        allowed = safety.slide(state, desired, near)
        if near.seen is None:
            return self.drive.saturate(Twist(allowed, np.zeros(len(desired))))
        look, bearing = self._lookout.bearing(safety, state.time, allowed, near), _bearing(allowed)
        looks, slack = np.isfinite(look), spare_view(near)
        turn = safety.turn_to(np.where(looks, look, bearing - np.clip(bearing, -slack, slack)))
        # The turn will carry the velocity round, so start it that much short of the unknown.
        swing = np.where(np.abs(state.yaw_rate) > np.abs(turn), state.yaw_rate, turn)
        early = near.distance > space.distance
        angle = space.angle - early * (swing * safety.turning_time())[:, None]
        allowed = safety.slide(state, allowed, dataclasses.replace(space, angle=angle))
        soon = np.abs(state.velocity) + self.platform.acceleration * _SOON
        return self.drive.saturate(Twist(np.where(looks, 0, capped(allowed, soon)), turn))

    def _along_heading(
        self,
        state: State,
        request: Request,
        desired: Points,
        near: Surroundings,
        space: Surroundings,
    ) -> tuple[Twist, Points]:
        """The twist, and the velocity over the ground that it steers for."""
        safety, adrift = self._filter, self.drift != 0
        if isinstance(request, Twist):
            twist = request
        elif self._arcs:
            twist = self._arcs.steer(safety, desired, space)
        else:
            desired = safety.slide(state, desired, near)
            twist = self._steered(desired)
        if adrift.any() and (self._arcs or isinstance(request, Twist)):
            desired = np.where(adrift, safety.slide(state, desired, near), desired)
            twist = _either(adrift, self._steered(desired), twist)
        if near.seen is not None and not self._arcs:
            look = self._lookout.bearing(safety, state.time, desired, near)
            turning = Twist(np.zeros(len(look), complex), safety.turn_to(np.nan_to_num(look)))
            twist = _either(np.isfinite(look) & ~adrift, turning, twist)
        return twist, desired

    def _steered(self, desired: Points) -> Twist:
        """Turn to the velocity through the water that gives `desired`, and drive once nearly so."""
        own = desired - self.drift
        bearing = _bearing(own)
        forward = cruising_speed(np.abs(own), bearing, self.platform)
        if not self.platform.min_turning_radius:  # while it turns about, it backs against the drift
            forward += np.clip(own.real, np.minimum(-self.drift.real, 0), 0)
        return Twist(forward.astype(complex), self._filter.turn_to(bearing))

    def _giving_way(self, state: State, twist: Twist, right_of_way: RightOfWay) -> Twist:
        """The twist, slowed until the robot would stop before anything could run into its path."""
        if not len(rows := right_of_way.rows):
            return twist
        # The command that leaves the least speed over the ground.
        still = -self.drift.real[:, None].astype(complex)
        wanted = twist.linear[:, None] - still
        options = still + np.hstack([wanted * SLOWER[:-1], capped(wanted, CREEP), 0 * wanted])
        sent = self._ramp.linear_towards(options) - still
        allowed = right_of_way.allows(rows, sent[rows])
        # The wheels may not have caught up with the commands: then it is their speed that counts.
        moving = state.velocity if self.platform.holonomic else state.velocity.real.astype(complex)
        outruns = np.abs(moving[rows]) > np.abs(self._ramp.last.linear - still[:, 0])[rows] + CREEP
        allowed &= right_of_way.allows(rows, moving[rows, None]) | ~outruns[:, None]
        allowed[:, -1] = True
        linear = twist.linear.copy()
        linear[rows] = options[rows, allowed.argmax(axis=1)]
        return Twist(linear, twist.angular)


def _bearing(velocity: Points) -> Floats:
    return np.where(np.abs(velocity) > _AT_REST, np.angle(velocity), 0)


def _either(first: np.ndarray, one: Twist, other: Twist) -> Twist:
    return Twist(
        np.where(first, one.linear, other.linear), np.where(first, one.angular, other.angular)
    )
