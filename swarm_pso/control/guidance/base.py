"""What every guidance method provides."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from swarm_pso.control.plugins import Method
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Goal, Peers, Points, Reading, Report, State, Surroundings


class Guidance(Method, ABC):
    """`update` runs in `check_pbest` and `goal` in `pso_control`, which may be two processes.

    So each gets an instance of its own, and all that `goal` learns from `update` is the report.
    """

    stage = "guidance"
    default_motion: ClassVar[str] = "pursuit"
    source_kinds: ClassVar[tuple[str, ...]] = ("distance", "acoustic", "rf", "field")
    goals: ClassVar[tuple[str, ...]] = ("maximum",)
    """Which of a field source's goals it can seek."""
    estimates_source: ClassVar[bool] = False
    """The global best is an estimate of the source, so a standoff can be kept from it."""
    keeps_standoff: ClassVar[bool] = False
    """Its velocity keeps the standoff. Otherwise the global best becomes an obstacle."""
    gives_velocity: ClassVar[bool] = False
    vets_readings: ClassVar[bool] = False
    """Peers whose scalar readings look stuck or wild stop being `active` (see `outliers.py`)."""
    hears_every_sample: ClassVar[bool] = False
    """It uses the snapshots of all audio since the last reading, and not only the last window."""
    shares_position: ClassVar[bool] = True
    """False: poses are in each robot's own frame, and none is sent."""

    @classmethod
    def given_map(cls, scenario: Scenario) -> bool:
        """Whether the method, as published, is told the obstacles beforehand."""
        return False

    @abstractmethod
    def update(self, state: State, reading: Reading, peers: Peers) -> Report:
        """Take one timestep's reading. Returns the same names each time, in new arrays."""

    def take_surroundings(self, near: Surroundings) -> None:
        """Called before each `goal`. Most methods leave obstacles to the motion law."""

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """By default, PSO's: the robot's own best, and the best that it has heard of."""
        return Goal(personal_best(own), global_best(own, peers))


def personal_best(own: Report) -> Points:
    """The place in a report's `best_x` and `best_y`."""
    return own["best_x"] + 1j * own["best_y"]


def global_best(own: Report, peers: Peers) -> Points:
    """The personal best with the highest `best_value`, among a robot and its active peers."""
    values = np.column_stack([own["best_value"], peers.get("best_value")])
    places = np.column_stack([personal_best(own), peers.get("best_x") + 1j * peers.get("best_y")])
    values[np.isnan(values)] = -np.inf
    rows, winner = np.arange(len(values)), values.argmax(axis=1)
    return np.where(values[rows, winner] > -np.inf, places[rows, winner], NOWHERE)
