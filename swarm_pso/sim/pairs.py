"""Which things are near which robots, kept between steps so that large worlds stay cheap."""

import numpy as np
from scipy.spatial import cKDTree

from swarm_pso.types import Floats, Ints, Points

_ALL_PAIRS = 2000  # below this many, a search costs more than it saves


def as_rows(points: Points, trial: Ints | None = None) -> Floats:
    """Coordinates for a k-d tree. A third one keeps the trials of a batch far apart."""
    apart = [] if trial is None else [trial * 1e9]
    return np.column_stack([points.real, points.imag, *apart])


class NearPairs:
    """(robot, thing) index pairs that hold at least all those within `reach`.

    The things are fixed `places`, or else the other robots of the same `trial`.
    """

    def __init__(self, reach: float, *, places: Points | None = None, trial: Ints | None = None):
        self.reach = reach
        self.skin = reach / (8 if places is None else 3)  # a thicker one holds far more robots
        self.trial = trial
        self.tree = None if places is None else cKDTree(as_rows(places))
        self.searched_at: Points | None = None
        self.pairs: tuple[Ints, Ints] = (np.zeros(0, np.intp), np.zeros(0, np.intp))

    def __call__(self, position: Points) -> tuple[Ints, Ints]:
        """The pairs, searched again only once some robot has moved far enough."""
        if self.searched_at is None:
            others = len(position) if self.tree is None else self.tree.n
            if len(position) * others < _ALL_PAIRS:
                self.skin = 1e8
        elif self.skin >= 1e8 or np.abs(position - self.searched_at).max() < self.skin:
            return self.pairs
        self.searched_at = position.copy()
        robots = cKDTree(as_rows(position, self.trial))
        if self.tree is None:
            first, second = robots.query_pairs(self.reach + 2 * self.skin, output_type="ndarray").T
            self.pairs = np.concatenate([first, second]), np.concatenate([second, first])
        else:
            found = robots.sparse_distance_matrix(
                self.tree, self.reach + self.skin, output_type="ndarray"
            )
            self.pairs = found["i"].copy(), found["j"].copy()
        return self.pairs
