"""The command, with real robot processes on the file that `swarm-pso init` writes."""

import json
import subprocess

import pytest
import yaml
from nav_msgs.msg import Odometry
from support import ROOT, children_of, is_running, wait_for
from support.rehearsal import Rehearsal
from support.rig import PATIENT, Desk

from swarm_pso.scenario.yaml_input import read_mapping

pytestmark = [pytest.mark.ros, pytest.mark.system]


def lab(folder, **changes):
    data = read_mapping(ROOT / "config" / "templates" / "fleet.yaml") | changes
    data["defaults"] |= {"timeouts": PATIENT, "limits": {"speed": 0.8, "turn_rate": 1.5}}
    (folder / "lab.yaml").write_text(yaml.safe_dump(data, sort_keys=False))
    return folder / "lab.yaml"


def descendants(pid):
    return [each for child in children_of(pid) for each in (child, *descendants(child))]


def test_a_day_is_rehearsed_with_its_faults_and_leaves_no_process(tmp_path):
    file = lab(tmp_path)
    with Rehearsal(tmp_path, file, "--set", "source.position=[7, 4]", "goal_radius=2") as day:
        desk = Desk(day.rig, file)
        assert desk.ready("ada").position == pytest.approx((2, 3))
        assert not any(day.base("ada", lambda base: base["commands"] > 2)["command"])
        start = day.joined("fleet", "start", file, "--timeout", 60)
        assert subprocess.run(start, timeout=120).returncode == 0

        day.base("ada", lambda base: any(base["command"]))
        day.type("fail ada scan")
        assert "/ada/scan" in str(desk.status("ada", lambda status: status.problems).problems)
        day.base("ada", lambda base: base["zero_since"] and base["failed"] == ["scan"])
        day.type("fail ada lidar\nmend ada")
        day.said("error: ada has no part 'lidar'")
        day.said("the swarm has truly arrived")

        processes = descendants(day.process.pid)
        assert len(processes) >= 2
        assert day.end() == 0
    wait_for(lambda: not any(map(is_running, processes)), "every process to end", timeout=20)
    assert "The source was at (7.0, 4.0). The swarm arrived after" in day.output
    assert "ada: no contact" in day.output
    truth = json.loads((day.out / "truth.json").read_text())
    assert truth["arrived"]
    assert not any(any(base["command"]) for base in truth["robots"].values())
    assert not (day.out / "join").exists()


def test_a_battery_and_a_process_fail_and_a_base_that_is_not_ours_ends_it(tmp_path):
    battery = {"volts": [22, 25], "home_below": 0.3}
    file = lab(tmp_path, robots={"ada": {"start": [2, 3, 0], "battery": battery}})
    with Rehearsal(tmp_path, file) as day:
        desk = Desk(day.rig, file)
        assert 0.95 < desk.status("ada", lambda status: status.battery).battery.charge <= 1
        day.type("fail ada battery")
        first = desk.status("ada", lambda status: status.battery.charge < 0.1).process
        day.type("fail ada nodes\nmend ada")
        assert not desk.status("ada", lambda status: status.process != first).armed

        processes = descendants(day.process.pid)
        day.rig.probe.create_publisher(Odometry, "/ada/odom", 1)
        assert day.process.wait(120) == 1
    assert "error: something else publishes /ada/odom, and may be a real robot" in day.output
    wait_for(lambda: not any(map(is_running, processes)), "every process to end", timeout=20)
