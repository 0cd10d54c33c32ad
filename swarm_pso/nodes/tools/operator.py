"""A `Dispatcher` on the fleet's topics, and the waiting that `swarm-pso fleet` does."""

import os
import time
from collections.abc import Callable, Sequence

from std_msgs.msg import String

from swarm_pso.fleet.dispatcher import LISTEN, Dispatcher
from swarm_pso.loading.fleets import Deployment
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.common.runtime import Runtime
from swarm_pso.wire.address import ORDERS, REPEAT
from swarm_pso.wire.orders import STATUS, Place, Verb, read_order, read_status


class Operator:
    """`names` is empty for the whole fleet. Only `send_due` returns at once."""

    def __init__(self, runtime: Runtime, deployment: Deployment) -> None:
        self.runtime, self.dispatcher = runtime, Dispatcher(deployment)
        self.fleet, self.roster = deployment.fleet, self.dispatcher.roster
        self.node = node = runtime.node(f"operator_{os.getpid()}", start_parameter_services=False)
        runtime.take_turns()
        orders, statuses = self.fleet.shared(ORDERS), self.fleet.shared(STATUS)
        self.orders = node.create_publisher(String, orders, 10)
        depth = messages.best_effort(10 + 2 * len(self.fleet.robots))
        node.create_subscription(String, statuses, self._on_status, depth)
        node.create_subscription(String, orders, self._on_order, messages.RELIABLE)

    @property
    def stop_heard(self) -> bool:
        """Whether someone else has sent a stop since the last start was given."""
        return self.dispatcher.stop_heard

    def send_due(self, *, beat: bool = False) -> None:
        """Publish what the dispatcher has due. Call it after each order, and every `REPEAT`."""
        for order in self.dispatcher.due(time.monotonic(), beat=beat):
            self.orders.publish(String(data=order.model_dump_json(exclude_defaults=True)))

    def listen(self, names: Sequence[str], timeout: float) -> None:
        """Give no order, and fill the roster until all have spoken or `timeout` seconds pass."""
        began = time.monotonic()

        def done() -> bool:
            heard = all(map(self.roster.latest, names or self.fleet.names))
            return time.monotonic() - began > (min(LISTEN, timeout) if heard else timeout)

        self._repeat(done)

    def order(
        self,
        do: Verb,
        names: Sequence[str],
        timeout: float,
        *,
        point: Place | None = None,
        area: Sequence[Place] = (),
    ) -> dict[str, str]:
        """Repeat an order until it is confirmed. Returns the robots that did not, and why."""
        now = time.monotonic()
        delivery = self.dispatcher.give(do, names, now, point=point, area=area, timeout=timeout)
        self._repeat(lambda: not delivery.pending, beat=do == "start")
        return delivery.missing

    def stop(self, names: Sequence[str], timeout: float) -> dict[str, str]:
        """The same for a stop, which may be the answer to a Ctrl-C. A second one ends it."""
        self.runtime.stopping = False
        return self.order("stop", names, timeout)

    def keep_alive(self, tell: Callable[[str], None]) -> None:
        """Send the heartbeat until a signal comes, or until no robot is armed any more."""
        armed, causes = self.roster.armed(), dict[str, str]()

        def done() -> bool:
            for name in sorted(armed):
                status = self.roster.latest(name)
                cause = status.task.cause if status and status.task else ""
                if cause and cause != causes.get(name):
                    tell(f"{name}: going home, for a {cause}.")
                causes[name] = cause
            for name in sorted(armed - self.roster.armed()):
                tell(f"{name}: {self.roster.describe(name)}")
            armed.clear()
            armed.update(self.roster.armed())
            return not armed

        self._repeat(done, beat=True)

    def _repeat(self, done: Callable[[], bool], *, beat: bool = False) -> None:
        while not (self.runtime.stopping or done()):
            self.send_due(beat=beat and bool(self.fleet.heartbeat))
            self.runtime.spin_for(REPEAT)

    def _on_status(self, message: String) -> None:
        if status := read_status(message.data):
            self.dispatcher.hear_status(status, time.monotonic())

    def _on_order(self, message: String) -> None:
        self.dispatcher.hear_order(read_order(message.data))
