"""From a sweep file to its points, each checked before anything runs."""

import copy
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swarm_pso.analysis.metrics import figure_labels
from swarm_pso.analysis.run import methods_of
from swarm_pso.errors import UserError
from swarm_pso.loading.scenarios import build_scenario, find_file
from swarm_pso.resources import shipped
from swarm_pso.scenario.base import Model, nearest, validate
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.yaml_input import (
    Overrides,
    assignments,
    parse_yaml,
    plain,
    read_mapping,
    set_key,
)
from swarm_pso.studies.claims import Picks, is_picked
from swarm_pso.studies.definition import Definition, Metric, levels
from swarm_pso.studies.experiments import experiment_module
from swarm_pso.studies.names import label
from swarm_pso.studies.outcome import CURVE_LABELS, REPORT

MAX_POINTS = 2000
MAX_TOTAL_TRIALS = 1_000_000
_DEFAULT_METRICS = (
    "arrived",
    "median time_to_arrive",
    "converged",
    "median time_to_converge",
    "collisions",
    "distance_travelled",
)

Axes = dict[str, dict[str, dict[str, Any]]]
"""Axis, then level, then the keys that it sets. The cases are the axis `case`."""


@dataclass(frozen=True)
class Point:
    """One case with one level of each axis."""

    levels: dict[str, str]  # by axis
    subject: Model  # a scenario, or an experiment's settings
    own: bool
    published: dict[Metric, float | str]

    @property
    def name(self) -> str:
        """Its levels, as text."""
        return describe(self.levels)

    @property
    def methods(self) -> dict[str, Any]:
        """What steers its robots. An experiment has none."""
        return methods_of(self.subject) if isinstance(self.subject, Scenario) else {}


@dataclass(frozen=True)
class Sweep:
    """A sweep file with the command's options applied, and every point checked."""

    name: str
    definition: Definition  # with the trials and the seed that will run
    quick: bool
    overrides: tuple[str, ...]
    axes: dict[str, list[str]]
    points: list[Point]
    metrics: list[Metric]
    labels: dict[str, str]
    """The labels of figures and curves."""


def describe(chosen: dict[str, str]) -> str:
    """Levels by axis as text, such as `DVC, comms.loss = 0.3`."""
    parts = (level if axis == "case" else f"{axis} = {level}" for axis, level in chosen.items())
    return ", ".join(parts)


def load_sweep(
    name: str | Path | Mapping[str, Any],
    *,
    quick: bool = False,
    trials: int | None = None,
    seed: int | None = None,
    overrides: Overrides = (),
    grid: Iterable[str] = (),
    backend: str | None = None,
) -> Sweep:
    """Load a sweep, or a scenario as a sweep of one point. `grid` holds `KEY=A,B,C` texts."""
    if isinstance(name, Mapping):
        origin, path = "sweep", Path("sweep")  # so that its paths start at the working folder
        data = plain({"scenario": name} if "source" in name else name, origin)
    else:
        origin = str(name)
        only_a_scenario = origin in shipped("scenarios") and origin not in shipped("sweeps")
        path = find_file("scenarios" if only_a_scenario else "sweeps", name)
        data = read_mapping(path)
        if "source" in data:
            data = {"scenario": str(path.absolute())}
    definition = validate(Definition, data, origin)
    if trials is None:
        trials = min(definition.quick.trials, definition.trials) if quick else definition.trials
    chosen = {
        "backend": backend or definition.backend,
        "trials": trials,
        "seed": definition.seed if seed is None else seed,
        "grid": definition.grid | _grid(grid),
    }
    definition = validate(Definition, dict(definition) | chosen, origin)
    try:
        return _planned(path, definition, quick, dict(assignments(overrides)))
    except ValueError as error:
        raise UserError(f"{origin}: {error}") from None


def _grid(texts: Iterable[str]) -> dict[str, Any]:
    found = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise UserError(f"--grid {text}: write KEY=VALUE, such as robots.count=10.")
        found[key.strip()] = parse_yaml(f"[{value}]", f"--grid {key}")
    return found


def _planned(path: Path, definition: Definition, quick: bool, overrides: dict[str, Any]) -> Sweep:
    axes: Axes = {"case": definition.cases} if definition.cases else {}
    axes |= {axis: levels(axis, given) for axis, given in definition.grid.items()}
    _check_among("own", definition.own, definition.cases)
    metrics = [Metric.parse(text) for text in definition.metrics or _DEFAULT_METRICS]
    metrics = list(dict.fromkeys(metrics))
    labels = _labels(definition, metrics)
    published = _published(definition, axes, metrics)
    _check_references(definition, axes, metrics)
    reduced = _reduced(definition, axes)
    axes = reduced if quick else axes
    count = math.prod(map(len, axes.values()))
    if count > MAX_POINTS or count * definition.trials > MAX_TOTAL_TRIALS:
        raise UserError(
            f"{count:,} points of {definition.trials:,} trials are over the limit of "
            f"{MAX_POINTS:,} points and {MAX_TOTAL_TRIALS:,} trials in all. Split the sweep."
        )
    last = _anchored(definition.quick.set if quick else {}, path.parent)
    last |= _anchored(overrides, Path())
    for changes in (last, *definition.cases.values()):
        for key in changes.keys() & axes.keys():
            raise UserError(f"{key} is an axis of the grid, so it cannot be set too. Drop one.")
    base, folder = _base(definition, path)
    points = []
    for names in itertools.product(*axes.values()):
        chosen = dict(zip(axes, names, strict=True))
        if any(is_picked(chosen, picks) for picks in definition.skip):
            continue
        case_last = sorted(axes, key=lambda axis: axis == "case")
        layers = [definition.set, *(axes[axis][chosen[axis]] for axis in case_last)]
        layers = [*_anchored(layers, path.parent), last]
        subject = _subject(definition, base, layers, describe(chosen) or "settings", folder)
        own = chosen.get("case") in definition.own
        figures: dict[Metric, float | str] = {}
        for picks, values in published:
            if not own and picks.items() <= chosen.items():
                figures |= values
        points.append(Point(chosen, subject, own, figures))
    if not points:
        raise UserError("skip: it leaves no point to run. Skip fewer.")
    named = {axis: list(found) for axis, found in axes.items()}
    texts = tuple(f"{key}={label(value)}" for key, value in overrides.items())
    return Sweep(path.stem, definition, quick, texts, named, points, metrics, labels)


def _check_among(where: str, names: Iterable[str], choices: Iterable[str]) -> None:
    for name in names:
        if name not in choices:
            raise UserError(f"{where}: there is no '{name[:80]}'. {nearest(name, choices)}")


def _check_references(definition: Definition, axes: Axes, metrics: list[Metric]) -> None:
    """Whatever names an axis, a level or a metric."""

    def check_picks(where: str, picks: Picks) -> None:
        _check_among(where, picks, axes)
        for axis, chosen in picks.items():
            _check_among(f"{where}: {axis}", chosen, axes[axis])

    def check_metric(where: str, text: str, others: Iterable[str] = ()) -> None:
        if text not in others and Metric.parse(text) not in metrics:
            _check_among(where, [text], [*definition.metrics, *others])

    for picks in definition.skip:
        check_picks("skip", picks)
    if definition.plot:
        maps = ["occupancy"] if definition.occupancy else []
        check_metric("plot", definition.plot, [*definition.curves, *maps])
    if published := definition.published:
        _check_among("published.readings", filter(None, [published.readings]), axes)
        for claim, comparisons in published.findings.items():
            for each in comparisons:
                where = f"published.findings: {claim}"
                check_metric(where, each.metric)
                check_picks(where, each.where)
                check_picks(where, each.reference if isinstance(each.reference, dict) else {})


def _labels(definition: Definition, metrics: list[Metric]) -> dict[str, str]:
    timed = [*definition.curves, *(metric.key for metric in metrics if metric.at is not None)]
    if definition.experiment:
        figures = curves = getattr(experiment_module(definition.experiment), "LABELS", {})
    else:
        reported = {name: name.removeprefix(REPORT) for name in timed if name.startswith(REPORT)}
        figures, curves = figure_labels(), CURVE_LABELS | reported
    if figures:
        _check_among("metrics", (metric.key for metric in metrics if metric.at is None), figures)
        _check_among("curves", timed, curves)
    return figures | {name: curves.get(name, name) for name in timed}


def _published(
    definition: Definition, axes: Axes, metrics: list[Metric]
) -> list[tuple[dict[str, str], dict[Metric, float | str]]]:
    entries = []
    for number, entry in enumerate(definition.published.values if definition.published else ()):
        where = f"published.values.{number}"
        picks, values = {}, {}
        for key, value in entry.items():
            if key in axes:
                picks[key] = label(value)
                _check_among(f"{where}: {key}", [picks[key]], axes[key])
            elif Metric.parse(key) in metrics:
                values[Metric.parse(key)] = value if type(value) in (int, float) else label(value)
            else:
                _check_among(where, [key], [*axes, *definition.metrics])
        entries.append((picks, values))
    return entries


def _reduced(definition: Definition, axes: Axes) -> Axes:
    quick, reduced = definition.quick, dict(axes)
    for axis, given in (quick.grid | ({"case": list(quick.cases)} if quick.cases else {})).items():
        _check_among("quick", [axis], axes)
        reduced[axis] = levels(axis, given)
        if isinstance(given, list) and not isinstance(definition.grid.get(axis), list):
            _check_among(f"quick: {axis}", reduced[axis], axes[axis])
            reduced[axis] = {name: axes[axis][name] for name in reduced[axis]}
    return reduced


def _anchored(value: Any, folder: Path) -> Any:
    """A copy in which files named from `folder` have full paths: the scenario may lie elsewhere."""
    if isinstance(value, dict):
        return {key: _anchored(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    names_a_file = isinstance(value, str) and len(value) < 256 and Path(value).suffix
    return (
        str((folder / value).absolute()) if names_a_file and (folder / value).is_file() else value
    )


def _base(definition: Definition, path: Path) -> tuple[dict[str, Any], Path]:
    """The data that every point starts from, and the folder of its relative paths."""
    if not isinstance(definition.scenario, str):
        return definition.scenario or {}, path.parent
    beside = path.parent / definition.scenario
    file = beside if beside.is_file() else find_file("scenarios", definition.scenario)
    return read_mapping(file), file.parent


def _subject(
    definition: Definition, base: dict[str, Any], layers: list[Any], origin: str, folder: Path
) -> Model:
    data = copy.deepcopy(base)
    for changes in layers:
        for key, value in changes.items():
            set_key(data, key, copy.deepcopy(value))
    if definition.experiment:
        return validate(experiment_module(definition.experiment).Settings, data, origin)
    return build_scenario(data, origin=origin, folder=folder)
