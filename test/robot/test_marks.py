"""A pose that jumps, and the order that tells a robot where it is."""

import json
import math
from types import SimpleNamespace

import pytest
from support.real_robot import RealRobot

from swarm_pso.cli.fleet import _print_status, _start
from swarm_pso.geometry.poses import Pose
from swarm_pso.robot import mark_note
from swarm_pso.wire.orders import read_order, read_status

PATIENT = {"timeouts": {"disarm": 100}}
START = [1, 2, 0.5]


def after_silence(robot, seconds, position=0j, yaw=0.0):
    robot.muted.add("pose")
    robot.run(seconds)
    robot.odometry = robot.odometry.then(Pose(position, yaw))
    robot.muted.clear()
    robot.run(0.7)


def drive_by_hand(robot, speed, turn_rate, seconds):
    robot.velocity, robot.yaw_rate = complex(speed), turn_rate
    for _ in range(round(seconds * 10)):
        robot.odometry = robot.odometry.then(Pose(complex(speed / 10), turn_rate / 10))
        robot.run(0.1)
    robot.velocity, robot.yaw_rate = 0j, 0.0
    robot.run(0.6)


@pytest.mark.parametrize(
    ("silence", "position", "yaw", "jump"),
    [
        (0, 8j, 0, "8.0 m"),
        (2.5, 7, 0, "7.0 m"),
        (30, 2, 0, "2.0 m"),
        (2.5, 0, -1.0, "57 degrees"),
        (2.5, 1.2, 0.3, None),
    ],
)
def test_a_jump_is_judged_by_what_was_commanded(tmp_path, silence, position, yaw, jump):
    ada = RealRobot(tmp_path, defaults=PATIENT)
    ada.start()
    after_silence(ada, silence, position, yaw)
    assert ada.statuses[-1].reason == (f"its pose jumped by {jump}" if jump else "")
    assert ada.moving == (not jump)


def test_a_fast_robot_may_drive_on_until_the_time_out_and_then_brake(tmp_path):
    ada = RealRobot(tmp_path, defaults={"limits": {"speed": 3}, "pose": {"max_jump": 0.1}})
    ada.start()
    ada.velocity = 2 + 0j
    ada.run(0.2)
    after_silence(ada, 3, 2 * 0.6 + 2**2 / (2 * ada.core.platform.braking))
    assert ada.armed


@pytest.mark.parametrize(("drift", "armed"), [(8, True), (25, False)])
def test_a_boat_may_drift_and_swing(tmp_path, drift, armed):
    boat = RealRobot(tmp_path, defaults=PATIENT | {"platform": "usv"})
    boat.start()
    after_silence(boat, 10, drift * 1j, 2.0)
    assert boat.armed == armed


def test_a_disarmed_robot_may_be_driven_by_joystick_but_its_base_may_not_restart(tmp_path):
    ada = RealRobot(tmp_path, defaults={"pose": {"max_jump": 0.1, "max_heading_jump": 0.05}})
    ada.run(0.2)
    drive_by_hand(ada, 3, 1.5, 1)
    ada.velocity = 1 + 0j
    ada.run(0.2)
    after_silence(ada, 3, 3)
    assert not ada.core.problems()
    ada.muted.add("pose")  # its power is cut while it moves
    ada.velocity = 0j
    after_silence(ada, 20, *ada.odometry.inverse())
    assert "so it is lost" in ada.core.problems()["mark"]


def test_a_jump_does_not_hide_in_a_jump_of_the_clock(tmp_path):
    ada = RealRobot(tmp_path)
    ada.start()
    ada.clock_offset += 500
    after_silence(ada, 0.2, 7)
    assert not ada.armed


def test_a_lost_robot_is_refused_until_it_is_marked(tmp_path):
    ada = RealRobot(tmp_path, robots={"ada": {"start": START}, "bob": {"start": [0, 9]}})
    ada.start()
    assert "it is armed" in ada.mark() and ada.moving
    after_silence(ada, 1, 7 - 3j, 2.0)
    ada.start()
    assert not ada.armed
    assert ada.mark() is None
    assert (*ada.statuses[-1].position, ada.statuses[-1].heading) == pytest.approx(START)
    ada.clock_offset += 500  # which must not bring the old origin back
    drive_by_hand(ada, 1, 0, 1)
    place = complex(*ada.statuses[-1].position)
    assert place == pytest.approx(complex(1 + math.cos(0.5), 2 + math.sin(0.5)))
    assert ada.mark() is None and ada.statuses[-1].position == pytest.approx(START[:2])
    ada.start()
    assert ada.moving


def test_with_a_shared_frame_a_jump_disarms_and_a_start_is_enough(tmp_path):
    ada = RealRobot(tmp_path, robots={"ada": {"start": None}})
    ada.start()
    after_silence(ada, 1, 7)
    assert not ada.armed and ada.mark()
    ada.start()
    assert ada.moving


def test_a_mark_needs_a_robot_at_rest_and_is_taken_once(tmp_path):
    ada = RealRobot(tmp_path)
    ada.yaw_rate = 0.3
    assert "not at rest" in ada.mark()
    ada.yaw_rate, ada.muted = 0.0, {"pose"}
    assert "/ada/odom is stale" in ada.mark()
    ada.muted.clear()
    roster = ada.roster()
    ada.supervisor.on_order(roster.mark_order([]).model_dump_json())
    ada.run(0.1)
    drive_by_hand(ada, 1, 0, 2)
    for order in (roster.mark_order([]), roster.start_order([])):
        ada.supervisor.on_order(order.model_dump_json())
        ada.run(0.6)
    assert ada.statuses[-1].position == pytest.approx((2, 0)) and not ada.armed


@pytest.mark.parametrize(("degrees", "refused"), [(8, False), (12, True), (-170, True)])
def test_a_robot_that_is_turned_on_its_mark_is_refused(tmp_path, degrees, refused):
    ada = RealRobot(tmp_path, robots={"ada": {"start": [0, 0, 3.1]}})
    ada.odometry = Pose(0.2j, math.radians(degrees))
    ada.start()
    assert ada.armed != refused
    if refused:
        assert f"turned by {abs(degrees)} degrees" in ada.statuses[-1].problems["mark"]
        ada.mark()
        ada.start()
    drive_by_hand(ada, 0, 0.5, 2)  # once it has started, it may turn where it likes
    ada.supervisor.on_order("stop")
    ada.start()
    assert ada.moving


def test_away_from_its_mark_before_the_first_start_is_a_warning(tmp_path, capsys):
    ada = RealRobot(tmp_path)
    ada.odometry = Pose(-2j, math.pi / 2)
    dispatcher = SimpleNamespace(roster=ada.roster(), deployment=ada.core.deployment)
    _print_status(dispatcher, ["ada"], as_json=False)
    shown = capsys.readouterr().out
    assert "heading 90 degrees" in shown and "warning: it believes that it is 2.0 m from" in shown

    def start(*_):
        ada.start()
        return {}

    runtime, fleet = SimpleNamespace(stopping=False), ada.core.fleet
    desk = SimpleNamespace(runtime=runtime, fleet=fleet, roster=ada.roster(), order=start)
    desk.stop_heard = False
    _start(desk, ["ada"], 1)
    assert "ada: warning: it believes that it is 2.0 m from" in capsys.readouterr().out
    assert ada.moving and not ada.statuses[-1].warnings


def test_the_messages_of_release_0_1_still_parse():
    status = {"robot": "ada", "process": "p", "digest": 1, "time": 0, "armed": False}
    status |= {"ticket": "t", "reason": "", "stops": {}, "problems": {}, "position": [0, 0]}
    assert read_status(json.dumps(status | {"peers": 0, "dropped": {}})).heading is None
    assert read_order('{"do": "start", "tickets": {"ada": "t"}}').tickets == {"ada": "t"}


@pytest.mark.parametrize("event", ["mark", "jump", "neither", "mark and reboot"])
def test_nodes_that_restart_after_a_mark_or_a_jump_wait_for_a_mark(tmp_path, monkeypatch, event):
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path))
    monkeypatch.setattr(mark_note, "_BOOT", boot := tmp_path / "boot")

    def nodes():
        robot = RealRobot(tmp_path)
        mark_note.keep_note(robot.core, robot.supervisor.marks)
        robot.run(0.5)
        return robot

    boot.write_text("one")
    ada = nodes()
    if event == "jump":
        ada.odometry = Pose(9 + 0j, 0.0)
        ada.run(0.5)
    elif "mark" in event:
        assert ada.mark() is None
    if "reboot" in event:
        boot.write_text("two")
    ada = nodes()
    ada.start()
    assert ada.armed == (event not in ("mark", "jump"))
    if not ada.armed:
        assert "restarted" in ada.statuses[-1].problems["mark"] and ada.mark() is None
        ada.start()
        assert ada.moving
