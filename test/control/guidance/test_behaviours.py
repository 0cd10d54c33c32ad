import numpy as np
import pytest
from support import scenario_with
from support.fields import paper_setup, study

from swarm_pso.control.agent import Agent
from swarm_pso.errors import UserError
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.sim.batch import simulate
from swarm_pso.types import Peers, State


def velocity(active, value=5.0, peers=((3, 6.0), (4j, 3.0)), **settings):
    """Of a robot at the origin, among peers given as (place, reading). The contour is at 5."""
    scenario = scenario_with(
        source={"kind": "field", "shape": "features", "level": 5},
        methods={"behaviours": {"active": active, "speed": 1, "destination": [0, -9]} | settings},
    )
    places = np.array([[place for place, _ in peers]], complex)
    reports = {"at_x": places.real, "at_y": places.imag, "value": np.array([[v for _, v in peers]])}
    zeros, index = np.zeros(places.shape), 1 + np.arange(len(peers))[None]
    heard = Peers(index, zeros + 0.5, places, zeros + 0j, zeros, reports, zeros, zeros == 0)
    still = np.zeros(1)
    state, agent = (
        State(0, still + 0j, still, still + 0j, still),
        Agent(scenario, np.arange(1), (0,)),
    )
    own = agent.report(state, {"value": still + value}, heard)
    return agent.goal_setter.goal(state, own, heard).velocity[0]


UPHILL = 1 - 2j  # +1 towards the first peer, -2 towards the second


@pytest.mark.parametrize(
    ("active", "settings", "way"),
    [
        ("go_to", {}, -1j),
        ("attract", {}, 1 + 1j),
        ("attract", {"range": 3.5}, 1),
        ("disperse", {}, -1 - 1j),
        ("flock", {"gains": {"attract": 2**0.5, "go_to": 3}}, 1 - 2j),
        ("find_max", {}, UPHILL),
        ("find_min", {}, -UPHILL),
        ("contour", {}, -1j * UPHILL),
        ("contour", {"direction": "clockwise"}, 1j * UPHILL),
        ("contour", {"level_offset": 1.5}, UPHILL),
        ("contour", {"level_offset": -1.5}, -UPHILL),
        ("contour", {"level_offset": -1.5, "buffer": 2}, -1j * UPHILL),
        (["go_to", "find_max", "attract"], {"lengths": "sums"}, -9j + UPHILL + 1 + 1j),
        (["find_max", "attract"], {"lengths": "mean_attract"}, UPHILL + (1 + 1j) / 3),
        (["go_to", "avoid"], {"avoidance_range": 2.9}, -1j),
        (["go_to", "avoid"], {"avoidance_range": 6}, -1j - 2**4 - 1.5**4 * 1j),
    ],
)
def test_each_behaviour_sets_the_bearing_and_the_speed_is_constant(active, settings, way):
    assert velocity(active, **settings) == pytest.approx(way / abs(way))


def test_the_unit_of_the_field_does_not_matter():
    tiny = velocity(["find_max", "attract"], 5e-20, ((3, 6e-20), (4j, 3e-20)))
    assert tiny == pytest.approx(velocity(["find_max", "attract"]))


def test_a_robot_with_nothing_to_compare_stands_still():
    assert velocity("find_max", np.nan) == 0
    assert velocity("contour", np.nan) == 0
    assert velocity("find_max", range=1) == 0


def test_a_contour_needs_a_level():
    with pytest.raises(UserError, match="`level`"):
        scenario_with(controller__guidance="behaviours", methods__behaviours__active=["contour"])


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["maximum", "minimum"])
def test_the_swarm_settles_on_the_extremum(goal):
    found = study("extrema", 5, f"source.goal={goal}", "duration=70")
    assert (found["final_distance"] < 0.5).all()
    assert (found["rise_time"] < 70).all()
    assert not found["collisions"].any()


@pytest.mark.slow
@pytest.mark.parametrize(("direction", "sign"), [("anticlockwise", 1), ("clockwise", -1)])
def test_the_swarm_follows_the_contour_either_way(direction, sign):
    scenario = load_scenario(
        "contour", [f"methods.behaviours.direction={direction}", "duration=60"]
    )
    for trial in simulate(scenario, trials=3):
        angle = np.unwrap(np.angle(trial.position.mean(axis=1) - trial.source))
        assert sign * (angle[-1] - angle[0]) > 1
        assert np.isnan(trial.collision_time).all()


@pytest.mark.slow
def test_behaviours_serve_as_terms_of_generalised_adapted_pso():
    changes = [
        "controller.motion=adapted",
        "source.goal=minimum",
        "methods.behaviours.active=find_min",
    ]
    found = study(
        "extrema", 5, *changes, "goal_radius=1.5", "stop_when_converged=true", "duration=300"
    )
    assert found["converged"].all()


@pytest.mark.slow
def test_a_wider_avoidance_range_raises_the_steady_state_error():
    setup, key = paper_setup("metzger_field"), "methods.behaviours.avoidance_range"
    narrow, wide = (study(setup, 4, "duration=25", f"{key}={reach}") for reach in (5, 20))
    assert 2 * narrow["steady_state_error"].max() < wide["steady_state_error"].min()
