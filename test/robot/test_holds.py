"""What holds a real robot still, and what disarms it."""

import numpy as np
import pytest
from support.real_robot import RealRobot

from swarm_pso.errors import UserError
from swarm_pso.geometry.poses import Pose
from swarm_pso.robot.events import Events
from swarm_pso.wire.peers import PoseMessage


@pytest.fixture
def ada(tmp_path):
    robot = RealRobot(tmp_path)
    robot.start()
    assert robot.moving
    return robot


def first_zero(robot, since):
    return next(at for at, twist in robot.commands if at >= since and not twist.linear[0])


def test_a_robot_sends_zeros_at_10_hz_until_it_is_started(tmp_path):
    robot = RealRobot(tmp_path)
    robot.run(2)
    times, twists = zip(*robot.commands, strict=True)
    assert np.diff(times).max() <= 0.1 + 1e-6 and len(times) < 30
    assert not any(twist.linear[0] or twist.angular[0] for twist in twists)
    assert robot.statuses[-1].problems == {} and len(robot.statuses) == 4


@pytest.mark.parametrize(("sensor", "timeout"), [("pose", 0.5), ("scan", 0.5), ("reading", 2.5)])
@pytest.mark.parametrize("phase", [0.1, 0.4, 0.7])
def test_a_silent_sensor_holds_the_robot_within_50_ms_of_its_timeout(ada, sensor, timeout, phase):
    ada.run(phase)
    last_message = ada._next_send - 0.0999
    ada.muted.add(sensor)
    ada.run(timeout + 0.3)
    assert 0 < first_zero(ada, last_message + 0.01) - (last_message + timeout) <= 0.05
    assert "is stale" in ada.core.problems()[sensor] and ada.armed
    ada.muted.clear()
    ada.run(0.7)
    assert ada.moving


def test_a_long_hold_disarms(ada):
    ada.muted.add("scan")
    ada.run(5.3)
    assert ada.armed
    ada.run(0.4)
    assert ada.statuses[-1].reason == "it was held for 5 s: /ada/scan is stale: over 0.5 s old"


def test_a_scan_with_old_stamps_or_no_range_holds_the_robot(ada):
    ada.scan_age = 0.6
    ada.run(0.2)
    assert "has stamps 0.6 s old" in ada.core.problems()["scan"] and not ada.moving
    ada.scan_age, ada.ranges = 0, np.full(360, np.nan)
    ada.run(0.2)
    assert "has no valid range" in ada.core.problems()["scan"] and not ada.moving


def test_a_stop_gives_zero_before_the_call_returns(ada):
    ada.supervisor.on_order("stop")
    assert not ada.moving and not ada.statuses[-1].armed
    ada.run(1)
    assert not ada.moving


def test_a_peers_status_passes_on_a_stop_and_shows_a_namesake(ada):
    bob = ada.statuses[-1].model_copy(update={"robot": "bob", "process": "other"})
    ada.supervisor.on_status(bob.model_dump_json())
    for text in ("{", "", bob.model_copy(update={"robot": "eve"}).model_dump_json()):
        ada.supervisor.on_status(text)
    ada.supervisor.on_status(ada.statuses[-1].model_dump_json())
    ada.run(0.1)
    assert ada.moving and ada.radio.screen.dropped == {"malformed": 2, "stranger": 1}
    ada.supervisor.on_status(bob.model_copy(update={"stops": {"a": []}}).model_dump_json())
    assert not ada.moving

    ada.start()
    ada.supervisor.on_status(bob.model_copy(update={"robot": "ada"}).model_dump_json())
    ada.run(0.05)
    assert ada.statuses[-1].reason == "two robots are named ada"
    ada.start()
    assert not ada.armed
    ada.run(2)
    ada.start()
    assert ada.moving


def test_a_peer_on_the_same_spot_holds_the_robot_for_a_while(ada):
    ada.odometry = Pose(0.8 + 0j, 0.0)
    ada.run(0.1)
    ada.radio.receive(PoseMessage("bob", 0.0, 1.1 + 0j, 0.0, 0j), ada.core.now)
    ada.run(0.05)
    assert not ada.moving
    ada.run(2.9)
    assert "bob claims the same spot" in ada.core.problems()["spot"]
    ada.run(0.1)
    assert not ada.core.problems()


def test_outside_the_geofence_a_robot_disarms_and_cannot_be_started(tmp_path):
    fence = {"controller": {"safety": {"geofence": [[-9, -9], [0.7, -9], [0.7, 9], [-9, 9]]}}}
    robot = RealRobot(tmp_path, scenario=fence)
    robot.start()
    robot.odometry = Pose(0.8 + 0j, 0.0)
    robot.run(0.15)
    assert robot.statuses[-1].reason == "it is outside the geofence, at (0.8, 0.0)"
    robot.start()
    assert not robot.armed and not robot.moving


def test_a_released_base_gets_two_seconds_of_zeros_and_then_nothing(tmp_path):
    robot = RealRobot(tmp_path, defaults={"command": {"release": True}})
    robot.start()
    robot.supervisor.on_order("stop")
    stopped = robot.steady
    robot.run(4)
    assert robot.commands[-1][0] - stopped == pytest.approx(2, abs=0.11) and not robot.moving


@pytest.mark.parametrize("jump", [-500, 500])
def test_when_the_clock_jumps_the_robot_starts_afresh(ada, jump):
    agent = ada.core.agent
    ada.clock_offset += jump
    ada.muted = {"pose", "scan", "reading"}
    ada.run(0.05)
    assert ada.warnings == [f"time jumped by {jump:+} s: the robot starts afresh"]
    assert ada.core.agent is not agent and ada.core.state is None and not ada.moving
    ada.muted.clear()
    ada.run(0.7)
    assert ada.moving


def test_simulated_time_may_race_but_not_stop_or_be_missing(tmp_path):
    robot = RealRobot(tmp_path, use_sim_time=True)
    robot.start()
    robot.clock_offset += 2
    robot.run(0.7)
    assert robot.moving and not robot.warnings
    robot.paused_at = robot.core.now
    robot.run(1.1)
    assert "/clock has stopped" in robot.core.problems()["clock"] and not robot.moving
    robot.paused_at = 0.0
    robot.run(0.1)
    assert "no /clock comes" in robot.core.problems()["clock"]


def test_each_start_makes_a_new_agent_with_the_settings_in_force(tmp_path):
    robot = RealRobot(tmp_path, scenario={"controller": {"guidance": "pso", "motion": "dvc"}})
    settings = robot.core.change_settings({"dvc.peer_share": 0.5})["dvc"]
    assert settings == {"peer_share": 0.5, "cap_speed": False, "in_turn": False}
    with pytest.raises(UserError, match="peer_share"):
        robot.core.change_settings({"dvc.peer_share": 7})
    agent = robot.core.agent
    robot.start()
    assert robot.core.agent is not agent and robot.core.agent.motion.settings.peer_share == 0.5


def test_a_misspelt_event_fails():
    with pytest.raises(AttributeError):
        Events().armd.emit(True)
    with pytest.raises(AttributeError):
        Events().armd = None


def test_a_held_button_adds_no_statuses_and_is_passed_on_anew_once_a_peer_is_armed(ada):
    def hold_the_button():
        count = len(ada.statuses)
        for _ in range(100):
            ada.supervisor.on_order('{"do": "stop", "id": "button"}')
            ada.supervisor.on_status(bob.model_dump_json())
        return len(ada.statuses) - count, len(ada.statuses[-1].stops)

    bob = ada.statuses[-1].model_copy(update={"robot": "bob", "process": "other"})
    ada.supervisor.on_status(bob.model_dump_json())
    assert hold_the_button() == (1, 1) and not ada.moving
    bob.ticket, bob.armed = "stopped", False
    assert hold_the_button() == (0, 1)
    bob.armed = True  # by a start that ada missed
    assert hold_the_button() == (1, 2)


def test_a_command_whose_data_grew_stale_while_it_was_made_is_not_sent(ada, monkeypatch):
    command = ada.core.agent.command

    def slow(*inputs, **options):
        ada.steady += 0.6
        return command(*inputs, **options)

    monkeypatch.setattr(ada.core.agent, "command", slow)
    ada.commands.clear()
    ada.run(0.11)
    assert ada.commands and not any(twist.linear[0] for _, twist in ada.commands)


@pytest.mark.parametrize("process", ["!", "~"])
def test_each_new_stop_from_any_peer_is_passed_on_at_once(tmp_path, process):
    robot, changes = RealRobot(tmp_path, robots={"abe": {"start": [0, 6]}}), []
    robot.core.events.armed.connect(changes.append)
    abe = robot.roster().latest("ada").model_copy(update={"robot": "abe", "process": process})
    count = len(robot.statuses)
    for stop in ("mm", "zz", "aa", "aa"):
        robot.supervisor.on_status(abe.model_copy(update={"stops": {stop: []}}).model_dump_json())
    assert [list(each.stops)[-1] for each in robot.statuses[count:]] == ["mm", "zz", "aa"]
    assert not changes and not robot.core.problems()


def test_a_beat_with_the_ticket_is_no_mark(tmp_path):
    robot = RealRobot(tmp_path)
    beat = robot.roster().mark_order([]).model_copy(update={"do": "beat"})
    robot.supervisor.on_order(beat.model_dump_json())
    assert not robot.roster().latest("ada").marked


def test_only_a_start_gives_broken_methods_another_try(tmp_path):
    robot, agents = RealRobot(tmp_path), []
    robot.core.methods.is_broken = lambda: True
    robot.core.events.new_agent.connect(agents.append)
    robot.muted.add("scan")
    for do, tries in (("stop", 0), ("start", 1)):
        order = robot.roster().start_order([]).model_copy(update={"do": do})
        robot.supervisor.on_order(order.model_dump_json())
        assert len(agents) == tries and not robot.statuses[-1].marked
