import numpy as np
import pytest
from support import scenario_with
from support.fields import paper_setup

from swarm_pso import UserError, load_scenario, simulate, summarise
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.sim.signals.base import make_signal
from swarm_pso.sim.start import start_poses


def test_metzgers_field_has_the_extremes_of_his_thesis():
    scenario = load_scenario(paper_setup("metzger_field"), ["source.goal=minimum"])
    signal, peak = make_signal(scenario), np.array([complex(*scenario.source.position)])
    axis = np.linspace(-300, 300, 301)
    values = signal.level((axis + 1j * axis[:, None]).reshape(-1), peak)
    assert 69 < values.max() <= signal.level(peak, peak)[0] < 70
    assert -27 < signal.level(peak + signal.extremum, peak)[0] <= values.min() < -25
    assert abs(peak + signal.extremum - (-100 - 150j)) < 15  # the ridge and the trench shift it


@pytest.mark.parametrize(("start", "least", "most"), [([216, 128], 0, 3), ([216, 228], 95, 105)])
def test_the_summit_is_the_peak_uphill_of_the_swarm(start, least, most):
    changes = ["duration=0.05", f"robots.start.center={start}"]
    scenario = load_scenario(paper_setup("metzger_field"), changes)
    assert least <= summarise(scenario, *simulate(scenario))["distance_to_summit"] < most


def on_a_circle(trial, radius=5):
    scenario = scenario_with(robots__start={"center": [1, 2], "radius": radius, "circle": True})
    return start_poses(scenario, Obstacles(scenario.world), 0, trial)[0] - (1 + 2j)


def test_a_circle_of_robots_is_even_and_turns_from_trial_to_trial():
    first, second = on_a_circle(0), on_a_circle(1)
    assert first / first[0] == pytest.approx(np.exp(2j * np.pi * np.arange(6) / 6))
    assert np.abs(second) == pytest.approx(5)
    assert abs(first[0] - second[0]) > 0.01


def test_a_circle_that_is_too_small_is_refused():
    with pytest.raises(UserError, match=r"raise robots\.start\.radius"):
        on_a_circle(0, radius=0.8)


def test_a_lapsed_neighbour_that_is_kept_is_placed_better_when_it_returns():
    def error(keep):
        settings = f"{{movement: random_walk, neighbourhood: random, keep_lapsed: {keep}}}"
        scenario = load_scenario("slo_random_walk", [f"methods.slo={settings}", "robots.count=8"])
        return summarise(scenario, *simulate(scenario))["localisation_error"]

    assert error("true") < 0.7 * error("false")
