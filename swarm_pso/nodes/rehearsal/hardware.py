"""A robot as it truly is, with its drivers. `hardware_of` takes a fleet file at its word."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_pso.robot.actuators import Actuators
from swarm_pso.scenario.fleet import LidarInput, Member
from swarm_pso.types import Twist
from swarm_pso.wire.inputs.mounts import rotation_of, spatial

_PER_TIMEOUT = 3  # messages that a sensor sends within its time-out, at least
_CAMERA_SPAN = math.radians(87)
_FLOOR_BELOW_BAND = 0.05  # metres by which the floor lies under a cloud's `heights`, at least
_LOWEST_SENSOR = 0.1  # metres above the floor
_SURGE_DAMPING, _YAW_DAMPING = 0.05, 0.25  # 1/s: how a slow boat's speed and turn die away


@dataclass(frozen=True)
class Scanner:
    """A lidar, or a depth camera."""

    mount: tuple[float, ...] = (0, 0, 0.3, 0, 0, 0)
    """x, y, z, roll, pitch and yaw in the body frame."""
    frame: str = "laser"
    rate: float = 10  # Hz
    span: float = math.tau
    ranges: tuple[float, float] = (0.05, 25)
    no_return: float = math.inf
    is_camera: bool = False
    """Its cloud is in an optical frame: z ahead, and y down."""


@dataclass(frozen=True)
class Hull:
    """A boat's inertia and drag: each is for surge, then for yaw."""

    inertia: tuple[float, float]
    linear_drag: tuple[float, float]
    quadratic_drag: tuple[float, float]
    track: float


@dataclass(frozen=True)
class Hardware:
    """One kind of robot. In its frames, `{name}` is the robot's."""

    scanners: Mapping[str, Scanner] = field(default_factory=dict)
    """By topic, as in the fleet file."""
    tf_topic: str | None = None
    prefix: str = ""
    """Of the frames of its odometry and its sensors."""
    body_frame: str = "base_link"
    body_height: float = 0.0
    """Of that frame, above the ground."""
    pose_rate: float = 20
    pose_clock: float = 0.0
    """Seconds by which the clock of the fixes is ahead."""
    marker: tuple[float, float, float] = (0, 0, 0)
    """The pose on the body that the fixes give: a marker's, or the antenna's and the compass's."""
    silent_at_rest: bool = False
    """Its localiser latches a pose, and sends the next only once the robot has moved, like AMCL."""
    stamped: bool = True
    """The kind of twist that it takes, where the fleet file says `auto`."""
    best_effort: bool = False
    """For its poses; and for its commands, unless `command_qos` gives their quality of service."""
    command_qos: Any = None
    command_timeout: float = 0.5
    command_delay: float = 0.0
    hull: Hull | None = None
    wheels: tuple[tuple[float, ...], ...] = ()
    """The matrix from its array of wheel speeds to forward, left and turn."""


def hardware_of(member: Member, *, has_tf: bool) -> Hardware:
    """The robot that a fleet file's entry describes. Mounts that it leaves out go on tf."""
    pose, command = member.pose, member.command
    has_odometry = pose.is_odometry or pose.odometry
    body_frame = member.tf.base_frame or ("{name}/base_link" if has_odometry else "base_link")
    tf_topic = "/tf" if "{name}" in body_frame else "tf"
    scanners = {
        lidar.topic: _scanner(member, lidar, f"lidar_{place}", has_tf=has_tf)
        for place, lidar in enumerate(member.lidars)
    }
    heights = [_FLOOR_BELOW_BAND - lidar.heights[0] for lidar in member.lidars if lidar.heights]
    heights += [_LOWEST_SENSOR - scanner.mount[2] for scanner in scanners.values()]
    return Hardware(
        scanners,
        tf_topic=pose.topic if pose.type == "tf" else tf_topic if has_tf else None,
        prefix="{name}/",
        body_frame=body_frame,
        body_height=max([0.0, *heights]),
        pose_rate=max(Hardware.pose_rate, _PER_TIMEOUT / member.timeouts.pose),
        marker=pose.mount,
        hull=_hull(member) if command.type == "thrusters" else None,
        wheels=_wheels(member) if command.type == "wheels" else (),
    )


def _scanner(member: Member, lidar: LidarInput, frame: str, *, has_tf: bool) -> Scanner:
    platform = member.platform
    given = lidar.mount if lidar.has_mount or not has_tf else platform.lidar.mount
    x, y, z, roll, pitch, yaw = spatial(given)
    if len(given) != 6:
        z = platform.height
    if lidar.upside_down and math.cos(roll) * math.cos(pitch) > 0:
        roll += math.pi
    is_cloud = lidar.type == "PointCloud2"
    is_camera = is_cloud and bool(rotation_of(roll, pitch, yaw)[2, 1] < -0.5)
    usual_span = _CAMERA_SPAN if is_camera else math.radians(platform.lidar.field_of_view_deg)
    return Scanner(
        (x, y, z, roll, pitch, yaw),
        frame,
        rate=max(Scanner.rate, _PER_TIMEOUT / member.timeouts.scan),
        span=lidar.field_of_view or usual_span,
        ranges=(Scanner.ranges[0], platform.lidar.range + math.hypot(x, y)),
        no_return=0.0 if lidar.no_return == "free" else math.inf,
        is_camera=is_camera,
    )


def _hull(member: Member) -> Hull:
    """At its top speed, each side's drag is that side's `max_thrust`."""
    platform = member.platform
    drag = 2 * (member.command.max_thrust or 0) / platform.max_speed**2
    moment = platform.mass * (platform.length**2 + platform.width**2) / 12
    return Hull(
        (platform.mass, moment),
        (_SURGE_DAMPING * platform.mass, _YAW_DAMPING * moment),
        (drag, drag * (platform.track / 2) ** 3),
        platform.track,
    )


def _wheels(member: Member) -> tuple[tuple[float, ...], ...]:
    units = [Twist(np.array([linear]), np.array([turn])) for linear, turn in _UNIT_TWISTS]
    to_wheels = np.column_stack([Actuators(member).wheel_speeds(unit) for unit in units])
    return tuple(map(tuple, np.linalg.pinv(to_wheels)))


_UNIT_TWISTS = ((1 + 0j, 0.0), (1j, 0.0), (0j, 1.0))
