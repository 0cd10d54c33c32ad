"""The way to the source, from the whole swarm's recent readings."""

import numpy as np

from swarm_pso.geometry.vectors import TINY, unit
from swarm_pso.types import NOWHERE, Floats, Peers, Points, Report, State

_MEMORY = 12  # timesteps: by then a reading has a seventh of its weight
_FORGETTING = 0.85  # weight kept each timestep: it halves in four, to follow a moving source
_PEERS = 11  # the nearest: it bounds the cost in a large swarm
# How firmly the fit holds each of (level, slope x, slope y, curvature, drift) to its prior, where
# the readings weigh 1 in all. The level is free. Readings spread over a twentieth of `scale`
# outweigh the last slope. The drift is stiff, since it looks just like the swarm's own progress.
_STIFFNESS = np.array([1e-9, 2e-3, 2e-3, 2e-3, 0.5])
_UNDERFLOW = 1e-300  # guards a division by a slope, which in a field's own unit may be under TINY


class SlopeFit:
    """Fits level + slope . p + curvature |p|² + drift t round each robot, by least squares.

    Near and new readings weigh most. The last slope is the prior, so a swarm in single file keeps
    what it knew about the direction that it can no longer measure. The drift takes up the change
    that a moving source makes everywhere.
    """

    def __init__(self, size: int, scale: float) -> None:
        self.scale = scale  # metres over which a reading's weight falls to a quarter
        self.origin: Points = np.zeros(size, complex)
        self.slope: Points = np.zeros(size, complex)  # per `scale`
        self.curvature: Floats = np.zeros(size)
        self.collinearity: Floats = np.ones(size)  # 1: the readings lie on a line; 0: well spread
        self.samples: tuple[Points, Floats] = (np.zeros((size, 0), complex), np.zeros((size, 0)))
        """The places of the readings in the last fit, or NaN, and their values."""
        self._history: list[tuple[Points, Floats, np.ndarray]] = []

    def add(self, state: State, own: Report, peers: Peers, timestep: float) -> None:
        """Take this timestep's readings, and fit again."""
        heard = np.where(peers.report_age < timestep, peers.get("value"), np.nan)
        places = peers.get("at_x") + 1j * peers.get("at_y")
        slots = np.argsort(np.abs(places - state.position[:, None]), axis=1)[:, :_PEERS]
        rows = np.arange(len(slots))[:, None]
        here = own["at_x"] + 1j * own["at_y"] if "at_x" in own else state.position
        sample = (
            np.column_stack([here, places[rows, slots]]),
            np.column_stack([own["value"], heard[rows, slots]]),
            np.column_stack([np.full(len(slots), -1), slots]),
        )
        self._history = [sample, *self._history[: _MEMORY - 1]]
        place, value, slot = (
            np.concatenate(part, axis=1) for part in zip(*self._history, strict=True)
        )
        age = np.arange(len(self._history)).repeat(slots.shape[1] + 1)
        # A peer that has lost the robot's trust takes its earlier readings with it.
        believed = np.column_stack([peers.active, np.ones(len(slots), bool)])[rows, slot]
        usable = believed & np.isfinite(place + value)
        self.samples = np.where(usable, place, NOWHERE), np.where(usable, value, 0)
        self._fit(state.position, *self.samples, age)

    def way(self, position: Points) -> tuple[Points, Floats]:
        """The uphill direction, zero if unknown, and the distance to the fitted peak."""
        slope = self._slope_at(position)
        steepness = np.abs(slope)
        peak = steepness / np.maximum(-2 * self.curvature, TINY * steepness + _UNDERFLOW)
        uphill = unit(slope / (steepness + _UNDERFLOW))
        return uphill, np.where(slope == 0, np.inf, peak * self.scale)

    def _slope_at(self, position: Points) -> Points:
        return self.slope + 2 * self.curvature * (position - self.origin) / self.scale

    def _fit(self, origin: Points, place: Points, value: Floats, age: np.ndarray) -> None:
        offset = (place - origin[:, None]) / self.scale
        known = np.isfinite(offset)
        offset = np.where(known, offset, 0)
        square = offset.real**2 + offset.imag**2
        weight = known * _FORGETTING**age / (1 + square) ** 2
        weight /= np.maximum(weight.sum(axis=1, keepdims=True), TINY)
        one = np.ones_like(square)
        terms = np.stack([one, offset.real, offset.imag, square, one * age / _MEMORY], axis=1)
        weighted = terms * weight[:, None]
        moments = weighted @ terms.transpose(0, 2, 1)
        # Readings far from zero would otherwise leak into the slope through the level's prior.
        value = value - (weight * value).sum(axis=1, keepdims=True)
        last = self._slope_at(origin)
        prior = np.column_stack([0 * last.real, last.real, last.imag, 0 * last.real, 0 * last.real])
        pull = weighted @ value[:, :, None] + (_STIFFNESS * prior)[:, :, None]
        fitted = np.linalg.solve(moments + np.diag(_STIFFNESS), pull)[:, :, 0]
        self.origin, self.slope, self.curvature = (
            origin,
            fitted[:, 1] + 1j * fitted[:, 2],
            fitted[:, 3],
        )

        spread = moments[:, 1:3, 1:3] - moments[:, 1:3, :1] * moments[:, :1, 1:3]
        xx, xy, yy = spread[:, 0, 0], spread[:, 1, 0], spread[:, 1, 1]
        narrowest = np.maximum((xx + yy) / 2 - np.hypot((xx - yy) / 2, xy), 0)  # an eigenvalue
        self.collinearity = _STIFFNESS[1] / (_STIFFNESS[1] + narrowest)
