"""A paper's findings as a sweep file states them: comparisons between its points."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from swarm_pso.scenario.base import Model, Positive
from swarm_pso.studies.names import Listed, Mapped, Names

Picks = Annotated[dict[str, Names], Mapped]
"""Some levels of some axes."""
Reference = float | Literal["published"] | Picks
"""A number, the point's published figure, or the same point at other levels."""


class Comparison(Model):
    """One metric, at each published method's point that `where` picks, against a reference."""

    metric: str
    where: Picks = Field(default_factory=dict)
    above: Reference | None = None
    below: Reference | None = None
    near: Reference | None = None
    times: Positive = 1.0
    """Multiplies the reference."""
    within: Positive = 0.15
    """For `near`: a fraction of the reference."""
    stand_in: str = Field(default="", max_length=200)
    """What is not the paper's own here, in place of the sweep's."""

    @property
    def relation(self) -> str:
        """`above`, `below` or `near`."""
        return next(name for name in ("above", "below", "near") if getattr(self, name) is not None)

    @property
    def reference(self) -> Any:
        """What it is compared with."""
        return getattr(self, self.relation)

    @model_validator(mode="before")
    @classmethod
    def _one_relation(cls, data: Any) -> Any:
        if isinstance(data, dict):
            given = [data[key] for key in ("above", "below", "near") if data.get(key) is not None]
            if len(given) != 1:
                raise ValueError("give one of `above`, `below` and `near`.")
            if given[0] != "published" and type(given[0]) not in (int, float, dict):
                raise ValueError("compare with a number, `published`, or levels: {case: NAME}.")
        return data


Findings = Annotated[
    dict[str, Annotated[tuple[Comparison, ...], Listed, Field(min_length=1, max_length=100)]],
    Mapped,
]
"""By what the paper says, the comparisons that must all come out so."""


def is_picked(levels: dict[str, str], picks: Picks) -> bool:
    """Whether a point has one of the picked levels, on each axis that is named."""
    return all(levels[axis] in chosen for axis, chosen in picks.items())
