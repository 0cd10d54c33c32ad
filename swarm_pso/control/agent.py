"""A robot's whole mind. The nodes, the batch simulator and replay all call this class."""

import dataclasses
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from swarm_pso.control.answer import Answer, after_found
from swarm_pso.control.errands import AreaSearch, Duty, Errands, Orders, among, duty_of, no_area
from swarm_pso.control.guidance.base import Guidance
from swarm_pso.control.motion.base import Motion
from swarm_pso.control.outliers import OutlierCheck
from swarm_pso.control.perception.scene import Scene
from swarm_pso.control.plugins import Setup, method_class
from swarm_pso.control.safety.bridge import Bridge
from swarm_pso.control.slips import MethodCalls
from swarm_pso.control.walls import WALL_KEYS, nearest_walls, packed_walls
from swarm_pso.geometry.sectors import add_discs, copied
from swarm_pso.geometry.vectors import unit
from swarm_pso.scenario.model import Faults, Scenario, Start
from swarm_pso.scenario.world import World
from swarm_pso.types import (
    Goal,
    Ints,
    Peers,
    Reading,
    Report,
    Request,
    Scan,
    State,
    Surroundings,
    Twist,
)

# What a robot may know of its source: the kind of signal, never where it is.
_WHEREABOUTS = {
    "position": (np.nan, np.nan),
    "velocity": (0.0, 0.0),
    "waypoints": (),
    "speed": 0.0,
}


def blind(scenario: Scenario) -> Scenario:
    """The scenario without the source's path, the obstacles, the start places and the faults."""
    mapped = method_class("guidance", scenario.controller.guidance).given_map(scenario)
    source = scenario.source
    untold = {key: type(source).model_fields[key].default for key in source.untold}
    return scenario.model_copy(
        update={
            "source": source.model_copy(update=_WHEREABOUTS | untold),
            "robots": scenario.robots.model_copy(update={"start": Start()}),
            "world": scenario.world if mapped else World(),
            "faults": Faults(),
        }
    )


def steps_per_request(scenario: Scenario) -> int:
    """How many control steps pass between two calls of the motion law."""
    controller = scenario.controller
    period = method_class("motion", controller.motion).period or controller.timestep
    return max(1, round(min(period, controller.timestep) / controller.step))


class Agent:
    """B robots, each on its own. The four stages share no state, so each can be its own process.

    `index` is each robot's place in the fleet. Equal seeds and inputs give equal outputs.
    """

    def __init__(self, scenario: Scenario, index: Ints, seed: tuple[int, ...]) -> None:
        self.scenario = blind(scenario)
        self.platform = scenario.robots.platform
        self.index = index
        self.seed = seed
        self.guidance_class: type[Guidance] = method_class("guidance", scenario.controller.guidance)
        has_map = method_class("motion", scenario.controller.motion).has_map
        self.shares_walls: bool = has_map and self.guidance_class.shares_position
        self._answer = Answer(self.scenario, len(index))
        self.bridge = Bridge(self.platform, scenario.controller, len(index))
        self._outliers = {
            stage: OutlierCheck(self.platform.radius, scenario.controller.timestep)
            for stage in ("report", "request")
            if scenario.comms.vet_readings and self.guidance_class.vets_readings
        }
        self._calls = MethodCalls()
        self._area: AreaSearch | None = None
        self._area_ids: dict[str, float] = {}  # by stage
        self._swept: Report = {}

    def _setup(self, stream: int) -> Setup:
        return Setup(self.scenario, self.index, np.random.default_rng([*self.seed, stream]))

    @cached_property
    def _scene(self) -> Scene:
        return Scene(self.scenario, len(self.index))

    @cached_property
    def reporter(self) -> Guidance:
        """The guidance method's instance that runs `update`."""
        return self.guidance_class(self._setup(1))

    @cached_property
    def goal_setter(self) -> Guidance:
        """Its instance that runs `goal`."""
        return self.guidance_class(self._setup(2))

    @cached_property
    def motion(self) -> Motion:
        """The motion law."""
        law: Motion = method_class("motion", self.scenario.controller.motion)(self._setup(3))
        return law

    @cached_property
    def errands(self) -> Errands:
        """What drives it under orders."""
        return Errands(self._setup(4), self.motion)

    def report(
        self, state: State, reading: Reading, peers: Peers, orders: Orders | None = None
    ) -> Report:
        """`check_pbest`: once a timestep, the message for `/p_best`. `orders` need B = 1."""
        report = {"value": reading["value"]}
        if self.guidance_class.shares_position:
            report |= {"at_x": state.position.real, "at_y": state.position.imag}
        peers = self._vetted("report", state, report, peers)
        measured = {name: each for name, each in reading.items() if name not in WALL_KEYS}
        if orders:
            report = self._report_under(orders, state, measured, peers, report)
        else:
            report |= self._calls.update(self.reporter, state, measured, peers)
            report |= self._answer.update(report, peers)
        if self.shares_walls:
            report |= packed_walls(reading, state.position, self.platform.radius)
        return report

    def walls(self, state: State, near: Surroundings) -> Reading:
        """What to add to the next reading, so that its report tells of these surroundings."""
        return nearest_walls(state, near, self.platform.radius) if self.shares_walls else {}

    def surroundings(
        self, state: State, scans: Sequence[Scan] | Surroundings, peers: Peers, pose_age: float = 0
    ) -> Surroundings:
        """`avoid_vectors`: the scans as sectors, with movers, peers and the geofence."""
        return self._scene.surroundings(state, scans, peers, pose_age)

    def request(
        self,
        state: State,
        near: Surroundings,
        own: Report,
        peers: Peers,
        orders: Orders | None = None,
    ) -> tuple[Request, Goal]:
        """`pso_control`: the request for `pso_vel`, and the goal that it serves."""
        peers = self._vetted("request", state, own, peers)
        if orders and self._is_new_area("request", orders):
            self.goal_setter = self._afresh(self.goal_setter, 2)
        searchers = among(peers, duty_of(orders, own), Duty.SEARCH) if orders else peers
        self.goal_setter.take_surroundings(near)
        goal = self._calls.goal(self.goal_setter, state, own, searchers, self.motion)
        if orders and (errand := self.errands.request(state, near, own, peers, orders)) is not None:
            return errand, goal
        if self.scenario.controller.standoff and not self.goal_setter.keeps_standoff:
            near = self._with_standoff(state, near, goal)
        request = self._calls.request(self.motion, state, goal, near, own, peers)
        return after_found(self.scenario, own, request), goal

    def command(
        self, state: State, request: Request, near: Surroundings, *, after_hold: bool = False
    ) -> Twist:
        """The bridge: the twist for `cmd_vel`, after the safety filter."""
        return self.bridge.command(state, request, near, after_hold=after_hold)

    def _report_under(
        self, orders: Orders, state: State, reading: Reading, peers: Peers, report: Report
    ) -> Report:
        if self._is_new_area("report", orders):
            self.reporter, self._answer = self._afresh(self.reporter, 1), Answer(self.scenario, 1)
            spacing = getattr(self.reporter.settings, "search_spacing", 0.0)
            self._area = AreaSearch(self._setup(5), orders, spacing)
        duty, settings = duty_of(orders, self._swept), self.reporter.settings
        # Those that sweep an area have no part in guidance's plans, but their readings count.
        witnesses = among(peers, duty, Duty.SWEEP)
        heard = peers.active if duty > Duty.SWEEP else witnesses.active
        searchers = dataclasses.replace(among(peers, duty, Duty.SEARCH), active=heard)
        if "pick_x" in orders:
            pick = float(orders["pick_x"][0]), float(orders["pick_y"][0])
            self.reporter.settings = settings.model_copy(update={"pick": pick})
        report = report | self._calls.update(self.reporter, state, reading, searchers)
        self.reporter.settings = settings
        report |= self._answer.update(report, witnesses)
        area = self._area if "area_id" in orders else None
        self._swept = area.report(state, duty, report, peers) if area else no_area()
        return report | self._swept | {"duty": np.array([float(duty_of(orders, self._swept))])}

    def _is_new_area(self, stage: str, orders: Orders) -> bool:
        if "area_id" not in orders or orders["area_id"][0] == self._area_ids.get(stage):
            return False
        self._area_ids[stage] = orders["area_id"][0]
        return True

    def _afresh(self, old: Guidance, stream: int) -> Guidance:
        """What it has learnt would draw it back to where it was."""
        new = self.guidance_class(self._setup(stream))
        new.settings = old.settings
        return new

    def _vetted(self, stage: str, state: State, own: Report, peers: Peers) -> Peers:
        if stage not in self._outliers:
            return peers
        place = own["at_x"] + 1j * own["at_y"]
        believed = self._outliers[stage].believes(state.time, place, own["value"], peers)
        return dataclasses.replace(peers, active=peers.active & believed)

    def _with_standoff(self, state: State, near: Surroundings, goal: Goal) -> Surroundings:
        """Entrapment (thesis, 8.2): the global best is an obstacle that the centres stay out of."""
        offset = (goal.global_best - state.position) * state.heading.conj()
        viewer = np.isfinite(offset).nonzero()[0]
        standoff, near = self.scenario.controller.standoff, copied(near)
        # A robot that is already inside sees the obstacle touching it.
        centre = unit(offset[viewer]) * np.maximum(np.abs(offset[viewer]), standoff)
        add_discs(near, viewer, centre, np.full(len(viewer), standoff - self.platform.radius))
        return near
