import numpy as np
import pytest

from swarm_pso.geometry.nearness import nearness
from swarm_pso.types import NOWHERE


def test_nearness_is_that_of_a_search_of_all_pairs():
    places, to = np.random.default_rng(0).normal(0, 30, (2, 2000)).view(complex)
    nearest = np.abs(places - to[:, None]).min(axis=1)
    found = nearness(np.r_[places, NOWHERE], np.r_[to, NOWHERE], 2.0)
    assert found == pytest.approx(np.r_[np.where(nearest < 2, nearest, np.inf), np.inf])
