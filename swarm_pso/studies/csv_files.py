"""A sweep's tidy CSV files: one observation a row, with a column for each axis."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from swarm_pso.studies.outcome import cell_edges
from swarm_pso.studies.statistics import percentiles
from swarm_pso.studies.store import write_whole
from swarm_pso.studies.summary import Row, Summary

_QUANTITY = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?[\w /%°]*")

Records = Iterator[tuple[Row, dict[str, Any]]]


def write_csv_files(summary: Summary, folder: Path) -> None:
    """Write each of the four files that has any rows."""
    for name in TABLES:
        header, rows = tidy_table(summary, name)
        if rows:
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(map(_fields, [header, *rows]))
            write_whole(folder / f"{name}.csv", text.getvalue().encode())


def tidy_table(summary: Summary, name: str) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows of one of `TABLES`. The axes come first."""
    records = list(TABLES[name](summary))
    names = list(dict.fromkeys(key for _, record in records for key in record))
    axes = [f"grid.{axis}" if axis in names else axis for axis in summary.sweep.axes]
    rows = [[*row.point.levels.values(), *map(record.get, names)] for row, record in records]
    return [*axes, *names], rows


def _trials(summary: Summary) -> Records:
    for row in summary.rows:
        methods = {f"methods.{stage}": name for stage, name in row.point.methods.items()}
        for figures in row.results.figures:
            yield row, {"seed": summary.sweep.definition.seed} | figures | methods


def _estimates(summary: Summary) -> Records:
    for row in summary.rows:
        for metric, found in row.estimates.items():
            record = {"metric": metric.column, "statistic": metric.statistic, "value": found.value}
            record |= {"low": found.low, "high": found.high, "count": found.count}
            yield (
                row,
                record | {"trials": found.trials, "published": row.point.published.get(metric)},
            )


def _curves(summary: Summary) -> Records:
    for row in summary.rows:
        for name, curves in row.results.curves.items():
            for time, low, median, high in zip(
                row.results.times[name], *percentiles(curves), strict=True
            ):
                yield row, {"curve": name, "t": time, "p5": low, "median": median, "p95": high}


def _cells(summary: Summary) -> Records:
    grid = summary.sweep.definition.occupancy
    if grid:
        centres = cell_edges(grid) + grid.cell / 2
        for row in summary.rows:
            fractions = row.results.occupancy / len(row.results.figures)
            for i, j in np.argwhere(fractions):
                yield row, {"x": centres[i], "y": centres[j], "share": fractions[i, j]}


TABLES = {"trials": _trials, "summary": _estimates, "curves": _curves, "occupancy": _cells}


def _fields(values: Iterable[Any]) -> list[Any]:
    return [_field(value) for value in values]


def _field(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    # A spreadsheet would run such text as a formula. `-5 dB` is harmless, and stays as it is.
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky and not _QUANTITY.fullmatch(value) else value
