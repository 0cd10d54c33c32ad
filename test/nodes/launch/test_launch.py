import json
import os
import signal
import socket
import subprocess
from pathlib import Path

import psutil
import pytest
from rosbags.highlevel import AnyReader
from support import command, run_command, wait_for

from swarm_pso import UserError, load_scenario, simulate, summarise
from swarm_pso.cli.main import main
from swarm_pso.nodes.launch.isolation import private_domain

pytestmark = pytest.mark.ros


def message_counts(bag):
    with AnyReader([Path(bag)]) as reader:
        return {topic: info.msgcount for topic, info in reader.topics.items()}


@pytest.fixture
def running(tmp_path):
    """A slow two-robot launch that is under way, and its child processes."""
    settings = ["robots.count=2", "duration=3000", "stop_when_converged=false"]
    argv = command("launch", "demo", "--out", tmp_path, "--pace", 5, "--set", *settings)
    with subprocess.Popen(argv, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:
        try:
            size = lambda: sum(file.stat().st_size for file in tmp_path.glob("bag/*.mcap"))  # noqa: E731
            wait_for(lambda: size() > 200_000, "the run to start")
            yield run, psutil.Process(run.pid).children(recursive=True)
        finally:
            run.kill()


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_demo_on_real_nodes_agrees_with_the_batch_simulator(tmp_path):
    out = tmp_path / "a folder: with 'odd' signs"
    # With no random numbers in its guidance, a run can be compared with its own trial.
    changes = ["controller.guidance=gradient", "stop_when=converged"]
    done = run_command("launch", "demo", "--seed", 3, "--out", out, "--set", *changes)
    assert done.returncode == 0, done.stderr
    assert str(out / "report.html") in done.stdout and str(out / "bag") in done.stdout
    (result,) = json.loads((out / "summary.json").read_text())["trials"]
    assert (result["converged"], result["collisions"]) == (True, 0)

    scenario = load_scenario("demo", changes)
    batch = summarise(scenario, next(simulate(scenario, seed=3)))
    for figure in ("time_to_converge", "distance_travelled"):
        assert result[figure] == pytest.approx(batch[figure], rel=0.15)

    steps, counts = round(result["duration"] * 10), message_counts(out / "bag")
    assert counts["/truth"] == steps + 1
    assert counts["/robot_5/cmd_vel"] >= steps and counts["/p_best"] >= 6 * (steps // 10)
    rows = (out / "trajectory.csv").read_text().splitlines()
    assert (rows[0], len(rows)) == ("trial,t,robot,x,y,yaw", 1 + 6 * (steps + 1))

    again = run_command("launch", "demo", "--out", out)
    assert again.returncode == 2 and "--force" in again.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_launch_leaves_no_process_and_a_bag_that_opens(running, tmp_path, number):
    run, children = running
    assert len(children) == 4
    os.killpg(run.pid, number)
    assert run.wait(120) == (130 if number == signal.SIGINT else -number)
    wait_for(lambda: all(map(gone, children)), "the nodes to end")
    assert message_counts(tmp_path / "bag")["/robot_1/cmd_vel"] > 0
    assert "Traceback" not in run.stderr.read()


def test_the_rest_go_on_when_a_robots_process_dies(running, tmp_path):
    run, children = running
    next(child for child in children if "__ns:=/robot_0" in child.cmdline()).kill()
    wait_for(
        lambda: "robot_0 is silent" in (tmp_path / "log/simulator.log").read_text(), "a warning"
    )
    bag = next(tmp_path.glob("bag/*.mcap"))
    size = bag.stat().st_size
    wait_for(lambda: bag.stat().st_size > size + 200_000, "the other robot to go on")
    run.send_signal(signal.SIGINT)
    assert "robot_0 ended" in run.communicate(timeout=120)[1]
    counts = message_counts(tmp_path / "bag")
    assert counts["/robot_1/cmd_vel"] > counts["/robot_0/cmd_vel"] + 10


def test_two_runs_never_share_a_domain_and_stay_on_loopback(monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", "localhost")
    monkeypatch.setattr("swarm_pso.nodes.launch.isolation.random.sample", lambda items, _: items)
    with private_domain() as first, private_domain() as second:
        assert first["ROS_DOMAIN_ID"] != second["ROS_DOMAIN_ID"]
    assert (first["ROS_AUTOMATIC_DISCOVERY_RANGE"], first["ROS_STATIC_PEERS"]) == ("LOCALHOST", "")


def test_a_domain_is_not_private_if_it_is_the_users_own_or_holds_any_participant(monkeypatch):
    with private_domain() as first, private_domain() as second, private_domain() as third:
        own, used, free = (int(each["ROS_DOMAIN_ID"]) for each in (first, second, third))
    monkeypatch.setenv("ROS_DOMAIN_ID", f"0{own}")
    monkeypatch.setattr("random.sample", lambda *_: [own, used, free, *range(20, 101)])
    with socket.socket(type=socket.SOCK_DGRAM) as fourth_participant:
        fourth_participant.bind(("127.0.0.1", 7410 + 250 * used + 2 * 3))
        with private_domain() as chosen:
            assert int(chosen["ROS_DOMAIN_ID"]) not in (own, used)


def test_a_chosen_domain_is_not_shared_with_another_run():
    with private_domain() as first:
        taken = int(first["ROS_DOMAIN_ID"])
        with pytest.raises(UserError, match="another simulation"), private_domain(taken):
            pass
    with private_domain(taken) as second:
        assert second == first


def test_zenoh_is_refused_with_the_remedy(monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_zenoh_cpp")
    assert main(["launch", "demo", "--out", str(tmp_path)]) == 2
    assert "RMW_IMPLEMENTATION=rmw_fastrtps_cpp" in capsys.readouterr().err


@pytest.mark.system
@pytest.mark.parametrize("name", ["office", "radio_hunt", "gas_leak"])
def test_the_shipped_searches_find_their_source_on_the_nodes(tmp_path, name):
    done = run_command("launch", name, "--out", tmp_path, "--set", "stop_when=found")
    assert done.returncode == 0, done.stderr
    (result,) = json.loads((tmp_path / "summary.json").read_text())["trials"]
    assert (result["found_holds_source"], result["collisions"]) == (True, 0)
