"""Motion `pursuit`, ours: follow the goal at speed, through gaps, and by a map where need be."""

import math
from typing import NamedTuple

import numpy as np

from swarm_pso.control.motion.base import Motion, approach_velocity, settling_time
from swarm_pso.control.motion.gaps import Gaps
from swarm_pso.control.motion.obstacle_map import points_in_map
from swarm_pso.control.motion.particle import Particle
from swarm_pso.control.motion.rest import Rest
from swarm_pso.control.motion.routes import Routes
from swarm_pso.control.motion.sight import Sight, sight_of
from swarm_pso.control.motion.turns import Turns
from swarm_pso.control.plugins import Setup, method_class
from swarm_pso.control.safety.current import sea_room_time
from swarm_pso.errors import UserError
from swarm_pso.geometry.vectors import capped, or_zero, unit
from swarm_pso.scenario.base import FilePath, Model
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Floats, Goal, Peers, Points, Report, State, Surroundings

# Lengths are in robot radii, so that one set of numbers serves an omnibot and a boat.
_FARTHEST_GOAL = 120  # for a plan, whose area this bounds
_HINDERED = 0.4  # of the progress that open space would give: with less, it plans
_SHORT = 4  # a mere direction that holds for no more than this is not worth a way round
_STUCK = 0.6  # of movement, at least, in each `patience`
_STALL = 2.0  # seconds without moving that a passing peer can cause
_WEAVE = 10.0  # seconds over which the way to a goal beyond the farthest is averaged
_DRIFT_MEMORY = 60.0  # seconds for which a boat reckons with the most sideways drift that it met


class PursuitSettings(Model):
    """`methods.pursuit`."""

    map: FilePath | None = None
    """A Nav2 map's YAML file, which each robot's own map starts from."""


class Wanted(NamedTuple):
    """What the goal asks for in open space: a speed along the unit vector `way`, for so far."""

    way: Points
    speed: Floats
    distance: Floats
    is_place: bool
    """Otherwise it is a mere direction, which may waver."""


class Pursuit(Motion):
    """Follows the goal's velocity, or else its estimate of the source, or else PSO's velocity."""

    name = "pursuit"
    period = 0.2
    uses_velocity = has_map = True
    Settings = PursuitSettings

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        platform, timestep = self.platform, self.controller.timestep
        self.radius, self.body = platform.radius, platform.radius + platform.margin
        self.gaps = Gaps(platform, self.size)
        self.routes = Routes(self.size, platform, points_in_map(self.settings.map, self.radius))
        self.turns, self.rest = Turns(platform, self.index), Rest(platform, self.size)
        self.settling = settling_time(platform, timestep)
        self.particle = Particle(self.size, timestep, self.settling * platform.max_speed, self.rng)
        guidance = method_class("guidance", self.controller.guidance)
        self.has_estimate = guidance.estimates_source
        self.standoff = 0 if guidance.keeps_standoff else self.controller.standoff
        turning = 0 if platform.holonomic else math.pi / platform.max_turn_rate
        self.patience = _STALL + turning + 2 * self.radius / platform.max_speed
        self.hindered = min(_HINDERED + platform.min_turning_radius / self.gaps.reach, 0.9)
        self._stood_at: Points = np.full(self.size, NOWHERE)
        self._stood_since = np.zeros(self.size)
        self._hindered_for: Floats = np.zeros(self.size)
        self._drift: Floats = np.zeros(self.size)
        self._mean_way: Points = np.zeros(self.size, complex)

    @classmethod
    def scenario_problem(cls, scenario: Scenario) -> str | None:
        """A map must be readable, and small enough."""
        try:
            points_in_map(cls.settings_in(scenario).map, scenario.robots.platform.radius)
        except UserError as error:
            return f"methods.pursuit.map: {error}"
        return None

    def request(
        self, state: State, goal: Goal, near: Surroundings, own: Report, peers: Peers
    ) -> Points:
        """The wanted velocity, turned along the route and into the best gap, and giving way."""
        wanted, here, routes = self._wanted(state, goal), state.position, self.routes
        sight = sight_of(state, near, peers, wanted.way, self.scenario)
        routes.observe(state, sight, peers)
        way, speed, run = wanted.way, wanted.speed, wanted.distance
        if wanted.is_place:
            way = self.turns.abreast(way, run, sight.peers, peers)
        aim = routes.aim(state, sight, self.gaps.reach)
        routed, to_aim = np.isfinite(aim), or_zero(aim - here)
        way, run = np.where(routed, unit(to_aim), way), np.where(routed, np.abs(to_aim), run)
        if wanted.is_place or goal.velocity is None:  # it may be near, and still a long way round
            speed = np.where(routed & (speed > 0), np.maximum(speed, run / self.settling), speed)
        best, progress = self.gaps.choose(way, run, sight.blocking)
        velocity = capped(speed * best, self.platform.max_speed)
        velocity = self.turns.give_way(
            state, velocity, sight.peers, peers, routes.door, routes.through
        )

        ahead = np.minimum(wanted.distance - self.standoff, _FARTHEST_GOAL * self.radius)
        place = here + self._steadied(wanted, routed) * ahead
        stay = place if wanted.is_place else self.particle.settled(goal)
        stay = np.where(routed, routes.end_in_sight(aim), stay)
        self.rest.update(state.time, stay - here, sight.peers, peers.radius)
        if self.rest.resting.any():
            closeness = self.turns.closeness(sight.peers, peers)
            making_room = self.rest.making_room(sight.peers, peers, closeness)
            velocity = np.where(self.rest.resting, making_room, velocity)
        stuck = self._stuck(state, (wanted.speed > 0) & ~self.rest.resting)
        for row in (stuck & routed & ~self.turns.waits).nonzero()[0]:
            routes.maps.bar(int(row), here[row] + way[row] * self.body, state.time)
        hindered = stuck | (~routed & ~self.rest.resting & (progress < self.hindered))
        self._replan(state, goal, sight, wanted, place, hindered)
        return capped(velocity, self.platform.max_speed)

    def _wanted(self, state: State, goal: Goal) -> Wanted:
        top, is_place = self.platform.max_speed, self.has_estimate
        if goal.velocity is not None:
            velocity, is_place = or_zero(goal.velocity), goal.distance is not None
            distance = np.abs(velocity) * (self.settling + self.gaps.reach / top)
            if goal.distance is not None:
                distance = np.where(goal.distance >= 0, goal.distance, distance)
        else:
            offset = or_zero(goal.global_best - state.position)
            way, distance = (
                (unit(offset), np.abs(offset)) if is_place else self.particle.way(state, goal)
            )
            velocity = approach_velocity(way, distance, self.platform, self.controller.timestep)
        way = np.where(velocity != 0, unit(velocity), state.heading)
        return Wanted(way, np.abs(velocity), distance, is_place)

    def _steadied(self, wanted: Wanted, routed: Bools) -> Points:
        """Guidance may weave towards a far goal. A plan that followed would keep changing sides."""
        is_far = wanted.distance > _FARTHEST_GOAL * self.radius
        weight = np.where(routed & is_far, self.period / _WEAVE, 1)
        self._mean_way += weight * (wanted.way - self._mean_way)
        return unit(self._mean_way)

    def _replan(
        self, state: State, goal: Goal, sight: Sight, wanted: Wanted, place: Points, hindered: Bools
    ) -> None:
        """Plan where the robot is held up."""
        here, routes, routed = state.position, self.routes, np.isfinite(self.routes.goal)
        worthwhile = (wanted.speed > 0) & (wanted.distance > self.standoff)
        if wanted.is_place:
            place = np.where(worthwhile, place, NOWHERE)
        else:
            # A direction must lead nowhere for a while, and the way round then keeps its end.
            self._hindered_for += self.period * np.where(hindered, 1, -0.5)
            hindered = self._hindered_for > self.patience
            self._hindered_for[hindered | (self._hindered_for < 0)] = 0
            way = wanted.way
            hindered &= wanted.distance > _SHORT * self.radius
            if goal.velocity is None:
                through = self.particle.past_the_wall(here, goal, sight.fixed, self.radius)
                way = np.where(np.isfinite(through), through, way)
                hindered |= np.isfinite(through)
                is_far = np.abs(goal.global_best - here) > 2 * self.gaps.reach
                place = np.where(
                    is_far & ~routed, goal.global_best, here + way * 2 * self.gaps.reach
                )
            else:
                place = here + way * 2 * self.gaps.reach
            reached = np.abs(routes.end - here) < _SHORT * self.radius
            place = np.where(reached | ~worthwhile, NOWHERE, np.where(routed, routes.goal, place))
        routes.update(state, place, hindered, sight.fixed, self._width(state))

    def _stuck(self, state: State, going: Bools) -> Bools:
        """True once in each `patience` for which a robot that should be going has not."""
        moved = ~(np.abs(state.position - self._stood_at) < _STUCK * self.radius) | ~going
        stuck = ~moved & (state.time - self._stood_since > self.patience)
        self._stood_at = np.where(moved, state.position, self._stood_at)
        self._stood_since[moved | stuck] = state.time
        return stuck

    def _width(self, state: State) -> Floats:
        """Half the narrowest gap that will do. A boat needs its sea room on one side."""
        if self.platform.drive == "thrusters":
            faded = self._drift * (1 - self.period / _DRIFT_MEMORY)
            self._drift = np.maximum(faded, np.abs(np.nan_to_num(state.velocity.imag)))
        return self.body + self._drift * sea_room_time(self.platform) / 2
