"""Whether a swarm has arrived, and when its run ends. Both simulators and the metrics use this."""

from functools import lru_cache

import numpy as np

from swarm_pso.control.answer import swarm_has_found
from swarm_pso.geometry.driving import DrivingRange
from swarm_pso.geometry.free_space import Layout
from swarm_pso.scenario.base import Point
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.world import World
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.sim.signals.base import Signal
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Bools, Floats, Points

RING_TOLERANCE = 0.2
"""The fraction of the standoff by which a robot may be off the ring."""
_STEPS_AT_ONCE = 100  # of a record; what follows the first arrival need not be judged
_FINDING = 40  # timesteps after arrival for which a run waits for a find, at least
_SETTLING = 5  # timesteps for which a run goes on after a find, whose radius then shrinks fastest
_ROUNDING = 1e-6  # seconds


class Arrival:
    """The rule: half of the working robots are at the goal at once.

    A robot is there within `goal_radius` by the way that it could drive, or, with a standoff,
    within `RING_TOLERANCE` of the ring. A robot works unless it lies, has been killed, or has been
    stopped by a collision. A silent source is no goal, so nothing arrives at it.
    """

    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._scenario = scenario = signal.scenario
        fence, radius = scenario.controller.safety.geofence, scenario.robots.platform.radius
        self._range = _driving_range(scenario.world, fence, radius, scenario.goal_radius)

    def holds(
        self, time: float | Floats, position: Points, source: Points, collided: Bools
    ) -> Bools:
        """For M swarms or moments: `position` and `collided` are (M, robots), `source` is (M,)."""
        scenario, standoff = self._scenario, self._scenario.controller.standoff
        if scenario.source.silent:
            return np.zeros(len(position), bool)
        goal = self._signal.nearest_goal(position, source[:, None])
        distance = np.abs(position - goal)
        if standoff:
            there = np.abs(distance - standoff) <= RING_TOLERANCE * standoff
        else:
            there = distance <= scenario.goal_radius
        if not np.count_nonzero(there):
            return np.zeros(len(position), bool)
        working = ~collided & ~_faulty(scenario, time)
        needed = np.maximum(working.sum(axis=1) / 2, 1)
        there &= working
        if not standoff:
            # No path beats the straight line, so most moments need no search.
            there &= (there.sum(axis=1) >= needed)[:, None]
            if there.any():
                there[there] = self._range.within(position[there], goal[there])
        return np.asarray(there.sum(axis=1) >= needed)

    def first_time(self, trial: Trial) -> float | None:
        """When the rule first holds in a record; None if it never does."""
        for first in range(0, len(trial.time), _STEPS_AT_ONCE):
            steps = slice(first, first + _STEPS_AT_ONCE)
            time = trial.time[steps]
            collided = trial.collision_time <= time[:, None] + _ROUNDING
            arrived = self.holds(time, trial.position[steps], trial.source[steps], collided)
            if arrived.any():
                return float(time[arrived][0])
        return None


class StopRule:
    """The scenario's `stop_when`, for several trials at once.

    After it has arrived, an `arrived` run goes on until its centre has converged, but for at
    most as long again. If its guidance can declare a find, it waits for that to settle too. So
    neither is lost merely because the run ended a moment sooner.
    """

    def __init__(self, signal: Signal, trials: int) -> None:
        self._signal, self._arrival = signal, Arrival(signal)
        self._converged = np.zeros(trials, bool)
        self._arrival_time = np.full(trials, np.inf)
        self._found, self._can_find = np.zeros(trials, bool), False
        self._find_time = np.full(trials, np.inf)
        self._heard = b""

    def hear(self, search_state: Floats) -> None:
        """Take each robot's last `search_state`, trial after trial; NaN for one that gave none."""
        if search_state.tobytes() == self._heard:  # as it is for most steps
            return
        self._heard = search_state.tobytes()
        states = search_state.reshape(len(self._found), -1)
        self._found = swarm_has_found(self._signal.scenario, states)
        self._can_find = bool(np.isfinite(states).any())

    def ended(self, time: float, position: Points, source: Points, collided: Bools) -> Bools:
        """Which trials are over. Call it at every step, with the arrays of `Arrival.holds`."""
        scenario = self._signal.scenario
        if scenario.stop_rule == "never":
            return np.zeros(len(position), bool)
        if scenario.stop_rule == "found":
            return self._found.copy()
        distance = self._signal.distance_to_goal(position[:, scenario.counted], source)
        self._converged |= distance <= scenario.goal_radius
        if scenario.stop_rule == "converged":
            return self._converged.copy()
        self._find_time = np.where(self._found, np.minimum(self._find_time, time), np.inf)
        rows = np.isinf(self._arrival_time).nonzero()[0]
        arrived = self._arrival.holds(time, position[rows], source[rows], collided[rows])
        if len(rows) == len(position) and not np.count_nonzero(arrived):
            return arrived
        self._arrival_time[rows[arrived]] = time
        settled = time + _ROUNDING >= self._find_time + _SETTLING * scenario.controller.timestep
        arrival = self._arrival_time
        end = arrival * np.where(self._converged, 1, 2)
        latest = np.maximum(2 * arrival, arrival + _FINDING * scenario.controller.timestep)
        return time + _ROUNDING >= np.where(self._can_find & ~settled & (arrival > 0), latest, end)


def _faulty(scenario: Scenario, time: float | Floats) -> Bools:
    """Which robots lie, or have been killed by each time."""
    index, counted = np.arange(scenario.robots.count), scenario.counted
    killing = np.asarray(time)[..., None] + _ROUNDING >= scenario.faults.kill_time
    return np.asarray((index < counted.start) | (killing & (index >= counted.stop)))


@lru_cache(maxsize=2)
def _driving_range(
    world: World, fence: tuple[Point, ...], radius: float, reach: float
) -> DrivingRange:
    """Kept, so that a study's batches and each trial's metrics resume the same searches."""
    discs = Obstacles(world)
    polygons = [obstacle.polygon for obstacle in world.obstacles if obstacle.polygon]
    return DrivingRange(Layout(discs.centres, discs.radii, polygons, fence), radius, reach)
