"""The scans and clouds of a simulated base."""

import array
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import PointField

from swarm_pso.errors import UserError
from swarm_pso.geometry.poses import Pose
from swarm_pso.geometry.sectors import centres
from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.nodes.rehearsal.hardware import Scanner
from swarm_pso.types import Floats
from swarm_pso.wire.inputs.mounts import rotation_of

_BEAMS = 360  # in a whole turn
_LIDAR_RINGS = np.radians(np.arange(-15, 16, 2))
_CAMERA_ROWS = np.radians(np.arange(-29, 30, 2))
_TALL = 2.0  # metres: the height of everything, unless the sensor is higher
_HEADROOM = 0.2  # metres by which everything then stands above the sensor


def send_scans(base: Base) -> None:
    """Publish each of the fleet file's `lidars`."""
    for lidar in base.member.lidars:
        if lidar.type not in _KINDS:
            raise UserError(
                f"a rehearsal cannot simulate {base.name}'s lidar of type {lidar.type}."
            )
        scanner = base.hardware.scanners[lidar.topic]
        kind, fill = f"sensor_msgs/msg/{lidar.type}", _KINDS[lidar.type](_Eye(base, scanner))
        base.send("scan", kind, lidar.topic, scanner.rate, fill, qos_profile_sensor_data)


class _Eye:
    """A sensor's level fan of beams, whose `angles` count from where it faces."""

    def __init__(self, base: Base, scanner: Scanner) -> None:
        self.base, self.scanner, self.frame = base, scanner, base.frame(scanner.frame)
        x, y, z, *angles = scanner.mount
        self.axes, self.height = rotation_of(*angles), z + base.hardware.body_height
        ahead, left, up = self.axes[:, 2 if scanner.is_camera else 0]
        self.mount, self.elevation = Pose(complex(x, y), math.atan2(left, ahead)), math.asin(up)
        self._kept = np.abs(centres(_BEAMS)) <= scanner.span / 2
        self.angles = centres(_BEAMS)[self._kept]

    def look(self) -> Floats:
        body = self.base.body
        eye = body.pose.then(self.mount)
        return body.scenery.ranges(body, eye, _BEAMS, self.scanner.ranges[1])[self._kept]

    def returned(self, ranges: Floats) -> Floats:
        nearest, farthest = self.scanner.ranges
        return np.where((ranges >= nearest) & (ranges <= farthest), ranges, self.scanner.no_return)


def _scan(eye: _Eye) -> Callable[[Any], None]:
    sense = 1 if eye.axes[2, 2] > 0 else -1

    def fill(message: Any) -> None:
        message.header.frame_id = eye.frame
        message.angle_min, message.angle_max = float(eye.angles[0]), float(eye.angles[-1])
        message.angle_increment = math.tau / _BEAMS
        message.range_min, message.range_max = map(float, eye.scanner.ranges)
        ranges = eye.returned(eye.look()[::sense])
        message.ranges = array.array("f", ranges.astype(np.float32).tobytes())

    return fill


def _cloud(eye: _Eye) -> Callable[[Any], None]:
    """Beams meet upright things and the floor. Water returns nothing."""
    rows = eye.elevation + (_CAMERA_ROWS if eye.scanner.is_camera else _LIDAR_RINGS)[:, None]
    level, up = np.cos(rows), np.sin(rows)
    flat = level * np.exp(1j * (eye.mount.yaw + eye.angles))
    beams = np.dstack([flat.real, flat.imag, up + 0 * flat.real]) @ eye.axes
    has_floor = eye.base.member.platform.drive != "thrusters"
    to_floor = np.where((up < 0) & has_floor, eye.height / np.maximum(-up, 1e-9), np.inf)
    top = max(_TALL, eye.height + _HEADROOM)
    names = ("x", "y", "z", "intensity")
    fields = [
        PointField(name=name, offset=4 * place, datatype=PointField.FLOAT32, count=1)
        for place, name in enumerate(names)
    ]

    def fill(message: Any) -> None:
        points = np.ones((*flat.shape, len(names)), np.float32)
        with np.errstate(invalid="ignore"):
            ranges = eye.look() / np.abs(level)
            heights = eye.height + ranges * up
            ranges = np.where((heights >= 0) & (heights <= top), ranges, to_floor)
            points[..., :3] = beams * eye.returned(ranges)[..., None]
        message.header.frame_id, message.fields = eye.frame, fields
        message.height, message.width = flat.shape
        message.row_step, message.point_step = points.strides[:2]
        message.data = array.array("B", points.tobytes())

    return fill


_KINDS = {"LaserScan": _scan, "PointCloud2": _cloud}
