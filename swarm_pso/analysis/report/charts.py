"""The plots of a report, as numbers. `svg` and `pictures` draw them."""

from dataclasses import dataclass, field

import numpy as np

from swarm_pso.analysis.goal import SOURCE, goal_name
from swarm_pso.analysis.run import Run, shares_frame
from swarm_pso.analysis.spacing import closest_pairs
from swarm_pso.sim.signals.base import Signal
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Floats, Ints

INK = "#1c2733"
COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#b0509a", "#c98a00", "#3aa0d8",
    "#6b4fbb", "#8c564b", "#5c7a1e", "#d6336c",
)  # fmt: skip
_MOST_LINES = 20
TITLES = {
    "distance": "The swarm's distance to the goal",
    "arrived": "Trials that have arrived",
    "source_distance": "Distance to the source",
    "estimate_error": "Error of the source's estimate",
    "reading": "Reading",
    "heard": "Robots that hear the source",
    "speed": "Speed",
    "spacing": "Least distance between two robots' centres",
}
"""How each chart's title begins, by the name that `plot` takes."""


@dataclass
class Chart:
    """Lines and bands over time, ready to draw."""

    title: str
    unit: str
    time: Floats
    lines: list[tuple[str, Floats]] = field(default_factory=list)  # colour, values
    bands: list[tuple[Floats, Floats]] = field(default_factory=list)  # low, high
    mark: tuple[str, float] | None = None  # a labelled level
    caption: str = ""


@dataclass
class Curve:
    """One quantity in one trial."""

    title: str
    unit: str
    time: Floats
    values: Floats  # (T,) for the swarm, or (T, N) for each robot
    mark: tuple[str, float] | None = None


def spread(length: int, most: int) -> Ints:
    """At most `most` evenly spaced indices, with the first and the last."""
    return np.linspace(0, length - 1, min(length, most)).round().astype(np.intp)


def reading_label(run: Run, signal: Signal) -> str:
    """A real sensor has a unit of its own, unless our correlator makes its readings."""
    is_ours = not run.is_real or signal.kind == "acoustic"
    return signal.label if run.scenario_known and is_ours else "value"


def curves(run: Run, signal: Signal, trial: Trial, samples: int) -> list[Curve]:
    """The quantities that the trial's record allows."""
    scenario, steps = run.scenario, spread(len(trial.time), samples)
    time, position, source = trial.time[steps], trial.position[steps], trial.source[steps]
    distance = signal.distance_to_goal(position[:, scenario.counted], source)
    standoff = scenario.controller.standoff
    keep = ("standoff", standoff) if standoff else None
    goal = ("goal", scenario.goal_radius)
    found = [
        Curve(TITLES["distance"], "m", time, distance, goal),
    ]
    if goal_name(scenario) == SOURCE:
        apart = np.abs(position - source[:, None])
        found.append(Curve(TITLES["source_distance"], "m", time, apart, keep))
    rows = spread(len(trial.report_time), samples)
    reports = {name: values[rows] for name, values in trial.reports.items()}
    if "source_x" in reports and "source_y" in reports and shares_frame(scenario):
        truth = np.interp(trial.report_time[rows], trial.time, trial.source)
        error = np.abs(reports["source_x"] + 1j * reports["source_y"] - truth[:, None])
        found.append(Curve(TITLES["estimate_error"], "m", trial.report_time[rows], error))
    if "value" in reports:
        label = reading_label(run, signal)
        found.append(Curve(TITLES["reading"], label, trial.report_time[rows], reports["value"]))
    if "heard" in reports:
        fraction = 100 * (reports["heard"] == 1).mean(axis=1)
        found.append(Curve(TITLES["heard"], "%", trial.report_time[rows], fraction))
    after = steps[1:]
    moved = np.abs(trial.position[after] - trial.position[after - 1])
    speed = moved / (trial.time[after] - trial.time[after - 1])[:, None]
    radius = scenario.robots.platform.radius
    touching = ("touching", 2 * radius) if run.scenario_known and scenario.robots.collide else None
    # The least of each interval, so that thinning hides no close pass.
    every_step = trial.position.size <= 2_000_000
    least = closest_pairs(trial.position if every_step else position)[0]
    least = np.fmin.reduceat(least, steps) if every_step else least
    found.append(Curve(TITLES["speed"], "m/s", trial.time[after], speed))
    if run.one_frame:
        found.append(Curve(TITLES["spacing"], "m", time, least, touching))
    return [curve for curve in found if np.isfinite(curve.values).any()]


def of_swarm(curve: Curve) -> Curve:
    """The curve with one value a time: the median robot's."""
    if curve.values.ndim == 1:
        return curve
    values = _percentiles(curve.values.T, [50])[0]
    return Curve(f"{curve.title}, median robot", curve.unit, curve.time, values, curve.mark)


def one_trial(curve: Curve) -> Chart:
    """A line for each robot, or bands where they are too many."""
    chart = Chart(curve.title, curve.unit, curve.time, mark=curve.mark)
    if curve.values.ndim == 1:
        chart.lines = [(INK, curve.values)]
    elif curve.values.shape[1] <= _MOST_LINES:
        chart.lines = [(COLOURS[n % len(COLOURS)], v) for n, v in enumerate(curve.values.T)]
        chart.caption = "One line per robot."
    else:
        _add_bands(chart, curve.values.T, "robots.")
    return chart


def many_trials(same: list[Curve], samples: int) -> Chart:
    """Percentiles over trials of one quantity."""
    first = same[0]
    time = np.linspace(0, max(curve.time[-1] for curve in same), samples)
    chart = Chart(first.title, first.unit, time, mark=first.mark)
    rows = np.array([np.interp(time, curve.time, curve.values, left=np.nan) for curve in same])
    _add_bands(chart, rows, f"{len(same):,} trials. One that has ended keeps its last value.")
    return chart


def fraction_arrived(times: list[float], trials: int, end: float, samples: int) -> Chart:
    """How many of the trials have arrived by each time, from the `times` of those that did."""
    time = np.linspace(0, end, samples)
    fraction = 100 * np.searchsorted(np.sort(times), time + 1e-6) / trials
    return Chart(TITLES["arrived"], "%", time, [(INK, fraction)], mark=("all", 100))


def _add_bands(chart: Chart, rows: Floats, over: str) -> None:
    lowest, low, middle, high, highest = _percentiles(rows, [5, 25, 50, 75, 95])
    chart.lines, chart.bands = [(INK, middle)], [(lowest, highest), (low, high)]
    chart.caption = f"Median, 25–75% and 5–95% of {over}"


def _percentiles(rows: Floats, levels: list[int]) -> Floats:
    """Of each column's finite values. `np.nanpercentile` is a hundred times slower."""
    finite = np.isfinite(rows)
    ordered = np.sort(np.where(finite, rows, np.nan), axis=0)
    rank = np.outer(levels, np.maximum(finite.sum(axis=0) - 1, 0)) / 100
    low, high = (np.take_along_axis(ordered, f(rank).astype(int), 0) for f in (np.floor, np.ceil))
    return np.asarray(low + (high - low) * (rank % 1))
