"""A DDS domain of its own, on loopback: a simulation must never meet a robot or another run."""

import os
import random
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from swarm_pso.errors import RunError, UserError

_DOMAINS = range(20, 101)  # higher ones use Linux's ephemeral ports
_PARTICIPANTS = 120  # that one domain's ports have room for
WOULD_REACH_OUT = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS2_EASY_MODE",
    "FASTDDS_BUILTIN_TRANSPORTS",
    "FASTDDS_ENVIRONMENT_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "FASTDDS_DEFAULT_PROFILES_FILE",
)
# On loopback, Cyclone DDS admits only 10 processes under Humble, and 33 under Jazzy.
_CYCLONE = (
    "<CycloneDDS><Domain><Discovery><ParticipantIndex>auto</ParticipantIndex>"
    "<MaxAutoParticipantIndex>100</MaxAutoParticipantIndex></Discovery></Domain></CycloneDDS>"
)


def require_dds() -> None:
    """Zenoh knows no discovery range: its router decides whom a node meets."""
    if "zenoh" in os.environ.get("RMW_IMPLEMENTATION", ""):
        raise UserError(
            "under Zenoh a simulation could reach real robots through the router. "
            "Run it with RMW_IMPLEMENTATION=rmw_fastrtps_cpp, or rmw_cyclonedds_cpp."
        )


@contextmanager
def private_domain(chosen: int | None = None) -> Iterator[dict[str, str]]:
    """Yields the environment variables of a domain that stays reserved until the exit.

    A `chosen` domain may hold the user's own nodes already, but no other run.
    """
    for domain in random.sample(_DOMAINS, len(_DOMAINS)) if chosen is None else [chosen]:
        # An abstract socket is a lock that the kernel frees however its holder dies.
        with socket.socket(socket.AF_UNIX) as lock:
            try:
                lock.bind(f"\0swarm_pso.domain.{domain}")
            except OSError:
                continue
            if domain == chosen or _is_empty(domain):
                yield variables_of(domain)
                return
    if chosen is not None:
        raise UserError(f"another simulation runs on DDS domain {chosen}. Choose another.")
    raise RunError("every DDS domain from 20 to 100 is in use. Wait for another run to end.")


def _is_empty(domain: int) -> bool:
    for place in range(_PARTICIPANTS):  # the first may have ended, and left others running
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as participant:
            try:
                participant.bind(("127.0.0.1", 7410 + 250 * domain + 2 * place))
            except OSError:
                return False
    return str(domain) != os.environ.get("ROS_DOMAIN_ID", "").strip().lstrip("0")


def variables_of(domain: int) -> dict[str, str]:
    """The environment that keeps a process on this domain, and on this host."""
    variables = {name: "" for name in WOULD_REACH_OUT if name in os.environ}
    variables |= {"ROS_DOMAIN_ID": str(domain), "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    if os.environ.get("ROS_DISTRO") == "humble":
        variables["ROS_LOCALHOST_ONLY"] = "1"
    # Fast DDS would also read a profile, with its peers, from the working folder.
    return variables | {"CYCLONEDDS_URI": _CYCLONE, "SKIP_DEFAULT_XML_FILE": "1"}
