"""`swarm-pso rehearse`."""

import argparse
import math
import shlex
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from swarm_pso.analysis.folder import claim_folder
from swarm_pso.cli import options
from swarm_pso.cli.fleet_options import add_address, add_fleet, seconds
from swarm_pso.errors import UserError
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.launch.isolation import require_dds
from swarm_pso.nodes.rehearsal.keyboard import Keyboard
from swarm_pso.nodes.rehearsal.site import load_site

if TYPE_CHECKING:
    from swarm_pso.nodes.rehearsal.session import Rehearsal

MAX_ROBOTS = 24  # on loopback Fast DDS looks for 32 participants, and the operator needs some
_TYPING = 0.1  # seconds between looks at the keyboard


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The fleet, the world that it is put in, and where the logs go."""
    add_fleet(parser)
    parser.add_argument(
        "--world",
        metavar="SCENARIO",
        help="the true obstacles and source, untold to the robots; default: the fleet's scenario",
    )
    options.add_overrides(parser, example="'source.position=[5, 0]'")
    add_address(parser)
    parser.add_argument("--duration", metavar="S", type=seconds, help="default: until Ctrl-C")
    parser.add_argument(
        "--out", metavar="DIR", type=Path, help="for the logs; default: a new folder in runs/"
    )


def run(args: argparse.Namespace) -> int:
    """Rehearse until Ctrl-C or `--duration`, and then say what truly happened."""
    deployment = load_fleet(args.fleet)
    fleet = deployment.fleet
    if len(fleet.robots) > MAX_ROBOTS:
        raise UserError(f"a rehearsal has a limit of {MAX_ROBOTS} robots. Leave some out.")
    require_dds()
    site = load_site(deployment, args.world, args.overrides)
    from swarm_pso.nodes.rehearsal.session import JOIN, OUTCOME, rehearsal

    folder = claim_folder(args.out, "rehearsal", force=None, files=(JOIN, OUTCOME))
    with rehearsal(args.fleet, fleet, site, folder, _say) as session:
        runtime, keyboard = session.runtime, Keyboard()
        _say(f"Starting {', '.join(fleet.names)} on simulated bases. Their logs are in {folder}.")
        addresses = session.start_console(args.fleet, args.host, args.port)
        runtime.spin_until(lambda: len(session.heard) == len(fleet.robots))
        if not runtime.stopping:
            _say(_instructions(session, args.fleet, folder / JOIN))
            for address in addresses:
                _say(f"Open the console: {address}")
        deadline = time.monotonic() + (args.duration or math.inf)
        runtime.every(_TYPING, lambda: _obey(session, keyboard.lines()))
        runtime.spin_until(lambda: time.monotonic() > deadline)
    _say("\n".join(["", *session.referee.verdict()]))
    return 0


def _say(text: str) -> None:
    with suppress(OSError):  # a closed terminal must not keep the children from being ended
        print(text, flush=True)


def _obey(session: "Rehearsal", lines: list[str]) -> None:
    for line in lines:
        try:
            session.obey(line)
        except UserError as error:
            _say(f"error: {error}")


def _instructions(session: "Rehearsal", file: str, script: Path) -> str:
    fleet, source = session.fleet, session.bases.source
    file = str(Path(file).resolve()) if Path(file).is_file() else file
    commands = [
        ["doctor", file],
        ["record"],
        ["watch", *(["--namespace", fleet.namespace] if fleet.namespace else [])],
        ["fleet", "start", file],
    ]
    parts = sorted({"nodes"}.union(*(base.parts for base in session.bases.by_name.values())))
    return "\n".join(
        [
            f"The rehearsal is ready, on ROS_DOMAIN_ID={session.environment['ROS_DOMAIN_ID']}, "
            f"on this computer alone. The source is at ({source.real:g}, {source.imag:g}).",
            "In another terminal, put `join` before each command. WITHOUT IT, a command goes to "
            "your real robots.",
            *(f"  {shlex.join([str(script.resolve()), 'swarm-pso', *each])}" for each in commands),
            f"Here, type `fail {fleet.names[0]} PART` or `mend {fleet.names[0]}`. "
            f"The parts: {', '.join(parts)}. Ctrl-C ends the rehearsal.",
        ]
    )
