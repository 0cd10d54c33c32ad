"""A source so far under a louder one that a single timestep does not show it."""

import numpy as np

from swarm_pso.geometry.vectors import TINY
from swarm_pso.types import Floats, Ints

BEARINGS = np.linspace(-np.pi, np.pi, 90, endpoint=False)
"""Those that are tried, in the world frame."""
_KEPT = (0.2, 0.9)  # of the sums each timestep, for a plain source and for a faint one
_FOUND = 20.0  # of χ², which it must explain
_AMPLE = 50.0  # of χ². More is forgotten, since old bearings trail a source that comes near
_FLOOR = 0.05  # sigma of its cosine, for the grid and for the model


class MaskedSource:
    """Least squares over the last timesteps, for each bearing, by summed normal equations.

    The ambient noise stays the same as a boat turns, and what leaks from a second source does not.
    That learns the one, and finds the other.
    """

    def __init__(self, size: int, terms: int) -> None:
        self._ambient = np.zeros((size, terms + 1, terms + 1))  # the data are the last term
        self._shared = np.zeros((size, len(BEARINGS), terms + 1))
        self._own = np.zeros((size, len(BEARINGS)))
        self._timesteps = np.zeros(size)
        self._apart = np.zeros((size, len(BEARINGS)))  # squares of each cosine from the louder's
        self._evidence = np.zeros(size)  # the χ² that the best bearing last explained

    def add(self, rows: Ints, ambient: Floats, waves: Floats, free: Floats, apart: Floats) -> None:
        """Whitened terms (rows, terms + 1, n) and waves (rows, bearings, n).

        `free` (rows, n) is the term that is fitted anew in each timestep: the louder one's cosine.
        """
        free = free / (np.linalg.norm(free, axis=1, keepdims=True) + TINY)
        ambient, waves = (
            each - (each @ free[..., None]) * free[:, None] for each in (ambient, waves)
        )
        kept = np.clip(_AMPLE / (self._evidence[rows] + TINY), *_KEPT)
        for sums, more in (
            (self._ambient, ambient @ ambient.swapaxes(1, 2)),
            (self._shared, waves @ ambient.swapaxes(1, 2)),
            (self._own, np.einsum("rbn,rbn->rb", waves, waves)),
            (self._apart, apart**2),
            (self._timesteps, 1),
        ):
            sums[rows] = np.einsum("r,r...->r...", kept, sums[rows]) + more

    def cone(
        self, rows: Ints, sigmas: Floats, cosines: Floats, freedom: int, apart: float
    ) -> Floats:
        """Its cosine, sigma and power (3, rows), from each bearing's `cosines`; NaN if unseen.

        `sigmas` are the ambient terms' priors, and `apart` the least usual distance from the louder
        cosine. The sigma allows for the data that successive cones share.
        """
        ambient, shared, timesteps = self._ambient[rows], self._shared[rows], self._timesteps[rows]
        inverse = np.linalg.inv(
            ambient[:, :-1, :-1] + np.eye(sigmas.shape[1]) / sigmas[:, None] ** 2
        )
        fitted = inverse @ ambient[:, :-1, -1:]
        along = shared[..., -1] - (shared[..., :-1] @ fitted)[..., 0]
        length = self._own[rows] - ((shared[..., :-1] @ inverse) * shared[..., :-1]).sum(axis=2)
        power = np.maximum(along, 0) / np.maximum(length, TINY * self._own[rows] + TINY)
        gain = power * along
        best = np.arange(len(rows)), gain.argmax(axis=1)
        left = ambient[:, -1, -1] - (ambient[:, :-1, -1:] * fitted).sum(axis=(1, 2)) - gain[best]
        scale = np.maximum(left / (freedom * timesteps + TINY), 1)
        self._evidence[rows] = gain[best] / scale
        weight = np.exp((gain - gain[best][:, None]) / (2 * scale[:, None]))
        weight /= weight.sum(axis=1, keepdims=True)
        # Not the mean, which would lean towards the axis, where the bearings' cosines crowd.
        variance = (weight * (cosines - cosines[best][:, None]) ** 2).sum(axis=1)
        found = np.stack([cosines[best], np.sqrt(variance * timesteps + _FLOOR**2), power[best]])
        distinct = self._apart[rows][best] > apart**2 * timesteps
        return np.where((gain[best] > _FOUND * scale) & distinct, found, np.nan)
