import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import scenario_with

from swarm_pso import UserError
from swarm_pso.control.agent import Agent
from swarm_pso.control.motion.generalised import squash_named, update_velocity
from swarm_pso.control.motion.tuning import tune


@given(
    speed=st.floats(0.1, 20),
    beta=st.floats(0.05, 1),
    timestep=st.floats(0.05, 5),
    weights=st.lists(st.floats(0.01, 1), min_size=1, max_size=6),
    squash=st.sampled_from(["sgn", "random_sgn", "tanh"]),
    seed=st.integers(0, 2**32 - 1),
)
def test_speed_and_acceleration_keep_the_bounds_of_section_3_3(
    speed, beta, timestep, weights, squash, seed
):
    acceleration = beta * speed / timestep
    tuning = tune(max_speed=speed, acceleration=acceleration, timestep=timestep)
    rng, velocity = np.random.default_rng(seed), np.zeros(200, complex)
    shares = tuning.coefficient_sum * np.array(weights) / sum(weights)
    for step in range(60):
        # All terms pull along one diagonal and then reverse: the worst case for every bound.
        pull = np.full(200, (50 + 50j) * (1 if step < 40 else -1))
        terms = [(share, pull) for share in shares]
        new = update_velocity(velocity, tuning.inertia, terms, squash_named(squash, rng), rng)
        assert np.abs(new).max() <= speed
        assert (np.abs(new) - np.abs(velocity)).max() <= acceleration * timestep
        assert np.abs(new - velocity).max() <= 2 * acceleration * timestep
        velocity = new
        if step == 39:
            assert np.abs(velocity).mean() > 0.4 * speed


def test_tuning_gives_the_numbers_of_figure_3_3():
    tuning = tune(max_speed=10, acceleration=4, timestep=1, dimensions=1)
    assert (tuning.inertia, tuning.coefficient_sum) == pytest.approx((0.6, 4))


def test_a_beta_above_one_is_refused_with_the_longest_timestep():
    with pytest.raises(UserError, match=r"at most 0\.5 s"):
        tune(max_speed=1, acceleration=2, timestep=1)


@pytest.mark.parametrize(
    ("ratio", "c1", "c3"), [(2, 0.2864, 1.1455), (1, 0.4296, 0.8591), (0.5, 0.5728, 0.5728)]
)
def test_the_constant_laws_have_the_coefficients_of_table_4_1(ratio, c1, c3):
    scenario = scenario_with(controller__motion="adapted", methods__adapted__avoidance_ratio=ratio)
    law = Agent(scenario, np.arange(1), (0,)).motion
    assert (law.seeking / 2, law.avoiding) == pytest.approx((c1, c3), abs=1e-4)
