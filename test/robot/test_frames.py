"""Poses from tf and from localisers, mounts from tf, and a robot's place on tf."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, LaserScan, NavSatFix
from support.real_robot import RealRobot
from support.rig import write_fleet
from support.transforms import link, set_pose, set_time

from swarm_pso.geometry.poses import Pose
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.robot.placement import map_links
from swarm_pso.robot.pose_sources import PoseSource
from swarm_pso.wire.inputs import laser_scan

LEFT = (0, 0, math.pi / 2)
AMCL = {"type": "PoseWithCovarianceStamped", "topic": "amcl_pose", "odometry": "odom"}


@pytest.fixture
def robot(tmp_path):
    def make(**keys):
        robots = {"ada": {"timeouts": {"pose": 0.5}} | keys}
        fleet = load_fleet(write_fleet(tmp_path / "fleet.yaml", robots, datum=[45, 10])).fleet
        source = PoseSource(fleet, "ada")
        return source, fleet.robots["ada"], {r: each.take for r, each in source.inputs.items()}

    return make


def posed(time, place, yaw=0.0, kind=Odometry, speed=0.0, frames=("odom", "base_link")):
    message = kind()
    set_time(message.header.stamp, time)
    set_pose(message.pose.pose, complex(place), yaw)
    if kind is Odometry:
        message.twist.twist.linear.x = speed
        message.header.frame_id, message.child_frame_id = frames
    return message


def test_a_pose_from_tf_follows_the_odometry_and_goes_stale_with_the_localiser(robot):
    source, _, take = robot(pose={"type": "tf"})
    assert source.inputs["fix"].topic == "/ada/tf"
    assert take["fix"](link("odom", "base_link", time=9.9), 9.9) is None
    assert "does not join the frame 'base_link' to 'map'" in source.problem(9.9)
    take["fix"](link("map", "odom", (5, 0, 0), LEFT, time=11), 9.9)  # AMCL dates it ahead
    for time in np.arange(10, 10.55, 0.1):
        state = take["fix"](link("odom", "base_link", (time - 10, 0, 0), time=time), time)
        assert take["fix"](link("bob/odom", "bob/base_link", time=time), time) is None
    assert (state.position[0], state.velocity[0]) == pytest.approx((5 + 0.5j, 1), abs=1e-6)
    assert source.problem(10.5) is None
    for time in np.arange(10.6, 11.7, 0.1):
        take["fix"](link("odom", "base_link", time=time), time)
    assert "/ada/tf is stale" in source.problem(11.6)


def test_on_a_shared_tree_the_odometry_names_the_robots_frame(robot):
    source, _, take = robot(pose={"type": "tf", "topic": "/tf", "odometry": "odom"})
    frames = ("ada/odom", "ada/base_footprint")
    source.frames.add_static("/tf_static", link("map", "ada/odom", (0, 3, 0)))
    take["odometry"](posed(10, 1, frames=frames), 10)
    take["fix"](link("map", "base_link", (9, 9, 0), time=10), 10)
    take["fix"](link(*frames, (1, 0, 0), time=10), 10)
    state = take["odometry"](posed(10.1, 1.1, speed=1.0, frames=frames), 10.1)
    assert (state.position[0], state.velocity[0]) == pytest.approx((1.1 + 3j, 1))


@pytest.mark.parametrize("odometry_first", [False, True])
def test_a_latched_fix_from_long_ago_serves_a_robot_at_rest(robot, odometry_first):
    source, _, take = robot(pose=AMCL)
    if odometry_first:
        take["odometry"](posed(999.9, 7), 999.9)
    take["fix"](posed(400, 2j, math.pi / 2, PoseWithCovarianceStamped), 1000)
    assert take["odometry"](posed(1000.1, 7), 1000.1).position[0] == pytest.approx(2j)
    assert take["odometry"](posed(1001, 8), 1001).position[0] == pytest.approx(3j)
    assert source.problem(1001) is None


@pytest.mark.parametrize("motion", [{"place": 7.5}, {"place": 7, "speed": 0.3}])
def test_it_does_not_serve_one_that_has_moved_until_the_next_fix(robot, motion):
    source, _, take = robot(pose=AMCL)
    take["odometry"](posed(999.9, 7), 999.9)
    take["fix"](posed(400, 2j, kind=PoseWithCovarianceStamped), 1000)
    assert take["odometry"](posed(1000.1, **motion), 1000.1) is None
    assert "may have moved since" in source.problem(1000.1)
    take["fix"](posed(1000.1, 3j, kind=PoseWithCovarianceStamped), 1000.2)
    assert take["odometry"](posed(1000.3, **motion), 1000.3).position[0] == pytest.approx(3j)
    assert source.problem(1000.3) is None


def test_a_global_odometry_is_a_fix_only_while_it_is_fresh_and_sure(robot):
    source, _, take = robot(pose={"type": "Odometry", "topic": "global", "odometry": "odom"})
    take["odometry"](posed(10, 1), 10)
    unsure = posed(10, 50)
    unsure.pose.covariance[0] = 9
    for useless in (posed(2, 50), unsure):
        take["fix"](useless, 10)
    assert take["odometry"](posed(10.1, 1), 10.1) is None
    assert "too unsure" in source.problem(10.1)
    take["fix"](posed(10.1, 20j), 10.1)
    assert take["odometry"](posed(10.2, 1.5), 10.2).position[0] == pytest.approx(0.5 + 20j)


def test_tf_gives_the_antennas_place_and_the_compasss_turn_unless_the_file_does(robot):
    pose = {"type": "NavSatFix", "topic": "fix", "heading": "imu"}
    fix, imu = NavSatFix(latitude=45.0, longitude=10.0), Imu()
    fix.header.frame_id, fix.status.status, imu.header.frame_id = "gps", 0, "imu"
    for given, expected in (({}, (-1j, -math.pi / 2)), ({"mount": [0, 0, 0]}, (0, 0))):
        source, _, take = robot(pose=pose | given)
        source.frames.add_static("/tf_static", link("base_link", "gps", (-1, 0, 1)))
        source.frames.add_static("/tf_static", link("base_link", "imu", angles=LEFT))
        take["heading"](imu, 1)
        state = take["fix"](fix, 1)
        assert (state.position[0], state.yaw[0]) == pytest.approx(expected, abs=1e-6)


def seen_at(source, member, frame="laser"):
    """Where the robot puts a return that is 2 m away, 1 rad round from the lidar's own x."""
    scan = LaserScan(ranges=[2.0], angle_min=1.0, angle_increment=0.1, range_max=9.0)
    lidar = source.frames.placed(member.lidars[0], frame)
    read = laser_scan.LaserScan.read(scan, lidar, member.platform)
    return read.origin + 2 * read.directions[0]


@pytest.mark.parametrize(
    ("lidar", "angles", "place", "angle"),
    [
        ({}, LEFT, 0.3, math.pi / 2 + 1),
        ({"mount": "tf"}, (math.pi, 0, 0.5), 0.3, -0.5),
        ({"mount": "tf"}, (0, math.pi, 0), 0.3, math.pi - 1),
        ({"mount": [0, 0, 0]}, LEFT, 0, 1),
    ],
)
def test_a_mount_comes_from_tf_unless_the_file_gives_it(robot, lidar, angles, place, angle):
    source, member, _ = robot(lidars=[lidar])
    for topic in source.frames.trees.keys() & {"/tf_static"}:
        source.frames.add_static(topic, link("ada/base_link", "bracket", (0.3, 0, 0.2)))
        source.frames.add_static(topic, link("bracket", "laser", angles=angles))
    assert seen_at(source, member) == pytest.approx(place + 2 * np.exp(1j * angle), abs=1e-6)


def test_the_robots_own_tree_comes_before_the_shared_one_and_outlasts_a_jump_in_time(robot):
    source, member, _ = robot()
    assert seen_at(source, member) == pytest.approx(2 * np.exp(1j))  # no tf: at the centre
    source.frames.add_static("/tf_static", link("base_link", "laser", (0.4, 0, 0)))
    source.frames.add_static("/ada/tf_static", link("base_link", "laser", (0.1, 0, 0)))
    source.reset()
    assert seen_at(source, member) == pytest.approx(0.1 + 2 * np.exp(1j))


@pytest.mark.parametrize(
    ("lidar", "mount", "expected"),
    [
        ({"mount": "tf"}, None, "which tf does not join to 'base_link'"),
        ({"type": "PointCloud2"}, None, "Start robot_state_publisher"),
        ({}, {"place": (30, 0, 0)}, "30 m from the body's centre"),
        ({}, {"angles": (0, 0.5, 0)}, "tilted by 29 degrees"),
    ],
)
def test_a_mount_that_is_missing_or_absurd_makes_the_scan_useless(robot, lidar, mount, expected):
    source, member, _ = robot(lidars=[lidar])
    if mount:
        source.frames.add_static("/ada/tf_static", link("base_link", "laser", **mount))
    with pytest.raises(ValueError, match=expected):
        seen_at(source, member)


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        (("ada/odom", "ada/base_footprint"), {"ada/odom": "/tf"}),
        (("ada_odom", "ada_base_link"), {"ada_odom": "/tf", "ada/base_link": "/tf"}),
        (("odom", "base_link"), {"odom": "/ada/tf", "ada/base_link": "/tf"}),
        (("adam/odom", "base_link"), {"adam/odom": "/ada/tf", "ada/base_link": "/tf"}),
        (("map", "base_link"), {"ada/base_link": "/tf"}),
    ],
)
def test_the_map_goes_above_the_odometry_and_gives_no_frame_two_parents(tmp_path, frames, expected):
    core = RealRobot(tmp_path, robots={"ada": {"start": [1, 1, 0.5]}}).core
    core.pose_source.inputs["odometry"].take(posed(10, 4, frames=frames), 10)
    links = map_links(core, Pose(9j, 0.0))
    assert {each.child: each.topic for each in links} == expected
    for each in links:
        assert each.pose == (Pose(9j, 0) if each.child == "ada/base_link" else Pose(1 + 1j, 0.5))


def test_a_localiser_keeps_the_link_from_the_map_to_itself(tmp_path):
    core = RealRobot(tmp_path, robots={"ada": {"start": None, "pose": AMCL}}).core
    assert [each.child for each in map_links(core, Pose(0j, 0.0))] == ["ada/base_link"]
