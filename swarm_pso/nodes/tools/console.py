"""Joins the console to the fleet's topics.

One thread does it all. It takes messages one at a time, and lets the server run between them, so a
stop waits for one message at most, however many are queued.
"""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String

from swarm_pso.bags.decoding import MALFORMED
from swarm_pso.console.access import Access
from swarm_pso.console.server import serving
from swarm_pso.console.session import Session
from swarm_pso.fleet.dispatcher import TIMEOUT
from swarm_pso.loading.fleets import Deployment
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.common.runtime import Runtime
from swarm_pso.nodes.tools.operator import Operator
from swarm_pso.wire import scan_preview
from swarm_pso.wire.address import REPEAT
from swarm_pso.wire.orders import Order
from swarm_pso.wire.peers import from_cloud, from_odometry
from swarm_pso.wire.run_info import REHEARSAL


class Console:
    """`file` is the fleet file's name, for the doctor."""

    def __init__(self, runtime: Runtime, deployment: Deployment, file: str) -> None:
        self.runtime, self.operator = runtime, Operator(runtime, deployment)
        self.session = Session(self.operator.dispatcher, self._publish, file)
        fleet, live_map = deployment.fleet, self.session.map
        self._truth = fleet.shared(REHEARSAL)
        depth = 5 * len(fleet.robots)
        self._listen(fleet.shared("all_pos"), Odometry, from_odometry, live_map.hear_pose, depth)
        self._listen(fleet.shared("p_best"), PointCloud2, from_cloud, live_map.hear_report, depth)
        for name, member in fleet.robots.items():
            if member.lidars and live_map.has_map:
                topic, hear = (
                    fleet.topic(name, scan_preview.TOPIC),
                    partial(live_map.hear_scan, name),
                )
                self._listen(topic, PointCloud2, scan_preview.unpack, hear, 1)

    async def run(self, access: Access, tell: Callable[[str], None]) -> dict[str, str]:
        """Until a signal comes. Then it stops what it started, and returns who did not confirm."""
        session = self.session
        async with serving(session, access):
            tell("\n".join(f"console: {address}" for address in access.addresses))
            try:
                await self._relay(lambda: self.runtime.stopping)
            finally:
                if started := session.started():
                    session.stop(started)
                    tell(f"stopping {', '.join(started)}")
        self.runtime.stopping, deadline = False, time.monotonic() + TIMEOUT
        await self._relay(
            lambda: self.runtime.stopping or not session.unstopped() or time.monotonic() > deadline
        )
        await asyncio.gather(session.doctor.close(), session.recording.close())
        return session.unstopped()

    async def _relay(self, done: Callable[[], bool]) -> None:
        while not done():
            for subscription in self.operator.node.subscriptions:
                for _ in range(subscription.qos_profile.depth):
                    with subscription.handle:
                        taken = subscription.handle.take_message(subscription.msg_type, False)
                    if not taken:
                        break
                    subscription.callback(taken[0])
                    await asyncio.sleep(0)
            self.session.is_rehearsal = self.operator.node.count_publishers(self._truth) > 0
            self.session.tend()
            await asyncio.sleep(REPEAT / 2)

    def _publish(self, order: Order) -> None:
        self.operator.orders.publish(String(data=order.model_dump_json(exclude_defaults=True)))

    def _listen(
        self,
        topic: str,
        kind: Any,
        decode: Callable[[Any], Any],
        hear: Callable[[Any, float], None],
        depth: int,
    ) -> None:
        def receive(message: Any) -> None:
            with suppress(*MALFORMED):  # someone else's message on one of our topics
                hear(decode(message), time.monotonic())

        self.operator.node.create_subscription(kind, topic, receive, messages.best_effort(depth))
