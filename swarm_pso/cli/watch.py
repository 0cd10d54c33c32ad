"""`swarm-pso watch`."""

import argparse
import re
import time

from rich.console import Console
from rich.live import Live

from swarm_pso.analysis.live.table import status_table
from swarm_pso.analysis.live.view import SwarmView
from swarm_pso.cli.bag_options import positive
from swarm_pso.resources import share_folder

_LOG_PERIOD = 2.0  # seconds between tables, where there is no terminal to redraw


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Which fleet to watch, and for how long."""
    parser.add_argument("--duration", metavar="S", type=positive, help="default: until Ctrl-C")
    parser.add_argument(
        "--namespace", type=_namespace, default="", help="the fleet's, if it has one"
    )
    parser.epilog = "To watch a simulation, set the ROS_DOMAIN_ID that `swarm-pso launch` prints."


def run(args: argparse.Namespace) -> int:
    """Keep a live table on a terminal; elsewhere, print one now and then."""
    from swarm_pso.nodes.tools.observer import observer
    from swarm_pso.nodes.tools.watch import watch

    console, logged = Console(), time.monotonic()
    layout = share_folder() / "config" / "swarm.rviz"
    print(f"markers: /swarm_markers and /world_markers. To see them: rviz2 -d {layout}", flush=True)

    def show(view: SwarmView, now: float) -> None:
        nonlocal logged
        table = status_table(view, now)
        live.update(table, refresh=True)
        if not console.is_terminal and now - logged >= _LOG_PERIOD:
            logged = now
            console.print(table)

    with (
        observer("watch", duration=args.duration) as (node, stopping),
        Live(console=console, auto_refresh=False) as live,
    ):
        watch(node, stopping, args.namespace, show)
    return 0


def _namespace(text: str) -> str:
    if not re.fullmatch(r"(/[A-Za-z_]\w*)*", f"/{text.strip('/')}".rstrip("/"), re.ASCII):
        raise argparse.ArgumentTypeError("give a ROS namespace, such as blue")
    return text.strip("/")
