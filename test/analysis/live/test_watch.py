import io
import json
import math
import signal
import subprocess

import numpy as np
import pytest
import rclpy
import yaml
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rich.console import Console
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String
from support import command, scenario_with, wait_for
from visualization_msgs.msg import MarkerArray

from swarm_pso.analysis.live.table import status_table
from swarm_pso.analysis.live.view import SwarmView
from swarm_pso.nodes.common import messages
from swarm_pso.resources import share_folder
from swarm_pso.wire.clouds import pack_report
from swarm_pso.wire.run_info import run_info

SCENARIO = scenario_with(robots__count=2, world__obstacles=[{"center": [20, 5], "radius": 2}])
INFO = String(data=run_info(SCENARIO, seed=0, names=["ant", "bee"]))
FINDINGS = {
    "value": -7,
    "at_x": 3,
    "at_y": 4,
    "bearing": math.pi / 2,
    "source_x": 3,
    "source_y": 30,
}
FINDINGS |= {"cov_xx": 1, "cov_xy": 0, "cov_yy": 4}
STATUS = {"robot": "ant", "process": "p", "digest": 0, "time": 0, "ticket": "t", "reason": ""}
STATUS |= {"stops": {}, "problems": {}, "position": None, "peers": 1, "dropped": {}}


def pose(name):
    message = messages.blank_odometry("map", f"{name}/base_link")
    message.pose.pose.position.x, message.pose.pose.position.y = 3.0, 4.0
    return message


def report(index, **more):
    cloud = pack_report(
        {k: np.array([v]) for k, v in (FINDINGS | more).items()}, index, shares_position=True
    )
    return messages.cloud_message(cloud, messages.header(0, "map"))


def status(**fields):
    return String(data=json.dumps(STATUS | fields))


def shown(view, now):
    console = Console(file=io.StringIO(), width=120)
    console.print(status_table(view, now))
    return {line.split()[0]: line for line in console.file.getvalue().splitlines() if line.strip()}


def test_the_table_shows_trouble_and_silence():
    view = SwarmView()
    view.on_run_info(INFO, 0)
    view.on_pose(pose("ant"), 0)
    view.on_status(status(armed=False, reason="not started"), 0)
    assert "disarmed: not started" in shown(view, 1)["ant"]
    view.on_status(status(armed=True, problems={"scan": "scan is stale"}), 0)
    assert "stale" in shown(view, 1)["ant"]
    assert "never heard" in shown(view, 1)["bee"]
    assert "silent" in shown(view, 10)["ant"]


def test_the_table_gives_the_find_that_most_robots_declare():
    view, find = (
        SwarmView(),
        {"search_state": 2, "found_x": 0, "found_y": 111, "found_radius": 0.42},
    )
    info = run_info(SCENARIO, seed=0, names=["ant", "bee"], datum=(-0.001, 30))
    view.on_run_info(String(data=info), 0)
    view.on_report(report(0, **find), 0)
    view.on_report(report(1, search_state=1), 0)
    assert "declares no find" in shown(view, 1)["The"]
    view.on_report(report(1, **find), 0)
    view.on_status(status(armed=True, find={"x": 0, "y": 0, "radius": 1, "time": 31, "age": 2}), 0)
    assert status_table(view, 1).caption.plain == (
        "The swarm found the source within 0.5 m (95%) of latitude 0.000004, longitude 30.000000, "
        "or (0.0, 111.0), 31 s after the start."
    )
    assert "declares no find" in shown(view, 10)["The"]  # they have fallen silent


def test_a_name_stays_text_in_the_terminal():
    view = SwarmView()
    view.on_pose(pose("[/red]\x1b[2J"), 0)
    assert "[/red]?[2J" in shown(view, 0)


@pytest.mark.ros
def test_watch_prints_a_table_and_feeds_the_shipped_rviz_layout():
    layout = yaml.safe_load((share_folder() / "config" / "swarm.rviz").read_text())[
        "Visualization Manager"
    ]
    context, markers = rclpy.Context(), {}
    context.init()
    node, executor = (
        rclpy.create_node("fleet", context=context),
        SingleThreadedExecutor(context=context),
    )
    executor.add_node(node)
    for topic in (display["Topic"] for display in layout["Displays"] if "Topic" in display):
        qos = messages.LATCHED if topic["Durability Policy"] == "Transient Local" else 5
        node.create_subscription(
            MarkerArray,
            topic["Value"],
            lambda got: markers.update({m.ns: m for m in got.markers}),
            qos,
        )
    node.create_publisher(String, "/run_info", messages.LATCHED).publish(INFO)
    poses = node.create_publisher(Odometry, "/all_pos", 10)
    reports = node.create_publisher(PointCloud2, "/p_best", 10)

    def has_drawn():
        if "obstacles" in markers:  # it has heard /run_info, and so knows whose report is whose
            poses.publish(pose("bee"))
            reports.publish(PointCloud2())  # someone else's cloud
            reports.publish(report(1))
        executor.spin_once(timeout_sec=0.05)
        return {"obstacles", "robots", "ellipses"} <= markers.keys()

    with subprocess.Popen(command("watch"), stdout=subprocess.PIPE, text=True) as watcher:
        try:
            wait_for(has_drawn, "markers")
        finally:
            watcher.send_signal(signal.SIGINT)
            output = watcher.communicate(timeout=60)[0]
            node.destroy_node()
            context.shutdown()
    assert watcher.returncode == 0
    assert any("bee" in line and "3.0, 30.0" in line for line in output.splitlines())
    assert {marker.header.frame_id for marker in markers.values()} == {
        layout["Global Options"]["Fixed Frame"]
    }
    assert (markers["robots"].pose.position.y, markers["obstacles"].scale.x) == (4, 4)
    assert markers["bearings"].points[1].x == pytest.approx(3)
    assert max(point.y for point in markers["ellipses"].points) == pytest.approx(30 + 2 * 2.448)


def test_the_packed_walls_of_a_report_are_left_out():
    view, fields = SwarmView(), {"value": np.ones(1), "walls_3": np.full(1, 4e15)}
    cloud = pack_report(fields, 0, shares_position=False)
    view.on_run_info(INFO, 0)
    view.on_report(messages.cloud_message(cloud, messages.header(0, "map")), 0)
    assert view.robots["ant"].report == {"value": 1}
