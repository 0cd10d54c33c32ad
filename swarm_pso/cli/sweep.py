"""`swarm-pso sweep`, and what `reproduce` shares with it."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from swarm_pso.cli import options
from swarm_pso.cli.pictures import add_vector_formats

if TYPE_CHECKING:
    from swarm_pso.studies.store import Store
    from swarm_pso.studies.summary import Summary

_MAX_WORKERS = 1024


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `sweep`."""
    parser.add_argument("sweep", metavar="SWEEP", help="a sweep or a scenario: a name or a file")
    parser.add_argument(
        "--grid",
        metavar="KEY=A,B",
        nargs="+",
        action="extend",
        default=[],
        help="add or replace axes, such as robots.count=4,6,8",
    )
    parser.add_argument(
        "--backend",
        choices=("batch", "builtin", "gazebo", "gz"),
        help="the batch simulator, or the nodes with a backend of `launch`; default: the file's",
    )
    options.add_overrides(parser)
    add_running(parser)
    parser.epilog = "Try `swarm-pso sweep demo --grid robots.count=3,6 comms.loss=0,0.5`."


def add_running(parser: argparse.ArgumentParser) -> None:
    """Declare the options that say how much to run, where, and into which folder."""
    parser.add_argument("--trials", metavar="N", type=int, help="a point; default: the file's")
    parser.add_argument("--seed", metavar="N", type=int, help="default: the file's")
    parser.add_argument("--quick", action="store_true", help="run the file's reduced variant")
    parser.add_argument("--check", action="store_true", help="check and count, but run nothing")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", metavar="N", type=_workers, help="default: one a core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on Dask, at tcp://HOST:PORT")
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        help="where results go; default: a folder in runs/. The same command resumes there",
    )
    earlier = parser.add_mutually_exclusive_group()
    earlier.add_argument("--force", action="store_true", help="discard earlier results in DIR")
    earlier.add_argument(
        "--extend", action="store_true", help="replace them, but reuse batches that still apply"
    )
    add_vector_formats(parser)


def _workers(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text[:9]) <= _MAX_WORKERS:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to {_MAX_WORKERS}")
    return int(text)


def run(args: argparse.Namespace) -> int:
    """Run what the sweep still lacks, and print its table."""
    from swarm_pso.studies.store import Store
    from swarm_pso.studies.sweep import load_sweep
    from swarm_pso.studies.tables import section

    sweep = load_sweep(
        args.sweep,
        quick=args.quick,
        trials=args.trials,
        seed=args.seed,
        overrides=args.overrides,
        grid=args.grid,
        backend=args.backend,
    )
    for store, summary in finished(args, [Store(sweep, args.out)]):
        print(f"{section(summary)}\nCSV files and plots: {store.folder}")
    return 0


def finished(args: argparse.Namespace, stores: "list[Store]") -> "Iterator[tuple[Store, Summary]]":
    """Run the sweeps as the options ask, and yield each with its results."""
    if args.check:
        for store in stores:
            sweep, batches = store.sweep, sum(map(len, store.jobs))
            size = f"{len(sweep.points)} points x {sweep.definition.trials} trials"
            print(f"{sweep.name}: {size}, in {batches} batches")
        return
    from swarm_pso.studies.run import Study

    for store in () if args.force or args.extend else stores:
        store.check()
    for store in stores:
        store.open(afresh=args.force)
    study = Study(stores, args.pictures)
    total = sum(len(store.sweep.points) * store.sweep.definition.trials for store in stores)
    print(f"{study.trials_to_run:,} of {total:,} trials to run", file=sys.stderr, flush=True)
    with options.progress_bar("trials", max(1, study.trials_to_run)) as progress:
        yield from study.run(workers=args.workers, scheduler=args.scheduler, progress=progress)
