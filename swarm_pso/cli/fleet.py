"""`swarm-pso fleet`. Most imports are late, so that a stop goes out before them."""

import argparse
import json
import re
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from swarm_pso.cli.fleet_options import add_fleet, seconds
from swarm_pso.errors import RunError, UserError
from swarm_pso.wire.address import namespace_in

if TYPE_CHECKING:
    from swarm_pso.fleet.dispatcher import Dispatcher
    from swarm_pso.nodes.common.runtime import Runtime
    from swarm_pso.nodes.tools.operator import Operator

# What each order makes of a robot.
_DONE = {
    "start": "armed",
    "stop": "stopped",
    "mark": "on its mark",
    "hold": "holding its place",
    "goto": "going to the point",
    "home": "going home",
    "resume": "searching",
    "search": "searching",
    "escort": "escorting the source nearest the point",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The order, the fleet, and the robots that it is for."""
    parser.add_argument(
        "action",
        choices=("status", *_DONE),
        help="mark: they stand at their `start` now; resume: go back to the search",
    )
    add_fleet(parser)
    parser.add_argument("names", metavar="NAME", nargs="*", help="default: every robot")
    parser.add_argument(
        "--timeout",
        type=seconds,
        default=10.0,
        metavar="S",
        help="how long to go on asking a robot that does not confirm; default: 10",
    )
    parser.add_argument("--json", action="store_true", help="print the status as JSON")
    parser.add_argument(
        "--at", nargs="+", default=[], metavar="X,Y", help="the point, for goto and escort"
    )
    parser.add_argument(
        "--area",
        nargs="+",
        default=[],
        metavar="X,Y",
        help="for search: its corners in order, or two opposite ones; default: everywhere",
    )
    parser.add_argument("--degrees", action="store_true", help="places are LATITUDE,LONGITUDE")
    # Before Python 3.13, argparse takes -3,4 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def run(args: argparse.Namespace) -> int:
    """Repeat the order until the robots confirm it, or print their status."""
    from swarm_pso.nodes.common.runtime import running

    names = list(dict.fromkeys(args.names))
    with running() as runtime:
        if args.action == "stop":
            return _stop(runtime, args, names)
        operator = _operator(runtime, args.fleet, names)
        if args.action in ("start", "mark", "status") and (args.at or args.area):
            raise UserError(f"{args.action} takes no place. Leave out --at and --area.")
        if args.action == "start":
            return _start(operator, names, args.timeout)
        if args.action != "status":
            return _order(operator, args, names)
        operator.listen(names, args.timeout)
        return _print_status(operator.dispatcher, names or operator.fleet.names, as_json=args.json)


def _operator(runtime: "Runtime", file: str, names: Sequence[str]) -> "Operator":
    from swarm_pso.loading.fleets import load_fleet
    from swarm_pso.nodes.tools.operator import Operator

    deployment = load_fleet(file)
    for name in names:
        deployment.fleet.require(name)
    return Operator(runtime, deployment)


def _stop(runtime: "Runtime", args: argparse.Namespace, names: list[str]) -> int:
    from swarm_pso.nodes.tools.early_stop import repeating_stop

    namespace = namespace_in(args.fleet)
    if namespace is None:
        raise UserError(f"'{args.fleet}' is no fleet file, so NO STOP WAS SENT. Check the path.")
    with repeating_stop(runtime, namespace, names):
        try:
            operator = _operator(runtime, args.fleet, names)
        except UserError as error:  # a slip of the pen must not keep robots moving
            with repeating_stop(runtime, namespace, []):
                runtime.spin_for(args.timeout)
            message = f"{error} A stop went to every robot all the same, unconfirmed."
            raise UserError(message) from None
        return _confirm("stop", names or operator.fleet.names, operator.stop(names, args.timeout))


def _start(operator: "Operator", names: list[str], timeout: float) -> int:
    runtime, everyone = operator.runtime, names or operator.fleet.names
    missing = operator.order("start", names, timeout)
    for name in everyone:
        for warning in operator.roster.first_warnings(name):
            print(f"{name}: warning: {warning}")
    if operator.fleet.heartbeat and operator.roster.armed() and not runtime.stopping:
        _print_confirmed("start", everyone, missing)
        print("sending the heartbeat. Ctrl-C stops the robots.", flush=True)
        operator.keep_alive(lambda message: print(message, flush=True))
        if not runtime.stopping:
            return int(bool(missing))
    if runtime.stopping:
        return _confirm("stop", everyone, operator.stop(names, timeout))
    if operator.stop_heard:
        raise RunError("someone sent a stop meanwhile. See `swarm-pso fleet status`.")
    return _confirm("start", everyone, missing)


def _order(operator: "Operator", args: argparse.Namespace, names: list[str]) -> int:
    from swarm_pso.fleet.typed_places import read_places

    datum = operator.fleet.datum
    points = read_places(args.at, datum, "--at", degrees=args.degrees)
    area = read_places(args.area, datum, "--area", degrees=args.degrees)
    if len(points) != (args.action in ("goto", "escort")) or (area and args.action != "search"):
        raise UserError("goto and escort take one `--at X,Y`, and only search takes `--area`.")
    point = points[0] if points else None
    missing = operator.order(args.action, names, args.timeout, point=point, area=area)
    return _confirm(args.action, list(operator.dispatcher.latest), missing)


def _print_confirmed(order: str, names: Sequence[str], missing: dict[str, str]) -> None:
    done = _DONE[order]
    for name in names:
        print(f"{name}: NOT CONFIRMED: {missing[name]}" if name in missing else f"{name}: {done}")


def _confirm(order: str, names: Sequence[str], missing: dict[str, str]) -> int:
    _print_confirmed(order, names, missing)
    if missing:
        remedy = " Use the emergency stop of any that moves." if order == "stop" else ""
        raise RunError(f"{', '.join(missing)} did not confirm the {order}.{remedy}")
    return 0


def _print_status(dispatcher: "Dispatcher", names: Sequence[str], *, as_json: bool) -> int:
    from swarm_pso.analysis.live.briefing import describe_find, robot_as_json, robot_as_text

    roster, now = dispatcher.roster, time.monotonic()
    if as_json:
        print(json.dumps({name: robot_as_json(roster, name, now) for name in names}))
    else:
        print("\n".join(line for name in names for line in robot_as_text(roster, name, now)))
        if any((status := roster.latest(name)) and status.search_state for name in names):
            print(describe_find(roster.find(now), dispatcher.deployment.scenarios[names[0]]))
    if silent := [name for name in names if roster.latest(name) is None]:
        raise RunError(f"{', '.join(silent)} did not answer.")
    return 0
