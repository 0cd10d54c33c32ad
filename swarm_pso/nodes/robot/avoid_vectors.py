"""`avoid_vectors`: scans in, and `avoid_agents` out, with a preview for the console."""

from functools import partial
from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import LaserScan, PointCloud2

from swarm_pso.nodes.common import messages
from swarm_pso.nodes.robot.host import Host
from swarm_pso.robot.perception import Perception
from swarm_pso.robot.radio import Radio
from swarm_pso.robot.rate import RateLimiter
from swarm_pso.scenario.fleet import LidarInput
from swarm_pso.types import Scan, Surroundings
from swarm_pso.wire import scan_preview
from swarm_pso.wire.clouds import pack_surroundings
from swarm_pso.wire.inputs.base import ScanInput, input_kinds


class AvoidVectors:
    """Wraps `Perception`. What it publishes bears the stamp of the oldest scan."""

    def __init__(self, node: Node, host: Host, radio: Radio) -> None:
        self.host, self.perception = host, Perception(host.core, radio)
        self.publisher = node.create_publisher(PointCloud2, "avoid_agents", messages.RELIABLE)
        host.core.events.surroundings.connect(self._publish)
        if host.core.deployment.real and host.core.member.lidars:
            newest = messages.best_effort(1)
            self.previews = node.create_publisher(PointCloud2, scan_preview.TOPIC, newest)
            self._preview_rate = RateLimiter(scan_preview.PERIOD)
            host.core.events.tick.connect(self._publish_preview)
        for place, lidar in enumerate(host.core.member.lidars):
            kind = messages.message_class(input_kinds(ScanInput)[lidar.type].message_type)
            decode, take = partial(self._read, lidar), partial(self._on_scan, place)
            host.listen(node, lidar.topic, kind, decode, take, role="scan")
        if not host.core.member.lidars and not host.core.timing.real_time:
            # Our simulator ends each step with a scan, which for this robot has no beams.
            host.listen(
                node, "scan", LaserScan, lambda _: None, self.perception.update, role="scan"
            )

    def _read(self, lidar: LidarInput, message: Any) -> Scan | str:
        """The scan, or what is wrong with it."""
        core = self.host.core
        try:
            lidar = core.pose_source.frames.placed(lidar, message.header.frame_id)
            return input_kinds(ScanInput)[lidar.type].read(message, lidar, core.platform)
        except ValueError as error:
            return str(error)

    def _on_scan(self, place: int, scan: Scan | str) -> None:
        if isinstance(scan, str):
            self.perception.reject_scan(place, scan)
        else:
            self.perception.add_scan(place, scan)
            self.perception.update()

    def _publish(self, dated: tuple[Surroundings, float]) -> None:
        head = messages.header(dated[1], self.host.frame)
        self.publisher.publish(messages.cloud_message(pack_surroundings(dated[0]), head))

    def _publish_preview(self, _: None) -> None:
        core = self.host.core
        if not (self._preview_rate.due(core.now) and self.previews.get_subscription_count()):
            return
        scans = [(scan, core.fresh_state(scan.time)) for scan in self.perception.fresh_scans()]
        if posed := [(scan, state) for scan, state in scans if state]:
            head = messages.header(core.now, self.host.world_frame)
            self.previews.publish(messages.cloud_message(scan_preview.pack(posed), head))
