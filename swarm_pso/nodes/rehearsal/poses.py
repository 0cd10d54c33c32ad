"""What odometry, localisers and tf say of a simulated base."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from scipy.spatial.transform import Rotation

from swarm_pso.errors import UserError
from swarm_pso.geometry.geodesy import latitude_longitude
from swarm_pso.geometry.poses import Pose
from swarm_pso.geometry.transforms import Transform
from swarm_pso.nodes.common import messages, tf
from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.wire.tf import TF_MESSAGE

_ODOMETRY = "nav_msgs/msg/Odometry"
_FIX_RATE = 10.0  # Hz, of fixes that odometry bridges
_AMCL_MOVE, _AMCL_TURN = 0.25, 0.2  # metres and radians between two of its updates
_AMCL_LEAD = 1.0  # seconds by which it dates its transform ahead
_AMCL_RESTED = 300.0  # seconds for which the robot has stood still before the run
_AMCL_SIGMA = 0.2  # metres


def send_poses(base: Base) -> None:
    """Publish what the fleet file's `pose` names, and the sensors' mounts."""
    pose = base.member.pose
    if pose.type not in _FIXES:
        raise UserError(f"a rehearsal cannot simulate {base.name}'s pose of type {pose.type}.")
    if topic := pose.topic if pose.is_odometry else pose.odometry:
        frame = base.frame("odom")
        fill = partial(_fill_odometry, base, _odometry, frame)
        base.send("pose", _ODOMETRY, topic, base.hardware.pose_rate, fill)
    if not pose.is_odometry:
        _FIXES[pose.type](base)
    if base.hardware.tf_topic:
        _send_mounts(base, base.hardware.tf_topic)
        if pose.type == "tf" or (base.member.tf.publish and topic):
            _send_odometry_on_tf(base, base.hardware.tf_topic)


def _odometry(base: Base) -> Pose:
    """Since it was switched on. With no mark and no fixes, it must be in the shared frame."""
    if not base.member.pose.is_odometry:
        return base.switched_on.inverse().then(base.body.pose)
    return base.switched_on.inverse().then(base.believed) if base.member.start else base.believed


def _fix(base: Base) -> Pose:
    x, y, yaw = base.hardware.marker
    return base.believed.then(Pose(complex(x, y), yaw))


def _map_frame(base: Base) -> str:
    return base.named(base.member.tf.map_frame)


def _send_fixes(base: Base, kind: str, fill: Callable, qos: Any = None) -> None:
    """With odometry, the two fail apart."""
    pose, rate = base.member.pose, base.hardware.pose_rate
    part, rate = ("fix", min(rate, _FIX_RATE)) if pose.odometry else ("pose", rate)
    base.send(part, kind, pose.topic, rate, fill, qos)


def _put(message: Any, pose: Pose) -> None:
    message.position.x, message.position.y = float(pose.position.real), float(pose.position.imag)
    _put_yaw(message.orientation, pose.yaw)


def _put_yaw(quaternion: Any, yaw: float) -> None:
    quaternion.z, quaternion.w = math.sin(yaw / 2), math.cos(yaw / 2)


def _fill_odometry(base: Base, pose: Callable[[Base], Pose], frame: str, message: Any) -> None:
    _put(message.pose.pose, pose(base))
    message.header.frame_id, message.child_frame_id = frame, base.named(base.hardware.body_frame)
    messages.fill_twist(message.twist.twist, base.body.ground_velocity, base.body.yaw_rate)


def _global_filter(base: Base) -> None:
    _send_fixes(base, _ODOMETRY, partial(_fill_odometry, base, _fix, _map_frame(base)))


def _motion_capture(base: Base) -> None:
    def fill(message: Any) -> None:
        message.header = messages.header(base.now + base.hardware.pose_clock, _map_frame(base))
        _put(message.pose, _fix(base))

    _send_fixes(base, "geometry_msgs/msg/PoseStamped", fill)


def _localiser(base: Base) -> None:
    told: Pose | None = None

    def fill(message: Any) -> bool:
        nonlocal told
        fix, stamp = _fix(base), base.now
        if base.hardware.silent_at_rest and told is None:
            stamp = max(stamp - _AMCL_RESTED, 1e-3)
        elif base.hardware.silent_at_rest and told:
            moved = told.inverse().then(fix)
            if abs(moved.position) < _AMCL_MOVE and abs(moved.yaw) < _AMCL_TURN:
                return False
        message.header, told = messages.header(stamp, _map_frame(base)), fix
        _put(message.pose.pose, fix)
        message.pose.covariance[[0, 7]] = min(_AMCL_SIGMA, base.member.pose.max_sigma / 2) ** 2
        return True

    _send_fixes(base, "geometry_msgs/msg/PoseWithCovarianceStamped", fill, messages.LATCHED)


def _localiser_on_tf(base: Base) -> None:
    tf.tf_class()

    def fill(message: Any) -> None:
        origin = Transform.level(_fix(base).then(_odometry(base).inverse()))
        link = _map_frame(base), base.frame("odom"), origin
        message.transforms = tf.tf_message(base.now + _AMCL_LEAD, [link]).transforms

    _send_fixes(base, TF_MESSAGE, fill, tf.MOVING)


def _gnss(base: Base) -> None:
    datum, topic = base.fleet.datum, base.member.pose.heading
    assert datum and topic

    def fix(message: Any) -> None:
        message.latitude, message.longitude = latitude_longitude(_fix(base).position, datum)
        message.status.status = 0

    def heading(message: Any) -> None:
        _put_yaw(message.orientation, _fix(base).yaw)

    base.send("heading", "sensor_msgs/msg/Imu", topic, base.hardware.pose_rate, heading)
    _send_fixes(base, "sensor_msgs/msg/NavSatFix", fix)


_FIXES = {
    "Odometry": _global_filter,
    "PoseStamped": _motion_capture,
    "PoseWithCovarianceStamped": _localiser,
    "tf": _localiser_on_tf,
    "NavSatFix": _gnss,
}


def _send_mounts(base: Base, topic: str) -> None:
    body, links = base.named(base.hardware.body_frame), []
    for scanner in base.hardware.scanners.values():  # each through a bracket, as in a URDF
        frame, (x, y, z, *angles) = base.frame(scanner.frame), scanner.mount
        turn = tuple(Rotation.from_euler("xyz", angles).as_quat())
        links.append((body, f"{frame}_mount", Transform((x, y, z))))
        links.append((f"{frame}_mount", frame, Transform(rotation=turn)))
    static = base.fleet.topic(base.name, f"{topic}_static")
    base.node.create_publisher(tf.tf_class(), static, tf.STATIC).publish(tf.tf_message(0, links))


def _send_odometry_on_tf(base: Base, topic: str) -> None:
    frames = base.frame("odom"), base.named(base.hardware.body_frame)

    def fill(message: Any) -> None:
        link = *frames, Transform.level(_odometry(base))
        message.transforms = tf.tf_message(base.now, [link]).transforms

    base.send("pose", TF_MESSAGE, topic, base.hardware.pose_rate, fill, tf.MOVING)
