"""What a real robot does under orders, in place of its guidance: hold, travel, or sweep an area.

The order is an input of the `report` and `request` stages, so a trace holds it, and it replays.
Reports tell peers each robot's `Duty`. Guidance goes on listening, and counts only the robots that
search, so that they close the gap which one has left.
"""

import dataclasses
from enum import IntEnum

import numpy as np
import shapely

from swarm_pso.control.guidance.sweep import LANE_RADII, Sweep
from swarm_pso.control.motion.base import Motion, approach_velocity, settling_time
from swarm_pso.control.motion.pursuit import Pursuit
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import or_zero, unit
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Floats, Goal, Peers, Points, Report, State, Surroundings

Orders = dict[str, Floats]
"""One robot's: `duty`; `x`, `y` to travel to; `pick_x`, `pick_y`; `area_x`, `area_y`, `area_id`.

Only `duty` is always there. A simulated robot has none at all.
"""
PERIOD = Pursuit.period
"""Seconds between requests on an errand, whatever the scenario's motion law."""
_REACTION = 1.0  # seconds from a hold until the base brakes, at most


class Duty(IntEnum):
    """The report field `duty`."""

    SEARCH = 0
    SWEEP = 1
    """Of an area that the operator gave."""
    HOLD = 2
    TRAVEL = 3
    STOPPED = 4


def duty_of(orders: Orders, own: Report) -> Duty:
    """An order to search an area is a sweep until the robot's report says that it is done."""
    duty = Duty(int(orders["duty"][0])) if orders else Duty.SEARCH
    if duty is not Duty.SEARCH or "area_id" not in orders:
        return duty
    return Duty.SEARCH if is_swept(orders, own) else Duty.SWEEP


def is_swept(orders: Orders, own: Report) -> bool:
    """Whether the robot's report says that it has swept the area that it was given."""
    return bool("area_id" in orders and own.get("area_id") == orders["area_id"] and own["swept"])


def is_errand(duty: Duty) -> bool:
    """Whether the planner drives the robot, and not its own methods."""
    return duty in (Duty.SWEEP, Duty.HOLD, Duty.TRAVEL)


def among(peers: Peers, own: Duty, last: Duty, also_away: Bools | bool = False) -> Peers:
    """The peers, as a method must see them that concerns only the duties up to `last`."""
    away = (peers.reports.get("duty", np.zeros(peers.active.shape)) > last) | also_away
    paused = np.array([own > last])
    return dataclasses.replace(peers, active=peers.active & ~away, away=away, paused=paused)


class AreaSearch:
    """One robot's share of one sweep of an area. A find inside it ends the sweep early."""

    def __init__(self, setup: Setup, orders: Orders, spacing: float) -> None:
        corners = tuple(zip(orders["area_x"].tolist(), orders["area_y"].tolist(), strict=True))
        scenario, self._id = setup.scenario, orders["area_id"]
        safety = scenario.controller.safety.model_copy(update={"geofence": corners})
        spacing = spacing or LANE_RADII * scenario.robots.platform.radius
        self._sweep = Sweep(_with(scenario, safety=safety), setup.index, spacing, field="lane_x")
        self._area, self._has_found = shapely.Polygon(corners), False

    def report(self, state: State, duty: Duty, own: Report, peers: Peers) -> Report:
        """The next place on its lanes, and whether it is done."""
        find = (own.get(name, np.full(1, np.nan))[0] for name in ("found_x", "found_y"))
        self._has_found |= bool(shapely.contains_xy(self._area, *find))
        elsewhere = peers.reports.get("area_id", np.nan) != self._id
        peers = among(peers, duty, Duty.SWEEP, elsewhere)
        lane = self._sweep.place(state, peers, (self._sweep.passes == 0) & (not self._has_found))
        swept = (self._sweep.passes > 0) | self._has_found
        lane = np.where(swept, NOWHERE, lane)
        progress = {"swept": swept.astype(float), "lane_x": lane.real, "lane_y": lane.imag}
        return {"area_id": self._id} | progress


def no_area() -> Report:
    """`AreaSearch.report` for a robot that has none. A robot hears only fields that it sends."""
    return {name: np.full(1, np.nan) for name in ("area_id", "swept", "lane_x", "lane_y")}


class Errands:
    """Drives by `pursuit`, which plans round obstacles, and shares a goal with a crowd."""

    def __init__(self, setup: Setup, motion: Motion) -> None:
        scenario = _with(setup.scenario, standoff=0.0)
        self._planner = Pursuit(dataclasses.replace(setup, scenario=scenario))
        if isinstance(motion, Pursuit):
            self._planner.routes.maps = motion.routes.maps
        self._platform, self._timestep = scenario.robots.platform, scenario.controller.timestep
        self._anchor: Points = np.full(1, NOWHERE)
        self._held_since = np.inf

    def request(
        self, state: State, near: Surroundings, own: Report, peers: Peers, orders: Orders
    ) -> Points | None:
        """Call it at each request. None while the robot is on no errand."""
        duty = duty_of(orders, own)
        self._held_since = min(self._held_since, state.time) if duty is Duty.HOLD else np.inf
        if not is_errand(duty):
            return None
        place: Points = np.full(1, NOWHERE)
        if duty is Duty.TRAVEL:
            place[:] = orders["x"] + 1j * orders["y"]
        elif duty is Duty.SWEEP:
            place[:] = own.get("lane_x", np.nan) + 1j * own.get("lane_y", np.nan)
        elif state.time - self._held_since <= settling_time(self._platform, _REACTION):
            # It holds where it comes to rest, so that it need not turn back.
            self._anchor = state.position
        else:
            place = self._anchor
        if not np.isfinite(place):
            return np.zeros(1, complex)
        offset = or_zero(place - state.position)
        run = np.full(1, np.inf) if duty is Duty.SWEEP else np.abs(offset)
        velocity = approach_velocity(unit(offset), run, self._platform, self._timestep)
        goal = Goal(place, place, velocity, distance=np.abs(offset))
        return self._planner.request(state, goal, near, own, peers)


def _with(scenario: Scenario, **controller: object) -> Scenario:
    changed = scenario.controller.model_copy(update=controller)
    return scenario.model_copy(update={"controller": changed})
