"""Arguments and output that several commands share."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


def add_scenario(parser: argparse.ArgumentParser) -> None:
    """Add SCENARIO, with `--set` to change it."""
    parser.add_argument("scenario", metavar="SCENARIO", help="a shipped name, or a YAML file")
    add_overrides(parser)


def add_overrides(parser: argparse.ArgumentParser, example: str = "robots.count=10") -> None:
    """Add `--set`, which may be repeated and gathers into `overrides`."""
    parser.add_argument(
        "--set",
        dest="overrides",
        metavar="KEY=VALUE",
        nargs="+",
        action="extend",
        default=[],
        help=f"change scenario keys, such as {example}",
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    """Add `--seed`, a whole number that fits 32 bits."""
    parser.add_argument("--seed", metavar="N", type=_seed, default=0, help="default: 0")


def add_output(parser: argparse.ArgumentParser) -> None:
    """Add `--out` and `--force`, as `claim_folder` takes them."""
    parser.add_argument(
        "--out", metavar="DIR", type=Path, help="where results go; default: a new folder in runs/"
    )
    parser.add_argument("--force", action="store_true", help="replace earlier results in DIR")


def _seed(text: str) -> int:
    if not text.isdecimal() or len(text) > 10 or int(text) >= 2**32:
        raise argparse.ArgumentTypeError(f"give a whole number from 0 to {2**32 - 1}")
    return int(text)


@contextmanager
def progress_bar(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the amount done. Without a terminal, it logs every 10 s.

    It shows 100% only once the block has ended, as results may still have to be written.
    """

    def percent(done: float) -> float:
        return min(100 * done / total, 99) if total else 0

    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(escape(label), total=100)
            yield lambda done: bar.update(task, completed=percent(done))
            bar.update(task, completed=100)
        return
    last = start = time.monotonic()

    def log(done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= 10:
            last = time.monotonic()
            print(f"{label}: {percent(done):.0f}%", file=sys.stderr, flush=True)

    yield log
    if last > start:
        print(f"{label}: 100%", file=sys.stderr, flush=True)
