"""Where the robots and the source start in a trial. It depends on the seed and the trial alone."""

import numpy as np
import shapely

from swarm_pso.errors import UserError
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.types import Bools, Floats, Points

_TRIES = 40


def start_poses(
    scenario: Scenario, obstacles: Obstacles, seed: int, trial: int = 0
) -> tuple[Points, Floats]:
    """Each robot's position and yaw."""
    robots = scenario.robots
    if robots.start.poses:
        position = np.array([complex(*pose[:2]) for pose in robots.start.poses])
        _check_given(scenario, obstacles, position)
        return position, np.array([(*pose, 0.0)[2] for pose in robots.start.poses])
    rng = np.random.default_rng([seed, trial, 101])
    for _ in range(_TRIES if robots.count <= 100 else 2):
        position = _scatter(scenario, obstacles, rng)
        if len(position) == robots.count:
            return position, rng.uniform(-np.pi, np.pi, robots.count)
    centre = np.array([complex(*robots.start.center)])
    cause = "clear of obstacles and each other"
    if obstacles.off_the_map(centre)[0]:
        cause = "which is beyond the map's edge"
    elif obstacles.touched(centre, robots.platform.radius)[0]:
        cause = "which is inside an obstacle"
    elif not _fenced_in(scenario, centre)[0]:
        cause = "which is outside the geofence"
    raise UserError(
        f"robots.start: only {len(position)} of {robots.count} robots fit within "
        f"{robots.start.radius:g} m of {list(robots.start.center)}, {cause}. "
        "Move robots.start.center, or raise robots.start.radius."
    )


def source_turn(scenario: Scenario, seed: int, trial: int) -> complex:
    """The rotation of the source's path about the start centre, as a unit vector."""
    if not scenario.source.random_direction:
        return 1 + 0j
    return complex(np.exp(2j * np.pi * np.random.default_rng([seed, trial, 102]).random()))


def source_path(scenario: Scenario, time: float | Floats, turn: complex | Points) -> Points:
    """Where the source is, once its path is turned about the start by the unit vector `turn`."""
    centre = complex(*scenario.robots.start.center)
    return centre + (scenario.source.path(time) - centre) * turn


def _scatter(scenario: Scenario, obstacles: Obstacles, rng: np.random.Generator) -> Points:
    robots, platform = scenario.robots, scenario.robots.platform
    spacing = 2 * (platform.radius + platform.margin) if robots.collide else 0.0
    placed, count = np.zeros(robots.count, complex), 0
    for _ in range(1 if robots.start.circle else 20 + robots.count // 4):
        if robots.start.circle:
            radius, turns = np.ones(1), rng.random() + np.arange(robots.count) / robots.count
        else:
            radius, turns = np.sqrt(rng.random(64)), rng.random(64)
        radius, angle = robots.start.radius * radius, 2 * np.pi * turns
        places = complex(*robots.start.center) + radius * np.exp(1j * angle)
        blocked = obstacles.touched(places, platform.radius + platform.margin)
        for place in places[~blocked & _fenced_in(scenario, places)]:
            if not count or np.abs(placed[:count] - place).min() >= spacing:
                placed[count] = place
                count += 1
                if count == robots.count:
                    return placed
    return placed[:count]


def _fenced_in(scenario: Scenario, position: Points) -> Bools:
    corners = scenario.controller.safety.geofence
    if not corners:
        return np.ones(len(position), bool)
    area = shapely.Polygon(corners).buffer(-scenario.robots.platform.radius)
    return np.asarray(shapely.contains_xy(area, position.real, position.imag))


def _check_given(scenario: Scenario, obstacles: Obstacles, position: Points) -> None:
    robots = scenario.robots
    apart = np.abs(position[:, None] - position) + np.diag(np.full(len(position), np.inf))
    faults = {
        "is beyond the map's edge": obstacles.off_the_map(position),
        "is inside an obstacle": obstacles.touched(position, robots.platform.radius),
        "overlaps another robot": robots.collide & (apart.min(axis=1) < 2 * robots.platform.radius),
        "is outside the geofence": ~_fenced_in(scenario, position),
    }
    for message, where in faults.items():
        if where.any():
            index = int(where.argmax())
            raise UserError(
                f"robots.start.poses.{index}: {robots.names[index]} {message}. Move it."
            )
