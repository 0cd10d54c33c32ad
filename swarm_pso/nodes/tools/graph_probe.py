"""Listens to a fleet's topics for `swarm-pso doctor`. It publishes on none of them."""

import time
from collections import deque
from functools import partial
from typing import Any

from rclpy.duration import Duration
from rclpy.qos import QoSCompatibility, qos_check_compatible

from swarm_pso.fleet.graph_snapshot import Endpoint, GraphSnapshot, Heard, needs
from swarm_pso.loading.fleets import Deployment
from swarm_pso.nodes.common import messages, tf
from swarm_pso.nodes.common.runtime import Runtime
from swarm_pso.nodes.tools.operator import Operator
from swarm_pso.robot.pose_sources import PoseSource
from swarm_pso.robot.readings import check_field
from swarm_pso.wire.tf import TF_MESSAGE

_LOOK_FOR_LATCH = 0.2  # seconds
_TF_KEPT = 5_000  # messages: a slow localiser shares the topic with every fast base


def take_snapshot(
    runtime: Runtime, deployment: Deployment, names: list[str], duration: float
) -> GraphSnapshot:
    """Listen for `duration` seconds to every topic that the named robots need."""
    fleet = deployment.fleet
    operator = Operator(runtime, deployment)
    node = operator.node
    snapshot = GraphSnapshot(operator.roster, duration, time.time() - time.monotonic())
    types = {"/clock": "rosgraph_msgs/msg/Clock"}
    resting = set()
    for name in names:
        source = PoseSource(fleet, name)
        for topic in source.frames.trees if source.frames.is_required or tf.has_tf() else ():
            if topic not in snapshot.static_tf:
                kept = snapshot.static_tf[topic] = []
                node.create_subscription(tf.tf_class(), topic, kept.append, tf.STATIC)
        if source.fix_may_be_old:
            resting.add(source.inputs["fix"].topic)
        types |= {need.topic: need.type for need in needs(deployment, name)}
        reading = fleet.robots[name].reading
        check_field(messages.message_class(reading.type)(), reading)

    def listen(topic: str, qos: Any) -> None:
        heard = Heard(deque(maxlen=_TF_KEPT)) if types[topic] == TF_MESSAGE else Heard()
        receive = partial(_keep, snapshot.heard.setdefault(topic, heard))
        node.create_subscription(messages.message_class(types[topic]), topic, receive, qos)

    def ask_for_last_fixes() -> None:
        for topic in [each for each in resting if messages.is_latched(node, each)]:
            resting.remove(topic)
            if not snapshot.heard[topic].messages:
                listen(topic, messages.LATCHED)

    for topic, kind in types.items():
        listen(topic, messages.best_effort(tf.MOVING.depth if kind == TF_MESSAGE else 5))
    runtime.every(_LOOK_FOR_LATCH, ask_for_last_fixes)
    runtime.spin_for(duration)

    commands = [fleet.topic(n, topic) for n in names for topic in fleet.robots[n].command.topics]
    for topic in (*types, *commands):
        snapshot.publishers[topic] = [
            Endpoint(_node_name(each), each.topic_type)
            for each in node.get_publishers_info_by_topic(topic)
        ]
    for topic in commands:
        snapshot.subscribers[topic] = [
            Endpoint(_node_name(each), each.topic_type, _clash(each.qos_profile))
            for each in node.get_subscriptions_info_by_topic(topic)
        ]
    snapshot.types = {
        topic: kinds
        for topic, kinds in node.get_topic_names_and_types()
        if node.count_publishers(topic)
    }
    return snapshot


def _keep(heard: Heard, message: Any) -> None:
    if heard.messages and hasattr(message, "point_step"):
        heard.last.data = b""  # a camera's clouds are megabytes each, and only the last is read
    heard.messages.append((time.monotonic(), message))


def _node_name(endpoint: Any) -> str:
    return f"{endpoint.node_namespace.rstrip('/')}/{endpoint.node_name}"


def _clash(wanted: Any) -> str:
    for limit in ("deadline", "liveliness_lease_duration"):
        if getattr(wanted, limit).nanoseconds > 1e18:  # discovery reports "none" as for ever
            setattr(wanted, limit, Duration())
    verdict, reason = qos_check_compatible(messages.NEWEST_ONLY, wanted)
    return reason.replace("ERROR: ", "").strip("; ") if verdict == QoSCompatibility.ERROR else ""
