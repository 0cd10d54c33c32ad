"""What every kind of signal provides."""

import importlib
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from swarm_pso.errors import UserError
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.plugins import is_plugin
from swarm_pso.types import Floats, Points, Reading, State, Twist

_SIGNALS: dict[str, type["Signal"]] = {}


class Signal(ABC):
    """What robots read near a source. A subclass that sets `kind` simulates that kind.

    A fixed field depends on the scenario alone; `rng` is only for each reading's noise.
    """

    kind: ClassVar[str]
    label = "reading"
    """The quantity and its unit, for plots."""
    contrast = 1.0
    """The map's shades follow this power of the level. Under 1, faint levels show."""

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            _SIGNALS[cls.kind] = cls

    def __init__(self, scenario: Scenario, rng: np.random.Generator) -> None:
        self.scenario = scenario
        self.rng = rng

    @abstractmethod
    def level(self, position: Points, source: Points) -> Floats:
        """The noiseless `value` at positions of any shape."""

    def follow(self, truth: State, source: Points, command: Twist) -> None:  # noqa: B027
        """Called at each step, with the command that acted up to it, for a signal with a past."""

    def read(self, truth: State, source: Points) -> Reading:
        """One timestep's measurement for each robot. `source` is (B,) too."""
        return {"value": self.level(truth.position, source)}

    def nearest_goal(self, position: Points, source: Points) -> Points:
        """For each position, the nearest place that the swarm is after. The arrays broadcast."""
        return np.full(position.shape, source, complex)

    def distance_to_goal(self, position: Points, source: Points) -> Floats:
        """What decides `converged`, from positions (..., robots) and a source (...)."""
        return np.abs(position.sum(axis=-1) / position.shape[-1] - source)


def make_signal(scenario: Scenario, rng: np.random.Generator | None = None) -> Signal:
    """The signal of the scenario's source. Each of ours is in the module named after its kind."""
    kind = scenario.source.kind
    if not is_plugin(type(scenario.source)):
        importlib.import_module(f"swarm_pso.sim.signals.{kind}")
    if kind not in _SIGNALS:
        raise UserError(f"nothing simulates a source of kind {kind}. Add a Signal with that kind.")
    return _SIGNALS[kind](scenario, rng or np.random.default_rng(0))
