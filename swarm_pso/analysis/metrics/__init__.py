"""A trial's figures, computed from its record alone.

A metric is a function marked with `metric`: in a module here, which is found by itself, or in a
user's own file.
"""

import importlib
import math
import pkgutil
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

import numpy as np

from swarm_pso.errors import UserError
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.plugins import is_plugin, load_plugins
from swarm_pso.sim.trial import Trial

Measure = Callable[[Scenario, Trial], Mapping[str, Any]]
M = TypeVar("M", bound=Measure)

_LEADING = f"{__name__}.success"  # the module whose figures come first
_METRICS: dict[tuple[str, str], tuple[Measure, dict[str, str]]] = {}


def metric(**labels: str) -> Callable[[M], M]:
    """Add a function of a scenario and a trial to every summary, report and sweep.

    `labels` gives each figure's key, with its label and unit. The function returns numbers, or
    None, by those keys, and leaves out those that do not apply.
    """

    def register(measure: M) -> M:
        _METRICS[measure.__module__, measure.__name__] = measure, labels
        return measure

    return register


def summarise(scenario: Scenario, trial: Trial) -> dict[str, Any]:
    """One entry of `summary.json`'s `trials`: its figures, and the swarm's own `found`."""
    from swarm_pso.analysis.metrics.answer import last_find  # which imports `metric` from here

    found = None
    if find := last_find(scenario, trial):
        parts = {"time": find.time, "x": find.place.real, "y": find.place.imag}
        found = {key: _plain(value) for key, value in (parts | {"radius": find.radius}).items()}
    return figures_of(scenario, trial) | {"found": found}


def figures_of(scenario: Scenario, trial: Trial) -> dict[str, Any]:
    """The trial's number, and one number or None for each key of each metric."""
    figures: dict[str, Any] = {"trial": trial.number}
    for measure, labels in _metrics():
        for key, value in measure(scenario, trial).items():
            figures[key] = _plain(value)
            if key not in labels or not isinstance(figures[key], int | float | None):
                raise UserError(
                    f"metric {measure.__name__}: '{key}' must be one number, or None, and be "
                    "named in @metric(...)."
                )
    return figures


def figure_labels() -> dict[str, str]:
    """The label and unit of each key that `figures_of` may give."""
    return {key: label for _, labels in _metrics() for key, label in labels.items()}


def metric_functions() -> list[Measure]:
    """Every function that is marked with `metric`."""
    return [measure for measure, _ in _metrics()]


def _metrics() -> list[tuple[Measure, dict[str, str]]]:
    """In an order that does not depend on which was imported first."""
    _import_ours()
    load_plugins()
    found = sorted(
        _METRICS.values(),
        key=lambda each: (is_plugin(each[0]), each[0].__module__ != _LEADING, each[0].__module__),
    )
    taken = {"trial", "found"}
    for measure, labels in found:
        for key in taken & labels.keys():
            raise UserError(f"metric {measure.__name__}: the key '{key}' is taken. Rename it.")
        taken |= labels.keys()
    return found


@cache
def _import_ours() -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")


def _plain(value: Any) -> Any:
    """JSON has no NaN, and none of NumPy's types."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    return value
