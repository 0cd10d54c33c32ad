"""`swarm-pso doctor`."""

import argparse
import itertools
import json

from swarm_pso.cli.fleet_options import add_fleet, seconds
from swarm_pso.errors import UserError
from swarm_pso.fleet.doctor import FAULT, WARNING, examine
from swarm_pso.fleet.graph_snapshot import wiring
from swarm_pso.loading.fleets import load_fleet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The fleet, which of its robots to check, and for how long."""
    add_fleet(parser)
    parser.add_argument("names", metavar="NAME", nargs="*", help="default: every robot")
    parser.add_argument(
        "--listen", type=seconds, default=5.0, metavar="S", help="how long to listen; default: 5"
    )
    parser.add_argument(
        "--offline", action="store_true", help="check only the file, and print what it comes to"
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(args: argparse.Namespace) -> int:
    """Print each robot's findings. A fault fails the command, and a warning does not."""
    deployment = load_fleet(args.fleet)
    fleet = deployment.fleet
    names = list(dict.fromkeys(args.names)) or fleet.names
    for name in names:
        fleet.require(name)
    if args.offline and args.json:
        raise UserError("--offline has no findings to print as JSON. Leave out one of the two.")
    if args.offline:
        for name in names:
            print("\n  ".join([name, *wiring(deployment, name)]))
        return 0

    from swarm_pso.nodes.common.runtime import running
    from swarm_pso.nodes.tools.graph_probe import take_snapshot

    with running() as runtime:
        snapshot = take_snapshot(runtime, deployment, names, args.listen)
        if runtime.stopping:
            raise KeyboardInterrupt
    findings = examine(deployment, snapshot, names)
    faults, warnings = (sum(each.level == level for each in findings) for level in (FAULT, WARNING))
    if args.json:
        print(json.dumps([finding._asdict() for finding in findings]))
        return int(faults > 0)
    for subject, group in itertools.groupby(findings, lambda finding: finding.subject):
        print("\n  ".join([subject, *(f"{each.level:8}{each.message}" for each in group)]))
    print(f"faults: {faults}, warnings: {warnings}")
    return int(faults > 0)
