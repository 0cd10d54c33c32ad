"""Listens to a swarm, and publishes markers of it. It commands nothing."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from swarm_pso.analysis.live.view import SwarmView
from swarm_pso.bags.decoding import MALFORMED
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.tools.watch_markers import swarm_markers, world_markers
from swarm_pso.wire.orders import STATUS

_PERIOD = 0.25  # seconds between updates


def watch(
    node: Node,
    stopping: Callable[[], bool],
    namespace: str,
    show: Callable[[SwarmView, float], None],
) -> None:
    """Until `stopping`. `show` gets the view and the time after each update."""
    view, drawn = SwarmView(), None
    prefix = f"/{namespace}" if namespace else ""
    every_robots = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    for topic, kind, hear, qos in (
        ("run_info", String, view.on_run_info, every_robots),
        ("all_pos", Odometry, view.on_pose, messages.best_effort(100)),
        ("p_best", PointCloud2, view.on_report, messages.best_effort(100)),
        ("truth", PointCloud2, view.on_truth, messages.best_effort(1)),
        (STATUS, String, view.on_status, messages.best_effort(100)),
    ):
        node.create_subscription(kind, f"{prefix}/{topic}", partial(_hear, hear), qos)
    swarm = node.create_publisher(MarkerArray, "/swarm_markers", 1)
    world = node.create_publisher(MarkerArray, "/world_markers", messages.LATCHED)
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while not stopping():
        due = time.monotonic() + _PERIOD
        while (left := due - time.monotonic()) > 0:
            executor.spin_once(timeout_sec=left)
        if view.scenario and view.scenario is not drawn:
            drawn = view.scenario
            world.publish(MarkerArray(markers=list(world_markers(drawn))))
        if swarm.get_subscription_count():
            swarm.publish(MarkerArray(markers=list(swarm_markers(view, time.monotonic()))))
        show(view, time.monotonic())
    executor.shutdown()


def _hear(hear: Callable[[Any, float], None], message: Any) -> None:
    with suppress(*MALFORMED, AttributeError):  # someone else's message on one of our topics
        hear(message, time.monotonic())
