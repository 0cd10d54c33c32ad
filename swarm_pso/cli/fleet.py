"""`swarm-pso fleet`. Most imports are late, so that a stop goes out before them."""

import argparse
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from swarm_pso.cli.fleet_options import add_fleet, seconds
from swarm_pso.errors import RunError, UserError
from swarm_pso.wire.address import namespace_in

if TYPE_CHECKING:
    from swarm_pso.fleet.roster import Roster
    from swarm_pso.nodes.common.runtime import Runtime
    from swarm_pso.nodes.tools.operator import Operator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The order, the fleet, and the robots that it is for."""
    parser.add_argument(
        "action",
        choices=("start", "stop", "status", "mark"),
        help="mark: they stand at their `start` now",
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


def run(args: argparse.Namespace) -> int:
    """Repeat the order until the robots confirm it, or print their status."""
    from swarm_pso.nodes.common.runtime import running

    names = list(dict.fromkeys(args.names))
    with running() as runtime:
        if args.action == "stop":
            return _stop(runtime, args, names)
        operator = _operator(runtime, args.fleet, names)
        if args.action == "start":
            return _start(operator, names, args.timeout)
        if args.action == "mark":
            return _mark(operator, names, args.timeout)
        operator.listen(names, args.timeout)
        return _print_status(operator.roster, names or operator.fleet.names, as_json=args.json)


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


def _mark(operator: "Operator", names: list[str], timeout: float) -> int:
    missing = operator.order("mark", names, timeout)
    return _confirm("mark", list(operator.dispatcher.latest), missing)


def _print_confirmed(order: str, names: Sequence[str], missing: dict[str, str]) -> None:
    done = {"stop": "stopped", "start": "armed", "mark": "on its mark"}[order]
    for name in names:
        print(f"{name}: NOT CONFIRMED: {missing[name]}" if name in missing else f"{name}: {done}")


def _confirm(order: str, names: Sequence[str], missing: dict[str, str]) -> int:
    _print_confirmed(order, names, missing)
    if missing:
        remedy = " Use the emergency stop of any that moves." if order == "stop" else ""
        raise RunError(f"{', '.join(missing)} did not confirm the {order}.{remedy}")
    return 0


def _print_status(roster: "Roster", names: Sequence[str], *, as_json: bool) -> int:
    from swarm_pso.fleet.roster import describe_pose

    statuses = {name: roster.latest(name) for name in names}
    if as_json:
        shown = {
            "armed",
            "reason",
            "problems",
            "warnings",
            "position",
            "heading",
            "peers",
            "dropped",
        }
        print(json.dumps({n: s and s.model_dump(include=shown) for n, s in statuses.items()}))
    for name, status in () if as_json else statuses.items():
        print(f"{name}: {roster.describe(name)}")
        if status and status.position:
            x, y = status.position
            dropped = "".join(f", dropped {n} ({flaw})" for flaw, n in status.dropped.items())
            where = describe_pose(complex(x, y), status.heading)
            print(f"  at {where}, hears {status.peers} of its peers{dropped}")
            for warning in status.warnings:
                print(f"  warning: {warning}")
    if silent := [name for name, status in statuses.items() if status is None]:
        raise RunError(f"{', '.join(silent)} did not answer.")
    return 0
