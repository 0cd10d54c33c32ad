import numpy as np
import shapely

from swarm_pso.geometry.half_planes import project


def test_projection_finds_the_point_that_shapely_finds():
    rng = np.random.default_rng(0)
    normal = np.exp(2j * np.pi * rng.random((200, 7)))
    bound = rng.uniform(0.01, 2, (200, 7))
    point = rng.normal(0, 2, 400).view(complex)
    found = project(point, normal, bound)
    for row in range(200):
        region = shapely.box(-50, -50, 50, 50)
        for across, offset in zip(normal[row], bound[row], strict=True):
            corners = across * (offset + 200 * np.array([1j, -1j, -1 - 1j, -1 + 1j]))
            region &= shapely.Polygon(np.column_stack([corners.real, corners.imag]))
        target = shapely.Point(point[row].real, point[row].imag)
        assert abs(found[row] - complex(*shapely.shortest_line(region, target).coords[0])) < 1e-3


def test_a_robot_touching_two_walls_may_move_along_them():
    found = project(np.array([1 + 1j]), np.array([[1j, -1j]]), np.zeros((1, 2)))
    assert abs(found[0] - 1) < 1e-5


def test_a_robot_that_must_slide_stops_if_a_side_is_unknown():
    normal = np.array([[1, np.nan]])
    assert project(np.array([2 + 1j]), normal, np.array([[1.0, 9.0]])) == 0
