"""`swarm-pso reproduce`."""

import argparse
import fnmatch
import importlib.util
import logging
from pathlib import Path

from swarm_pso.cli.sweep import add_running, finished
from swarm_pso.errors import UserError
from swarm_pso.resources import shipped
from swarm_pso.scenario.base import nearest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `reproduce`."""
    parser.add_argument(
        "names",
        metavar="NAME",
        nargs="*",
        help="experiments, or a prefix such as zou; default: all",
    )
    add_running(parser)
    parser.add_argument(
        "--page",
        metavar="FILE",
        type=Path,
        help="the Markdown page whose sections to refresh; default: results.md in DIR or runs/",
    )
    parser.epilog = "`--check` lists the experiments. `--quick` runs them all in minutes."


def run(args: argparse.Namespace) -> int:
    """Run the chosen experiments, and write each into the page."""
    from swarm_pso.studies.exhibit import publish
    from swarm_pso.studies.page import page_order
    from swarm_pso.studies.store import Store
    from swarm_pso.studies.sweep import load_sweep
    from swarm_pso.studies.tables import section

    stores = []
    for name in sorted(_chosen(args.names), key=page_order):
        sweep = load_sweep(
            shipped("sweeps")[name], quick=args.quick, trials=args.trials, seed=args.seed
        )
        if name not in args.names and sweep.definition.backend == "gazebo" and not _has_gazebo():
            logging.warning("%s is left out, as it needs ROS and Gazebo: see `make gazebo`.", name)
            continue
        stores.append(Store(sweep, args.out and args.out / name))
    page = args.page or (args.out or Path("runs")) / f"results{'-quick' * args.quick}.md"
    for store, summary in finished(args, stores):
        sweep = store.sweep
        command = f"swarm-pso reproduce {sweep.name}" + " --quick" * args.quick
        for option in ("trials", "seed"):
            command += "" if vars(args)[option] is None else f" --{option} {vars(args)[option]}"
        publish(page, summary, store.folder, command)
        print(f"{section(summary)}\nCSV files and plots: {store.folder}\n", flush=True)
    if not args.check:
        print(f"All tables: {page}")
    return 0


def _has_gazebo() -> bool:
    from swarm_pso.gazebo.install import find_gazebo

    return bool(importlib.util.find_spec("rclpy") and find_gazebo())


def _chosen(prefixes: list[str]) -> set[str]:
    names = shipped("sweeps")
    chosen = set() if prefixes else set(names)
    for prefix in prefixes:
        found = [prefix] if prefix in names else fnmatch.filter(names, f"{prefix}_*")
        if not found:
            raise UserError(f"there is no experiment '{prefix[:80]}'. {nearest(prefix, names)}")
        chosen.update(found)
    return chosen
