"""`simulate`, whose trials become DataFrames and draw themselves."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from swarm_pso.analysis.metrics import summarise
from swarm_pso.analysis.report.charts import TITLES
from swarm_pso.analysis.report.digest import Digest
from swarm_pso.analysis.run import Run
from swarm_pso.extras import naming_the_extra
from swarm_pso.loading.scenarios import ScenarioLike, load_scenario
from swarm_pso.notebook.arguments import axis_or_new, check_choice, whole_number
from swarm_pso.notebook.frames import data_frame
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.yaml_input import Overrides
from swarm_pso.sim import batch
from swarm_pso.sim.trial import Trial

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_FIND = ("time", "x", "y", "radius")


@dataclass(repr=False)
class SimulatedTrial(Trial):
    """One trial's record, with the scenario that it ran."""

    scenario: Scenario = field(kw_only=True)

    def __repr__(self) -> str:
        return f"<Trial {self.number} of {self.scenario.name}: {self.time[-1]:g} s>"

    def to_frame(self, table: str = "trajectory") -> "DataFrame":
        """`trajectory` has a row a robot and step, `reports` a robot and timestep, `trials` one."""
        return _frame([self], table)

    def plot(self, what: str = "map", *, ax: "Axes | None" = None) -> "Axes":
        """Draw the `map`, or one of the report's charts, such as `distance` or `speed`."""
        return _plot(self.scenario, [self], what, ax)


class Trials(Iterator[SimulatedTrial]):
    """An iterator that runs a batch at a time and keeps none, so a loop needs little memory.

    Indexing, `to_frame` and `plot` run all the trials once and keep them. It then acts as a list.
    """

    def __init__(self, scenario: Scenario, count: int, run: Callable[[], Iterator[Trial]]) -> None:
        self.scenario = scenario
        self._count, self._run = count, run
        self._stream = self._records()
        self._kept: list[SimulatedTrial] = []

    def __repr__(self) -> str:
        return f"<{self._count} trial{'s' * (self._count > 1)} of {self.scenario.name}>"

    def __next__(self) -> SimulatedTrial:
        return next(self._stream)

    def __iter__(self) -> Iterator[SimulatedTrial]:
        return iter(self._kept) if self._kept else self

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> SimulatedTrial:
        return self._all()[index]

    def to_frame(self, table: str = "trials") -> "DataFrame":
        """`trials` has a row of figures a trial. `trajectory` and `reports` join each trial's."""
        return _frame(self._when_needed(), table)

    def plot(self, what: str = "distance", *, ax: "Axes | None" = None) -> "Axes":
        """Draw a chart's median and its 25-75% and 5-95% bands, or the first trial's `map`."""
        return _plot(self.scenario, self._when_needed(), what, ax)

    def _records(self) -> Iterator[SimulatedTrial]:
        for trial in self._run():
            yield SimulatedTrial(**vars(trial), scenario=self.scenario)

    def _all(self) -> list[SimulatedTrial]:
        self._kept = self._kept or list(self._records())
        return self._kept

    def _when_needed(self) -> Iterator[SimulatedTrial]:
        """So that a wrong name or a missing library shows before the trials run."""
        yield from self._all()


def simulate(
    scenario: ScenarioLike,
    overrides: Overrides = (),
    *,
    trials: int = 1,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Trials:
    """Trials of whatever `load_scenario` takes, without ROS. They run when they are asked for.

    `progress` hears how many trials' worth of work is done.
    """
    loaded = load_scenario(scenario, overrides)
    trials, seed = whole_number("trials", trials, 1), whole_number("seed", seed)
    batch.split_trials(loaded, trials)
    run = partial(batch.simulate, loaded, trials=trials, seed=seed, progress=progress)
    return Trials(loaded, trials, run)


def _frame(trials: Iterable[SimulatedTrial], table: str) -> "DataFrame":
    check_choice("table", table, ("trials", "trajectory", "reports"))
    with naming_the_extra():
        import pandas

    if table == "trials":
        return data_frame([_figures(trial) for trial in trials])
    return pandas.concat([data_frame(_rows(trial, table)) for trial in trials], ignore_index=True)


def _figures(trial: SimulatedTrial) -> dict[str, Any]:
    figures = summarise(trial.scenario, trial)
    found = figures.pop("found") or {}
    return figures | {f"found.{part}": found.get(part) for part in _FIND}


def _rows(trial: Trial, table: str) -> dict[str, Any]:
    time, columns = trial.report_time, trial.reports
    if table == "trajectory":
        time = trial.time
        columns = {"x": trial.position.real, "y": trial.position.imag, "yaw": trial.yaw}
    index = {
        "trial": np.full(len(time) * len(trial.names), trial.number),
        "t": time.round(6).repeat(len(trial.names)),
        "robot": np.tile(trial.names, len(time)),
    }
    return index | {
        f"report.{name}" if name in index else name: values.ravel()
        for name, values in columns.items()
    }


def _plot(
    scenario: Scenario, trials: Iterable[SimulatedTrial], what: str, ax: "Axes | None"
) -> "Axes":
    check_choice("plot", what, ("map", *TITLES))
    with naming_the_extra():
        from swarm_pso.analysis.report.pictures import draw_chart, draw_map

    digest = Digest(Run(scenario, None))
    for trial in trials:
        digest.add(trial, summarise(scenario, trial))
        if what == "map":
            draw_map(ax := axis_or_new(ax), digest.scene())
            return ax
    charts = {
        name: chart
        for chart in digest.charts()
        for name, title in TITLES.items()
        if chart.title.startswith(title)
    }
    check_choice("plot", what, ("map", *charts))
    draw_chart(ax := axis_or_new(ax), charts[what])
    return ax
