"""`swarm-pso console`."""

import argparse
import asyncio
import logging
from contextlib import suppress

from swarm_pso.cli.fleet_options import add_address, add_fleet
from swarm_pso.console.access import Access
from swarm_pso.errors import RunError
from swarm_pso.loading.fleets import load_fleet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The fleet, and where to listen."""
    add_fleet(parser)
    add_address(parser)
    parser.epilog = "Ctrl-C ends it, and stops the robots that it started."


def run(args: argparse.Namespace) -> int:
    """Serve the page until Ctrl-C."""
    from swarm_pso.nodes.common.runtime import running
    from swarm_pso.nodes.tools.console import Console

    deployment = load_fleet(args.fleet)
    access = Access(args.host, args.port)
    if not access.is_private:
        logging.warning("the page is plain HTTP: whoever can read this network can take its token.")

    with running() as runtime:
        console = Console(runtime, deployment, args.fleet)
        if missing := asyncio.run(console.run(access, _say)):
            raise RunError(
                f"{', '.join(missing)} did not confirm the stop. "
                "Use the emergency stop of any that moves."
            )
    return 0


def _say(text: str) -> None:
    with suppress(OSError):  # a closed terminal must not keep the robots from being stopped
        print(text, flush=True)
