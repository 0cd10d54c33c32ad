"""Every motion law goes where its goal says, wherever the source is."""

import numpy as np
import pytest
from support import scenario_with

from swarm_pso import Goal, Guidance, simulate
from swarm_pso.control.plugins import method_class, method_names

LAWS = [
    name
    for name in method_names("motion")
    if method_class("motion", name).__module__.startswith("swarm_pso.")
]
FORMS = [
    (law, form)
    for law in LAWS
    for form in ("bests", "estimate", "velocity")
    if form == "velocity" or not method_class("motion", law).needs_velocity
]


pytestmark = pytest.mark.usefixtures("forget_methods")


def define_guidance(place, form):
    class Fixed(Guidance):
        name = "fixed"
        estimates_source = form == "estimate"
        gives_velocity = form == "velocity"

        def update(self, state, reading, peers):
            return {}

        def goal(self, state, own, peers):
            best = np.full(self.size, place, complex)
            velocity = 0.02 * (best - state.position) if self.gives_velocity else None
            return Goal(best, best, velocity)


def paths(law, guidance="fixed", **more):
    scenario = scenario_with(
        controller={"guidance": guidance, "motion": law},
        **{"duration": 20, "robots__count": 3, "robots__start__radius": 8} | more,
    )
    return np.array([trial.position for trial in simulate(scenario, trials=2)])


@pytest.mark.parametrize(("law", "form"), FORMS)
def test_reversing_the_goal_reverses_the_way_that_the_swarm_goes(law, form):
    for sign in (1, -1):  # towards the source, then away
        define_guidance(sign * 100, form)
        path = paths(law)
        moved = sign * (path[:, -1] - path[:, 0]).mean(axis=1)
        assert (moved.real > np.maximum(5, np.abs(moved.imag))).all(), (sign, moved)


@pytest.mark.parametrize(("law", "form"), FORMS)
def test_with_one_goal_the_place_of_the_source_changes_nothing(law, form):
    define_guidance(100j, form)
    east, west = (paths(law, source__position=[x, 0], duration=4) for x in (65, -65))
    assert np.array_equal(east, west)


def test_pursuit_stands_still_without_a_goal():
    define_guidance(complex(np.nan, np.nan), "bests")
    assert np.abs(np.diff(paths("pursuit", duration=4), axis=1)).max() == 0


def test_pursuit_gathers_round_bests_that_stay_put():
    define_guidance(-15, "bests")
    assert np.abs(paths("pursuit", duration=40)[:, -50:] + 15).max() < 4


def test_pursuit_follows_the_terms_of_a_goal():
    class Pushed(Guidance):
        name = "pushed"

        def update(self, state, reading, peers):
            return {}

        def goal(self, state, own, peers):
            nowhere = np.full(self.size, complex(np.nan, np.nan))
            return Goal(nowhere, nowhere, terms=[(1, np.full(self.size, 1j))])

    path = paths("pursuit", "pushed", duration=10)
    assert ((path[:, -1] - path[:, 0]).imag > 10).all()
