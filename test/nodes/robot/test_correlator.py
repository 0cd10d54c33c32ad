import json
import os
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile
from support import run_command, scenario_with, wait_for

from swarm_pso.acoustics.pcm import Windows, decode_pcm
from swarm_pso.nodes.launch import launcher
from swarm_pso.nodes.launch.simulation_processes import Process
from swarm_pso.sim.signals.base import make_signal
from swarm_pso.types import State
from swarm_pso.wire.clouds import unpack_record

BEARING = 1.1


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("U8", "c040"),
        ("S8", "40c0"),
        ("S16LE", "004000c0"),
        ("S16BE", "4000c000"),
        ("S24LE", "0000400000c0"),
        ("S32LE", "00000040000000c0"),
        ("F32LE", "0000003f000000bf"),
        ("F64BE", "3fe0000000000000bfe0000000000000"),
    ],
)
def test_every_sample_format_has_one_full_scale(name, data):
    assert decode_pcm(bytes.fromhex(data), name, 2).tolist() == [[0.5, -0.5]]


@pytest.mark.parametrize(
    ("name", "expected"), [("MP3", "unknown sample"), ("S16LE", "whole frames")]
)
def test_malformed_samples_are_named(name, expected):
    with pytest.raises(ValueError, match=expected):
        decode_pcm(bytes(6), name, 2)


def test_every_sample_is_new_in_one_window():
    windows, audio = Windows(), np.arange(1, 24)[:, None]
    made = [windows.add(block, 5, 2) for block in np.split(audio, [3, 6, 7, 18])]
    assert [None if each is None else len(each) for each in made] == [None, 1, None, 2, 1]
    made = np.concatenate([each for each in made if each is not None])[:, 0]
    assert made[:, 2:].ravel().tolist() == list(range(1, 21))
    assert made[:2, :2].tolist() == [[0, 0], [4, 5]]


def heard(windows):
    """Audio at 48 kHz, three times the scenario's rate, and its level."""
    signal = make_signal(scenario_with(source__kind="acoustic", source__sample_rate=48_000))
    zero, source = np.zeros(windows), np.full(windows, 100 * np.exp(1j * BEARING))
    audio = signal.waveforms(State(0.0, zero + 0j, zero, zero + 0j, zero), source)
    return audio.reshape(-1, 2), signal.level(zero, source)[0]


@contextmanager
def correlator(tmp_path, **parameters):
    """A running node. Yields our own node, and a function that gives the readings so far."""
    import rclpy
    from rclpy.executors import SingleThreadedExecutor
    from sensor_msgs.msg import PointCloud2

    context = rclpy.Context()
    context.init()
    node = rclpy.create_node("listener", namespace="robot_0", context=context)
    executor, readings = SingleThreadedExecutor(context=context), []
    executor.add_node(node)
    node.create_subscription(PointCloud2, "reading", readings.append, 10)

    def so_far():
        executor.spin_once(timeout_sec=0.05)
        return [unpack_record(message) for message in readings]

    parameters = {"scenario": "marine_search", **parameters}
    process = Process("node", "hydrophone_correlator", parameters, "robot_0")
    child = launcher.start(process, dict(os.environ), tmp_path)
    try:
        yield node, so_far
    finally:
        launcher.stop([child])
        executor.shutdown()
        node.destroy_node()
        context.shutdown()
    assert child.returncode == 0, (tmp_path / "node.log").read_text()


@pytest.mark.ros
def test_blocks_on_a_topic_become_readings_and_bad_ones_a_warning(tmp_path):
    from std_msgs.msg import Header

    from swarm_pso.nodes.common.audio import AUDIO_TYPE, audio_message

    audio, level = heard(1)
    (tmp_path / "fast.yaml").write_text("source: {kind: acoustic, sample_rate: 48000}")
    with correlator(tmp_path, scenario=str(tmp_path / "fast.yaml"), full_scale_db=140) as running:
        node, so_far = running
        publisher = node.create_publisher(AUDIO_TYPE, "audio", 10)

        def send(samples):
            for block in np.array_split(samples, 3):
                publisher.publish(audio_message(block, None, Header()))
            return so_far()

        log = tmp_path / "node.log"
        wait_for(lambda: send(audio[:30, :1]) or "1 channels" in log.read_text(), "a warning")
        (reading, *_) = wait_for(lambda: send(audio / 10), "a reading")
    assert abs(reading["bearing"]) == pytest.approx(BEARING, abs=0.02)
    assert reading["value"] == pytest.approx(level, abs=1.5)


@pytest.mark.ros
def test_a_file_at_another_rate_becomes_readings(tmp_path):
    audio, level = heard(2)
    soundfile.write(tmp_path / "sea.flac", np.tile(audio / 2, (200, 1)), 48_000)
    options = {"input": "file", "file": str(tmp_path / "sea.flac"), "full_scale_db": 126}
    with correlator(tmp_path, **options) as (_, so_far):
        (reading, *_) = wait_for(so_far, "a reading")
    assert abs(reading["bearing"]) == pytest.approx(BEARING, abs=0.02)
    assert reading["value"] == pytest.approx(level, abs=1.5)


@pytest.mark.ros
def test_launched_boats_locate_the_source_from_waveforms(tmp_path):
    poses = "robots.start.poses=[[60, -60, 1], [120, 0, 0], [170, -90, 2]]"
    changes = ["duration=8", "robots.count=3", poses]
    result = run_command("launch", "marine_escort", "--set", *changes, "--out", tmp_path)
    assert result.returncode == 0, result.stderr
    (trial,) = json.loads((tmp_path / "summary.json").read_text())["trials"]
    assert trial["heard_share"] == 1
    assert trial["final_estimate_error"] < 2


@pytest.mark.ros
@pytest.mark.system
@pytest.mark.parametrize(("name", "seconds"), [("pinger", 6), ("whale", 8)])
def test_a_pulsed_source_is_located_from_waveforms(tmp_path, name, seconds):
    changes = [f"duration={seconds}", "robots.count=4"]
    changes += ["source.pulse.interval=4"] * (name == "whale")
    assert launched_near(tmp_path, name, changes)["final_estimate_error"] < 15


@pytest.mark.ros
@pytest.mark.system
def test_the_harbours_first_positions_are_rough_and_say_so(tmp_path):
    trial = launched_near(tmp_path, "harbour", ["duration=14", "stop_when=never"])
    assert trial["estimate_share"] > 0.15 and trial["ellipse_coverage"] > 0.8


def launched_near(folder, name, changes):
    argv = "launch", name, "--set", "source.position=[70, 30]", *changes, "--out", folder
    result = run_command(*argv)
    assert result.returncode == 0, result.stderr
    (trial,) = json.loads((folder / "summary.json").read_text())["trials"]
    return trial
