"""What a sweep file may hold. docs/studies.md describes each key."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from swarm_pso.scenario.base import Model, NonNegative, Positive
from swarm_pso.sim.batch import MAX_TRIALS
from swarm_pso.studies.claims import Findings, Picks
from swarm_pso.studies.names import Listed, Mapped, Name, Names, label, mapping

STATISTICS = ("mean", "median", "std", "sum", "min", "max")
_METRIC = re.compile(rf"(?:({'|'.join(STATISTICS)}) )?([\w.]+)(?: at (\d+\.?\d*)(?: ?s)?)?")
_MAX_CELLS = 400

Text = Annotated[str, BeforeValidator(lambda text: label(text or "")), Field(max_length=4000)]
Changes = Annotated[dict[str, Any], Mapped]
Levels = Annotated[dict[str, Changes], Mapped]
Trials = Annotated[int, Field(ge=1, le=MAX_TRIALS)]


@dataclass(frozen=True)
class Metric:
    """A statistic over trials, of a trial's figure or of a curve's value at one time."""

    statistic: str
    key: str
    at: float | None = None

    @classmethod
    def parse(cls, text: str) -> "Metric":
        """Read `STATISTIC KEY` or `STATISTIC CURVE at SECONDS`. The default is the mean."""
        match = _METRIC.fullmatch(" ".join(text.split()))
        if not match:
            raise ValueError(
                f"write '{text[:80]}' as `STATISTIC KEY` or `STATISTIC CURVE at SECONDS`, where "
                f"STATISTIC is one of {', '.join(STATISTICS)}."
            )
        return cls(match[1] or "mean", match[2], float(match[3]) if match[3] else None)

    def __str__(self) -> str:
        at = "" if self.at is None else f" at {label(self.at)}"
        return f"{self.statistic} {self.key}{at}"

    @property
    def column(self) -> str:
        """The name of each trial's value."""
        return self.key if self.at is None else f"{self.key}_at_{label(self.at)}"


class Occupancy(Model):
    """A map of where robots were, relative to the source."""

    cell: Positive = 5.0
    extent: Positive = 125.0
    """Metres from the source to the map's edge."""
    after: NonNegative = 0.0
    """Seconds left out at the start."""
    routes: bool = False
    """Instead, the fraction of trials in which the swarm's centre passed through each cell."""

    @property
    def cells(self) -> int:
        """How many cells wide the map is."""
        return max(1, round(2 * self.extent / self.cell))

    @model_validator(mode="after")
    def _within_limits(self) -> "Occupancy":
        if self.extent > self.cell * _MAX_CELLS / 2:
            raise ValueError(f"the map is over the limit of {_MAX_CELLS} cells wide. Raise cell.")
        return self


class Published(Model):
    """A paper's own figures, to set beside the reproduced ones."""

    source: Text
    values: Annotated[tuple[Changes, ...], Listed, Field(max_length=1000)] = ()
    """Each picks points by `case` and by axis. Its other keys are metrics."""
    findings: Findings = Field(default_factory=dict)
    readings: Name | None = None
    """The axis whose levels are ways to read the paper. The first is the plainest."""
    stand_in: Text = ""
    """What is not the paper's own, such as `our course`. Then no finding can be refuted."""


class Quick(Model):
    """The reduced variant that `--quick` runs."""

    trials: Trials = 4
    set: Changes = Field(default_factory=dict)
    grid: Changes = Field(default_factory=dict)
    cases: Names = ()


class Definition(Model):
    """A whole sweep file."""

    version: Literal[1] = 1
    title: Text = ""
    description: Text = ""
    scenario: Any = None
    experiment: Name | None = None
    set: Changes = Field(default_factory=dict)
    backend: Literal["batch", "builtin", "gazebo", "gz"] = "batch"
    """The batch simulator, or the nodes with one of `launch`'s backends."""
    trials: Trials = 20
    seed: int = Field(default=0, ge=0, lt=2**32)
    cases: Levels = Field(default_factory=dict)
    own: Names = ()
    grid: Changes = Field(default_factory=dict)
    skip: Annotated[tuple[Picks, ...], Listed, Field(max_length=100)] = ()
    metrics: Names = ()
    published: Published | None = None
    curves: Names = ()
    occupancy: Occupancy | None = None
    plot: Name | None = None
    """The metric, the curve or `occupancy` that a page of results shows."""
    notes: Text = ""
    quick: Quick = Quick()

    @field_validator("metrics")
    @classmethod
    def _well_formed(cls, metrics: tuple[str, ...]) -> tuple[str, ...]:
        for metric in metrics:
            Metric.parse(metric)
        return metrics

    @field_validator("grid")
    @classmethod
    def _has_levels(cls, grid: dict[str, Any]) -> dict[str, Any]:
        for axis, given in grid.items():
            if axis == "case":
                raise ValueError("'case' is the column of `cases`. Rename that axis.")
            levels(axis, given)
        return grid

    @model_validator(mode="after")
    def _has_one_subject(self) -> "Definition":
        if self.experiment:
            if self.scenario is not None or self.occupancy or not self.metrics:
                raise ValueError("an experiment needs `metrics`, and no scenario or occupancy.")
            if self.backend != "batch":
                raise ValueError("an experiment has no robots to launch. Leave the backend out.")
        elif not isinstance(self.scenario, str | dict):
            raise ValueError("add `scenario:` with a shipped name, a path, or a scenario's keys.")
        return self


def levels(axis: str, given: Any) -> dict[str, dict[str, Any]]:
    """A grid axis as named sets of changes, whether it lists one key's values or names levels."""
    if isinstance(given, dict):
        found = {name: mapping(changes) for name, changes in mapping(given).items()}
        if not all(isinstance(changes, dict) for changes in found.values()):
            raise ValueError(
                f"{axis}: write `dotted.key: [values]`, or give each level `key: value` lines."
            )
    elif isinstance(given, list):
        found = {label(value): {axis: value} for value in given}
    else:
        raise ValueError(f"{axis}: write its values as a list, such as [1, 2].")
    if not found or len(found) < len(given):
        raise ValueError(f"{axis}: give one or more values, each once.")
    return found
