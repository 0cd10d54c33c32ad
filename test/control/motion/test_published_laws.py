import numpy as np
import pytest
from support import scenario_with

from swarm_pso.control.agent import Agent
from swarm_pso.control.motion.regions import six_regions
from swarm_pso.geometry.sectors import add_discs, empty_view
from swarm_pso.sim.batch import simulate
from swarm_pso.types import Goal, State

SIZE = 2000


def among(*centres):
    """Many robots at the origin that all see the same discs of radius 1."""
    near = empty_view(SIZE, 8.0)
    for centre in centres:
        add_discs(near, np.arange(SIZE), np.full(SIZE, centre, complex), np.ones(SIZE))
    return near


def first_request(motion, near, best, **settings):
    scenario = scenario_with(robots__platform="ideal", controller__motion=motion, **settings)
    zero = np.zeros(SIZE)
    goal = Goal(np.full(SIZE, best, complex), np.full(SIZE, best, complex))
    law = Agent(scenario, np.arange(SIZE), (0,)).motion
    return law.request(State(0, zero + 0j, zero, zero + 0j, zero), goal, near, {}, None)


def test_a_body_on_the_edge_of_two_regions_counts_once():
    regions = six_regions(among(2), 0.5, 3.0)
    assert sorted(regions.gap[0]) == pytest.approx([0.5, 3, 3, 3, 3, 3])


def test_dvc_gives_what_the_second_gap_leaves_over_to_repulsion():
    velocity = first_request("dvc", among(2j), best=50)
    seeking, total = 0.9 * 0.9 * np.array([0.5, 3]) / np.sqrt(2)
    assert velocity.imag.max() <= 0
    assert velocity.imag.mean() == pytest.approx(-(total - seeking) / 2, rel=0.05)


def test_dvc_is_not_repelled_between_two_equal_gaps():
    velocity = first_request("dvc", among(2j, -2j), best=50)
    assert np.abs(velocity.imag).max() < 1e-9
    assert velocity.real.mean() == pytest.approx(0.9 * 0.9 * 0.5 / np.sqrt(2) / 2, rel=0.05)


def test_the_robot_centred_law_turns_away_from_an_obstacle_and_slows_for_it():
    twist = first_request("dvc_unicycle", among(2 * np.exp(0.5j)), best=50)
    assert twist.angular.max() <= 0 and twist.angular.mean() < -0.4
    assert 0 <= twist.linear.real.min() <= twist.linear.real.max() <= 0.9 * 0.9 * 0.5


def test_the_robot_centred_law_keeps_its_energy_limit():
    twist = first_request("dvc_unicycle", among(), best=50j, robots__platform__max_speed=1)
    energy = twist.linear.real**2 / 2 + np.pi * twist.angular**2 / 4
    assert energy.max() == pytest.approx(0.5)


def test_the_robot_centred_law_keeps_a_minimum_turning_radius():
    twist = first_request("dvc_unicycle", among(), 50j, robots__platform__min_turning_radius=2)
    assert (twist.linear.real / twist.angular).min() == pytest.approx(2)


def test_a_random_sign_moves_a_robot_that_stands_on_its_bests():
    assert not first_request("dvc", among(), best=0).any()
    velocity = first_request("dvc", among(), best=0, controller__squash="random_sgn")
    assert np.abs(velocity.real).mean() > 0.4 > 10 * abs(velocity.mean())


@pytest.mark.parametrize("motion", ["dvc", "dvc_unicycle"])
@pytest.mark.parametrize("cap", [False, True])
def test_only_the_cap_keeps_inertia_from_passing_a_new_bound(motion, cap):
    scenario = scenario_with(
        robots__platform="ideal", controller__motion=motion, methods={motion: {"cap_speed": cap}}
    )
    law, zero = Agent(scenario, np.arange(SIZE), (0,)).motion, np.zeros(SIZE)
    state, goal = State(0, zero + 0j, zero, zero + 0j, zero), Goal(zero + 50 + 0j, zero + 50 + 0j)
    law.request(state, goal, among(), {}, None)
    request = law.request(state, goal, among(*1.6 * np.exp([0.5j, -2j])), {}, None)
    assert (np.abs(getattr(request, "linear", request)).max() < 0.9 * 0.1 + 1e-9) == cap


@pytest.mark.parametrize("motion", ["dvc", "dvc_unicycle"])
def test_robots_in_turn_drive_one_at_a_time(motion):
    scenario = scenario_with(
        duration=9,
        robots={"count": 3, "platform": "ideal"},
        controller={"motion": motion, "safety": False},
        methods={motion: {"in_turn": True}},
    )
    (trial,) = simulate(scenario)
    moved = np.diff(trial.position, axis=0) != 0
    assert not (moved & ~np.tile(np.eye(3, dtype=bool), (3, 1))).any()
    assert moved.any(axis=0).all()
