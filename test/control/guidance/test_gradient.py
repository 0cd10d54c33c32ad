import numpy as np
import pytest
from support import scenario_with

from swarm_pso import simulate, summarise
from swarm_pso.control.guidance.cone import ConeFit


def results(scenario, trials):
    return [summarise(scenario, trial) for trial in simulate(scenario, trials=trials)]


def test_one_robot_finds_the_source_alone():
    scenario = scenario_with(robots__count=1, goal_radius=1, duration=60)
    assert scenario.controller.guidance == "gradient"
    assert all(each["converged"] for each in results(scenario, 4))


def test_the_swarm_keeps_up_with_a_moving_source():
    scenario = scenario_with(
        source={"position": [20, 0], "velocity": [0, 0.5]}, stop_when_converged=False, duration=60
    )
    assert np.max([each["final_distance"] for each in results(scenario, 3)]) < 5


@pytest.mark.parametrize("motion", ["direct", "dvc"])
def test_other_laws_follow_its_velocity_or_its_bests(motion):
    scenario = scenario_with(
        source__position=[-10, 15],
        controller={"guidance": "gradient", "motion": motion},
        duration=90,
    )
    assert all(each["converged"] for each in results(scenario, 3))


def tips_from_two_short_tracks(noise):
    """Of 200 pairs of robots, 5 m apart, that have each gone a metre towards a source at 14."""
    rng = np.random.default_rng(0)
    ways = np.exp(1j * rng.normal(0, 0.3, (200, 2, 1)))
    place = (np.array([[2.5j], [-2.5j]]) + ways * np.linspace(1, 0, 12)).reshape(200, -1)
    cone = ConeFit(200, 9)
    cone.fit(place[:, 0], place, rng.normal(-np.abs(place - 14), noise))
    return cone.tip


def test_two_slow_robots_do_not_take_the_place_between_their_noisy_readings_for_the_source():
    assert np.mean(np.abs(tips_from_two_short_tracks(0.1) - 14) > 7) < 0.02
    assert np.mean(np.abs(tips_from_two_short_tracks(0) - 14) < 0.1) > 0.5


@pytest.mark.slow
@pytest.mark.parametrize("base", ["jackal", "summit_xl_steel"])
def test_a_robot_with_only_a_cameras_view_looks_round_and_sets_off(base):
    camera = {"field_of_view_deg": 87, "mount": [0.25, 0, 0]}
    scenario = scenario_with(
        robots={"count": 1, "platform": {"base": base, "lidar": camera}}, duration=25
    )
    assert all(each["distance_travelled"] > 2 for each in results(scenario, 4))
