"""Guidance by a learned policy: from fixed-size observations to a velocity, once a timestep."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swarm_pso.control.guidance.base import Guidance
from swarm_pso.control.plugins import Setup
from swarm_pso.errors import UserError
from swarm_pso.geometry.vectors import capped
from swarm_pso.types import (
    SECTORS,
    Floats,
    Goal,
    Peers,
    Points,
    Reading,
    Report,
    State,
    Surroundings,
)

OBSERVED_PEERS = 8
"""The nearest ones. A fixed number lets one policy serve swarms of any size."""
SHAPES = {
    "position": (2,),
    "heading": (2,),
    "velocity": (2,),
    "reading": (3,),
    "wind": (2,),
    "ranges": (SECTORS,),
    "peers": (OBSERVED_PEERS, 5),
}
"""Of one robot's observation. docs/learning.md gives the meanings."""

Observation = dict[str, NDArray[np.float32]]


class Policy(Guidance):
    """Guidance whose `act` is a trained policy. It observes and acts as in `parallel_env`."""

    source_kinds = (*Guidance.source_kinds, "plume")
    goals = ("maximum", "minimum", "contour")
    # A standoff is the policy's own to learn, so none is put in its way.
    gives_velocity = estimates_source = keeps_standoff = True

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._last_value: Floats = np.full(self.size, np.nan)
        self._velocity: Points = np.zeros(self.size, complex)
        self._acted_at = -math.inf

    @abstractmethod
    def act(self, observation: Observation) -> ArrayLike:
        """(robots, 2): forward and left, as fractions of the top speed. Treat each row alone."""

    def update(self, state: State, reading: Reading, peers: Peers) -> Report:
        """What `observe` needs of the reading, which only the report can bring it."""
        change, self._last_value = reading["value"] - self._last_value, reading["value"]
        wind = {
            name: reading.get(name, np.full(self.size, np.nan)) for name in ("wind_x", "wind_y")
        }
        return {"clock": np.full(self.size, state.time), "value_change": change, **wind}

    def take_surroundings(self, near: Surroundings) -> None:
        """A policy may steer round obstacles itself."""
        self._near = near

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """The last action's velocity, which keeps its direction in the world as the robot turns."""
        if own["clock"][0] != self._acted_at:  # once for each report
            self._acted_at = own["clock"][0]
            action = as_action(
                self.act(self.observe(state, own, peers)),
                (self.size, 2),
                f"guidance {self.name}: the result of `act`",
            )
            fraction = capped(action[:, 0] + 1j * action[:, 1], 1)
            self._velocity = fraction * self.platform.max_speed * state.heading
        ahead = state.position + self._velocity * self.controller.timestep
        return Goal(ahead, ahead, self._velocity)

    def observe(self, state: State, own: Report, peers: Peers) -> Observation:
        """Each robot's own sensors, and the reports that reached it. What it lacks is 0."""
        to_body, value = state.heading.conj(), own["value"]
        seen = True if self._near.seen is None else self._near.seen
        parts = {
            "position": _pairs(state.position),
            "heading": _pairs(state.heading),
            "velocity": _pairs(state.velocity),
            "reading": np.column_stack([np.isfinite(value), value, own["value_change"]]),
            "wind": _pairs((own["wind_x"] + 1j * own["wind_y"]) * to_body),
            "ranges": self._near.distance * seen,
            "peers": _nearest_peers(state, value, peers),
        }
        most = np.finfo(np.float32).max
        return {
            name: np.where(np.abs(part) <= most, part, 0).astype(np.float32)
            for name, part in parts.items()
        }


def as_action(given: Any, shape: tuple[int, ...], what: str) -> Floats:
    """Finite numbers of that shape. An error calls them `what`."""
    try:
        action = None if np.iscomplexobj(given) else np.asarray(given, float)
    except (TypeError, ValueError):
        action = None
    if action is None or action.shape != shape:
        found = f"{given!r:.60}" if action is None or not action.ndim else f"{action.shape}"
        raise UserError(
            f"{what} must be real numbers of the shape {shape}, not {found}. "
            "Give a robot's forward and left speeds, each from -1 to 1."
        )
    if not np.isfinite(action).all():
        raise UserError(f"{what} holds NaN or infinity. Check the policy's weights.")
    return action


def _pairs(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _nearest_peers(state: State, value: Floats, peers: Peers) -> Floats:
    """Rows of 1, where the peer's last reading was taken, its excess over `value`, and its age."""
    place = peers.get("at_x") + 1j * peers.get("at_y")
    offset = (place - state.position[:, None]) * state.heading.conj()[:, None]
    heard, excess = np.isfinite(offset), peers.get("value") - value[:, None]
    rows = np.stack([heard, offset.real, offset.imag, excess, peers.report_age], axis=-1)
    order = np.argsort(np.abs(offset), axis=1, kind="stable")[:, :OBSERVED_PEERS]  # NaN comes last
    rows = np.take_along_axis(np.where(heard[..., None], rows, 0), order[..., None], axis=1)
    return np.pad(rows, ((0, 0), (0, OBSERVED_PEERS - rows.shape[1]), (0, 0)))
