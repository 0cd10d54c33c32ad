"""The recorder as a process, on real DDS."""

import resource
import signal
import subprocess
import sys
import time

import pytest
import rclpy
from mcap.reader import make_reader
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from rosbags.highlevel import AnyReader
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from support import command, wait_for
from support.bags import analyze, has_note

from swarm_pso.bags.reader import Bag

pytestmark = pytest.mark.ros


@pytest.fixture
def node():
    context = rclpy.Context()
    context.init()
    node = rclpy.create_node("talker", context=context)
    yield node
    node.destroy_node()
    context.shutdown()


@pytest.fixture
def start(tmp_path):
    children = []

    def start(argv=None):
        parameters = [f"bag:={tmp_path}/bag", "topics:=['/a/odom nav_msgs/msg/Odometry']"]
        node = [
            sys.executable,
            "-m",
            "swarm_pso.nodes.tools.recorder",
            "--ros-args",
            "--disable-external-lib-logs",
        ]
        argv = argv or [*node, "-p", parameters[0], "-p", parameters[1]]
        children.append(subprocess.Popen(argv, stderr=subprocess.PIPE, text=True))
        return children[-1]

    yield start
    for child in children:
        child.kill()
        child.communicate()


def on_disk(folder):
    return [topic.name for topic, _, _ in Bag(folder).messages()] if folder.is_dir() else []


def publish_pose(publisher):
    message = Odometry()
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(time.time_ns(), 10**9)
    message.pose.pose.position.x = time.monotonic() % 1000
    publisher.publish(message)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_closes_a_bag_that_holds_everything(node, start, tmp_path, number):
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    node.create_publisher(String, "/run_info", latched).publish(String(data="before the recorder"))
    poses = node.create_publisher(Odometry, "/a/odom", 1000)
    scans = node.create_publisher(LaserScan, "/a/scan", qos_profile_sensor_data)
    recorder = start()

    def hears_everything():
        scans.publish(LaserScan(ranges=[1.5]))
        return {"/a/scan", "/run_info"} <= set(on_disk(tmp_path / "bag"))

    wait_for(hears_everything, "the latched and the best-effort topic")
    wait_for(poses.get_subscription_count, "the announced topic")
    for _ in range(500):
        publish_pose(poses)
    poses.wait_for_all_acked()
    recorder.send_signal(number)
    assert recorder.wait(60) == 0
    with (tmp_path / "bag" / "bag_0.mcap").open("rb") as file:
        assert len(list(make_reader(file).iter_messages(topics=["/a/odom"]))) == 500
    with AnyReader([tmp_path / "bag"]) as reader:
        last = {on.topic: reader.deserialize(data, on.msgtype) for on, _, data in reader.messages()}
    assert (last["/run_info"].data, last["/a/scan"].ranges[0]) == ("before the recorder", 1.5)


SIGNALLED_AT_EVERY_CALL = """
import signal, sys
from swarm_pso.nodes.tools.observer import observer

with observer("listener") as (_, stopping):
    assert not stopping()
    sys.setprofile(lambda *_: signal.raise_signal(signal.SIGTERM))
    signal.raise_signal(signal.SIGTERM)
    sys.setprofile(None)
    assert stopping()
"""


def test_a_signal_may_come_while_another_is_handled(start):
    """A parent that is killed may send one SIGTERM for each of its threads."""
    assert start([sys.executable, "-c", SIGNALLED_AT_EVERY_CALL]).wait(60) == 0


def test_after_sigkill_all_but_the_last_two_seconds_can_be_analysed(node, start, tmp_path):
    poses, recorder = node.create_publisher(Odometry, "/a/odom", 100), start()
    wait_for(lambda: publish_pose(poses) or on_disk(tmp_path / "bag"), "the first message")
    for _ in range(33):
        publish_pose(poses)
        time.sleep(0.1)
    recorder.kill()
    killed = time.time()
    recorder.wait()
    assert killed - max(at for _, at, _ in Bag(tmp_path / "bag").messages()) / 1e9 < 2
    summary = analyze(tmp_path / "out", tmp_path / "bag")
    assert summary["trials"][0]["duration"] > 1.3
    assert has_note(summary, "cut short")
    assert summary["outcome"].endswith("The recording is cut short.")


def test_a_full_disk_gives_a_clear_error_and_keeps_what_was_recorded(node, start, tmp_path):
    poses, recorder = node.create_publisher(Odometry, "/a/odom", 100), start()
    wait_for(lambda: publish_pose(poses) or on_disk(tmp_path / "bag"), "the first message")
    file = tmp_path / "bag" / "bag_0.mcap"
    limit = file.stat().st_size + 2000
    resource.prlimit(recorder.pid, resource.RLIMIT_FSIZE, (limit, limit))
    wait_for(lambda: publish_pose(poses) or recorder.poll() is not None, "it to give up")
    assert recorder.returncode == 1
    assert recorder.stderr.readlines()[-1].startswith("error: recording stopped")
    assert analyze(tmp_path / "out", file)["recording"]["robots"] == ["a"]


def test_the_record_command_filters_topics_and_never_replaces_a_bag(node, start, tmp_path):
    publishers = [node.create_publisher(Odometry, topic, 10) for topic in ("/a/odom", "/b/odom")]
    argv = command("record", "--out", tmp_path, "--exclude", "^/b/")
    recorder = start(argv)

    def has_recorded():
        for publisher in publishers:
            publish_pose(publisher)
        return on_disk(tmp_path / "bag").count("/a/odom") > 60

    wait_for(has_recorded, "messages in the bag")
    recorder.send_signal(signal.SIGINT)
    assert recorder.wait(60) == 0
    assert "ROS_DOMAIN_ID" in recorder.stderr.read()
    recorded = on_disk(tmp_path / "bag")
    assert "/b/odom" not in recorded
    assert start(argv).wait(60) == 2
    assert on_disk(tmp_path / "bag") == recorded
