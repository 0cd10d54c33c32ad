import numpy as np

from swarm_pso.geometry.sectors import sector_of, sector_towards


def test_an_offset_is_in_the_sector_of_its_angle():
    offsets = np.r_[np.random.default_rng(0).normal(size=2000).view(complex), 0, 1]
    assert [sector_towards(each) for each in offsets] == sector_of(np.angle(offsets)).tolist()
