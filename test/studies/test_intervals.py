import math

import numpy as np
import pytest
from scipy import stats

from swarm_pso.studies.definition import Metric
from swarm_pso.studies.statistics import estimate
from swarm_pso.studies.tables import cell


def of(text, values):
    metric = Metric.parse(text)
    return estimate(metric, [{metric.key: value} for value in values])


@pytest.mark.parametrize("successes", [0, 7, 20])
def test_a_share_has_wilsons_interval(successes):
    found = of("converged", [index < successes for index in range(20)])
    expected = stats.binomtest(successes, 20).proportion_ci(method="wilson")
    assert (found.value, found.low, found.high) == pytest.approx((successes / 20, *expected))


def test_a_mean_has_students_interval():
    values = [1.0, 2.0, 4.0, 8.0]
    found = of("mean x", values)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert (found.low, found.high) == pytest.approx(expected)


def test_the_median_of_a_hundred_lies_between_the_40th_and_the_61st():
    found = of("median x", range(1, 101))
    assert (found.value, found.low, found.high) == (50.5, 40, 61)


def test_five_trials_give_a_median_no_interval():
    assert math.isnan(of("median x", range(5)).low)


def test_the_spread_has_an_interval_near_the_normal_theory():
    found = of("std x", np.random.default_rng(0).normal(0, 2, 400))
    assert found.low < 2 < found.high
    assert found.high - found.low == pytest.approx(2 * 1.96 * 2 / math.sqrt(800), rel=0.2)


def test_trials_that_never_converged_count_in_a_median_and_show_in_a_mean():
    times = [10.0, 20.0, None, None, None]
    assert cell(of("median time_to_converge", times)) == "never"
    assert cell(of("mean time_to_converge", times)).endswith("(n = 2)")
    assert cell(of("median time_to_converge", [1, 2, 3, 4, 5, 6, None])) == "4 [1, never]"
    assert cell(of("mean error", [None, None])) == "-"


def test_a_cell_has_the_digits_that_its_interval_needs():
    assert cell(of("mean x", [28.05, 28.06, 28.07])) == "28.06 [28.04, 28.08]"
    assert cell(of("sum x", [52000, 17])) == "52017"
    assert cell(of("converged", [True] * 299 + [False])).startswith("99.7%")


def test_the_interval_of_a_share_stays_within_0_and_1():
    assert of("inside_ring_share", [0.0, 0.0, 0.1]).low == 0
    assert of("ellipse_coverage", [1.0, 1.0, 0.9]).high == 1
    assert of("final_distance", [1.0, 1.0, 0.9]).high > 1


def test_the_interval_of_collisions_does_not_reach_below_0():
    assert of("collisions", [0, 0, 1]).low == 0
    assert of("centre_x", [0, 0, 1]).low < 0
