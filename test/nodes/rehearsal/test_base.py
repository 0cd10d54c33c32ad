"""A base made from a fleet file's entry says what the robot's own inputs read back as the truth."""

import math
import time

import numpy as np
import pytest
import rclpy
from geometry_msgs.msg import PoseArray, PoseWithCovariance
from geometry_msgs.msg import Twist as TwistMessage
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Float64MultiArray, Int8
from support import wait_for
from support.rig import Rig, write_fleet

from swarm_pso.errors import UserError
from swarm_pso.geometry.poses import Pose
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.rehearsal.any_field import put_number
from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.nodes.rehearsal.body import Body
from swarm_pso.nodes.rehearsal.hardware import hardware_of
from swarm_pso.nodes.rehearsal.lidars import send_scans
from swarm_pso.nodes.rehearsal.poses import send_poses
from swarm_pso.nodes.rehearsal.scenery import Scenery
from swarm_pso.robot.actuators import Actuators
from swarm_pso.robot.readings import reading_of
from swarm_pso.scenario.fleet import ReadingInput
from swarm_pso.scenario.world import World
from swarm_pso.types import Twist
from swarm_pso.wire.inputs.base import ScanInput, input_kinds

pytestmark = pytest.mark.ros

START, PILLAR = Pose(1 + 1j, 1.0), 1.5 + 4j
WALL = {"polygon": [[5, -9], [6, -9], [6, 9], [5, 9]]}
WORLD = World(obstacles=[{"center": [PILLAR.real, PILLAR.imag], "radius": 0.3}, WALL])


@pytest.fixture
def node():
    context = rclpy.Context()
    context.init()
    node = rclpy.create_node("base", context=context, start_parameter_services=False)
    yield node
    node.destroy_node()
    context.shutdown()


def base_of(node, folder, start=START, **member):
    fleet = load_fleet(write_fleet(folder / "fleet.yaml", {"ada": member})).fleet
    member = fleet.robots["ada"]
    body = Body(start, member.platform, Scenery(WORLD))
    return Base(node, fleet, "ada", hardware_of(member, has_tf=False), body)


def drive(base, command, seconds):
    for _ in range(round(seconds / 0.05)):
        base.obey(command)
        now = time.monotonic()
        base.move(now, now + 0.05)


@pytest.mark.parametrize(
    "lidar",
    [
        {},
        {"mount": [0.3, -0.1, 2], "upside_down": True, "no_return": "free"},
        {"mount": [-0.2, 0.2, 0.3, 3.1416, 0, -1]},
        {"type": "PointCloud2", "mount": [0.1, 0, 0.1, 0, 0, 1], "heights": [-0.2, 0.6]},
        {"type": "PointCloud2", "mount": [0.3, 0, 0.4, -1.7, 0, -1.4]},  # a camera, looking down
    ],
)
def test_a_lidar_on_any_mount_shows_the_world_where_it_is(node, tmp_path, lidar):
    base = base_of(node, tmp_path, lidars=[lidar])
    send_scans(base)
    base.speak(1.0)
    (settings,), (sender,) = base.member.lidars, base.senders
    scan = input_kinds(ScanInput)[settings.type].read(
        sender.message, settings, base.member.platform
    )
    hit = np.isfinite(scan.ranges[0])
    seen = (scan.origin + scan.ranges[0, hit] * scan.directions[hit]) * np.exp(1j * START.yaw)
    seen += START.position
    on_pillar, on_wall = np.abs(np.abs(seen - PILLAR) - 0.3) < 0.04, np.abs(seen.real - 5) < 0.1
    assert on_pillar.sum() > 5 and on_wall.sum() > 5 and (on_pillar | on_wall).all()
    assert np.isposinf(scan.ranges).any()


def test_two_sensors_on_one_topic_are_refused(node, tmp_path):
    base = base_of(node, tmp_path, pose={"type": "PoseStamped", "odometry": "scan"})
    send_scans(base)
    with pytest.raises(UserError, match="both ada's scan and its pose on /ada/scan"):
        send_poses(base)


def test_a_base_stops_at_a_wall_counts_one_contact_and_can_back_away(node, tmp_path):
    base = base_of(node, tmp_path, Pose(3 + 0j, 0))
    drive(base, (1, 0, 0), 5)
    assert (base.body.contacts, base.body.place) == (1, pytest.approx(4.5, abs=0.06))
    drive(base, (-1, 0, 0), 2)
    assert base.body.contacts == 1 and base.body.place.real < 3.5


def test_a_base_stops_by_itself_when_its_commands_do(node, tmp_path):
    base = base_of(node, tmp_path)
    drive(base, (0, 0, 1), 2)
    assert base.body.yaw_rate == pytest.approx(1, abs=0.01)
    for later in time.monotonic() + np.arange(0.6, 3, 0.05):
        base.move(later, later + 0.05)
    assert base.body.yaw_rate == pytest.approx(0, abs=0.01)


def test_a_base_on_an_overloaded_machine_still_takes_every_command(tmp_path):
    with Rig(tmp_path, {"ada": (0, 0, 0, 0.5)}) as rig:
        rig.base("ada", stamped=False, stall=0.5, depth=100)
        commands, ada = rig.publisher(TwistMessage, "/ada/cmd_vel"), rig["ada"]
        wait_for(lambda: commands.publish(TwistMessage()) or ada["commands"], "a first command")
        steps = rig.collect(LaserScan, "/ada/scan")
        count = ada["commands"]
        for _ in range(40):
            commands.publish(TwistMessage())
        wait_for(lambda: ada["commands"] >= count + 40, "the commands")
        assert len(steps) < 20  # not one command a step


def test_wheels_in_any_order_and_thrusts_give_the_twist_that_the_robot_meant(node, tmp_path):
    command = {"type": "wheels", "topic": "wheels", "wheels": ["rear", "left", "-right"]}
    base = base_of(node, tmp_path, platform="omnibot", command=command)
    speeds = Actuators(base.member).wheel_speeds(Twist(np.array([0.1 - 0.2j]), np.array([0.3])))
    assert np.array(base.hardware.wheels) @ speeds == pytest.approx([0.1, -0.2, 0.3])

    command = {"type": "thrusters", "max_thrust": 50}
    base = base_of(node, tmp_path, Pose(0j, math.pi), platform="usv", command=command)
    thrusts = Actuators(base.member).thrusts(Twist(np.array([1.5 + 0j]), np.zeros(1)), None)
    drive(base, (*thrusts, 0), 10)
    assert base.body.velocity == pytest.approx(1.5, rel=0.05)


@pytest.mark.parametrize(
    ("kind", "field", "read"),
    [
        (Int8, "data", -128),
        (Float64MultiArray, "data[2]", -300.5),
        (PoseWithCovariance, "covariance[7]", -300.5),
        (PoseArray, "poses[1].position.z", -300.5),
    ],
)
def test_a_reading_goes_into_any_field(kind, field, read):
    message = kind()
    assert put_number(message, field, -300.5)
    assert reading_of(message, ReadingInput(field=field))["value"][0] == read
    assert put_number(message, field, math.nan) == (kind is not Int8)
