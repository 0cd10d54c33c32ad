"""What a sweep keeps of one trial: its figures, curves over time, and where the robots were."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_pso.analysis.metrics import figures_of
from swarm_pso.analysis.metrics.success import distance_to_goal
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.trial import Trial
from swarm_pso.studies.definition import Occupancy
from swarm_pso.types import Floats

REPORT = "report."
CURVE_LABELS = {
    "distance": "Distance to the source (m)",
    "centre_x": "x of the swarm's centre (m)",
    "collisions": "Robots that collided",
    "speed": "Mean speed (m/s)",
}


@dataclass
class Outcome:
    """One trial of a scenario or of an experiment."""

    figures: dict[str, Any]
    curves: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    """Times and values, by name. A curve keeps its last value after its end."""
    occupancy: Floats | None = None
    """The fraction of robot-steps in each cell, (x, y); for routes, 1 where the centre passed."""


def trial_outcome(
    scenario: Scenario, trial: Trial, curves: Iterable[str], occupancy: Occupancy | None
) -> Outcome:
    """Reduce a record to its figures, the named curves and its map."""
    return Outcome(
        figures_of(scenario, trial),
        {name: _curve(scenario, trial, name) for name in curves},
        _occupancy(trial, occupancy) if occupancy else None,
    )


def _curve(scenario: Scenario, trial: Trial, name: str) -> tuple[Floats, Floats]:
    time, swarm = trial.time, trial.position[:, scenario.counted]
    if name == "distance":
        return time, distance_to_goal(scenario, trial)
    if name == "centre_x":
        return time, swarm.real.mean(axis=1)
    if name == "collisions":
        return time, (trial.collision_time <= time[:, None]).sum(axis=1).astype(float)
    if name == "speed":
        return time[1:], np.abs(np.diff(swarm, axis=0)).mean(axis=1) / np.diff(time)
    reports = trial.reports.get(name.removeprefix(REPORT))
    if reports is None:
        return time[:0], time[:0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # timesteps at which no robot has a value
        return trial.report_time, np.nanmean(reports, axis=1)


def _occupancy(trial: Trial, grid: Occupancy) -> Floats:
    offset = (trial.position - trial.source[:, None])[trial.time >= grid.after]
    offset = offset.mean(axis=1) if grid.routes else offset.reshape(-1)
    edges = cell_edges(grid)
    counts: Floats = np.histogram2d(offset.real, offset.imag, (edges, edges))[0]
    return np.minimum(counts, 1) if grid.routes else counts / max(1, len(offset))


def cell_edges(grid: Occupancy) -> Floats:
    """The map's grid lines along either axis, in metres from the source."""
    return (np.arange(grid.cells + 1) - grid.cells / 2) * grid.cell
