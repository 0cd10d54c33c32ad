"""The machine code against the Python that it was made from."""

import copy
from collections import Counter

import numpy as np
import pytest

from swarm_pso import Robot, load_scenario
from swarm_pso.compiled.kernels import KERNELS
from swarm_pso.geometry.half_planes import project
from swarm_pso.geometry.sectors import add_points, empty_view
from swarm_pso.sim.batch import Batch


def assert_same(one, other, name):
    if isinstance(one, tuple):
        for pair in zip(one, other, strict=True):
            assert_same(*pair, name)
    elif one is not None:
        np.testing.assert_allclose(one, other, rtol=1e-5, atol=1e-4, err_msg=name)


def test_each_kernel_gives_what_its_python_gives_in_a_run(monkeypatch):
    changes = ["robots.count=2", "robots.platform.lidar.field_of_view_deg=270"]
    changes += ["world.obstacles=[{polygon: [[6, -5], [7, -5], [7, 5], [6, 5]]}]"]
    batch, calls = Batch(load_scenario("course", changes), 0, range(1)), Counter()

    def checked(kernel, code):
        def call(*arguments):
            calls[kernel] += 1
            if calls[kernel].bit_count() > 1:  # Python is slow, so only calls 1, 2, 4, 8 and so on
                return code(*arguments)
            copies = copy.deepcopy(arguments)
            result = code(*arguments)
            with np.errstate(all="ignore"):
                assert_same(
                    (kernel.function(*copies), copies), (result, arguments), kernel.__name__
                )
            return result

        return call

    for kernel in KERNELS:
        monkeypatch.setattr(kernel, "code", checked(kernel, kernel.code))
    for _ in range(130):
        batch.step()
    assert {kernel.__name__ for kernel in KERNELS if kernel not in calls} == set()


def test_a_robot_has_nothing_left_to_compile_once_it_is_built(monkeypatch):
    for kernel in KERNELS:
        monkeypatch.setattr(kernel, "code", None)
    Robot(load_scenario("course"), index=0, seed=0)
    assert all(len(kernel.code.signatures) == 1 for kernel in KERNELS)
    whole_numbers, single = np.array([3]), np.ones((1, 1), np.float32)
    assert project(whole_numbers, single, single) == pytest.approx(1)
    assert len(project.code.signatures) == 1


def test_an_index_out_of_range_is_an_error():
    with pytest.raises(IndexError):
        add_points(empty_view(1, 8.0), np.array([1]), np.ones(1), np.zeros(1))
