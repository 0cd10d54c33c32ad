"""Sends a stop while the rest of `swarm-pso fleet stop` is still loading."""

import json
import secrets
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from std_msgs.msg import String

from swarm_pso.nodes.common.runtime import Runtime
from swarm_pso.wire.address import ORDERS, REPEAT


@contextmanager
def repeating_stop(runtime: Runtime, namespace: str, names: Sequence[str]) -> Iterator[None]:
    """No names means every robot in the namespace. Nothing is confirmed."""
    stop = secrets.token_hex(6)
    node = runtime.node(f"stop_{stop}", namespace=namespace, start_parameter_services=False)
    orders, ended = node.create_publisher(String, ORDERS, 10), threading.Event()
    message = String(data=json.dumps({"do": "stop", "id": stop, "robots": list(names)}))

    def repeat() -> None:
        while not ended.wait(REPEAT):
            orders.publish(message)

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
