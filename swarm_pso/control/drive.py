"""Drive kinematics: between a body's twist and its wheels' speeds, and how a body responds."""

import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Floats2,
    Points1,
    kernel,
)
from swarm_pso.geometry.vectors import TINY, capped, dot
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Floats, Points, Twist

OMNI_WHEEL_ANGLES = (math.pi / 3, math.pi, -math.pi / 3)
"""Where the three omni wheels sit. A positive speed drives the body anticlockwise."""

WHEEL_NAMES = {
    "mecanum": ("front_left", "front_right", "rear_left", "rear_right"),
    "omni3": ("left", "rear", "right"),
    "differential": ("left", "right"),
    "thrusters": ("left", "right"),
    "ideal": (),
}


class Drive:
    """Wheel speeds are in rad/s. For thrusters: each side's speed through the water, m/s."""

    def __init__(self, platform: Platform) -> None:
        self.platform = platform
        self.wheel_names = WHEEL_NAMES[platform.drive]
        radius = 1.0 if platform.drive == "thrusters" else platform.wheel_radius
        self.max_wheel_speed = platform.max_speed / radius
        self._to_wheels = _rim_speeds(platform) / radius
        self._to_twist = np.linalg.pinv(self._to_wheels)

    def wheel_speeds(self, twist: Twist) -> Floats:
        """(B, wheels), in the order of `wheel_names`."""
        parts = np.array([twist.linear.real, twist.linear.imag, twist.angular])
        return (self._to_wheels @ parts).T

    def twist(self, wheel_speeds: Floats) -> Twist:
        """The reverse of `wheel_speeds`, by least squares."""
        forward, left, turn = self._to_twist @ wheel_speeds.T
        return Twist(forward + 1j * left, turn)

    def load(self, twist: Twist) -> Floats:
        """The twist as a fraction of the largest like it that the drive can make."""
        limits = self.platform.max_speed, self.platform.max_turn_rate, self.max_wheel_speed
        return _load(twist.linear, twist.angular, self._to_wheels, *limits)

    def saturate(self, twist: Twist) -> Twist:
        """Scale the whole twist into the limits, which keeps its direction and its curvature."""
        load = np.maximum(self.load(twist), 1.0)
        return Twist(twist.linear / load, twist.angular / load)


@kernel
def _load(
    linear: Points1,
    angular: Floats1,
    to_wheels: Floats2,
    max_speed: float,
    max_turn_rate: float,
    max_wheel_speed: float,
) -> Floats:
    load = np.empty(len(linear))
    for row in range(len(linear)):
        velocity, turn = linear[row], angular[row]
        load[row] = np.maximum(abs(velocity) / max_speed, abs(turn) / max_turn_rate)
        for wheel in range(len(to_wheels)):
            speed = to_wheels[wheel, 0] * velocity.real + to_wheels[wheel, 1] * velocity.imag
            speed += to_wheels[wheel, 2] * turn
            load[row] = np.maximum(load[row], abs(speed) / max_wheel_speed)
    return load


def _rim_speeds(platform: Platform) -> Floats:
    """The matrix from (vx, vy, turn rate) to each wheel's speed over the ground."""
    half = platform.track / 2
    if platform.drive == "mecanum":  # thesis, 4.19
        lever = half + platform.wheelbase / 2
        return np.array([[1, -1, -lever], [1, 1, lever], [1, 1, -lever], [1, -1, lever]])
    if platform.drive == "omni3":
        return np.array([[-math.sin(at), math.cos(at), half] for at in OMNI_WHEEL_ANGLES])
    if platform.drive == "ideal":
        return np.zeros((0, 3))
    return np.array([[1, 0, -half], [1, 0, half]])


def within_turning_radius(forward: Floats, turn: Floats, platform: Platform) -> Floats:
    """Turn less, never drive faster, to meet the minimum turning radius (thesis, 5.4)."""
    if not platform.min_turning_radius:
        return turn
    limit = np.abs(forward) / platform.min_turning_radius
    return np.clip(turn, -limit, limit)


def response(platform: Platform, step: float) -> float:
    """The fraction of a change in command that lagging wheels make in one step."""
    return 1 - math.exp(-step / max(platform.lag, TINY))


def grip(platform: Platform, step: float) -> tuple[float, float, float]:
    """For one step: the `response`, and the most m/s that a body can gain, and lose."""
    return response(platform, step), platform.acceleration * step, platform.braking * step


def next_velocity(velocity: Points, command: Points, platform: Platform, step: float) -> Points:
    """Each body's velocity one step on, under its lag and its acceleration and braking limits."""
    return _next_velocities(velocity, command, *grip(platform, step))


def velocity_after(
    velocity: Points, command: Points, response: float, gain: float, loss: float
) -> Points:
    """`next_velocity`, for one body in a kernel, from its `grip`."""
    change = (command - velocity) * response
    return velocity + capped(change, loss if dot(change, velocity) < 0 else gain)


@kernel
def _next_velocities(
    velocity: Points1, command: Points1, response: float, gain: float, loss: float
) -> Points:
    after = np.empty(len(velocity), np.complex128)
    for row in range(len(velocity)):
        after[row] = velocity_after(velocity[row], command[row], response, gain, loss)
    return after


def next_yaw_rate(rate: Floats, command: Floats, platform: Platform, step: float) -> Floats:
    """The same for its turn rate."""
    change, most = (command - rate) * response(platform, step), platform.turn_acceleration * step
    return rate + np.minimum(np.maximum(change, -most), most)
