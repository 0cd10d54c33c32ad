"""Offices, mazes and narrow doors, with the default methods, beside a blind sweep and `pso`."""

import math
import statistics
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
import yaml

from benchmarks import _building_cases as drawn
from benchmarks._building_cases import Keys
from benchmarks._finds import Results, finds
from benchmarks.figure import Figure
from benchmarks.hazards import CASES, NEAR, total
from swarm_pso import summarise
from swarm_pso.loading.scenarios import build_scenario
from swarm_pso.resources import shipped
from swarm_pso.scenario.yaml_input import merged
from swarm_pso.sim.batch import Batch

_TUNED, _OTHER, _BASELINE = 50, 50, 10  # trials of each instance
_FINDING = 40  # seconds beyond the limit, in which a swarm that has arrived may declare its find


class Kind(NamedTuple):
    """`target` is the fraction of trials that must succeed within `seconds`."""

    tuned: Path
    other: Callable[[int], Keys]
    seconds: float
    target: float = 0.9
    changes: Callable[[int], Keys] = lambda seed: {}


def _radio(wall_loss: float) -> Kind:
    def changes(seed: int) -> Keys:
        return {"source": {"kind": "rf", "seed": 97 + seed, "wall_loss": wall_loss}}

    return Kind(shipped("scenarios")["office"], drawn.office, 200, 0.8, changes)


def _door(count: int, radius: float, seconds: float) -> Kind:
    keys = {"robots": {"count": count, "start": {"radius": radius}}, "stop_when": "never"}
    return Kind(CASES / "door.yaml", drawn.door, seconds, changes=lambda seed: keys)


KINDS = {
    "office": Kind(shipped("scenarios")["office"], drawn.office, 60),
    "maze": Kind(CASES / "maze.yaml", drawn.maze, 70),
    "office, a radio": _radio(0),
    "office, a radio, 5 dB a wall": _radio(5),
    "6 at a door": _door(6, 3, 50),
    "12 at a door": _door(12, 4, 100),
    "30 at a door": _door(30, 5.5, 240),
}


def instance(kind: Kind, seed: int) -> Keys:
    """Seed 0 is the one on which the methods were tuned."""
    keys = kind.other(seed) if seed else yaml.safe_load(kind.tuned.read_text())
    return merged(keys, kind.changes(seed))


def run(keys: Keys, trials: int, seconds: float) -> Results:
    """Summaries, with `time`: to arrive, or at a door until nine robots in ten are through."""
    scenario = build_scenario(keys | {"duration": seconds})
    batch, at_door = Batch(scenario, 7, range(trials)), scenario.stop_rule == "never"
    through, source = np.zeros(batch.shape, bool), complex(*scenario.source.position)
    while batch.running.any():
        batch.step()
        if at_door:
            through |= np.abs(batch.bodies.state.position - source).reshape(batch.shape) < NEAR
            batch.running &= through.mean(axis=1) < 0.9
    results = []
    for trial in batch.trials():
        summary = summarise(scenario, trial)
        passed = (np.abs(trial.position - source) < NEAR).any(axis=0).mean() >= 0.9
        time = passed and trial.time[-1] if at_door else summary["time_to_arrive"]
        results.append(summary | {"time": time or math.inf})
    return results


def _success(label: str, results: Results, kind: Kind, target: float | None) -> Iterator[Figure]:
    in_time = np.array([each["time"] <= kind.seconds for each in results])
    counts = " ".join(str(in_time[at : at + _OTHER].sum()) for at in range(0, len(results), _OTHER))
    yield Figure(f"{label}: in time", 100 * in_time.mean(), "%", at_least=target, note=counts)
    yield Figure(f"{label}: median time", statistics.median(each["time"] for each in results), "s")
    yield Figure(f"{label}: collisions", total(results, "collisions"), at_most=0)


def figures_of(caption: str, kind: Kind) -> Iterator[Figure]:
    """The notes give the successes of each instance."""
    seconds = kind.seconds + _FINDING
    tuned = run(instance(kind, 0), _TUNED, seconds)
    yield from _success(f"{caption}, tuned", tuned, kind, 100 * kind.target)
    others = [each for seed in range(1, 6) for each in run(instance(kind, seed), _OTHER, seconds)]
    yield from _success(f"{caption}, others", others, kind, 100 * kind.target)
    yield from finds(caption, tuned + others)


def baselines_of(caption: str, kind: Kind) -> Iterator[Figure]:
    """On the tuned instance: our blind sweep of the building, and the thesis's PSO and DVC."""
    keys = instance(kind, 0)
    corners = [corner for wall in keys["world"]["obstacles"] for corner in wall["polygon"]]
    fence = shapely.get_coordinates(shapely.envelope(shapely.multipoints(corners)))[:-1].tolist()
    for name, controller in (
        ("sweep", {"guidance": "sweep", "safety": {"geofence": fence}}),
        ("pso and dvc", {"guidance": "pso", "motion": "dvc"}),
        ("pso and pursuit", {"guidance": "pso"}),
    ):
        results = run(keys | {"controller": controller}, _BASELINE, kind.seconds)
        yield from _success(f"{caption}, {name}", results, kind, None)


def measure() -> Iterator[Figure]:
    """Every kind. A door tests no guidance, so it has no baselines."""
    for caption, kind in KINDS.items():
        yield from figures_of(caption, kind)
        if kind.other is not drawn.door:
            yield from baselines_of(caption, kind)
