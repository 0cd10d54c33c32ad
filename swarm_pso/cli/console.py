"""`swarm-pso console`."""

import argparse
import asyncio
import logging

from swarm_pso.cli.fleet_options import add_fleet
from swarm_pso.console.access import LOOPBACK, Access
from swarm_pso.errors import RunError
from swarm_pso.loading.fleets import load_fleet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The fleet, and where to listen."""
    add_fleet(parser)
    parser.add_argument(
        "--host",
        default=LOOPBACK,
        metavar="ADDRESS",
        help="this computer's address, for a tablet, or 0.0.0.0 for all; default: loopback",
    )
    parser.add_argument("--port", type=_port, default=0, metavar="N", help="default: any free one")
    parser.epilog = "Ctrl-C ends it, and stops the robots that it started."


def run(args: argparse.Namespace) -> int:
    """Serve the page until Ctrl-C."""
    from swarm_pso.nodes.common.runtime import running
    from swarm_pso.nodes.tools.console import Console

    deployment = load_fleet(args.fleet)
    access = Access(args.host, args.port)
    if not access.is_private:
        logging.warning("the page is plain HTTP: whoever can read this network can take its token.")

    def ready() -> None:
        for address in access.addresses:
            print(f"console: {address}", flush=True)

    with running() as runtime:
        console = Console(runtime, deployment, args.fleet)
        if missing := asyncio.run(console.run(access, ready)):
            raise RunError(
                f"{', '.join(missing)} did not confirm the stop. "
                "Use the emergency stop of any that moves."
            )
    return 0


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 6 and int(text) < 2**16):
        raise argparse.ArgumentTypeError("give a port from 0 to 65535")
    return int(text)
