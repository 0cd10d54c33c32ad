"""Checks of the arguments that several functions of the API take."""

from collections.abc import Collection
from numbers import Integral
from typing import TYPE_CHECKING, Any

from swarm_pso.errors import UserError
from swarm_pso.extras import naming_the_extra
from swarm_pso.scenario.base import nearest

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def whole_number(name: str, value: Any, least: int = 0) -> int:
    """`value`, unless it is no whole number of at least `least`."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise UserError(f"{name} must be a whole number from {least} up, not {value!r:.40}.")
    return int(value)


def check_choice(kind: str, name: Any, choices: Collection[str]) -> None:
    """Refuse a `name` that is none of `choices`."""
    if hasattr(name, "figure"):
        raise UserError("give the Matplotlib axis by its keyword, as ax=...")
    if not isinstance(name, str) or name not in choices:
        raise UserError(f"there is no {kind} {name!r:.80} here. {nearest(name, choices)}")


def axis_or_new(ax: "Axes | None") -> "Axes":
    """The caller's axis, or that of a new pyplot figure, which a notebook shows by itself."""
    with naming_the_extra():
        from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise UserError(f"ax must be one Matplotlib axis, not {ax!r:.60}. Index an array of them.")
    return ax
