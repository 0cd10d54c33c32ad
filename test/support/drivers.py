"""Real robots, as their drivers' sources describe them. Nothing here is read from our examples."""

import math
from typing import NamedTuple

from swarm_pso.nodes.rehearsal.hardware import Hardware, Hull, Scanner

PI = math.pi


class Driver(NamedTuple):
    hardware: Hardware
    topics: dict[str, str]
    """Its poses, scans and commands, with their types. Either twist is `Twist*`."""


# robotnik_simulation. It does not hold the URDFs, so the mounts are estimates.
_ROBOTNIK = {"tf_topic": "/tf", "prefix": "{name}_", "body_frame": "{name}_base_footprint"}
_ROBOTNIK_TOPICS = {
    "robotnik_base_control/odom": "Odometry",
    "robotnik_base_control/cmd_vel_unstamped": "Twist",
}
_STEEL = {
    "front_laser/scan": Scanner((0.36, -0.28, 0.3, PI, 0, -PI / 4), "front_laser", span=1.5 * PI),
    "rear_laser/scan": Scanner((-0.36, 0.28, 0.3, PI, 0, 0.75 * PI), "rear_laser", span=1.5 * PI),
}
_SKID = {"top_lidar/points": Scanner((0, 0, 0.6, 0, 0, 0), "top_lidar", ranges=(0.2, 100))}
_VRX_LIDAR = "sensors/lidars/lidar_wamv_sensor/points"
# clearpath_common. The mounts are each owner's own.
_JACKAL = {
    "sensors/lidar3d_0/points": Scanner(
        (0.12, 0, 0.32, 0, 0, 0), "lidar3d_0_laser", ranges=(0.4, 100), no_return=math.nan
    ),
    "sensors/camera_0/points": Scanner(
        (0.24, 0, 0.22, -PI / 2 - 0.1, 0, -PI / 2),
        "camera_0_depth_optical_frame",
        span=math.radians(87),
        ranges=(0.2, 10),
        no_return=0.0,
        is_camera=True,
    ),
    "sensors/lidar2d_0/scan": Scanner((0.12, 0, 0.23, 0, 0, 0), "lidar2d_0_laser", span=1.5 * PI),
}
_SCAN = {"scan": Scanner((0.2, 0, 0.3, 0, 0, 0))}
_THIRD = 0.03 / 3  # of an omnibot's wheel radius

DRIVERS = {
    "summit_steel": Driver(
        Hardware(_STEEL, command_timeout=2, **_ROBOTNIK),
        _ROBOTNIK_TOPICS | dict.fromkeys(_STEEL, "LaserScan"),
    ),
    "summit": Driver(
        Hardware(_SKID, command_timeout=2, **_ROBOTNIK),
        _ROBOTNIK_TOPICS | dict.fromkeys(_SKID, "PointCloud2"),
    ),
    # ros2_controllers
    "diff_drive": Driver(
        Hardware(_SCAN, prefix="{name}/", body_frame="{name}/base_link"),
        {
            "diff_drive_controller/odom": "Odometry",
            "diff_drive_controller/cmd_vel": "TwistStamped",
            "scan": "LaserScan",
        },
    ),
    "mecanum": Driver(
        Hardware(_SCAN, best_effort=True, silent_at_rest=True),
        {
            "mecanum_drive_controller/odometry": "Odometry",
            "mecanum_drive_controller/reference": "TwistStamped",
            "amcl_pose": "PoseWithCovarianceStamped",
            "scan": "LaserScan",
        },
    ),
    "omni_wheel_drive": Driver(
        Hardware(pose_clock=-86_400),
        {
            "omni_wheel_drive_controller/cmd_vel": "TwistStamped",
            "/mocap/{name}/pose": "PoseStamped",
        },
    ),
    "forward_command": Driver(  # rear, left and reversed right wheels; an LDROBOT, upside down
        Hardware(
            {"scan": Scanner((0, 0, 0.15, PI, 0, PI), no_return=math.nan)},
            command_timeout=math.inf,
            wheels=(
                (0, -0.03 / 3**0.5, -0.03 / 3**0.5),
                (-2 * _THIRD, _THIRD, -_THIRD),
                (_THIRD / 0.15, _THIRD / 0.15, -_THIRD / 0.15),
            ),
        ),
        {},
    ),
    "small_boat": Driver(
        Hardware(
            _SCAN,
            marker=(-0.85, 0, 0),
            command_timeout=math.inf,
            hull=Hull((60, 15), (3, 4), (25, 0), track=0.7),
        ),
        {},
    ),
    # vrx_urdf
    "wamv": Driver(
        Hardware(
            {_VRX_LIDAR: Scanner((0.7, 0, 1.8, 0, 0, 0), ranges=(0.1, 130))},
            marker=(-0.85, 0, 0),
            command_timeout=math.inf,
            hull=Hull((180, 446), (100, 800), (150, 800), track=2.054),
        ),
        {
            "sensors/gps/gps/fix": "NavSatFix",
            "sensors/imu/imu/data": "Imu",
            _VRX_LIDAR: "PointCloud2",
            "thrusters/left/thrust": "Float64",
            "thrusters/right/thrust": "Float64",
        },
    ),
    # turtlebot3_node, turtlebot3_description and hls_lfcd_lds_driver
    "turtlebot3": Driver(
        Hardware(
            {
                "scan": Scanner(
                    (-0.032, 0, 0.182, 0, 0, 0), "base_scan", 5, ranges=(0.12, 3.5), no_return=0.0
                )
            },
            tf_topic="/tf",
            prefix="{name}/",
            body_frame="{name}/base_footprint",
            command_timeout=math.inf,
        ),
        {"odom": "Odometry", "scan": "LaserScan", "cmd_vel": "Twist*"},
    ),
    # turtlebot4_description, turtlebot4_navigation and irobot_create_control, on Humble
    "turtlebot4": Driver(
        Hardware(
            {"scan": Scanner((-0.04, 0, 0.19, 0, 0, PI / 2), "rplidar_link", 7, ranges=(0.15, 12))},
            tf_topic="tf",
            stamped=False,
            best_effort=True,
        ),
        {"odom": "Odometry", "tf": "TFMessage", "scan": "LaserScan", "cmd_vel": "Twist*"},
    ),
    "jackal": Driver(
        Hardware(_JACKAL, tf_topic="tf", body_height=0.0655, stamped=False),
        {"platform/odom/filtered": "Odometry", "odometry/global": "Odometry", "cmd_vel": "Twist*"}
        | {topic: "LaserScan" if topic.endswith("scan") else "PointCloud2" for topic in _JACKAL},
    ),
    # MAVROS's plugins, and ArduPilot's guided mode
    "mavros": Driver(
        Hardware(pose_rate=5, best_effort=True, command_timeout=3),
        {
            "mavros/global_position/global": "NavSatFix",
            "mavros/imu/data": "Imu",
            "mavros/state": "State",
            "mavros/setpoint_raw/local": "PositionTarget",
        },
    ),
}

EXAMPLES = {  # each shipped fleet's robots
    "summit": {"summit_a": "summit_steel", "summit_b": "summit_steel", "summit_c": "summit"},
    "ros2_control": {"diffbot": "diff_drive", "mecanumbot": "mecanum"},
    "omnibot": dict.fromkeys(("omni_1", "omni_2", "omni_3"), "omni_wheel_drive"),
    "boat": dict.fromkeys(("boat_1", "boat_2"), "wamv"),
    "turtlebot3": dict.fromkeys(("tb3_1", "tb3_2", "tb3_3"), "turtlebot3"),
    "turtlebot4": dict.fromkeys(("tb4_1", "tb4_2"), "turtlebot4"),
    "jackal": dict.fromkeys(("j100_0001", "j100_0002"), "jackal"),
    "blueboat": dict.fromkeys(("blueboat_1", "blueboat_2"), "mavros"),
}
