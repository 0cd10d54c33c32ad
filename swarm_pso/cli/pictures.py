"""The options that export figures. They gather into `pictures`."""

import argparse

from swarm_pso.analysis.figure_files import VECTOR_FORMATS


def add_pictures(parser: argparse.ArgumentParser) -> None:
    """Add a report's `--png`, `--pdf`, `--svg` and `--gif`."""
    for kind in ("png", *VECTOR_FORMATS):
        _add(parser, kind, f"report.{kind}: the map and the plots")
    _add(parser, "gif", "report.gif: the animated map")


def add_vector_formats(parser: argparse.ArgumentParser) -> None:
    """Add `--pdf` and `--svg`, for a command that always writes PNG files."""
    for kind in VECTOR_FORMATS:
        _add(parser, kind, f"each plot as {kind.upper()}")


def _add(parser: argparse.ArgumentParser, kind: str, what: str) -> None:
    parser.add_argument(
        f"--{kind}",
        dest="pictures",
        action="append_const",
        const=kind,
        default=[],
        help=f"also write {what}",
    )
