"""A node that only listens to a swarm, and ends in good order."""

import math
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions


@contextmanager
def observer(
    name: str, *, args: Sequence[str] = (), duration: float | None = None
) -> Iterator[tuple[Node, Callable[[], bool]]]:
    """Yields a node, and a test of whether SIGINT, SIGTERM, SIGHUP or the duration's end has come.

    Without ROS arguments, the node's name gains the process's id, so that several can run.
    """
    # No `threading.Event`: a second signal can interrupt its `set`, and wait for ever for its lock.
    received: set[int] = set()
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    handlers = {
        number: signal.signal(number, lambda got, _: received.add(got)) for number in numbers
    }
    rclpy.init(args=list(args), signal_handler_options=SignalHandlerOptions.NO)
    node = Node(name if args else f"{name}_{os.getpid()}", start_parameter_services=False)
    deadline = time.monotonic() + (duration or math.inf)
    try:
        yield node, lambda: bool(received) or time.monotonic() >= deadline
    finally:
        node.destroy_node()
        rclpy.try_shutdown()
        for number, handler in handlers.items():
            signal.signal(number, handler)
