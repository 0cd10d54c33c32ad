"""The map, the plan on it, and what robots tell each other of walls."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely
import yaml
from PIL import Image
from support import scenario_with

from benchmarks.hazards import CASES, run, total
from swarm_pso import UserError, load_scenario, simulate
from swarm_pso.control.motion.obstacle_map import MOST_POINTS, ObstacleMaps
from swarm_pso.control.motion.roadmap import plan
from swarm_pso.control.motion.routes import Routes
from swarm_pso.sim.batch import Batch
from swarm_pso.types import NOWHERE, State

NONE = np.zeros(0, complex)


def wall(*gaps, x=5):
    """Points along a wall 40 m long, but for gaps given as (middle, width)."""
    y = np.r_[
        np.arange(-20, 20, 0.3), [at + side * width / 2 for at, width in gaps for side in (-1, 1)]
    ]
    return x + 1j * y[[all(abs(each - at) >= width / 2 - 1e-9 for at, width in gaps) for each in y]]


def crossing(points, goal=10 + 0j, trodden=NONE):
    corners = np.r_[0, plan(0j, goal, points, trodden, NONE, 0.55, 0.55).corners]
    way = shapely.LineString(np.column_stack([corners.real, corners.imag]))
    return way.intersection(shapely.LineString([(5, -99), (5, 99)])).centroid.y


def test_a_plan_takes_the_nearest_gap_that_the_body_fits():
    assert crossing(wall((1, 1.08), (-6, 1.12))) == pytest.approx(-6, abs=0.1)
    assert crossing(wall((1, 1.12), (-6, 1.12))) == pytest.approx(1, abs=0.1)
    assert abs(crossing(wall((1, 0.8)))) > 20


def test_a_gap_that_looks_too_narrow_is_open_once_a_peer_has_passed():
    points = wall((1, 1.05), (-6, 1.5))
    assert crossing(points, trodden=np.array([5 + 1j])) == pytest.approx(1, abs=0.1)


def test_a_plan_to_the_inside_of_a_pillar_ends_beside_it():
    radii = np.random.default_rng(0).normal(1, 1e-3, 21)  # an exact circle has no one triangulation
    pillar = 6 + radii * np.exp(1j * np.arange(0, 6.28, 0.3))
    assert 1 < abs(plan(0j, 6 + 0j, pillar, NONE, NONE, 0.55, 0.55).corners[-1] - 6) < 3


def test_a_map_heals_where_the_lidar_looks_through_or_a_peer_passes():
    maps = ObstacleMaps(2, 0.5, np.array([2, 2j, -4, 9], complex))
    view = np.zeros(2, complex), np.ones(2, complex), np.array([[3.0] * 48, [1.0] * 48])
    maps.bar(0, -1j, now=0)
    maps.heal(*view, np.array([[9.1], [NOWHERE]]), now=1)
    assert set(maps.points(0)) == {-4, -1j} and len(maps.points(1)) == 4
    maps.heal(*view, np.zeros((2, 0), complex), now=100)
    assert set(maps.points(0)) == {-4}


def test_a_map_is_bounded_and_keeps_the_newest():
    maps = ObstacleMaps(1, 0.5, NONE)
    for part in np.split(np.arange(3 * MOST_POINTS) + 0j, 30):
        maps.add(part[None])
    assert len(maps.points(0)) == MOST_POINTS and maps.points(0).real.min() == 2 * MOST_POINTS


def test_a_robots_own_point_replaces_that_in_its_cell_and_a_peers_does_not():
    maps = ObstacleMaps(1, 0.5, np.array([0.1, 1.3], complex))
    maps.add(np.array([[0.2, NOWHERE]]))
    maps.learn(np.array([[1.4, 5, np.inf]], complex))
    assert set(maps.points(0)) == {0.2, 1.3, 5}


@pytest.mark.parametrize("loss", [0, 1])
def test_a_robot_learns_of_a_wall_that_only_its_peer_can_see(loss):
    world = {"obstacles": [{"polygon": [[30, -3], [31, -3], [31, 3], [30, 3]]}]}
    robots = {"count": 2, "start": {"poses": [[0, 0], [28, 0]]}}
    batch = Batch(scenario_with(robots=robots, world=world, comms__loss=loss), 0, range(1))
    for _ in range(12):
        batch.step()
    points = batch.agent.motion.routes.maps.points(0)
    assert (len(points) > 6) == (loss == 0)
    assert points.real == pytest.approx(30, abs=0.01)


def test_a_labs_map_is_found_beside_its_scenario_and_starts_each_robots_own(tmp_path):
    image = np.full((300, 100), 255, np.uint8)
    image[80:250, 60:63] = 0  # a wall at x = 6, from y = -10 to 7
    Image.fromarray(image).save(tmp_path / "hall.pgm")
    settings = {"image": "hall.pgm", "resolution": 0.1, "origin": [0, -15, 0], "negate": 0}
    settings |= {"occupied_thresh": 0.65, "free_thresh": 0.196}
    (tmp_path / "hall.yaml").write_text(yaml.safe_dump(settings))
    file = tmp_path / "run.yaml"
    file.write_text(
        "source: {position: [14, 0]}\nworld: {map: hall.yaml}\nmethods: {pursuit: {map: hall.yaml}}"
    )
    points = Batch(load_scenario(file), 0, range(1)).agent.motion.routes.maps.points(0)
    assert (points.imag.min(), points.imag.max()) == pytest.approx((-10, 7), abs=0.4)
    assert points.real == pytest.approx(6.15, abs=0.2)
    with pytest.raises(UserError, match=r"methods\.pursuit\.map.*absent\.yaml"):
        load_scenario(file, ["methods.pursuit.map=absent.yaml"])


def test_two_robots_leave_their_room_and_find_the_source_two_rooms_away():
    (result,) = run("office", "robots.count=2", "duration=45", "stop_when=converged", trials=1)
    assert np.isfinite(result["through"]).all() and not result["collisions"]
    (result,) = run("office", "robots.count=2", "duration=20", "controller.motion=direct", trials=1)
    assert not result["arrived"]


@pytest.mark.parametrize(
    ("platform", "count"), [("summit_xl_steel", 6), ("summit_xl", 4), ("summit_xl_steel", 1)]
)
def test_robots_come_to_rest_at_a_still_goal(platform, count):
    robots = {"platform": platform, "count": count}
    scenario = scenario_with(robots=robots, source__position=[8, 0], duration=35, stop_when="never")
    (trial,) = simulate(scenario)
    assert np.abs(np.diff(trial.position[-50:], axis=0)).mean() / 0.1 < 0.02
    assert np.abs(trial.position[-1] - 8).max() < 4


def test_robots_that_rest_set_off_again_when_the_source_does():
    source = {"position": [6, 0], "velocity": [0.3, 0]}
    (trial,) = simulate(
        scenario_with(robots__count=3, source=source, duration=40, stop_when="never")
    )
    assert abs(trial.position[-1].mean() - trial.source[-1]) < 4


@pytest.mark.slow
def test_all_pass_one_door_and_a_maze():
    results = run(CASES / "door.yaml", "duration=45", "stop_when=never", trials=2)
    results += run(CASES / "maze.yaml", "duration=40", "stop_when=never", trials=1)
    assert all(np.isfinite(each["through"]).all() for each in results)
    assert not total(results, "collisions")


def test_a_wall_that_a_peer_hides_still_bars_the_straight_way_to_a_waypoint():
    routes = Routes(1, scenario_with().robots.platform, wall((6, 1.5), x=3))
    zero, unseen = np.zeros(1), np.full((1, 48), NOWHERE)
    state = State(0, zero + 0j, zero, zero + 0j, zero)
    routes.update(state, np.array([8 + 0j]), np.array([True]), unseen, np.array([0.55]))
    sight = SimpleNamespace(fixed=unseen, free=np.full((1, 48), 1.0))
    (aim,) = routes.aim(state, sight, reach=20)
    assert aim.real < 4 and aim.imag > 3  # at the door, not beyond the wall
