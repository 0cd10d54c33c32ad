"""`survey` on hard fields, beside a blind sweep and the published methods; and its honesty."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks._field_cases import Keys, Kind, fenced, kinds
from benchmarks._finds import finds
from benchmarks.figure import Figure
from swarm_pso import summarise
from swarm_pso.control.answer import radius_95
from swarm_pso.loading.scenarios import build_scenario
from swarm_pso.scenario.yaml_input import merged
from swarm_pso.sim.arrival import Arrival
from swarm_pso.sim.batch import Batch
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Floats

_TUNED, _OTHER, _BASELINE, _NO_SOURCE = 50, 50, 10, 50  # trials of each instance
_THERE = 15  # timesteps after arriving at which the estimate is judged
_ON_RING = 0.3  # of the standoff
_TIGHT = 5.0  # metres of 95% radius: enough for the swarm to declare a find
NOTHING = {
    "fenced noise": {"source": {"kind": "field", "shape": "plane", "scale": 1e7, "noise": 1}}
    | fenced(-10, -20, 30, 20),
    "shadows alone": {"source": {"kind": "rf", "position": [1e5, 0], "power": 30}},
}


@dataclass
class Results:
    """A number for each trial; `misses` and `radii` only for those that arrived."""

    success: list[float] = field(default_factory=list)  # 1 or 0, or the share of time on the ring
    times: list[float] = field(default_factory=list)
    misses: list[float] = field(default_factory=list)
    radii: list[float] = field(default_factory=list)
    summaries: list[dict[str, Any]] = field(default_factory=list)
    collisions: int = 0
    tight: int = 0  # trials in which a robot ever gave a tight estimate
    declared: int = 0  # those in which one ever declared a find
    misled: int = 0  # and those in which most robots at once gave one that missed by twice that


def run(instances: list[Keys], trials: int, seconds: float) -> Results:
    """Each batch stops once all its swarms have been at the source for a while."""
    results = Results()
    for keys in instances:
        escort = "standoff" in keys.get("controller", {})
        duration = seconds + (0 if escort else _THERE + 1)
        batch = Batch(
            build_scenario(keys | {"duration": duration, "stop_when": "never"}), 0, range(trials)
        )
        arrival, times = Arrival(batch.sensors.signal), np.full(trials, np.inf)
        while batch.running.any() and (
            escort or batch.bodies.state.time <= times.max() + _THERE + 1
        ):
            batch.step()
            if batch.steps % 100 == 0 or not batch.running.any():
                times = np.array([arrival.first_time(each) or np.inf for each in batch.trials()])
        for trial, time in zip(batch.trials(), times, strict=True):
            _judge(results, batch, trial, time if time <= seconds else np.inf)
    return results


def _judge(results: Results, batch: Batch, trial: Trial, time: float) -> None:
    standoff, counted = batch.scenario.controller.standoff, batch.scenario.counted
    success = float(np.isfinite(time))
    if standoff:
        distance = np.abs(trial.position - trial.source[:, None])[len(trial.time) // 2 :]
        success = np.mean(np.abs(distance / standoff - 1) < _ON_RING)
    results.success.append(success)
    results.times.append(time)
    results.collisions += int(np.isfinite(trial.collision_time).sum())
    if "cov_xx" not in trial.reports:
        return
    results.summaries.append(summarise(batch.scenario, trial))
    reports = {name: values[:, counted] for name, values in trial.reports.items()}
    source = np.interp(trial.report_time, trial.time, trial.source)[:, None]
    miss = np.abs(reports["source_x"] + 1j * reports["source_y"] - source)
    radius = radius_95(reports["cov_xx"], reports["cov_xy"], reports["cov_yy"])
    results.tight += int((radius < _TIGHT).any())
    results.declared += int(np.isfinite(reports["found_x"]).any())
    results.misled += int((((radius < _TIGHT) & (miss > 2 * _TIGHT)).mean(axis=1) > 0.5).any())
    if np.isfinite(time):
        # One robot speaks for each trial. With no estimate, it counts as a miss.
        moment = -1 if standoff else np.searchsorted(trial.report_time, time + _THERE) - 1
        results.misses.append(miss[moment, -1])
        results.radii.append(np.nan_to_num(radius[moment, -1], nan=np.inf, posinf=np.inf))


def _percent(fractions: list[float] | Floats) -> float:
    return float(100 * np.mean(fractions))


def figures_of(caption: str, kind: Kind) -> Iterator[Figure]:
    """Success is arriving in time, or for an escort the share of the second half on the ring."""
    target, escort = 100 * kind.target, caption.startswith("escort")
    for which, instances, trials in (
        ("tuned", [kind.tuned], _TUNED),
        ("others", kind.others, _OTHER),
    ):
        results, label = run(list(instances), trials, kind.seconds), f"{caption}, {which}"
        each = " ".join(
            f"{_percent(part):.0f}" for part in np.reshape(results.success, (-1, trials))
        )
        note = f"by instance, {each}" if len(instances) > 1 else ""
        yield Figure(
            f"{label}: success", _percent(results.success), "%", at_least=target, note=note
        )
        yield Figure(f"{label}: median time", float(np.median(results.times)), "s")
        yield Figure(f"{label}: collisions", results.collisions, at_most=0)
        if results.radii:
            held = _percent(np.less(results.misses, results.radii) * 1.0)
            yield Figure(f"{label}: 95% circle holds the source", held, "%", at_least=90)
            radius = float(np.median(results.radii))
            yield Figure(f"{label}: its median radius", radius, "m", at_most=None if escort else 3)
            yield Figure(f"{label}: trials with a tight, wrong estimate", results.misled)
            yield from finds(label, results.summaries, None if escort else 3)


def baselines_of(caption: str, kind: Kind) -> Iterator[Figure]:
    """On the tuned instance."""
    methods = list(kind.published)
    if reach := kind.sweep_within:
        methods.append(
            merged(fenced(-reach, -reach, reach, reach), {"controller": {"guidance": "sweep"}})
        )
    elif "safety" in kind.tuned.get("controller", {}):
        methods.append({"controller": {"guidance": "sweep"}})
    for keys in methods:
        name = (
            keys["controller"]["guidance"]
            if "controller" in keys
            else keys["methods"]["slo"]["selection"]
        )
        results = run([merged(kind.tuned, keys)], _BASELINE, kind.seconds)
        yield Figure(f"{caption}, {name}: success", _percent(results.success), "%")
        yield Figure(f"{caption}, {name}: median time", float(np.median(results.times)), "s")


def false_alarms() -> Iterator[Figure]:
    """Two minutes in a field with no source in reach."""
    results = run(list(NOTHING.values()), _NO_SOURCE, 120)
    yield Figure(f"{' or '.join(NOTHING)}: a tight estimate", results.tight, "of 100")
    yield Figure(f"{' or '.join(NOTHING)}: false finds", results.declared, "of 100", at_most=1)


def measure() -> Iterator[Figure]:
    """Every kind of field, and then none."""
    with tempfile.TemporaryDirectory() as folder:
        for caption, kind in kinds(Path(folder)).items():
            yield from figures_of(caption, kind)
            yield from baselines_of(caption, kind)
    yield from false_alarms()
