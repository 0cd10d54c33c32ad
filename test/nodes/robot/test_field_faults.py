"""Mistakes that people make when they wire ROS 2 nodes to a robot."""

import array
import json
import math
import signal

import numpy as np
import pytest
from geometry_msgs.msg import TwistStamped
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import LaserScan, PointCloud2
from support import wait_for
from support.rig import Desk, Rig, write_fleet

from swarm_pso.geometry.sectors import sector_of
from swarm_pso.resources import share_folder
from swarm_pso.wire.clouds import unpack_record, unpack_surroundings

pytestmark = pytest.mark.ros

ADA = {"ada": {"start": [0, 0, 0]}}
BODY = {"ada": (0, 0, 0, 0.5)}


def test_the_kind_of_twist_follows_the_base_even_when_the_base_changes(tmp_path):
    file = write_fleet(tmp_path / "fleet.yaml", ADA)
    with Rig(tmp_path, BODY) as rig:
        rig["ada"]["pinned"] = 1
        rig.robot(file, "ada")
        desk = Desk(rig, file)
        for stamped in (False, True):
            assert "nothing subscribes to /ada/cmd_vel" in desk.held("ada", "base")
            rig["ada"]["effort"] = 0
            base = rig.base("ada", stamped=stamped)  # its odometry and scans are best-effort
            desk.start("ada")
            rig.driven("ada")
            base.send_signal(signal.SIGINT)
            base.wait(120)


def test_the_robot_and_the_doctor_name_each_fault_in_the_wiring(tmp_path):
    robots = {
        "ada": {"start": [0, 0], "command": {"type": "Twist"}, "lidars": [{"topic": "scans"}]},
        "bob": {"pose": {"type": "PoseStamped"}, "timeouts": {"scan": 0.5}},
    }
    file = write_fleet(tmp_path / "fleet.yaml", robots, use_sim_time=False)
    with Rig(tmp_path, BODY | {"bob": (0, 3, 0, 0.5)}) as rig:
        rig["ada"]["clock_offset"] = -100
        rig.base("ada", stamped=True)
        rig.base("bob", latched=True, scan_rate=1.25)
        rig.robot(file, "ada")
        desk = Desk(rig, file)
        mismatch = "the base wants geometry_msgs/msg/TwistStamped on /ada/cmd_vel"
        desk.status("ada", lambda status: mismatch in status.problems.get("base", ""))
        wait_for(lambda: rig["bob"]["scan_sent"], "bob's base")
        result = rig.run("doctor", file, "--listen", 10)
    assert result.returncode == 1
    for message in (
        f"FAULT   {mismatch}, and would get geometry_msgs/msg/Twist. Set `command.type: TwistSt",
        "FAULT   nothing publishes /ada/scans. Start its driver, or fix `lidars.0.topic`. "
        "Did you mean /ada/scan?",
        "FAULT   /ada/odom is stamped 100.",
        "FAULT   /bob/odom carries nav_msgs/msg/Odometry, not geometry_msgs/msg/PoseStamped.",
        "Hz, which is slow. Raise it to 4 Hz",
        "warning /bob/scan is in the frame 'laser', which tf does not place on the body.",
        "FAULT   /bob/base cannot hear /bob/cmd_vel: Volatile publisher and transient local",
        "warning its nodes do not run",
    ):
        assert message in result.stdout


def test_simulated_time_that_is_missing_stops_or_jumps_back(tmp_path):
    file = write_fleet(tmp_path / "fleet.yaml", ADA, use_sim_time=True)
    with Rig(tmp_path, BODY) as rig:
        ada = rig["ada"]
        ada["pinned"], ada["mute_clock"], ada["clock_offset"] = 1, 1, 1000
        rig.base("ada", clock=True)
        rig.robot(file, "ada")
        desk, calls = Desk(rig, file), rig.collect(PointCloud2, "/ada/trace")
        wait_for(lambda: "use_sim_time is set, and no /clock comes" in rig.log("ada"), "a warning")
        ada["mute_clock"] = 0
        desk.start("ada")
        rig.driven("ada")

        ada["mute_clock"] = 1
        assert "/clock has stopped" in desk.held("ada", "clock")
        rig.halted("ada")
        ada["clock_offset"], ada["mute_clock"] = 0, 0
        desk.status("ada", lambda status: status.time < 900 and not status.problems)
        rig.driven("ada")
        wait_for(lambda: calls[-1].header.stamp.sec < 900, "a call after the jump")
    assert "the robot starts afresh" in rig.log("ada")
    epochs = {}
    for record in map(unpack_record, calls):
        epochs.setdefault(record["epoch"][0], []).append(record["state.time"][0])
    assert len(epochs) >= 2
    assert all(times == sorted(times) for times in epochs.values())  # no agent saw a negative Δt


def test_a_robot_with_no_fleet_file_starts_armed_and_only_on_simulated_time(tmp_path):
    with Rig(tmp_path, {"robot_0": (0, 0, 0, 0.5)}) as rig:
        assert rig.node("robot", "/robot_0").wait(120) == 2
        assert "runs only on simulated time" in rig.log("robot")
        rig.base("robot_0", clock=True, record=True, stamped=False)
        rig.node("robot", "/robot_0", "-p", "use_sim_time:=true")
        wait_for(lambda: rig["robot_0"]["top_effort"] > 1, "more than a cautious speed")


def test_parameters_as_people_write_them(tmp_path):
    file = write_fleet(tmp_path / "fleet.yaml", ADA, scenario={"source": {"kind": "field"}})
    mine = tmp_path / "mine.yaml"
    mine.write_text(
        "/**:\n  ros__parameters:\n"
        "    controller: {timestep: 2, guidance: behaviours, safety: {delay: 1e-3}}\n"
        "    comms: {silence: 1e1}\n"
        "    methods: {behaviours: {destination: [3, 4]}}\n"
        "pso_control:\n  ros__parameters:\n    controller: {beta: 0.5}\n"
    )
    example = share_folder() / "config" / "params" / "robot.yaml"
    with Rig(tmp_path, BODY) as rig:
        rig.robot(file, "ada", "--ros-args", "--params-file", example, "--params-file", mine)
        wait_for(lambda: "limits.turn_rate" in rig.log("ada"), "the settings")
        client = rig.probe.create_client(SetParameters, "/ada/pso_control/set_parameters")
        assert client.wait_for_service(120)

        def change(value):
            parameter = Parameter("methods.behaviours.destination", value=value)
            answer = client.call_async(
                SetParameters.Request(parameters=[parameter.to_parameter_msg()])
            )
            wait_for(answer.done, "an answer")
            return answer.result().results[0]

        assert change([0, 0]).successful
        assert not change("north").successful
    log = rig.log("ada")
    in_force = json.loads(log.split("settings in force: ")[1].splitlines()[0])
    assert in_force["controller.timestep"] == 2.0
    assert in_force["methods.behaviours.destination"] == [3.0, 4.0]
    assert in_force["comms.silence"] == 10.0
    assert in_force["controller.safety.delay"] == pytest.approx(2.001)  # with the scan's timeout
    assert in_force["controller.beta"] == 0.9
    assert "the section `pso_control` does not reach /ada/pso_control" in log


def test_odd_scans_and_requests_over_real_topics(tmp_path):
    lidar = {"topic": "odd_scan", "mount": [0.3, 0, 0]}
    file = write_fleet(tmp_path / "fleet.yaml", ADA, defaults={"lidars": [lidar]})
    with Rig(tmp_path, BODY) as rig:
        rig["ada"]["pinned"] = 1
        rig.base("ada")
        for name in ("avoid_vectors", "mecanum_bridge"):
            rig.node(name, "/ada", "-p", f"fleet:={file}")
        desk, views = Desk(rig, file), rig.collect(PointCloud2, "/ada/avoid_agents")
        scans = rig.publisher(LaserScan, "/ada/odd_scan")
        requests = rig.publisher(TwistStamped, "/ada/pso_vel")
        # Clockwise, from +120 to -120 degrees.
        scan = LaserScan(angle_min=math.radians(120), angle_increment=-math.radians(1))
        scan.range_min, scan.range_max = 0.05, 20.0
        ranges = np.full(241, np.inf)
        ranges[:10], ranges[30], ranges[100:105], ranges[150:175] = 0.2, 2, np.nan, 0
        ranges[210] = -np.inf
        scan.ranges = array.array("f", ranges)
        request = TwistStamped()
        request.twist.linear.x = 1e300
        timer = rig.probe.create_timer(
            0.1, lambda: (scans.publish(scan), requests.publish(request))
        )

        # A lone return counts from its second scan.
        near = unpack_surroundings(wait_for(lambda: views[10:], "avoid_agents")[-1])
        points = {"left": 0.3 + 2j, "too close": 0.3 - 0.05j}
        for point in points.values():
            sector = sector_of(np.angle(point))
            assert near.distance[0, sector] == pytest.approx(abs(point), abs=1e-5)
        ahead, zeros, behind = sector_of(np.radians([5, -42, 179]))
        assert (near.seen[0, ahead], near.distance[0, ahead]) == (True, 8)
        assert not near.seen[0, zeros] and not near.seen[0, behind]
        assert (near.distance[0] < 0.5).sum() == 1  # the body's own returns are masked

        scan.ranges = array.array("f", np.full(241, np.inf))
        desk.start("ada")
        wait_for(lambda: rig["ada"]["effort"] > 0.29, "full speed into an empty scan")
        assert rig["ada"]["top_effort"] <= 0.3 + 1e-9
        request.twist.linear.x = math.nan
        rig.halted("ada")
        commands = rig.collect(TwistStamped, "/ada/cmd_vel")
        wait_for(lambda: commands, "a command")
        request.twist.linear.x = -1.0
        wait_for(lambda: sum(each.twist.angular.z != 0 for each in list(commands)) > 5, "a turn")
        # It turns to look, and does not reverse blind.
        assert min(each.twist.linear.x for each in list(commands)) > -1e-3
        assert rig["ada"]["top_effort"] < 0.02
        timer.cancel()
