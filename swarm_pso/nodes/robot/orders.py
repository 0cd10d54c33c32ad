"""A real robot's topics: `/fleet_orders`, `/fleet_status`, `armed`, `task`, `origin`, a battery."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from pydantic import ValidationError
from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool, String

from swarm_pso.geometry.poses import Pose
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.robot.host import Host
from swarm_pso.robot.mark_note import keep_note
from swarm_pso.robot.radio import Radio
from swarm_pso.robot.supervisor import Supervisor
from swarm_pso.wire.address import ORDERS
from swarm_pso.wire.orders import STATUS, Task, read_order
from swarm_pso.wire.poses import is_sane, planar

_ROUNDING = 1e-6  # metres and radians


def connect_supervisor(node: Node, host: Host, radio: Radio) -> Supervisor:
    """For the bridge's process."""
    supervisor, fleet = Supervisor(host.core, radio), host.core.fleet
    statuses = node.create_publisher(String, fleet.shared(STATUS), 1)
    lamp = node.create_publisher(Bool, "armed", messages.LATCHED)
    lamp.publish(Bool(data=False))

    def show(armed: bool) -> None:
        lamp.publish(Bool(data=armed))
        node.get_logger().info("armed" if armed else f"disarmed: {supervisor.arming.reason}")

    host.core.events.armed.connect(show)
    _share_tasks(node, host)
    if battery := host.core.member.battery:
        host.subscribe(
            node,
            host.core.topic(battery.topic),
            BatteryState,
            lambda message: supervisor.gauge.add(message, host.core.timing.steady()),
            messages.best_effort(1),
        )
    origins = node.create_publisher(PoseStamped, "origin", messages.LATCHED)

    def share(origin: Pose) -> None:
        head = messages.header(host.core.now, host.world_frame)
        origins.publish(messages.stamped_pose(head, origin))

    if host.core.member.start:
        share(host.core.pose_source.start)  # a bridge that restarts takes the others with it
        host.core.events.origin.connect(share)
        keep_note(host.core, supervisor.marks)
    supervisor.status.connect(lambda each: statuses.publish(String(data=each.model_dump_json())))
    for topic, take, qos in (
        (ORDERS, supervisor.on_order, messages.RELIABLE),
        (STATUS, supervisor.on_status, messages.best_effort(2 * len(fleet.robots))),
    ):
        receive = partial(_pass_data, take)
        host.subscribe(node, fleet.shared(topic), String, receive, qos)
    return supervisor


def _share_tasks(node: Node, host: Host) -> None:
    """As JSON, for the robot's other processes. The text is empty while it is disarmed."""
    tasks = node.create_publisher(String, "task", messages.LATCHED)
    tasks.publish(String())

    def share(task: Task | None) -> None:
        tasks.publish(String(data=task.model_dump_json() if task else ""))
        if task and (task.order or task.cause):
            node.get_logger().info(f"task: {task.model_dump_json(exclude_defaults=True)}")

    host.core.events.task.connect(share)


def follow_supervisor(host: Host) -> None:
    """For a robot's other processes."""
    core = host.core

    def on_order(text: str) -> None:
        order = read_order(text)
        if order.do == "start" and core.name in order.tickets:
            core.repair_methods(order)

    def on_origin(message: Any) -> None:
        origin = planar(message.pose)
        change = core.pose_source.start.inverse().then(origin)
        if is_sane(*origin) and abs(change.position) + abs(change.yaw) > _ROUNDING:
            core.move_origin(origin)

    def on_task(message: String) -> None:
        with suppress(ValidationError):
            core.events.task.emit(Task.model_validate_json(message.data) if message.data else None)

    host.subscribe(host.node, "task", String, on_task, messages.LATCHED)
    if core.member.start:
        host.subscribe(host.node, "origin", PoseStamped, on_origin, messages.LATCHED)
    for topic, kind, take in (
        ("armed", Bool, core.events.armed.emit),
        (core.fleet.shared(ORDERS), String, on_order),
    ):
        host.subscribe(host.node, topic, kind, partial(_pass_data, take), messages.RELIABLE)


def _pass_data(take: Callable[[Any], None], message: Any) -> None:
    take(message.data)
