"""The ways in which bases take commands."""

import math
from functools import partial
from typing import Any

import numpy as np

from swarm_pso.nodes.common import messages
from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.robot.autopilot import STATE_TYPE
from swarm_pso.wire.poses import seconds

_OLDEST_STAMP = 2.0  # seconds; ros2_control drops a command that is older than its time-out
_BODY_FRAMES, _MAP_FRAMES = (8, 9), (1, 7)  # MAVLink's
_POSITION, _VELOCITY, _ACCELERATION, _YAW, _YAW_RATE = 0x7, 0x38, 0x1C0, 0x400, 0x800


def take_commands(base: Base) -> None:
    """Subscribe as the fleet file's `command` says."""
    command = base.member.command
    if command.type == "thrusters":
        for side, topic in enumerate(command.topics):
            base.listen("std_msgs/msg/Float64", topic, partial(_thrust, base, side))
    elif command.type == "wheels":
        base.listen("std_msgs/msg/Float64MultiArray", command.topic, partial(_wheels, base))
    elif command.type == "mavros":
        topic = f"{command.topic}/setpoint_raw/local"
        base.listen("mavros_msgs/msg/PositionTarget", topic, partial(_target, base))
        topic, state = f"{command.topic}/state", partial(_state, base)
        base.send("autopilot", STATE_TYPE, topic, 1, state, messages.LATCHED, falls_silent=False)
    else:
        stamped = base.hardware.stamped if command.type == "auto" else command.type != "Twist"
        kind = "geometry_msgs/msg/Twist" + "Stamped" * stamped
        base.listen(kind, command.topic, partial(_twist, base))


def _twist(base: Base, message: Any) -> None:
    if hasattr(message, "header"):
        if base.now - seconds(message.header.stamp) > _OLDEST_STAMP:
            base.refused += 1
            return
        message = message.twist
    base.obey((message.linear.x, message.linear.y, message.angular.z))


def _wheels(base: Base, message: Any) -> None:
    if len(message.data) == len(base.hardware.wheels[0]):
        base.obey(np.array(base.hardware.wheels) @ message.data)


def _thrust(base: Base, side: int, message: Any) -> None:
    thrusts = base.command.copy()
    thrusts[side] = message.data
    base.obey(thrusts)


def _state(base: Base, message: Any) -> None:
    message.connected = message.armed = True
    message.mode = "MANUAL" if "autopilot" in base.failed else "GUIDED"


def _target(base: Base, message: Any) -> None:
    """As ArduPilot's rover: the speed is the vector's length, astern if its NED x is negative."""
    ignored, frame, velocity = message.type_mask, message.coordinate_frame, message.velocity
    unused = all(ignored & part for part in (_POSITION, _ACCELERATION, _YAW))
    if unused and not ignored & (_VELOCITY | _YAW_RATE) and frame in _BODY_FRAMES + _MAP_FRAMES:
        first = velocity.x if frame in _BODY_FRAMES else velocity.y
        speed = math.hypot(velocity.x, velocity.y)
        base.obey((-speed if first < 0 else speed, 0, message.yaw_rate))
