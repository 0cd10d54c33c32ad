from functools import cache

import numpy as np
import pytest
import shapely
from support import scenario_with
from support.fields import paper_setup, study

from swarm_pso.control.agent import Agent
from swarm_pso.control.guidance.waypoint_detours import Circuit, random_step
from swarm_pso.control.guidance.waypoint_routes import Chart, paths_meet, repelled
from swarm_pso.control.guidance.waypoint_rules import WaypointSettings
from swarm_pso.errors import UserError
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.sim.batch import simulate
from swarm_pso.types import Peers

SQUARE = paper_setup("zou_square")
KEY = "methods.waypoint_pso"
BLOCK = [[-1, -1], [1, -1], [1, 2], [-1, 2]]
NOBODY = np.zeros(0, complex)


def chart(*polygons):
    fence = [[-10, -10], [10, -10], [10, 10], [-10, 10]]
    obstacles = [{"polygon": corners} for corners in polygons]
    return Chart(scenario_with(controller__safety__geofence=fence, world__obstacles=obstacles), 0.5)


@cache
def search(setting):
    return study(SQUARE, 100, f"{KEY}={{{setting}}}")


def test_coefficients_are_the_papers():
    first = np.zeros(1)
    assert WaypointSettings().coefficients(np.array([0, 2]))[0] == pytest.approx([3, 3 * 0.95**2])
    constriction = WaypointSettings(variant="constriction", phi=4.5)
    assert constriction.coefficients(first) == pytest.approx((0.5, 0.5 * 2.25))
    spso = WaypointSettings(variant="spso")
    assert spso.coefficients(first) == pytest.approx((0.721, 1.193), abs=1e-3)


def test_steps_keep_their_limit_and_the_search_ends_by_its_rule():
    for trial in simulate(load_scenario(SQUARE, [f"{KEY}.patience=7"]), trials=10):
        assert np.abs(np.diff(trial.position, axis=0)).max() == pytest.approx(0.5, abs=0.01)
        assert np.abs(trial.position.view(float)).max() < 2.5
        best, iteration = trial.reports["best_value"].max(axis=1), trial.reports["progress"] // 3
        assert (iteration[-1] == iteration[best.argmax()].max() + 7).all()


def test_a_step_out_of_the_area_keeps_its_direction():
    ends = chart().confined(np.array([8.5, 0j]), np.array([2 + 1j, 1j]))
    assert ends == pytest.approx([9.5 + 0.5j, 1j], abs=1e-5)


@pytest.mark.parametrize(("topology", "informants"), [("full", 11), ("ring", 2), ("random", 2.53)])
def test_topologies_have_their_number_of_informants(topology, informants):
    scenario = load_scenario(SQUARE, ["robots.count=12", f"{KEY}.topology={topology}"])
    rows = np.arange(1200)
    index = (rows[:, None] + np.arange(1, 12)) % 12
    peers, guidance = Peers(index, *[None] * 7), Agent(scenario, rows % 12, (0,)).reporter
    links = guidance._informants(rows, peers, rows < 0)
    assert links.sum(axis=1).mean() == pytest.approx(informants, abs=0.1)
    assert (guidance._informants(rows, peers, rows >= 0) == links).all()  # kept after a success


def test_more_inertia_travels_further():
    low, middle, high = (search(f"inertia: {w}")["distance_travelled"].mean() for w in (0.5, 2, 5))
    assert 1.2 * low < middle < high / 1.2


def test_too_little_inertia_finds_worse_values():
    # The paper's further gain from 2 to 5 does not hold on our field: see docs/field-methods.md.
    assert (
        search("inertia: 2")["best_value"].mean()
        > search("inertia: 0.5")["best_value"].mean() + 0.1
    )


def test_damped_inertia_beats_strong_constriction():
    constriction = search("variant: constriction, phi: 4.5")
    assert search("inertia: 2")["best_value"].mean() > constriction["best_value"].mean() + 0.5


def test_a_route_is_the_shortest_round_obstacles_and_robots():
    assert chart(BLOCK).route(-4, -4 + 5j, NOBODY) == [-4 + 5j]
    length = np.abs(np.diff(chart(BLOCK).route(-4 + 0j, 4 + 0j, NOBODY))).sum()
    assert length == pytest.approx(3 + 2 * np.hypot(2.5, 1.5), abs=0.01)
    route = np.array(chart(BLOCK).route(-4 + 0j, 4 + 0j, np.array([-2j])))
    assert route.imag.max() == pytest.approx(2.5)  # a robot closes the lower way
    assert chart([[-1, -20], [1, -20], [1, 20], [-1, 20]]).route(-4 + 0j, 4 + 0j, NOBODY) == []


def test_a_random_step_is_one_diameter_long_and_ends_in_the_open():
    known, rng = chart(BLOCK), np.random.default_rng(0)
    obstacle = known.first_hit(-2 + 0j, 0j)
    ends = np.array([random_step(known, obstacle, -2 + 0j, rng) for _ in range(50)])
    assert np.abs(ends + 2) == pytest.approx(5, abs=0.01)
    assert not shapely.contains_xy(obstacle, ends.real, ends.imag).any()


def test_bug_1_goes_right_round_and_remembers_the_best_place():
    known = chart(BLOCK)
    circuit = Circuit.round(known, known.first_hit(-2 + 0j, 0j), -2 + 0j, 0j, 0.5)
    steps = np.abs(np.diff(circuit.ahead))
    assert circuit.ahead[0] == circuit.ahead[-1] == -1.5
    assert steps.sum() == pytest.approx(14, abs=0.01)
    assert steps.max() < 0.5 + 1e-9
    for place in circuit.ahead:
        circuit.note(place, -abs(place - 9))
    assert circuit.best == pytest.approx(1.5, abs=0.25)


@pytest.mark.parametrize("strategy", ["random_step", "bug1"])
def test_given_the_map_particles_miss_an_obstacle_with_no_safety_filter(strategy):
    world = "world.obstacles=[{polygon: [[0.3, -1], [1, -1], [1, 1], [0.3, 1]]}]"
    found = study(SQUARE, 10, world, f"{KEY}.obstacles={strategy}")
    assert not found["collisions"].any()
    assert np.median(found["best_value"]) == pytest.approx(-28, abs=0.1)
    assert study(SQUARE, 10, world, "duration=3")["collisions"].any()


def test_end_points_repel_until_robots_fit():
    ends = repelled(np.array([[3, 3, 3.2, np.nan, -5]], complex), 0.5, chart(BLOCK))[0]
    assert np.abs(ends[:3] - np.roll(ends[:3], 1)).min() > 0.99
    assert ends[4] == pytest.approx(-5, abs=1e-3)
    starts, ends = np.array([[-2, -2j], [-2, 3j]]), np.array([[2, 2j], [2, 2j]])
    assert list(paths_meet(starts, ends, 0.5)) == [True, False]


def test_taking_turns_keeps_robots_apart_with_no_safety_filter():
    changes = ["robots.collide=true", "robots.platform.radius=0.1", "duration=15"]
    changes += ["robots.platform.lidar.range=0.2", "comms.pose_period=0.1"]
    assert not study(SQUARE, 5, *changes)["collisions"].any()
    assert study(SQUARE, 5, *changes, f"{KEY}.take_turns=false")["collisions"].all()


@pytest.mark.slow
def test_omnibots_find_the_radio_though_one_dies_and_messages_are_lost():
    changes = ["faults.killed=1", "comms.loss=0.2", "goal_radius=0.5", "stop_when_converged=true"]
    found = study("rf_arena", 3, *changes)
    assert found["converged"].all()
    assert not found["collisions"].any()


def test_a_motion_law_that_ignores_waypoints_is_refused():
    with pytest.raises(UserError, match="pursuit or direct"):
        load_scenario("rf_arena", ["controller.motion=dvc"])
