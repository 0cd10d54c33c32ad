"""Whatever goes wrong, zero reaches the base. benchmarks/stopping.py measures how soon."""

import math
import os
import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Odometry
from support import children_of, command, is_running, moody_environment, wait_for
from support.rig import PATIENT, Desk, Rig, write_fleet

pytestmark = pytest.mark.ros

FENCE = {"controller": {"safety": {"geofence": [[-9, -9], [9, -9], [9, 9], [-9, 9]]}}}
ADA = {"ada": {"start": [0, 0, 0]}}


def pinned_robot(folder):
    """A robot on blocks never arrives, so it is driven for as long as it may be."""
    rig = Rig(folder, {"ada": (0, 0, 0, 0.5)})
    rig["ada"]["pinned"] = 1
    rig.base("ada")
    return rig


@pytest.fixture(scope="module")
def standing(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stopping")
    file = write_fleet(folder / "fleet.yaml", ADA, scenario=FENCE)
    with pinned_robot(folder) as rig:
        rig.robot(file, "ada")
        yield rig, Desk(rig, file), file


@pytest.fixture
def driving(standing):
    rig, desk, _ = standing
    desk.start("ada")
    rig.driven("ada")
    return standing


@pytest.mark.parametrize(
    ("knob", "check", "expected"),
    [
        ("mute_pose", "pose", "/ada/odom is stale"),
        ("mute_scan", "scan", "/ada/scan is stale"),
        ("blind", "scan", "/ada/scan has no valid range"),
        ("scan_lag", "scan", "/ada/scan has stamps"),
        ("mute_reading", "reading", "/ada/signal is stale"),
    ],
)
def test_a_failed_sensor_holds_the_robot_until_it_is_back(driving, knob, check, expected):
    rig, desk, _ = driving
    rig["ada"][knob] = 30
    try:
        desk.status("ada", lambda status: expected in status.problems.get(check, ""))
        rig.halted("ada")
    finally:
        rig["ada"][knob] = 0
    rig.driven("ada")


def test_diagnostics_name_what_holds_the_robot(driving):
    rig, _, _ = driving
    heard = rig.collect(DiagnosticArray, "/diagnostics")

    def last(level):
        return heard and heard[-1].status[0].level == level and heard[-1].status[0]

    assert wait_for(lambda: last(DiagnosticStatus.OK), "an OK").hardware_id == "ada"
    rig["ada"]["mute_scan"] = 1
    status = wait_for(lambda: last(DiagnosticStatus.ERROR), "an error")
    rig["ada"]["mute_scan"] = 0
    values = {each.key: each.value for each in status.values}
    assert "/ada/scan is stale" in status.message
    assert (values["armed"], values["geofence"]) == ("true", "ok")


def test_commands_are_cautious_and_stamped_afresh(driving):
    rig, _, _ = driving
    count = rig["ada"]["commands"]
    wait_for(lambda: rig["ada"]["commands"] > count + 30, "commands")
    assert 0.1 < rig["ada"]["top_effort"] <= 0.3 + 1e-9
    assert rig["ada"]["refused"] == 0


def test_any_text_is_a_stop_and_an_old_start_does_not_undo_it(standing):
    rig, desk, _ = standing
    old_start = desk.start("ada")
    rig.driven("ada")
    desk.say("HALT!")
    desk.status("ada", lambda status: not status.armed)
    for _ in range(3):
        desk.say(old_start)
        assert not desk.status("ada").armed
    rig.halted("ada")


def test_a_button_that_always_sends_one_id_works_each_time(standing):
    rig, desk, _ = standing
    for _ in range(2):
        desk.start("ada")
        rig.driven("ada")
        desk.say('{"do": "stop", "id": "button"}')
        desk.status("ada", lambda status: not status.armed)
        rig.halted("ada")


def test_braking_is_not_measured_while_the_nodes_drive_the_base(driving):
    rig, desk, file = driving
    result = rig.run("braking", file, "ada", "--drive")
    assert result.returncode == 1 and "ada's nodes are running" in result.stderr
    assert desk.status("ada").armed


def test_a_stop_goes_out_even_if_the_fleet_file_is_broken(driving):
    rig, desk, file = driving
    broken = file.with_name("broken.yaml")
    broken.write_text(file.read_text() + "\n\trobots: [")
    stopper = rig.spawn("stop", command("fleet", "stop", broken, "--timeout", 200))
    desk.status("ada", lambda status: not status.armed)
    stopper.send_signal(signal.SIGINT)
    assert stopper.wait(120) == 2
    assert "A stop went to every robot all the same" in rig.log("stop")


def test_odometry_that_comes_back_elsewhere_disarms_until_the_robot_is_marked(driving):
    rig, desk, file = driving
    rig["ada"]["mute_pose"] = 1
    desk.held("ada", "pose")  # over 2 s, in which the platform's top speed would cover 6 m
    rig["ada"]["pose_shift"], rig["ada"]["mute_pose"] = 7, 0
    assert "its pose jumped by 7.0 m" in desk.status("ada", lambda status: not status.armed).reason
    rig.halted("ada")
    assert "so it is lost" in desk.held("ada", "mark")
    result = rig.run("fleet", "mark", file, "--timeout", 100)
    assert (result.returncode, result.stdout) == (0, "ada: on its mark\n")
    assert desk.ready("ada").position == (0, 0)

    for degrees in (10, 20, 30):  # turned by a joystick
        rig["ada"]["yaw"] = math.radians(degrees)
        desk.status("ada", lambda status, d=degrees: round(math.degrees(status.heading)) == d)
    result = rig.run("doctor", file, "--listen", 3)
    assert "at (0.00, 0.00), heading 30 degrees" in result.stdout
    assert "FAULT   its odometry is turned by 30 degrees on its mark" in result.stdout
    rig["ada"]["pose_shift"] = rig["ada"]["yaw"] = 0
    desk.status("ada", lambda status: status.heading == 0)
    desk.mark("ada")


def test_outside_the_geofence_a_robot_stops_and_cannot_be_started(driving):
    rig, desk, file = driving
    for x in range(1, 11):  # pushed there, in steps that are no jump
        rig["ada"]["x"] = 0.95 * x
        desk.status("ada", lambda status, x=x: abs(status.position[0] - 0.95 * x) < 0.01)
    assert "outside the geofence" in desk.status("ada", lambda status: not status.armed).reason
    rig.halted("ada")
    result = rig.run("fleet", "start", file, "--timeout", 4)
    assert result.returncode == 1
    assert "ada did not confirm the start" in result.stderr
    rig.halted("ada")
    rig["ada"]["x"] = 0
    desk.status("ada", lambda status: "geofence" not in status.problems)
    desk.mark("ada")
    assert not desk.ready("ada").armed


def test_a_signal_leaves_zero_behind_and_the_restarted_robot_stays_still(tmp_path):
    file = write_fleet(tmp_path / "fleet.yaml", ADA)
    with pinned_robot(tmp_path) as rig:
        desk, old_start, old_process = Desk(rig, file), None, None
        for number in (signal.SIGINT, signal.SIGTERM):
            robot = rig.robot(file, "ada")
            desk.status("ada", lambda s, old=old_process: s.process != old and not s.problems)
            if old_start:
                desk.say(old_start)
                assert not desk.status("ada").armed
                rig.halted("ada")
            old_start, old_process = desk.start("ada"), desk.statuses["ada"].process
            rig.driven("ada")
            robot.send_signal(number)
            assert robot.wait(120) == 0
            rig.halted("ada", zeros=0)
        assert "Traceback" not in rig.log("ada")


def test_no_method_delays_a_stop_and_no_orphan_outlives_its_launcher(tmp_path, monkeypatch):
    for name, value in moody_environment(tmp_path).items():
        monkeypatch.setenv(name, value)
    scenario = {"controller": {"guidance": "pso", "motion": "moody"}}
    file, mood = write_fleet(tmp_path / "fleet.yaml", ADA, scenario=scenario), tmp_path / "mood"
    with pinned_robot(tmp_path) as rig:
        desk, launcher = Desk(rig, file), rig.under_ros2("ada", command("robot", file, "ada"))
        desk.start("ada")
        rig.driven("ada")
        mood.write_text("hold the GIL")  # for ever
        wait_for(mood.with_suffix(".began").exists, "the method to begin")
        mood.unlink()
        desk.say("stop")
        assert desk.status("ada", lambda status: not status.armed).reason.endswith("stopped it")
        rig.halted("ada")

        desk.held("ada", "methods")
        assert rig.run("fleet", "start", file, "--timeout", 100).returncode == 0
        rig.driven("ada")
        mood.write_text("raise")
        assert "no such luck" in desk.status("ada", lambda status: not status.armed).reason
        rig.halted("ada")
        mood.unlink()
        desk.start("ada", wait=False)
        rig.driven("ada")

        (robot,) = children_of(launcher.pid)
        (worker,) = children_of(robot)
        launcher.kill()
        try:
            wait_for(lambda: not is_running(robot) and not is_running(worker), "their end", 30)
        finally:
            if is_running(robot):
                os.kill(robot, signal.SIGTERM)
        rig.halted("ada", zeros=0)
        assert "ended with the process that launched it" in rig.log("ada")


def test_the_heartbeat_keeps_a_robot_armed_and_its_end_or_a_long_hold_disarms(tmp_path):
    timeouts = {"timeouts": PATIENT | {"disarm": 4}, "command": {"release": True}}
    file = write_fleet(tmp_path / "fleet.yaml", ADA, heartbeat=3, defaults=timeouts)
    with pinned_robot(tmp_path) as rig:
        rig.robot(file, "ada")
        desk = Desk(rig, file)

        def start():
            desk.ready("ada")
            operator = rig.spawn("start", command("fleet", "start", file, "--timeout", 100))
            rig.driven("ada")
            return operator

        def reason():
            return desk.status("ada", lambda status: not status.armed).reason

        operator, since = start(), desk.status("ada").time
        assert desk.status("ada", lambda status: status.time > since + 4).armed
        operator.kill()
        assert "heartbeat was lost" in reason()

        operator = start()
        operator.send_signal(signal.SIGINT)
        assert reason() == "the operator stopped it"
        assert operator.wait(120) == 0

        operator = start()
        rig["ada"]["mute_scan"] = 1
        assert "it was held for 4 s: /ada/scan is stale" in reason()
        operator.wait(120)  # with no robot armed, its work is done
        rig["ada"]["mute_scan"] = 0
        since = desk.ready("ada").time
        assert not desk.status("ada", lambda status: status.time > since + 3).armed
        count = rig["ada"]["commands"]
        desk.status("ada")
        assert (rig["ada"]["commands"], rig["ada"]["effort"]) == (count, 0)  # released


def test_each_node_runs_alone_and_a_stale_pso_vel_brakes(tmp_path):
    file = write_fleet(tmp_path / "fleet.yaml", ADA)
    with pinned_robot(tmp_path) as rig:
        names = ("check_pbest", "avoid_vectors", "pso_control", "mecanum_bridge")
        nodes = {name: rig.node(name, "/ada", "-p", f"fleet:={file}") for name in names}
        desk, shared = Desk(rig, file), rig.collect(Odometry, "/all_pos")
        rig["ada"]["pose_shift"] = 5
        wait_for(lambda: shared and shared[-1].pose.pose.position.x == 5, "check_pbest's pose")
        desk.status("ada", lambda status: status.position == (5, 0))
        desk.mark("ada")
        wait_for(lambda: shared[-1].pose.pose.position.x == 0, "the mark to reach check_pbest")
        desk.start("ada")
        rig.driven("ada")
        for do, obeyed in (("hold", rig.halted), ("resume", rig.driven)):
            desk.order(do, "ada")
            obeyed("ada")
        nodes["pso_control"].kill()
        assert "pso_vel is stale" in desk.held("ada", "pso_vel")
        rig.halted("ada")
        nodes["avoid_vectors"].kill()
        assert "avoid_agents is stale" in desk.held("ada", "avoid_agents")
        assert rig.node("diff_drive_bridge", "/ada", "-p", f"fleet:={file}").wait(120) == 2
        assert "Run mecanum_bridge" in rig.log("diff_drive_bridge")
