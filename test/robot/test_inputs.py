"""Poses, readings and peers' messages, as real message objects."""

import cmath
import math

import numpy as np
import pytest
from geometry_msgs.msg import PointStamped, PoseStamped, PoseWithCovarianceStamped
from hypothesis import given
from hypothesis import strategies as st
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, MagneticField, NavSatFix, PointCloud2, PointField, Range
from std_msgs.msg import Float64MultiArray
from support.rig import write_fleet
from support.transforms import set_pose, set_time

from swarm_pso.errors import UserError
from swarm_pso.geometry.geodesy import east_north
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.robot.inbox import Inbox
from swarm_pso.robot.pose_sources import PoseSource
from swarm_pso.robot.readings import check_field, reading_of
from swarm_pso.robot.screening import Screen, Track
from swarm_pso.scenario.fleet import ReadingInput
from swarm_pso.wire import inputs
from swarm_pso.wire.inputs import base
from swarm_pso.wire.peers import MAX_FIELDS, from_cloud

SUMMITS = load_fleet("summit")


def posed(kind, time, place, yaw=0.0):
    message = kind()
    set_time(message.header.stamp, time)
    set_pose(getattr(message.pose, "pose", message.pose), complex(place), yaw)
    return message


def test_a_degree_has_its_textbook_length():
    # At 45 degrees on WGS 84, a degree is 111,132 m of latitude and 78,847 m of longitude.
    assert east_north(45.001, 10, (45, 10)) == pytest.approx(111.132j, abs=1e-3)
    assert east_north(45, -179.9995, (45, 179.9995)) == pytest.approx(78.847, abs=1e-3)


def test_odometry_counts_from_the_start_pose():
    take = PoseSource(SUMMITS.fleet, "summit_c").inputs["odometry"].take
    state = take(posed(Odometry, 10, 3 + 1j, 0.5), 10)
    assert state.position[0] == pytest.approx(1 + 3j, abs=1e-4)
    assert state.yaw[0] == pytest.approx(2.0708)


def test_a_frozen_driver_goes_stale_though_its_messages_keep_coming():
    source = PoseSource(load_fleet("omnibot").fleet, "omni_1")
    for now in np.arange(10, 11, 0.1):
        source.inputs["fix"].take(posed(PoseStamped, 7, 0), now)
    assert "repeats one stamp" in source.problem(11)


def test_motion_capture_gives_a_body_frame_velocity_through_a_half_turn():
    source = PoseSource(load_fleet("omnibot").fleet, "omni_1")
    for time in np.arange(2.5, 3.2, 0.01):  # anticlockwise round a circle, facing outwards
        state = source.inputs["fix"].take(posed(PoseStamped, time, cmath.rect(2, time), time), time)
    assert state.velocity[0] == pytest.approx(2j, abs=0.01)
    assert state.yaw_rate[0] == pytest.approx(1)


def test_odometry_carries_a_late_fix_but_only_so_far():
    source = PoseSource(load_fleet("ros2_control").fleet, "mecanumbot")
    drive, fix = (source.inputs[role].take for role in ("odometry", "fix"))
    assert drive(posed(Odometry, 1, 0), 1) is None
    drive(posed(Odometry, 2, 1), 2)
    fix(posed(PoseWithCovarianceStamped, 1, 10, math.pi / 2), 2)
    assert drive(posed(Odometry, 60, 1.5), 60).position[0] == pytest.approx(10 + 1.5j)
    assert source.problem(60) is None
    unsure = posed(PoseWithCovarianceStamped, 60, 99)
    unsure.pose.covariance[0] = 4
    fix(unsure, 60)
    assert drive(posed(Odometry, 61, 4), 61).position[0] == pytest.approx(10 + 4j)
    assert "no fix on /mecanumbot/amcl_pose" in source.problem(61)


def test_gnss_needs_a_fix_and_a_heading():
    fleet = load_fleet("boat").fleet
    source = PoseSource(fleet, "boat_1")
    fix, imu = NavSatFix(latitude=fleet.datum[0], longitude=fleet.datum[1]), Imu()
    fix.status.status = 0
    assert source.inputs["fix"].take(fix, 1) is None
    assert "has no heading" in source.problem(1)
    imu.orientation.z = imu.orientation.w = math.sqrt(0.5)
    source.inputs["heading"].take(imu, 1)
    assert source.inputs["fix"].take(fix, 1).position[0] == pytest.approx(0.85j)  # it is aft
    fix.status.status = -1
    assert source.inputs["fix"].take(fix, 2) is None
    assert "has no fix" in source.problem(2)


def test_a_reading_comes_from_any_numeric_field():
    def value(message, field, scale=1):
        settings = ReadingInput(type="any/Type", field=field, scale=scale)
        check_field(type(message)(), settings)
        return reading_of(message, settings)["value"][0]

    magnetic = MagneticField(magnetic_field_covariance=np.arange(9.0))
    magnetic.magnetic_field.z = 3.0
    assert value(magnetic, "magnetic_field.z") == 3
    assert value(magnetic, "magnetic_field_covariance[4]") == 4
    assert value(Range(range=2.0), "range", -1) == -2
    assert math.isnan(value(Range(range=-math.inf), "range", -1))
    with pytest.raises(ValueError, match="past the end"):
        value(Float64MultiArray(data=[1.0]), "data[1]")
    with pytest.raises(UserError, match="Did you mean 'range'"):
        value(Range(), "rnage")
    with pytest.raises(UserError, match="is no number"):
        value(magnetic, "magnetic_field")


def test_a_peer_that_has_really_moved_is_believed_again_and_a_wild_one_is_not():
    track = Track(period=0.2, top_speed=1, max_jump=1)
    places = [0, 0.2, 50, -70, 90j, 0.4, 30, 30.1, 30.2, 30.3]
    verdicts = [track.jumps(place, 0.2 * step) for step, place in enumerate(places)]
    assert verdicts == [0, 0, 1, 1, 1, 0, 1, 1, 0, 0]


def test_new_field_names_without_end_take_no_more_room():
    inbox = Inbox(SUMMITS.scenarios["summit_a"], 0, [0.5] * 3)
    for batch in range(5):
        inbox.add_report(1, {f"f{batch}_{n}": np.ones(1) for n in range(1000)}, 0, 0)
    assert len(inbox.reports) == MAX_FIELDS
    inbox.keep_only({"value"})
    inbox.add_report(2, {"value": np.ones(1), "other": np.ones(1)}, 0, 0)
    assert {name: values[0, 1] for name, values in inbox.reports.items()} == {"value": 1}


FIELDS = st.builds(
    PointField,
    name=st.sampled_from(["robot", "fleet", "value", "at_x", "at_y", "best_x", "", "x"]),
    offset=st.sampled_from([0, 8, 16, 24, 2**32 - 1]),
    datatype=st.sampled_from([8, 8, 7, 1, 0, 255]),
    count=st.sampled_from([1, 1, 1, 0, 3, 2**32 - 1]),
)


@given(st.lists(FIELDS, max_size=5), st.sampled_from([32, 0, 1, 2**32 - 1]), st.binary(max_size=40))
def test_no_cloud_makes_the_screen_raise(fields, size, data):
    screen = Screen(SUMMITS, "summit_a")
    for payload in (data, data.ljust(32, b"\0")[:32]):
        message = from_cloud(PointCloud2(fields=fields, point_step=size, data=payload))
        assert message is None or not screen.accepts(message, 0)


NEW_INPUT = """
from swarm_pso.geometry.poses import Pose
from swarm_pso.wire.inputs.base import FixInput

class Beacon(FixInput):
    message_type = "geometry_msgs/msg/PointStamped"
    needs_heading = True

    @staticmethod
    def read(message, datum):
        return Pose(complex(message.point.x, message.point.y), 0.0), []
"""


def test_a_new_kind_of_input_is_one_file(tmp_path, monkeypatch):
    pose = {"type": "PointStamped", "topic": "uwb", "heading": "imu"}
    file = write_fleet(tmp_path / "fleet.yaml", {"ada": {"pose": pose}})
    with pytest.raises(UserError, match="type: unknown 'PointStamped'"):
        load_fleet(file)
    (tmp_path / "beacon.py").write_text(NEW_INPUT)
    monkeypatch.setattr(base, "_KINDS", dict(base._KINDS))
    monkeypatch.setattr(inputs, "__path__", [*inputs.__path__, str(tmp_path)])
    base._import_all.cache_clear()
    source = PoseSource(load_fleet(file).fleet, "ada")
    source.inputs["heading"].take(Imu(), 1)
    fix = PointStamped()
    fix.point.x = 4.0
    assert source.inputs["fix"].type == "geometry_msgs/msg/PointStamped"
    assert source.inputs["fix"].take(fix, 1).position[0] == 4
