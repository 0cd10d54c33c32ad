"""Guidance `behaviours`: a stack of swarm behaviours at constant speed.

Metzger, "Swarm-Based Techniques for Adaptive Navigation Primitives", chapter 3.
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from swarm_pso.control.guidance.base import global_best, personal_best
from swarm_pso.control.guidance.pso import Pso
from swarm_pso.geometry.vectors import or_zero, unit
from swarm_pso.scenario.base import Model, NonNegative, Point, Positive
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Goal, Peers, Points, Report, State

Behaviour = Literal[
    "auto", "go_to", "attract", "disperse", "flock", "find_min", "find_max", "contour", "avoid",
    "bests",
]  # fmt: skip
"""What `active` may name."""

_FOR_GOAL = {"maximum": "find_max", "minimum": "find_min", "contour": "contour"}
_AVOIDANCE_RADII = 5  # the default range. The thesis asks for at least 2.5


class Gains(Model):
    """Each behaviour's weight in the sum."""

    go_to: NonNegative = 1.0
    attract: NonNegative = 1.0
    disperse: NonNegative = 1.0
    find_min: NonNegative = 1.0
    find_max: NonNegative = 1.0
    contour: NonNegative = 1.0
    avoid: NonNegative = 1.0


class BehavioursSettings(Model):
    """The keys of `methods.behaviours`."""

    active: Annotated[
        tuple[Behaviour, ...], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)
    ] = Field(default=("auto",), max_length=20)
    """What is switched on. `auto` is attract, avoid and the behaviour for the source's goal."""
    gains: Gains = Gains()
    lengths: Literal["unit", "sums", "mean_attract"] = "unit"
    """Of the behaviours' vectors: 1, as section 3.2.1 implies; those of equations 4, 8 and 10; or
    those with attract as a mean over the robots in range, as in Metzger's simulator."""
    speed: NonNegative = 0.0
    """The constant speed, m/s. 0 is half the platform's top speed."""
    range: Positive = 1e6
    """R_s: peers farther than this are ignored."""
    avoidance_range: NonNegative = 0.0
    """R_a, between centres. 0 is five times the platform's radius."""
    destination: Point = (0.0, 0.0)
    """For go_to and flock."""
    level_offset: float = 0.0
    """The contour to follow is the source's `level` plus this."""
    buffer: Positive = 1.0
    """A robot whose reading is this near the level is on the contour."""
    direction: Literal["anticlockwise", "clockwise"] = "anticlockwise"
    """The way round the higher ground."""


def switched_on(settings: BehavioursSettings, scenario: Scenario) -> list[str]:
    """The primitives that `settings.active` stands for."""
    seek = _FOR_GOAL[getattr(scenario.source, "goal", "maximum")]
    composites = {"auto": (seek, "attract", "avoid"), "flock": ("go_to", "attract")}
    return sorted({part for name in settings.active for part in composites.get(name, (name,))})


class Behaviours(Pso):
    """Each behaviour gives a vector. Avoidance's grows fastest, so that it can override (3.2.1)."""

    name = "behaviours"
    Settings = BehavioursSettings
    settings: BehavioursSettings
    source_kinds = ("distance", "rf", "field")
    goals = ("maximum", "minimum", "contour")
    gives_velocity = True

    @classmethod
    def scenario_problem(cls, scenario: Scenario) -> str | None:
        """A contour needs a level."""
        has_level = getattr(scenario.source, "level", None) is not None
        if "contour" in switched_on(cls.settings_in(scenario), scenario) and not has_level:
            return "behaviour contour needs a source of kind field with a `level`. Add one."
        return None

    def goal(self, state: State, own: Report, peers: Peers) -> Goal:
        """The weighted sum as a velocity, and each behaviour as a term for the PSO laws."""
        settings, names = self.settings, switched_on(self.settings, self.scenario)
        vectors = self._vectors(state, own, peers)
        terms = [
            (getattr(settings.gains, name), vectors[name]) for name in names if name != "bests"
        ]
        total = sum((gain * vector for gain, vector in terms), np.zeros(self.size, complex))
        bests = [np.full(self.size, NOWHERE)] * 2
        if "bests" in names:
            bests = [personal_best(own), global_best(own, peers)]
            total += sum(unit(or_zero(best - state.position)) for best in bests)
        speed = min(settings.speed or self.platform.max_speed / 2, self.platform.max_speed)
        return Goal(bests[0], bests[1], speed * unit(total), terms)

    def _vectors(self, state: State, own: Report, peers: Peers) -> dict[str, Points]:
        settings = self.settings
        offset = peers.position - state.position[:, None]
        distance = np.abs(offset)
        in_range = peers.active & (distance <= settings.range)  # equation 1
        towards = unit(np.where(in_range, offset, 0))
        attract = towards.sum(axis=1)  # equation 8
        go_to = complex(*settings.destination) - state.position  # equation 4

        # Equation 10, with the sign that climbs, between the places where the readings were taken.
        here = own["at_x"] + 1j * own["at_y"]
        between = peers.get("at_x") + 1j * peers.get("at_y") - here[:, None]
        rise = peers.get("value") - own["value"][:, None]
        uphill = or_zero(in_range * rise * unit(or_zero(between))).sum(axis=1)
        if settings.lengths == "unit":
            go_to, attract = unit(go_to), unit(attract)
            uphill = np.where(uphill == 0, 0, np.exp(1j * np.angle(uphill)))  # values may be tiny
        elif settings.lengths == "mean_attract":
            attract = attract / (1 + in_range.sum(axis=1))  # the robot itself counts

        reach = settings.avoidance_range or _AVOIDANCE_RADII * self.platform.radius
        push = np.where(
            distance < reach, (reach / np.maximum(distance, 1e-6)) ** 4, 0
        )  # equation 3
        return {
            "go_to": go_to,
            "attract": attract,
            "disperse": -attract,
            "find_max": uphill,
            "find_min": -uphill,
            "contour": self._contour(own, uphill),
            "avoid": -(push * towards).sum(axis=1),
        }

    def _contour(self, own: Report, uphill: Points) -> Points:
        """Table 3: down to the contour, up to it, or along it. Without a level, nothing."""
        level, settings = getattr(self.scenario.source, "level", None), self.settings
        if level is None:
            return np.zeros(self.size, complex)
        above = own["value"] - level - settings.level_offset
        along = -1j if settings.direction == "anticlockwise" else 1j
        return or_zero(uphill * np.where(np.abs(above) < settings.buffer, along, -np.sign(above)))
