"""A sweep's plots: metrics with confidence intervals, curves with bands, and occupancy maps."""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from swarm_pso.analysis.figure_files import save_figure
from swarm_pso.scenario.model import Scenario
from swarm_pso.studies.definition import Metric, Occupancy
from swarm_pso.studies.outcome import cell_edges
from swarm_pso.studies.statistics import percentiles
from swarm_pso.studies.summary import Row, Summary
from swarm_pso.studies.sweep import describe

_PANELS_A_FILE = 12
_FRACTIONS = (1e-5, 1e-1)
_ROUTE_FRACTIONS = (0.01, 1.0)
_OUTLINES = {1e-3: "solid", 1e-2: "dashed"}  # the thesis's, in figures 8-4 and 8-5

Draw = Callable[[Axes, list[Row]], None]


class Plot(NamedTuple):
    """One figure of a sweep."""

    file: str
    caption: str
    panel_axes: list[str]
    """It has a panel for each setting of these."""
    draw: Draw


def plots_of(summary: Summary, rows: list[Row]) -> dict[Metric | str, Plot]:
    """How to draw each metric, curve and the `occupancy` map, for some of the sweep's points."""
    sweep, plots = summary.sweep, dict[Metric | str, Plot]()
    axes = {
        axis: [level for level in levels if any(row.point.levels[axis] == level for row in rows)]
        for axis, levels in sweep.axes.items()
    }
    grid = sorted((axis for axis in axes if axis != "case"), key=lambda axis: -len(axes[axis]))
    # An axis of which the caller has picked one level says nothing along x, or as a series.
    picked = [axis for axis in axes if len(axes[axis]) == 1 < len(sweep.axes[axis])]
    grid = [axis for axis in grid if axis not in picked]
    cases = ["case"] if "case" in axes and "case" not in picked else []
    ordered = [*grid[:1], *cases, *grid[1:]]
    for metric in sweep.metrics:
        draw = partial(_draw_metric, summary, metric, ordered[:1], ordered[1:2])
        caption = f"{summary.heading(metric)}. Bars: 95% confidence interval"
        if any(metric in row.point.published for row in rows):
            caption += ". Crosses: published"
        name = f"metric-{metric.statistic}-{metric.column}"
        plots[metric] = Plot(name, caption, ordered[2:], draw)
    series = cases or grid[:1]
    others = [axis for axis in axes if axis not in (*series, *picked)]
    for curve in sweep.definition.curves:
        caption = f"{sweep.labels[curve]}. Median, and 5th to 95th percentile of the trials"
        draw = partial(_draw_curve, summary, curve, series)
        plots[curve] = Plot(f"curve-{curve}", caption, others, draw)
    if sweep.definition.occupancy:
        caption = "Fraction of robot-steps in each cell. Outlines: 0.1%, and 1% dashed"
        if sweep.definition.occupancy.routes:
            caption = "Fraction of the swarms whose centre passed each cell. Outline: half"
        draw = partial(_draw_map, sweep.definition.occupancy, rows)
        plots["occupancy"] = Plot("occupancy-map", caption, list(axes), draw)
    return plots


def write_plots(summary: Summary, folder: Path, formats: Sequence[str] = ()) -> None:
    """Draw each plot into PNG files, and into those of `formats` too: "pdf" or "svg"."""
    for plot in plots_of(summary, summary.rows).values():
        _write(summary, folder, plot, dict.fromkeys(("png", *formats)))


def _grouped(rows: list[Row], axes: Sequence[str]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(describe({axis: row.point.levels[axis] for axis in axes}), []).append(row)
    return groups


def _write(summary: Summary, folder: Path, plot: Plot, formats: Iterable[str]) -> None:
    panels = list(_grouped(summary.rows, plot.panel_axes).items())
    for page, first in enumerate(range(0, len(panels), _PANELS_A_FILE), start=1):
        shown = panels[first : first + _PANELS_A_FILE]
        columns = 2 if len(shown) == 4 else min(3, len(shown))
        lines = math.ceil(len(shown) / columns)
        figure = Figure((3.8 * columns + 3.4, 3.2 * lines + 1.4), layout="constrained")
        for index, (caption, rows) in enumerate(shown, start=1):
            panel = figure.add_subplot(lines, columns, index, sharey=next(iter(figure.axes), None))
            panel.set_title(_text(caption, 44), fontsize=9)
            plot.draw(panel, rows)
        # A panel may lack some of the series, where points are skipped.
        series = {
            line.get_label(): line
            for axes in figure.axes
            for line in axes.get_legend_handles_labels()[0]
        }
        if len(series) > 1:
            figure.axes[columns - 1].legend(
                handles=series.values(),
                loc="upper left",
                bbox_to_anchor=(1, 1),
                fontsize=8,
                frameon=False,
            )
        trials = f"{summary.sweep.definition.trials} trials{', quick' * summary.sweep.quick}"
        heading = (f"{summary.title} ({trials})", plot.caption)
        figure.suptitle(
            "\n".join(_text(caption, 40 + 40 * columns) for caption in heading), size=10
        )
        stem = re.sub(r"[^\w.-]", "_", plot.file) + (f"-{page}" if page > 1 else "")
        for kind in formats:
            save_figure(figure, folder / f"{stem}.{kind}", kind)


def _text(caption: str, width: int) -> str:
    """Users' text, which Matplotlib must not read as mathematics."""
    return textwrap.fill(caption, width, max_lines=3).replace("$", r"\$")


def _colour(summary: Summary, series: list[str], row: Row) -> str:
    """A level has the same one in every panel."""
    index = summary.sweep.axes[series[0]].index(row.point.levels[series[0]]) if series else 0
    return f"C{index % 10}"


def _places(levels: list[str]) -> dict[str, float] | None:
    """The levels as numbers, if they all are."""
    try:
        places = {level: float(level) for level in levels}
    except ValueError:
        return None
    return places if len(levels) > 1 and np.isfinite(list(places.values())).all() else None


def _draw_metric(
    summary: Summary,
    metric: Metric,
    along: list[str],
    series: list[str],
    panel: Axes,
    rows: list[Row],
) -> None:
    levels = summary.sweep.axes[along[0]] if along else [""]
    numbers = _places(levels)
    places = numbers or {level: float(index) for index, level in enumerate(levels)}
    groups = _grouped(rows, series)
    scale = 100 if summary.is_fraction(metric) else 1
    paper = summary.sweep.definition.published
    cross = "k" if paper and series == [paper.readings] else None  # one figure for all readings
    for index, (name, group) in enumerate(groups.items()):
        x = np.array([places[row.point.levels[along[0]] if along else ""] for row in group])
        x += 0 if numbers else 0.5 * ((index + 0.5) / len(groups) - 0.5)
        found = [row.estimates[metric] for row in group]
        value, low, high = scale * np.array([(one.value, one.low, one.high) for one in found]).T
        colour, order = _colour(summary, series, group[0]), np.argsort(x)
        style = "o-" if numbers else "o"
        panel.plot(x[order], value[order], style, color=colour, label=f" {_text(name, 28)}", ms=4)
        bounded = np.isfinite(high)
        panel.vlines(x[bounded], low[bounded], high[bounded], color=colour)
        open_ended = np.isinf(high) & np.isfinite(value)
        panel.vlines(x[open_ended], low[open_ended], value[open_ended], color=colour)
        panel.plot(x[open_ended], value[open_ended], color=colour, ls="", marker=10, ms=9)
        for place, row, one in zip(x, group, found, strict=True):
            published = row.point.published.get(metric)
            if isinstance(published, int | float):
                panel.plot(place, scale * published, "x", color=cross or colour, ms=8)
            if math.isinf(one.value):
                top = panel.get_xaxis_transform()
                panel.text(
                    place,
                    0.98 - 0.05 * index,
                    "never",
                    transform=top,
                    color=colour,
                    size=7,
                    ha="center",
                    va="top",
                )
    low_end, high_end = min(places.values()), max(places.values())
    if numbers and 0 < 30 * low_end <= high_end:
        panel.set_xscale("log")
        panel.set_xlim(low_end / 1.3, high_end * 1.3)
    elif numbers:
        panel.set_xlim(low_end - (high_end - low_end) / 15, high_end + (high_end - low_end) / 15)
    else:
        slant, side = (30, "right") if sum(map(len, levels)) > 40 else (0, "center")
        names = [_text(level, 28) for level in levels]
        panel.set_xticks(range(len(levels)), names, rotation=slant, ha=side)
        panel.set_xlim(-0.5, len(levels) - 0.5)
    panel.set_xlabel(_text(along[0], 50) if along and along != ["case"] else "")
    panel.set_ylabel("% of trials" if scale == 100 else _text(summary.heading(metric), 40))
    panel.grid(alpha=0.3)


def _draw_curve(
    summary: Summary, curve: str, series: list[str], panel: Axes, rows: list[Row]
) -> None:
    for name, (row, *_) in _grouped(rows, series).items():
        time, colour = row.results.times[curve], _colour(summary, series, row)
        low, median, high = percentiles(row.results.curves[curve])
        panel.fill_between(time, low, high, color=colour, alpha=0.15, lw=0)
        # Matplotlib hides a label that starts with an underscore; the space prevents that.
        panel.plot(time, median, color=colour, label=f" {_text(name, 28)}")
    panel.set(xlabel="Time (s)", ylabel=_text(summary.sweep.labels[curve], 40))
    panel.grid(alpha=0.3)


def _draw_map(grid: Occupancy, all_rows: list[Row], panel: Axes, rows: list[Row]) -> None:
    (row,), edges = rows, cell_edges(grid)
    fractions = row.results.occupancy.T / len(row.results.figures)
    shades, outlines = (
        (_ROUTE_FRACTIONS, {0.5: "solid"}) if grid.routes else (_FRACTIONS, _OUTLINES)
    )
    mesh = panel.pcolormesh(edges, edges, fractions, norm=LogNorm(*shades), cmap="Blues")
    panel.figure.colorbar(mesh, cax=panel.inset_axes((1.03, 0, 0.04, 1)))
    centres = edges[1:] - grid.cell / 2
    for fraction, style in outlines.items():
        if fractions.min() < fraction < fractions.max():
            panel.contour(
                centres,
                centres,
                fractions,
                [fraction],
                colors="k",
                linestyles=style,
                linewidths=0.7,
            )
    subject = row.point.subject
    if isinstance(subject, Scenario) and subject.controller.standoff:
        panel.add_patch(Circle((0, 0), subject.controller.standoff, fill=False, color="red"))
    panel.plot(0, 0, "ro", ms=4)
    panel.set(aspect="equal", xlabel="x from the source (m)", ylabel="y from the source (m)")
    if grid.routes:  # they fill little of the map
        visited = centres[
            np.argwhere(np.sum([each.results.occupancy for each in all_rows], axis=0))
        ]
        low, high = visited.min(axis=0, initial=0), visited.max(axis=0, initial=0)
        x, y = zip(low - 2 * grid.cell, high + 2 * grid.cell, strict=True)
        panel.set(aspect="auto", xlim=x, ylim=y)
