import numpy as np
import pytest
from support import scenario_with

from swarm_pso import load_scenario, simulate, summarise
from swarm_pso.control.motion.rest import Rest


def results(scenario, trials):
    return [summarise(scenario, trial) for trial in simulate(scenario, trials=trials)]


def assert_all_arrive(scenario, trials=4):
    outcomes = [(each["converged"], each["collisions"]) for each in results(scenario, trials)]
    assert outcomes == [(True, 0)] * trials


@pytest.mark.slow
def test_the_course_takes_under_90_simulated_seconds():
    assert_all_arrive(load_scenario("course", ["duration=90"]), trials=10)


@pytest.mark.slow
@pytest.mark.parametrize("platform", ["summit_xl_steel", "summit_xl"])
@pytest.mark.parametrize("name", ["forest", "trap"])
def test_it_gets_through_clutter_and_out_of_a_dead_end(name, platform):
    assert_all_arrive(load_scenario(name, [f"robots.platform={platform}"]), trials=3)


@pytest.mark.slow
def test_robots_take_turns_at_one_narrow_door():
    walls = [{"polygon": [[10, y], [11, y], [11, 60 * y], [10, 60 * y]]} for y in (0.65, -0.65)]
    door = scenario_with(
        source__position=[22, 0],
        goal_radius=1.5,
        world__obstacles=walls,
        duration=90,
        stop_when="converged",
    )
    assert_all_arrive(door)


@pytest.mark.slow
def test_with_pso_the_course_takes_under_120_simulated_seconds():
    assert_all_arrive(load_scenario("course", ["controller.guidance=pso", "duration=120"]), 6)


def test_the_demo_is_pso_and_not_the_slope_fit():
    demo = load_scenario("demo", ["duration=3"])
    assert (demo.controller.guidance, demo.controller.motion) == ("pso", "pursuit")
    fitted = load_scenario("demo", ["duration=3", "controller.guidance=gradient"])
    assert abs(next(simulate(demo)).position - next(simulate(fitted)).position).max() > 1


@pytest.mark.parametrize(("distance", "rests"), [(7.5, True), (9.0, False)])
def test_a_turning_radius_does_not_keep_the_last_boat_further_out_than_the_crowd(distance, rests):
    boat = scenario_with(robots__platform={"base": "usv", "min_turning_radius": 3}).robots.platform
    rest, to_goal = Rest(boat, 1), np.array([distance + 0j])
    for time in (0, 30):
        rest.update(time, to_goal, to_goal + 3 * np.exp(1j * np.arange(5))[None], boat.radius)
    assert rest.resting[0] == rests


@pytest.mark.parametrize(("margin", "peer_radius"), [(1.5, 0.76), (0.1, 3)])
def test_a_robot_rests_behind_a_peer_that_its_margin_or_size_keeps_far_off(margin, peer_radius):
    boat = scenario_with(robots__platform={"base": "blueboat", "margin": margin}).robots.platform
    rest, to_goal = Rest(boat, 1), np.array([boat.radius + 1.2 * margin + peer_radius + 0j])
    for time in (0, 30):
        rest.update(time, to_goal, to_goal[None], peer_radius)
    assert rest.resting[0]
