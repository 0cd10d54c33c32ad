"""Guidance and motion methods, found by name: ours, and users' own."""

import importlib
import pkgutil
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import numpy as np

from swarm_pso.errors import UserError
from swarm_pso.scenario.base import Model, nearest, validate
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.plugins import load_plugins
from swarm_pso.types import Ints

_CLASSES: dict[str, dict[str, type["Method"]]] = {"guidance": {}, "motion": {}}


@dataclass(frozen=True)
class Setup:
    """What a robot is told before it starts. `blind` has taken the truth out of `scenario`."""

    scenario: Scenario
    index: Ints  # (B,) each robot's place in the fleet
    rng: np.random.Generator


class Method:
    """A subclass that sets `name` can be chosen by that name in a scenario."""

    stage: ClassVar[str]
    name: ClassVar[str]
    Settings: ClassVar[type[Model]] = Model
    """The model of the scenario's `methods.<name>` section."""
    settings: Any

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            _CLASSES[cls.stage][cls.name] = cls

    def __init__(self, setup: Setup) -> None:
        self.scenario = setup.scenario
        self.controller = setup.scenario.controller
        self.platform = setup.scenario.robots.platform
        self.index = setup.index
        self.size = len(setup.index)
        self.rng = setup.rng
        self.settings = self.settings_in(setup.scenario)

    @classmethod
    def settings_in(cls, scenario: Scenario, origin: str = "scenario") -> Any:
        """The method's validated settings. An error names `origin` as their file."""
        given = scenario.methods.get(cls.name, {})
        return validate(cls.Settings, given, origin, under=("methods", cls.name))

    @classmethod
    def scenario_problem(cls, scenario: Scenario) -> str | None:
        """Why this method cannot run the scenario, with the remedy; None if it can."""
        return cls.objection(scenario)

    @classmethod
    def objection(cls, scenario: Scenario) -> str | None:
        """Release 0.1's name for `scenario_problem`. A method may define either."""
        return None


def method_class(stage: str, name: str) -> Any:
    """The class of a guidance or motion method. Only its own module is imported."""
    load_plugins()
    if name not in _CLASSES[stage] and name in _modules(stage):
        importlib.import_module(f"swarm_pso.control.{stage}.{name}")
    if name not in _CLASSES[stage]:
        raise UserError(f"unknown {stage} '{name[:80]}'. {nearest(name, method_names(stage))}")
    return _CLASSES[stage][name]


def method_names(stage: str) -> list[str]:
    """Every guidance or every motion method, sorted, but for private ones. It imports them all."""
    load_plugins()
    for module in _modules(stage):
        importlib.import_module(f"swarm_pso.control.{stage}.{module}")
    return sorted(name for name in _CLASSES[stage] if not name.startswith("_"))


def stage_of(name: str) -> str:
    """Whether `name` is a guidance or a motion method."""
    load_plugins()
    for stage, classes in _CLASSES.items():
        if name in classes or name in _modules(stage):
            return stage
    known = [*method_names("guidance"), *method_names("motion")]
    raise UserError(f"unknown method '{name[:80]}'. {nearest(name, known)}")


@cache
def _modules(stage: str) -> list[str]:
    package = importlib.import_module(f"swarm_pso.control.{stage}")
    return [module.name for module in pkgutil.iter_modules(package.__path__)]
