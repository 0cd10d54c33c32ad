"""The truth of a rehearsal: its world, its source, and where each robot stands."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from logging import getLogger

import numpy as np
import shapely

from swarm_pso.errors import UserError
from swarm_pso.geometry.poses import Pose
from swarm_pso.loading.fleets import Deployment
from swarm_pso.loading.scenarios import build_scenario, load_scenario
from swarm_pso.scenario.model import Scenario, Start
from swarm_pso.scenario.world import Obstacle
from swarm_pso.scenario.yaml_input import apply_overrides
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.sim.start import start_poses
from swarm_pso.types import Floats, Points

_TRUE_SECTIONS = ("source", "world", "robots", "goal_radius")
_THE_FLEET_FILES = ("robots.count", "robots.platform")
_DRIVE = 30.0  # seconds of driving from the robots to a source that the user has not placed
_ELBOW_ROOM = 4.0  # robots' radii that are free round such a source
_GOAL_FRACTION = 0.4  # of its distance is the `goal_radius`, unless that is given


@dataclass(frozen=True)
class Site:
    """No robot is told any of this."""

    scenario: Scenario
    """Its platform is the largest robot's."""
    starts: dict[str, Pose]


def load_site(
    deployment: Deployment, world: str | None = None, overrides: Sequence[str] = ()
) -> Site:
    """In the fleet's own scenario, or in `world`. Raises `UserError`."""
    fleet = deployment.fleet
    for key in (override.partition("=")[0].strip() for override in overrides):
        if key.split(".")[0] not in _TRUE_SECTIONS or key.startswith(_THE_FLEET_FILES):
            raise UserError(f"--set {key} is no part of the world. Change it in the fleet file.")
    told = max(deployment.scenarios.values(), key=lambda each: each.robots.platform.radius)
    if world:
        truth, is_placed = load_scenario(world, overrides), True
    else:
        truth, is_placed = _own_scenario(deployment, told, overrides)
    _check(deployment, truth)
    robots = {"count": len(fleet.robots), "platform": told.robots.platform, "collide": True}
    scenario = told.model_copy(
        update={key: getattr(truth, key) for key in _TRUE_SECTIONS}
        | {"robots": truth.robots.model_copy(update=robots), "duration": truth.duration}
    )
    obstacles = Obstacles(scenario.world)
    starts = _starts(deployment, scenario, obstacles)
    return Site(scenario if is_placed else _with_source(scenario, obstacles, starts), starts)


def _own_scenario(
    deployment: Deployment, told: Scenario, overrides: Sequence[str]
) -> tuple[Scenario, bool]:
    """And whether it says where the source is."""
    data = copy.deepcopy(deployment.fleet.scenario)
    data.update(datum=told.datum, faults={})
    apply_overrides(data, overrides)
    if isinstance(robots := data.get("robots") or {}, dict):
        data["robots"] = robots | {"platform": told.robots.platform.model_dump(mode="json")}
    scenario = build_scenario(data, origin="the fleet's scenario", folder=deployment.folder)
    return scenario, not {"position", "file"}.isdisjoint(data["source"])


def _check(deployment: Deployment, truth: Scenario) -> None:
    told = list(deployment.scenarios.values())
    if truth.source.kind != told[0].source.kind:
        raise UserError(
            f"the world's source is of kind {truth.source.kind}, and the fleet seeks one of kind "
            f"{told[0].source.kind}. Change one."
        )
    arrays = {each.robots.platform.hydrophones for each in told}
    if truth.source.kind == "acoustic" and len(arrays) > 1:
        raise UserError("a rehearsal has one layout of `hydrophones`. Give all robots the same.")
    late = truth.robots.latency
    if late.pose or late.scan or late.reading:
        getLogger(__name__).warning("of robots.latency, a rehearsal simulates only `command`.")


def _starts(deployment: Deployment, scenario: Scenario, obstacles: Obstacles) -> dict[str, Pose]:
    """A robot stands on its mark. One that has none stands where the scenario would put it."""
    members = deployment.fleet.robots
    starts = {n: Pose(complex(*m.start[:2]), m.start[2]) for n, m in members.items() if m.start}
    for name, pose in starts.items():
        if obstacles.touched(np.array([pose.position]), members[name].platform.radius)[0]:
            raise UserError(f"{name}'s `start` is in an obstacle, or off the map. Move it.")
    if len(starts) < len(members):
        places = zip(*_scattered(scenario, starts, deployment.fleet.seed), strict=True)
        radius = scenario.robots.platform.radius
        for name, (position, yaw) in zip(members, places, strict=True):
            if name not in starts:
                if any(abs(position - other.position) < 2 * radius for other in starts.values()):
                    raise UserError(f"robots.start puts {name} on another robot. Move it.")
                starts[name] = Pose(complex(position), float(yaw))
    return {name: starts[name] for name in members}


def _scattered(scenario: Scenario, marks: dict[str, Pose], seed: int) -> tuple[Points, Floats]:
    robots, start = scenario.robots, scenario.robots.start
    if start.poses and len(start.poses) != robots.count:
        raise UserError(f"robots.start.poses: give one for each of the {robots.count} robots.")
    size = robots.platform.radius + robots.platform.margin
    if start == Start():  # the default suits neither a small room, nor a fence far from the origin
        fence, centre = scenario.controller.safety.geofence, shapely.Point(0, 0)
        if fence and not shapely.Polygon(fence).contains(centre):
            centre = shapely.Polygon(fence).representative_point()
        start = Start(center=(centre.x, centre.y), radius=3 * size * robots.count**0.5)
    world = scenario.world
    if not start.poses:  # keep clear of the robots that are on their marks
        marked = [(pose.position.real, pose.position.imag) for pose in marks.values()]
        discs = (Obstacle(center=place, radius=size) for place in marked)
        world = world.model_copy(update={"obstacles": (*world.obstacles, *discs)})
    robots = robots.model_copy(update={"start": start})
    return start_poses(scenario.model_copy(update={"robots": robots}), Obstacles(world), seed)


def _with_source(scenario: Scenario, obstacles: Obstacles, starts: dict[str, Pose]) -> Scenario:
    """Put it in the open, inside the geofence, as near to a short drive away as there is room."""
    platform, fence = scenario.robots.platform, scenario.controller.safety.geofence
    robots = np.array([pose.position for pose in starts.values()])
    room = _ELBOW_ROOM * platform.radius + scenario.controller.standoff
    way = _DRIVE * platform.max_speed + room
    has_goal_radius = scenario.goal_radius != Scenario.model_fields["goal_radius"].default
    if has_goal_radius:
        way += scenario.goal_radius + np.abs(robots - robots.mean()).max()
    turns = np.exp(1j * np.linspace(0, 2 * np.pi, 36, endpoint=False))
    if scenario.source.kind == "plume":  # upwind first
        turns *= -np.exp(1j * np.angle(complex(*scenario.world.wind)))
    places = robots.mean() + np.outer(np.linspace(1, 0.1, 19), way * turns).ravel()
    free = ~obstacles.touched(places, room)
    if fence:
        free &= shapely.contains_xy(shapely.Polygon(fence).buffer(-room), places.real, places.imag)
    if not free.any():
        raise UserError("there is no room for a source. Place it: --set 'source.position=[X, Y]'")
    place = np.round(places[free][0], 1)
    source = scenario.source.model_copy(update={"position": (place.real.item(), place.imag.item())})
    goal_radius = scenario.goal_radius
    if not has_goal_radius:
        near = max(_GOAL_FRACTION * np.abs(robots - place).min(), _ELBOW_ROOM * platform.radius)
        goal_radius = round(float(near), 1)
    return scenario.model_copy(update={"source": source, "goal_radius": goal_radius})
