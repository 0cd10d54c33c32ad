import re
import subprocess
import sys

import pytest
import yaml
from support import ROOT, run_command

from swarm_pso import UserError, load_scenario
from swarm_pso.cli.main import main
from swarm_pso.fleet.draft import draft_fleet
from swarm_pso.fleet.graph_snapshot import needs
from swarm_pso.gazebo.urdf import require_model
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.scenario.platform import Lidar, Platform

ODOMETRY, SCAN = "nav_msgs/msg/Odometry", "sensor_msgs/msg/LaserScan"
TWIST, LIGHT = "geometry_msgs/msg/Twist", "sensor_msgs/msg/Illuminance"


def test_a_label_may_be_blank_and_a_slip_in_a_written_file_is_named(tmp_path):
    templates, file = ROOT / "config" / "templates", tmp_path / "room.yaml"
    text = (templates / "scenario.yaml").read_text()
    file.write_text(re.sub("description:.*", "description:", text))
    assert load_scenario(file).description == ""
    with pytest.raises(UserError, match="name: use A to Z, digits and _, starting with a letter"):
        load_scenario(file, ["robots.platform={base: jackal, name: my rover}"])
    file.write_text(f"```yaml\n{text}```")
    with pytest.raises(UserError, match=r"line 1: .* Remove the ``` lines"):
        load_scenario(file)


def test_the_written_files_load_together_and_none_is_replaced(tmp_path, capsys):
    for kind in ("scenario", "platform", "fleet"):
        assert main(["init", kind, str(tmp_path / f"{kind}.yaml")]) == 0
    scenario = load_scenario(tmp_path / "scenario.yaml", ["robots.platform=platform.yaml"])
    require_model(scenario.robots.platform)
    assert scenario.robots.platform.name == "rover"
    assert main(["init", "scenario", str(tmp_path / "fleet.yaml")]) == 2
    assert "exists" in capsys.readouterr().err
    assert load_fleet(tmp_path / "fleet.yaml").fleet.names == ["ada", "bob"]


def test_the_manual_lists_every_key_of_a_platform():
    listed = set(re.findall(r"`([a-z_.]+)`", (ROOT / "docs/platforms.md").read_text()))
    keys = {*Platform.model_fields, *(f"lidar.{key}" for key in Lidar.model_fields)}
    assert keys - listed == {"lidar"}


def filled_in(text, folder):
    """As a user would. The draft itself must not load."""
    (path := folder / "lab.yaml").write_text(text)
    with pytest.raises(UserError, match="FILL_IN"):
        load_fleet(path)
    data = yaml.safe_load(text)
    data |= {"datum": [50, 8]} if "datum" in data else {}
    for place, robot in enumerate(data["robots"].values()):
        values = {"platform": "jackal", "start": [0, 2 * place, 0], "lidars": [], "reading": {}}
        robot |= {key: values[key] for key, value in robot.items() if value == "FILL_IN"}
    path.write_text(yaml.safe_dump(data))
    return load_fleet(path)


def topics_of(deployment, name):
    fleet = deployment.fleet
    commands = [fleet.topic(name, topic) for topic in fleet.robots[name].command.topics]
    return {*(need.topic for need in needs(deployment, name)), *commands}


def test_a_draft_finds_each_robot_and_prefers_a_localiser(tmp_path):
    ada = {"/ada/base/odom": ODOMETRY, "/ada/front": SCAN, "/ada/rear": SCAN, "/ada/lux": LIGHT}
    bob = {"/bob/odom": ODOMETRY, "/bob/points": "sensor_msgs/msg/PointCloud2", "/bob/lux": LIGHT}
    bob["/bob/amcl_pose"] = "geometry_msgs/msg/PoseWithCovarianceStamped"
    others = {"/bob/initialpose": bob["/bob/amcl_pose"], "/camera/odom": ODOMETRY}
    bases = dict.fromkeys(["/ada/base/cmd_vel", "/bob/cmd_vel", "/bob/joy_teleop/cmd_vel"], TWIST)
    deployment = filled_in(draft_fleet(ada | bob | others, bases), tmp_path)
    assert deployment.fleet.names == ["ada", "bob"]
    assert topics_of(deployment, "ada") == {*ada, "/ada/base/cmd_vel"}
    assert topics_of(deployment, "bob") == {*bob, "/bob/cmd_vel"}


@pytest.mark.parametrize("base", ["/cmd_vel", "/diff_drive_controller/cmd_vel"])
def test_a_draft_takes_one_robot_with_no_namespace(base, tmp_path):
    published = {base.replace("cmd_vel", "odom"): ODOMETRY, "/scan": SCAN, "/light": LIGHT}
    deployment = filled_in(draft_fleet(published, {base: TWIST}), tmp_path)
    assert topics_of(deployment, "robot") == {*published, base}


def test_a_draft_of_a_boat_asks_for_a_datum_and_whether_it_has_no_lidar():
    published = {"/b/mavros/global_position/global": "sensor_msgs/msg/NavSatFix"}
    published["/b/mavros/imu/data"] = "sensor_msgs/msg/Imu"
    bases = {"/b/mavros/setpoint_raw/local": "mavros_msgs/msg/PositionTarget"}
    bases["/b/mavros/setpoint_velocity/cmd_vel"] = f"{TWIST}Stamped"
    data = yaml.safe_load(draft_fleet(published, bases))
    assert data["datum"] == data["robots"]["b"]["lidars"] == "FILL_IN"
    assert data["robots"]["b"]["command"] == {"type": "mavros", "topic": "mavros"}


def test_a_draft_with_no_base_says_what_to_check():
    with pytest.raises(UserError, match="ROS_DOMAIN_ID"):
        draft_fleet({"/ada/odom": ODOMETRY}, {})


BASE = """
import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
rclpy.init()
node = rclpy.create_node("base", namespace="drafted")
node.create_publisher(Odometry, "odom", 1), node.create_subscription(Twist, "cmd_vel", print, 1)
print(flush=True)
rclpy.spin(node)
"""


@pytest.mark.ros
def test_a_fleet_file_is_drafted_over_dds_with_no_home(tmp_path, monkeypatch):
    with subprocess.Popen([sys.executable, "-c", BASE], stdout=subprocess.PIPE) as base:
        try:
            base.stdout.readline()
            for name in ("HOME", "ROS_HOME", "ROS_LOG_DIR"):
                monkeypatch.delenv(name, raising=False)
            done = run_command("init", "fleet", tmp_path / "draft.yaml", "--from-topics", 4)
        finally:
            base.kill()
    assert done.returncode == 0, done.stderr
    deployment = filled_in((tmp_path / "draft.yaml").read_text(), tmp_path)
    assert {"/drafted/odom", "/drafted/cmd_vel"} < topics_of(deployment, "drafted")
