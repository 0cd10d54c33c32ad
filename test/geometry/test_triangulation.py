import numpy as np
import pytest
from scipy.spatial import Delaunay

from swarm_pso.geometry.triangulation import triangulate
from swarm_pso.geometry.vectors import cross

BOX = np.array([-9 - 9j, 9 - 9j, 9 + 9j, -9 + 9j])
GRID = (np.arange(-5, 6) + 1j * np.arange(-5, 6)[:, None]).reshape(-1)


def test_the_triangles_are_those_of_qhull():
    points = np.r_[np.random.default_rng(0).uniform(-8, 8, 600).view(complex), BOX]
    corners, edges, ends = triangulate(points)
    expected = Delaunay(np.column_stack([points.real, points.imag])).simplices
    assert set(map(frozenset, corners)) == set(map(frozenset, expected))
    assert (ends[:, edges] == np.sort([corners, np.roll(corners, -1, axis=1)], axis=0)).all()
    assert len(set(zip(*ends, strict=True))) == ends.shape[1]


@pytest.mark.parametrize(
    "inside",
    [GRID, GRID * np.exp(0.3j), np.r_[GRID, GRID, GRID + 1e-12], 3 * np.exp(0.1j * np.arange(63))],
    ids=["lines", "lines askew", "repeats", "a circle"],
)
def test_degenerate_points_are_tiled_by_triangles_with_empty_circles(inside):
    points = np.r_[inside, BOX]
    first, second, third = points[triangulate(points)[0]].T
    one, other = second - first, third - first
    area = cross(one, other) / 2
    assert area.min() > 0 and area.sum() == pytest.approx(18**2)
    to_centre = 1j * (one * abs(other) ** 2 - other * abs(one) ** 2) / (4 * area)
    nearest = np.abs((first + to_centre)[:, None] - points).min(axis=1)
    assert nearest == pytest.approx(np.abs(to_centre))
