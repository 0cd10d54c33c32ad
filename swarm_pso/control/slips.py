"""Checks of what a user's own method reads and returns, so that a slip is named where it is made.

Our own methods are tested instead, and pay nothing for these.
"""

import copy
import dataclasses
import difflib
from collections.abc import Collection, Mapping
from logging import getLogger
from typing import Any, NoReturn

import numpy as np

from swarm_pso.control.guidance.base import Guidance
from swarm_pso.control.motion.base import Motion
from swarm_pso.control.plugins import Method
from swarm_pso.errors import UserError
from swarm_pso.geometry.vectors import unit
from swarm_pso.scenario.base import nearest
from swarm_pso.scenario.plugins import is_plugin
from swarm_pso.types import (
    NOWHERE,
    Floats,
    Goal,
    Peers,
    Reading,
    Report,
    Request,
    State,
    Surroundings,
    Twist,
)

_BESTS = ("best_x", "best_y", "best_value")
# The fields that mean something to the rest of the stack. A misspelt one is silently ignored.
_MEANINGFUL = (
    *_BESTS, "source_x", "source_y", "source_vx", "source_vy", "cov_xx", "cov_xy", "cov_yy",
    "bearing", "bearing_sigma", "mirror_bearing", "search_state", "found_x", "found_y",
    "found_radius", "wind_x", "wind_y", "done",
)  # fmt: skip
_ADDED = ("value", "at_x", "at_y", "duty", "area_id", "lane_x", "lane_y", "swept")  # by the agent
_GOAL_PARTS = {
    "personal_best": complex,
    "global_best": complex,
    "velocity": complex,
    "distance": float,
}
_ALIKE = 0.82  # difflib's ratio: `bets_x` is a slip for `best_x`, and `last_value` none


class _UnknownFieldError(UserError, KeyError):
    """Still a `KeyError`, for a method that catches one."""

    __str__ = UserError.__str__


class _Fields(dict[str, Floats]):
    """A reading or a report that explains a missing field."""

    def __init__(self, fields: Mapping[str, Floats], reader: str = "", name: str = "own") -> None:
        super().__init__(fields)
        self._reader, self._name = reader, name

    def __missing__(self, field: str) -> NoReturn:
        remedy = nearest(field, self)
        if field in _BESTS:
            remedy = "Report best_x, best_y and best_value from `update`, or write your own `goal`."
            for slip in difflib.get_close_matches(field, self.keys() - _BESTS, 1, _ALIKE):
                remedy = f"Is '{slip}' a misspelling of it?"
        raise _UnknownFieldError(f"{self._reader}: `{self._name}` has no field {field!r}. {remedy}")


@dataclasses.dataclass(slots=True)
class _WatchedPeers(Peers):
    asked: set[str] = dataclasses.field(default_factory=set)

    def get(self, name: str) -> Floats:
        self.asked.add(name)
        return Peers.get(self, name)


class MethodCalls:
    """Calls one agent's methods. What cannot work is an error, and what is suspect a warning."""

    def __init__(self) -> None:
        self._reported: set[str] | None = None
        self._warned: set[str] = set()

    def update(self, method: Guidance, state: State, reading: Reading, peers: Peers) -> Report:
        """`method.update`, whose report holds one number a robot under each name."""
        if not is_plugin(type(method)):
            return method.update(state, reading, peers)
        where, watched = _where(method, "update"), _watched(peers)
        given = method.update(state, _Fields(reading, where, "reading"), watched)
        if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
            raise UserError(
                f"{where} must return a dict of named arrays, not {_kind(given)}. "
                "With nothing to report, return {}."
            )
        report = {
            name: _array(value, method.size, f"{where}: the field '{name}'")
            for name, value in given.items()
        }
        self._check_names(where, report)
        self._check_asked(where, watched, report)
        return report

    def goal(self, method: Guidance, state: State, own: Report, peers: Peers, law: Motion) -> Goal:
        """`method.goal`, with what it left out filled in for the motion law."""
        if not is_plugin(type(method)):
            return _completed(method.goal(state, own, peers), state, method.controller.timestep)
        where, watched = _where(method, "goal"), _watched(peers)
        goal = method.goal(state, _Fields(own, where), watched)
        self._check_asked(where, watched, own)
        if not isinstance(goal, Goal):
            raise UserError(
                f"{where} must return a Goal, not {_kind(goal)}. "
                "Write Goal(global_best=...) or Goal(velocity=...)."
            )
        if law.needs_velocity and goal.velocity is None:
            raise UserError(
                f"{where} gave no velocity, which motion {law.name} follows. Set Goal.velocity."
            )
        return _completed(_checked(goal, method.size, where), state, method.controller.timestep)

    def request(
        self, law: Motion, state: State, goal: Goal, near: Surroundings, own: Report, peers: Peers
    ) -> Request:
        """`law.request`, as one velocity or twist a robot."""
        if not is_plugin(type(law)):
            return law.request(state, goal, near, own, peers)
        where, watched = _where(law, "request"), _watched(peers)
        request = law.request(state, goal, near, _Fields(own, where), watched)
        self._check_asked(where, watched, own)
        if not isinstance(request, Twist):
            return _spread(request, law.size, f"{where}: its result", complex)
        return Twist(
            _spread(request.linear, law.size, f"{where}: Twist.linear", complex),
            _spread(request.angular, law.size, f"{where}: Twist.angular", float),
        )

    def _check_names(self, where: str, report: Report) -> None:
        if self._reported is not None:
            for name in sorted(self._reported - report.keys()):
                raise UserError(
                    f"{where} no longer reports '{name}'. Give the same fields each time, with "
                    "NaN for none."
                )
            for name in sorted(report.keys() - self._reported):
                self._warn(
                    f"{where} did not report '{name}' at first, so the record lacks it. Give the "
                    "same fields each time, with NaN for none."
                )
            return
        self._reported = set(report)
        missing = [name for name in _MEANINGFUL if name not in report]
        for name, values in report.items():
            if np.iscomplexobj(values):
                self._warn(
                    f"{where}: the field '{name}' is complex, and a real robot's message would "
                    f"lose its y. Report {name}_x and {name}_y."
                )
            if name not in _MEANINGFUL:
                for meant in difflib.get_close_matches(name, missing, 1, _ALIKE):
                    self._warn(f"{where} reports '{name}', and no '{meant}'. Is it a misspelling?")

    def _check_asked(self, where: str, peers: _WatchedPeers, own: Collection[str]) -> None:
        for name in sorted(peers.asked.difference(own, peers.reports, _MEANINGFUL, _ADDED)):
            self._warn(
                f"{where}: no robot reports {name!r}, so peers.get gives only NaN. "
                + nearest(name, {*own, "value", "at_x", "at_y"})
            )

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            getLogger(__name__).warning("%s", message)


def _where(method: Method, function: str) -> str:
    return f"{method.stage} {method.name}: `{function}`"


def _kind(value: Any) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"


def _watched(peers: Peers) -> _WatchedPeers:
    return _WatchedPeers(*(getattr(peers, each.name) for each in dataclasses.fields(Peers)))


def _array(value: Any, size: int, what: str) -> np.ndarray:
    """One number for each of `size` robots."""
    ragged = isinstance(value, list | tuple) and len({np.shape(each) for each in value}) > 1
    array = np.asarray(None if ragged else value)
    if array.dtype.kind not in "biufc":
        raise UserError(f"{what} must be an array of numbers, not {_kind(value)}. NaN means none.")
    if array.shape == (size,) or array.size == size == 1:
        return array.reshape(size)
    if array.shape in ((size, 2), (2, size), (2,)):
        remedy = "A point is one complex number, x + 1j * y, and in a report two fields."
    elif array.ndim == 0:
        remedy = "Reduce over peers with axis=1, or repeat a constant with np.full(self.size, ...)."
    else:
        remedy = "Keep the leading axis of `self.size` robots, and reduce any other."
    raise UserError(
        f"{what} has the shape {array.shape}, but needs one number a robot: ({size},). {remedy}"
    )


def _spread(value: Any, size: int, what: str, kind: type) -> np.ndarray:
    """The same, where one number may stand for every robot."""
    if np.isscalar(value) or (isinstance(value, np.ndarray) and value.shape in ((), (1,))):
        value = np.full(size, value)
    array = _array(value, size, what)
    if kind is float and np.iscomplexobj(array):
        raise UserError(f"{what} must be real. np.abs gives a length, and np.angle an angle.")
    return array.astype(kind, copy=False)


def _checked(goal: Goal, size: int, where: str) -> Goal:
    goal = copy.copy(goal)  # the method may keep it, and it may be of a subclass
    for name, kind in _GOAL_PARTS.items():
        if (value := getattr(goal, name)) is not None:
            setattr(goal, name, _spread(value, size, f"{where}: Goal.{name}", kind))
    terms = list(goal.terms or ())
    if not all(isinstance(term, tuple | list) and len(term) == 2 for term in terms):
        raise UserError(f"{where}: write Goal.terms as a list of (weight, direction) pairs.")
    for weight, _ in terms:
        _spread(weight, size, f"{where}: a weight in Goal.terms", float)
    ways = f"{where}: a direction in Goal.terms"
    goal.terms = [(weight, _spread(way, size, ways, complex)) for weight, way in terms]
    return goal


def _completed(goal: Goal, state: State, timestep: float) -> Goal:
    """A missing best is the other one. With neither, both lie along the velocity."""
    given = [best for best in (goal.personal_best, goal.global_best) if best is not None]
    if not given and goal.velocity is not None:
        reach = np.abs(goal.velocity) * timestep
        if goal.distance is not None:
            reach = np.where(np.isfinite(goal.distance), goal.distance, reach)
        with np.errstate(invalid="ignore"):  # NaN is no opinion
            given = [state.position + unit(goal.velocity) * reach]
    given = given or [np.full(len(state.position), NOWHERE)]
    goal.personal_best, goal.global_best = given[0], given[-1]
    return goal
