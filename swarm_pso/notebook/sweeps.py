"""`run_sweep`, whose results become DataFrames and draw themselves."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swarm_pso.analysis.metrics import metric_functions
from swarm_pso.control.plugins import method_class
from swarm_pso.errors import UserError
from swarm_pso.extras import naming_the_extra
from swarm_pso.notebook.arguments import axis_or_new, check_choice, whole_number
from swarm_pso.notebook.frames import data_frame
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.yaml_input import Overrides, plain
from swarm_pso.studies.csv_files import TABLES, tidy_table
from swarm_pso.studies.definition import Metric
from swarm_pso.studies.jobs import Results, jobs_of, joined
from swarm_pso.studies.names import label
from swarm_pso.studies.store import Store
from swarm_pso.studies.summary import Row, Summary
from swarm_pso.studies.sweep import Sweep, load_sweep
from swarm_pso.studies.tables import section
from swarm_pso.studies.workers import run_jobs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class SweepResult:
    """A finished sweep. Printed, or shown in a notebook, it is the table that `sweep` prints."""

    def __init__(self, summary: Summary) -> None:
        self._summary = summary

    def __repr__(self) -> str:
        return section(self._summary)

    _repr_markdown_ = __repr__

    def to_frame(self, table: str = "summary") -> "DataFrame":
        """`summary`, `trials`, `curves` or `occupancy`, with the columns of that CSV file."""
        check_choice("table", table, TABLES)
        header, rows = tidy_table(self._summary, table)
        if not rows:
            raise UserError(f"this sweep recorded no {table}. Add `{table}` to it.")
        frame, sweep = data_frame(rows, header), self._summary.sweep
        for axis, column in zip(sweep.axes, header, strict=False):
            if isinstance(values := sweep.definition.grid.get(axis), list):  # numbers stay numbers
                scalars = {label(each): each for each in values if isinstance(each, int | float)}
                frame[column] = [scalars.get(level, level) for level in frame[column]]
        return frame

    def plot(
        self,
        what: str | None = None,
        *,
        ax: "Axes | None" = None,
        where: Mapping[str, Any] | None = None,
    ) -> "Axes":
        """Draw one of the sweep's `metrics` (by default the first) or `curves`, or `occupancy`.

        `where` picks a level of each axis that one panel has no room for.
        """
        with naming_the_extra():
            from swarm_pso.studies.plots import plots_of

        rows = self._rows(where or {})
        plots = plots_of(self._summary, rows)
        key: Metric | str = next(iter(plots)) if what is None else what
        if isinstance(key, str) and key not in plots:
            with suppress(ValueError):
                key = Metric.parse(key)
        if not isinstance(key, Metric | str) or key not in plots:
            check_choice("plot", what, [str(each) for each in plots])
        for axis in plots[key].panel_axes:
            if len({row.point.levels[axis] for row in rows}) > 1:
                raise UserError(
                    f"one panel has no room for the axis {axis}. Pick a level, such as "
                    f"where={ {axis: rows[0].point.levels[axis]} }."
                )
        plots[key].draw(ax := axis_or_new(ax), rows)
        if len(ax.get_legend_handles_labels()[0]) > 1:
            ax.legend(fontsize=8, frameon=False)
        return ax

    def _rows(self, where: Mapping[str, Any]) -> list[Row]:
        axes = self._summary.sweep.axes
        picks = {axis: label(level) for axis, level in plain(where, "where").items()}
        for axis, level in picks.items():
            check_choice("axis", axis, axes)
            check_choice(f"level of {axis} called", level, axes[axis])
        return [row for row in self._summary.rows if picks.items() <= row.point.levels.items()]


def run_sweep(
    sweep: str | Path | Mapping[str, Any],
    overrides: Overrides = (),
    *,
    trials: int | None = None,
    seed: int | None = None,
    quick: bool = False,
    workers: int = 1,
    out: str | Path | None = None,
    progress: Callable[[float], None] | None = None,
) -> SweepResult:
    """Run a shipped sweep, a file, or a dict of a file's keys, as `swarm-pso sweep` does.

    Nothing is written without `out`. With it, batches that are in that folder are not run again.
    """
    plan = load_sweep(sweep, quick=quick, trials=trials, seed=seed, overrides=overrides)
    workers = whole_number("workers", workers, 1)
    if out is not None or workers > 1:
        _refuse_unsaved_code(plan)
    progress = progress or (lambda _: None)
    if out is None:
        return SweepResult(_in_memory(plan, workers, progress))
    with naming_the_extra():
        from swarm_pso.studies.run import Study, summary_of

    store = Store(plan, Path(out).expanduser())
    store.check()
    study = Study([store])
    if not study.trials_to_run:  # only read it: its plots may have been made with other options
        return SweepResult(summary_of(store))
    store.open()
    ((_, summary),) = study.run(workers=workers, progress=progress)
    return SweepResult(summary)


def _in_memory(sweep: Sweep, workers: int, progress: Callable[[float], None]) -> Summary:
    batches = [jobs_of(sweep, point) for point in sweep.points]
    pairs = zip(sweep.points, batches, strict=True)
    names = {job.key: point.name for point, jobs in pairs for job in jobs}
    unique = {job.key: job for jobs in batches for job in jobs}
    done: dict[str, Results] = {}
    for job, results in run_jobs(list(unique.values()), workers=workers, progress=progress):
        if isinstance(results, UserError):
            raise UserError(": ".join(filter(None, (names[job.key], str(results)))))
        done[job.key] = results
    return Summary(sweep, [joined([done[job.key] for job in jobs]) for jobs in batches])


def _refuse_unsaved_code(sweep: Sweep) -> None:
    """Workers cannot import a notebook's cells, and saved batches would outlive an edit of one."""
    if hasattr(sys.modules["__main__"], "__file__"):
        return
    used: list[Any] = metric_functions()
    for point in sweep.points:
        if isinstance(point.subject, Scenario):
            used.append(type(point.subject.source))
            used += [method_class(stage, point.methods[stage]) for stage in ("guidance", "motion")]
    for each in used:
        if each.__module__ == "__main__":
            raise UserError(
                f"{each.__name__} is defined in this notebook, but `workers` and `out` need code "
                "that is in a file. Leave both out, or move it to a file in SWARM_PSO_METHODS."
            )
