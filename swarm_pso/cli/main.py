"""The `swarm-pso` command: finds the subcommand, and turns errors into one message."""

import argparse
import importlib
import io
import logging
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from swarm_pso import __version__
from swarm_pso.errors import RunError, UserError
from swarm_pso.extras import naming_the_extra

COMMANDS = {
    "sim": "run a scenario in the built-in simulator, without ROS",
    "launch": "run a scenario on ROS 2 nodes, in the built-in simulator or Gazebo",
    "list": "describe the shipped scenarios and methods, and name the platforms",
    "init": "write a scenario, platform or fleet file to start from",
    "tune": "work out Adapted PSO's parameters from a robot's limits",
    "bearing": "find the direction of a sound in your own recordings",
    "export": "write a scenario as a Gazebo world",
    "gazebo": "check for Gazebo Classic, or set it up",
    "rehearse": "run a fleet file's robots on simulated bases, to practise with",
    "robot": "start one real robot's nodes from a fleet file",
    "fleet": "start, stop or give orders to real robots, or ask their status",
    "console": "watch and command a fleet from a page in the browser",
    "doctor": "check a fleet's topics, types, rates, frames and clocks",
    "braking": "drive a real robot to measure its braking and delay",
    "record": "record a bag of a running fleet",
    "watch": "show a running swarm in the terminal, and publish markers for RViz",
    "analyze": "make a summary and a report from bags",
    "replay": "feed a bag's readings through the controller again",
    "sweep": "run a grid of scenario settings, times seeds",
    "reproduce": "run the papers' experiments",
}
_ASSIGNING = ("--set", "--grid")
_ASSIGNMENT = re.compile(r"[^-/=][^/=]*=")  # a path has a / before any =


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}. See `{self.prog} --help`.")


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="swarm-pso",
        description="A swarm of robots finds, encircles and escorts a signal's source.",
        epilog="Try `swarm-pso sim demo`, or `swarm-pso COMMAND --help`.",
    )
    parser.add_argument("--version", action="version", version=f"swarm-pso {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        if name == chosen:  # importing only this one keeps the start quick
            module = importlib.import_module(f"swarm_pso.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _bound(arguments: list[str]) -> list[str]:
    """`--set A=1 B=2` as `--set=A=1 --set=B=2`, so that it cannot swallow a name that follows."""
    bound: list[str] = []
    option = None
    for argument in arguments:
        if option and _ASSIGNMENT.match(argument):
            if bound[-1] == option:
                bound.pop()
            bound.append(f"{option}={argument}")
        else:
            option = argument if argument in _ASSIGNING else None
            bound.append(argument)
    return bound


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 2 for a user's error, 1 for a failed run, 130 for Ctrl-C."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    # The arrays are small, and idle BLAS threads would spin on the cores that other workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.basicConfig(format="warning: %(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):  # an ASCII terminal must not choke on β
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with naming_the_extra():
            args = _parser(arguments[0] if arguments else None).parse_args(_bound(arguments))
            return int(args.run(args))
    except UserError as error:
        return _fail(str(error), 2)
    except RunError as error:
        return _fail(str(error), 1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}. Check the path and the free space.", 2)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130


def _fail(message: str, status: int) -> int:
    for line in message.split("\n"):
        print(f"error: {line}", file=sys.stderr)
    return status
