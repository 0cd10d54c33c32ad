"""tf's messages without tf2_msgs, whose one type is a list of `TransformStamped`."""

import math
from types import SimpleNamespace

from geometry_msgs.msg import Quaternion, TransformStamped, Vector3
from scipy.spatial.transform import Rotation


def link(parent, child, place=(0, 0, 0), angles=(0, 0, 0), time=0):
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id = parent
    set_time(message.header.stamp, time)
    turn = Rotation.from_euler("xyz", angles).as_quat()
    message.transform.translation = Vector3(**dict(zip("xyz", map(float, place), strict=True)))
    message.transform.rotation = Quaternion(**dict(zip("xyzw", turn, strict=True)))
    return SimpleNamespace(transforms=[message])


def set_time(stamp, seconds):
    stamp.sec, stamp.nanosec = int(seconds), int(seconds % 1 * 1e9)


def set_pose(pose, place, yaw):
    pose.position.x, pose.position.y = place.real, place.imag
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
