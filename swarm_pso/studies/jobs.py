"""A sweep's units of work. A job's result depends on the job alone, wherever it runs."""

import hashlib
import json
import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

import swarm_pso
from swarm_pso.errors import UserError
from swarm_pso.scenario.acoustic_source import SEA_KEYS
from swarm_pso.scenario.base import Model
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.notes import noting
from swarm_pso.sim.batch import run_batch, split_trials
from swarm_pso.studies.definition import Metric, Occupancy
from swarm_pso.studies.experiments import experiment_module
from swarm_pso.studies.launched import launch_trial
from swarm_pso.studies.outcome import Outcome, trial_outcome
from swarm_pso.studies.sweep import Point, Sweep
from swarm_pso.types import Floats

_CURVE_SAMPLES = 201
_EXPERIMENT_BATCH = 100

Progress = Callable[[float], None]

_LATER_KEYS = {
    "AcousticSource": (*SEA_KEYS, "hydrophone_depth", "peak"),
    "Columns": ("latitude", "longitude"),
    "Controller": ("after_found",),
    "Echoes": ("images",),
    "FieldSource": ("datum",),
    "Lidar": ("enabled", "field_of_view_deg", "mount", "noise", "dropout", "dust"),
    "Occupancy": ("routes",),
    "Platform": ("leeway",),
    "Robots": ("odometry_drift", "heading_drift_deg", "braking_fraction", "latency"),
    "Safety": ("mover_speed",),
    "Scenario": ("datum",),
    "Settings": ("squash",),
    "Start": ("circle",),
    "World": ("movers", "current", "wind", "edge"),
}


@dataclass(frozen=True)
class Job:
    """One batch of one point's trials."""

    subject: Model
    experiment: str | None
    seed: int
    numbers: range
    curves: tuple[str, ...]
    timed: tuple[Metric, ...]
    occupancy: Occupancy | None
    backend: str = "batch"

    @cached_property
    def key(self) -> str:
        """Equal for jobs that ask for the same work, on input files with the same content."""
        subject = self.subject.model_dump(mode="json", exclude={"name", "description", "notes"})
        _drop_later_defaults(self.subject, subject)
        if isinstance(self.subject, Scenario) and self.subject.stop_when in ("converged", "never"):
            # Spelt as release 0.1 did, so that its batches are still found.
            subject["stop_when_converged"] = subject.pop("stop_when") == "converged"
        timed = sorted({metric.column for metric in self.timed})
        grid = self.occupancy.model_dump() if self.occupancy else None
        if self.occupancy and grid:
            _drop_later_defaults(self.occupancy, grid)
        work = (self.experiment, self.seed, self.numbers.start, self.numbers.stop, self.curves)
        launched = [] if self.backend == "batch" else [self.backend]
        return digest([_with_file_contents(subject), work, timed, grid, *launched])


@dataclass
class Results:
    """Some trials of one point."""

    figures: list[dict[str, Any]]
    times: dict[str, Floats]  # (samples,) for each curve
    curves: dict[str, Floats]  # (trials, samples)
    occupancy: Floats  # summed over the trials; empty if no map was asked for
    code: list[str]  # each `code_digest` that had a part in them
    notes: list[str]  # the warnings that they gave as they ran


def digest(data: Any) -> str:
    """A short hash of plain data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:24]


@cache
def code_digest() -> str:
    """Changes with our source files, and with those of SWARM_PSO_METHODS."""
    files = sorted(Path(swarm_pso.__file__).parent.rglob("*.py"))
    files += map(Path, os.environ.get("SWARM_PSO_METHODS", "").split(os.pathsep))
    return digest([_file_digest(file) for file in files if file.is_file()])


def _drop_later_defaults(model: BaseModel, dumped: dict[str, Any]) -> None:
    """A key that release 0.1 lacked counts only where it is used, so old batches are found."""
    for name, field in type(model).model_fields.items():
        value = getattr(model, name)
        if name in _LATER_KEYS.get(type(model).__name__, ()) and value == field.default:
            del dumped[name]
        elif isinstance(value, BaseModel):
            _drop_later_defaults(value, dumped[name])


def _file_digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _with_file_contents(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_file_contents(item) for key, item in value.items()}
    if isinstance(value, str) and os.path.isabs(value) and os.path.isfile(value):
        return _file_digest(Path(value))
    return value


def jobs_of(sweep: Sweep, point: Point) -> list[Job]:
    """A point's trials, in batches."""
    plan, subject = sweep.definition, point.subject
    if plan.backend != "batch":
        batches = [range(number, number + 1) for number in range(plan.trials)]
    elif isinstance(subject, Scenario):
        batches = split_trials(subject, plan.trials)
    else:
        firsts = range(0, plan.trials, _EXPERIMENT_BATCH)
        batches = [range(plan.trials)[first : first + _EXPERIMENT_BATCH] for first in firsts]
    timed = tuple(metric for metric in sweep.metrics if metric.at is not None)
    wanted = (plan.curves, timed, plan.occupancy, plan.backend)
    return [Job(subject, plan.experiment, plan.seed, numbers, *wanted) for numbers in batches]


def run_job(job: Job, progress: Progress | None = None) -> Results:
    """`progress` hears how many of the point's trials are done."""
    results = Results([], {}, {}, np.zeros(0), [code_digest()], [])
    rows: dict[str, list[Floats]] = {name: [] for name in job.curves}
    maps = []
    for number, outcome in zip(job.numbers, _outcomes(job, progress, results.notes), strict=True):
        figures = {"trial": number} | outcome.figures
        for metric in job.timed:
            figures[metric.column] = _sampled(job, outcome, metric.key, np.array([metric.at]))[1][0]
        results.figures.append({name: _plain(value) for name, value in figures.items()})
        for name, samples in rows.items():
            results.times[name], values = _sampled(job, outcome, name, results.times.get(name))
            samples.append(values)
        if outcome.occupancy is not None:
            maps.append(outcome.occupancy)
    results.curves = {name: np.array(samples) for name, samples in rows.items()}
    results.occupancy = np.sum(maps, axis=0) if maps else results.occupancy
    return results


def joined(parts: list[Results]) -> Results:
    """The batches of one point, as one."""
    return Results(
        [figures for part in parts for figures in part.figures],
        parts[0].times,
        {name: np.concatenate([part.curves[name] for part in parts]) for name in parts[0].curves},
        np.sum([part.occupancy for part in parts], axis=0),
        sorted({code for part in parts for code in part.code}),
        list(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def _outcomes(job: Job, progress: Progress | None, notes: list[str]) -> Iterator[Outcome]:
    if isinstance(job.subject, Scenario):
        curves = {*job.curves, *(metric.key for metric in job.timed)}
        if job.backend == "batch":
            with noting(notes):
                trials = run_batch(job.subject, job.seed, job.numbers, progress)
        else:
            number = job.numbers.start
            trials = [launch_trial(job.subject, job.backend, job.seed + number, notes)]
            trials[0].number = number
        for trial in trials:
            yield trial_outcome(job.subject, trial, curves, job.occupancy)
    else:
        run = experiment_module(str(job.experiment)).run
        for number in job.numbers:
            yield run(job.subject, np.random.default_rng([job.seed, number]))


def _sampled(job: Job, outcome: Outcome, name: str, when: Floats | None) -> tuple[Floats, Floats]:
    """A curve at `when`, or else at even times. It has no value past the scenario's duration."""
    if name not in outcome.curves:
        raise UserError(f"the experiment gives no curve '{name}'. Remove it.")
    time, values = outcome.curves[name]
    if isinstance(job.subject, Scenario):
        start, end = 0.0, job.subject.duration
    else:
        start, end = time[0], time[-1]
    if when is None:
        few = job.experiment and len(time) <= _CURVE_SAMPLES
        when = np.asarray(time, float) if few else np.linspace(start, end, _CURVE_SAMPLES)
    if not len(time):
        return when, np.full(len(when), np.nan)
    latest = np.maximum(np.searchsorted(time, when + 1e-9, side="right") - 1, 0)
    return when, np.where(when <= end, np.asarray(values, float)[latest], np.nan)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
