"""The doctor's view of a robot's pose. test/nodes/robot runs the whole command."""

from collections import defaultdict

import pytest
from nav_msgs.msg import Odometry
from support.real_robot import RealRobot
from support.transforms import set_pose

from swarm_pso.fleet.doctor import FAULT, OK, WARNING, examine
from swarm_pso.fleet.graph_snapshot import GraphSnapshot, Heard
from swarm_pso.fleet.roster import Roster
from swarm_pso.geometry.poses import Pose


def pose_findings(robot, roster):
    tables = defaultdict(Heard), defaultdict(list), defaultdict(list)
    snapshot, message = GraphSnapshot(roster, 1.0, 0.0, *tables), Odometry()
    set_pose(message.pose.pose, *robot.odometry)
    snapshot.heard["/ada/odom"].messages.append((0.0, message))
    findings = examine(robot.core.deployment, snapshot, ["ada"])
    return [each for each in findings if "believes" in each.message or "mark" in each.message]


@pytest.mark.parametrize("nodes_run", [False, True])
@pytest.mark.parametrize(
    ("pose", "level", "message"),
    [(Pose(0j, 0.5), FAULT, "turned by 29 degrees"), (Pose(3j, 0.5), WARNING, "3.0 m from its")],
)
def test_a_robot_that_is_off_its_mark_is_named(tmp_path, nodes_run, pose, level, message):
    ada = RealRobot(tmp_path)
    ada.odometry = pose
    place, flaw = pose_findings(ada, ada.roster() if nodes_run else Roster(ada.core.fleet))
    assert "heading 29 degrees" in place.message
    assert flaw.level == level and message in flaw.message
    ada.run(0.2)
    ada.mark()
    (place,) = pose_findings(ada, ada.roster())
    assert place.level == OK and "0.00), heading 0 degrees" in place.message
