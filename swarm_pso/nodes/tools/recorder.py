"""`recorder`: writes topics to a rosbag2 as raw bytes, in a way that survives a crash."""

import os
import re
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from swarm_pso.bags.arrivals import ArrivalOrder, Taken, in_bag_order
from swarm_pso.bags.writer import BagWriter
from swarm_pso.errors import RunError, UserError
from swarm_pso.nodes.tools.observer import observer
from swarm_pso.nodes.tools.recorder_types import definition, message_class

# Seconds on the wall clock. Polling costs far less than an executor's wake-up for each message.
_POLL_PERIOD = 0.05
_FLUSH_PERIOD = 0.5
_DISCOVERY_PERIOD = 1.0
_LAST_WAIT = 0.2  # for messages still on their way when the order to stop comes
_QUEUE_DEPTH = 2000
_LATCHED = ("/run_info", "/tf_static")
_NEVER = re.compile(r"/_|/(parameter_events|swarm_markers|world_markers)$")


@dataclass
class _Feed:
    type_name: str
    subscription: Any
    reliable: bool
    latched: bool
    order: ArrivalOrder
    channel: int | None = None  # given with the first message, when the QoS is settled


class Recorder:
    """`topics` are "name type" entries to subscribe to before anyone publishes them.

    Of the other topics that appear, those are recorded whose names `wanted` accepts.
    """

    def __init__(
        self,
        node: Node,
        folder: Path,
        *,
        topics: Sequence[str] = (),
        wanted: Callable[[str], bool],
    ) -> None:
        self._node, self._wanted = node, wanted
        self._feeds: dict[str, _Feed] = {}
        self._skipped: set[str] = set()
        for entry in topics:
            name, _, type_name = entry.strip().partition(" ")
            if message_class(type_name.strip()) is None:
                raise UserError(
                    f"topics: '{entry}' is no 'NAME TYPE' of an installed type. Fix it."
                )
        self.bag = BagWriter(folder)
        for name, type_name in map(str.split, topics):
            self._subscribe(name, type_name, reliable=True, latched=name.endswith(_LATCHED))

    def find_publishers(self, stopping: Callable[[], bool]) -> None:
        """Wait until DDS has found a publisher of each of `topics`, which can take seconds."""
        while not stopping() and not all(map(self._node.count_publishers, self._feeds)):
            time.sleep(_POLL_PERIOD)

    def record(self, stopping: Callable[[], bool]) -> None:
        """Record until `stopping`, and close the bag. A full disk raises `RunError`."""
        try:
            self._loop(stopping)
            time.sleep(_LAST_WAIT)
            self._drain()
            self.bag.close()
        except OSError as error:
            self.bag.mcap.file.close()
            raise RunError(
                f"recording stopped, as {self.bag.folder} cannot be written: {error.strerror}. "
                "The robots go on, and what was recorded can be analysed. Free some disk space."
            ) from None
        finally:
            for feed in self._feeds.values():
                self._node.destroy_subscription(feed.subscription)

    @property
    def heard(self) -> list[str]:
        """The topics on which at least one message has come."""
        return [name for name, feed in self._feeds.items() if feed.channel]

    def _loop(self, stopping: Callable[[], bool]) -> None:
        flushed = discovered = float("-inf")
        syncing: Future[None] | None = None
        # Syncing guards against a loss of power. A slow card must not hold up the queues.
        with ThreadPoolExecutor(1) as disk:
            while not stopping():
                now = time.monotonic()
                if now - discovered >= _DISCOVERY_PERIOD:
                    discovered = now
                    self._discover()
                self._drain()
                if now - flushed >= _FLUSH_PERIOD:
                    flushed = now
                    self.bag.mcap.flush()
                    if syncing is None or syncing.done():
                        syncing = disk.submit(os.fsync, self.bag.mcap.file.fileno())
                time.sleep(_POLL_PERIOD)

    def _drain(self) -> None:
        for received, channel, data in in_bag_order(map(self._take, self._feeds)):
            self.bag.mcap.write(channel, received, data)

    def _take(self, name: str) -> list[Taken]:
        feed = self._feeds[name]
        messages: list[Taken] = []
        handle, kind = feed.subscription.handle, feed.subscription.msg_type
        with handle:
            while len(messages) < _QUEUE_DEPTH and (taken := handle.take_message(kind, True)):
                if feed.channel is None:
                    feed.channel = self.bag.add_topic(
                        name, feed.type_name, definition(feed.type_name),
                        reliable=feed.reliable, latched=feed.latched,
                    )  # fmt: skip
                # Some middlewares give no time of receipt.
                received = taken[1].get("received_timestamp") or time.time_ns()
                messages.append((feed.order.time_for(received), feed.channel, taken[0]))
        return messages

    def _discover(self) -> None:
        for name, _ in self._node.get_topic_names_and_types():
            feed = self._feeds.get(name)
            if feed is None and (name in self._skipped or not self._wanted(name)):
                continue
            offers = self._node.get_publishers_info_by_topic(name)
            if not offers:
                continue
            type_name = feed.type_name if feed and feed.channel else offers[0].topic_type
            profiles = [offer.qos_profile for offer in offers if offer.topic_type == type_name]
            # The strongest request that every publisher can meet.
            reliable = all(each.reliability == ReliabilityPolicy.RELIABLE for each in profiles)
            latched = all(each.durability == DurabilityPolicy.TRANSIENT_LOCAL for each in profiles)
            if feed and feed.channel:  # asking for more now would bring old messages again
                reliable, latched = reliable and feed.reliable, latched and feed.latched
            if not feed or (feed.type_name, feed.reliable, feed.latched) != (
                type_name,
                reliable,
                latched,
            ):
                self._subscribe(name, type_name, reliable=reliable, latched=latched)

    def _subscribe(self, name: str, type_name: str, *, reliable: bool, latched: bool) -> None:
        kind = message_class(type_name)
        if kind is None:
            if name not in self._skipped:
                self._node.get_logger().warning(f"not recording {name}: install {type_name} first")
            self._skipped.add(name)
            return
        channel, order = None, ArrivalOrder()
        if name in self._feeds:
            for received, queued_channel, data in self._take(name):
                self.bag.mcap.write(queued_channel, received, data)
            old = self._feeds[name]
            channel, order = old.channel if old.type_name == type_name else None, old.order
            self._node.destroy_subscription(old.subscription)
        qos = QoSProfile(
            depth=_QUEUE_DEPTH,
            reliability=ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
        )
        subscription = self._node.create_subscription(kind, name, lambda _: None, qos, raw=True)
        self._feeds[name] = _Feed(type_name, subscription, reliable, latched, order, channel)


def topic_filter(include: str, exclude: str) -> Callable[[str], bool]:
    """Two regular expressions, each of which may be empty. Hidden topics never pass."""
    try:
        wanted, unwanted = re.compile(include), re.compile(exclude or "$^")
    except re.error as error:
        raise UserError(f"'{error.pattern!s}' is no regular expression: {error}. Fix it.") from None
    return lambda name: (
        bool(wanted.search(name)) and not (unwanted.search(name) or _NEVER.search(name))
    )


def main() -> None:
    """Record as the ROS parameters say. Exits with 2 for bad ones, and 1 for a full disk."""
    try:
        with observer("recorder", args=sys.argv) as (node, stopping):
            _record_by_parameters(node, stopping)
    except (UserError, RunError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, UserError) else 1)


def _record_by_parameters(node: Node, stopping: Callable[[], bool]) -> None:
    def parameter(name: str, default: Any, description: str) -> Any:
        about = ParameterDescriptor(description=description, read_only=True)
        return node.declare_parameter(name, default, about).value

    folder = parameter("bag", "", "The folder to create")
    if not folder:
        raise UserError("the recorder needs a folder. Add `--ros-args -p bag:=DIR`.")
    topics = parameter("topics", [""], "'NAME TYPE' entries to subscribe to at once")
    discover = parameter("discover", True, "Also record topics that are not in `topics`")
    exclude = parameter("exclude", "", "A regular expression of topics not to discover")
    recorder = Recorder(
        node,
        Path(folder).expanduser(),
        topics=[entry for entry in topics if entry],
        wanted=topic_filter("", exclude if discover else "."),
    )
    if parameter("wait", False, "Discover nothing else until each of `topics` has a publisher"):
        recorder.find_publishers(stopping)
    recorder.record(stopping)


if __name__ == "__main__":
    main()
