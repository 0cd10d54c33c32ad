"""Keeps one stuck or wild sensor from capturing the swarm: a field has no cliffs."""

import math
from functools import cache

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats2,
    Points2,
    kernel,
)
from swarm_pso.control.timing import timestep_passed
from swarm_pso.geometry.vectors import squared
from swarm_pso.types import NOWHERE, Bools, Floats, Ints, Peers, Points

_OWN_READINGS = 4  # the last ones: enough to judge by when a robot has a single peer
_PEER_WITNESSES = 5  # the nearest, whose field is most like the robot's own
_CLIFF = 6.0  # times the usual slope: a claim this steep contradicts its witnesses
_SMOOTH = 2.5  # and one this gentle is borne out
_PATIENCE = 30  # timesteps of agreement that clear a contradiction
_FROZEN_TRAVEL = 8  # robot radii covered with exactly one reading
_REPEATING_TRAVEL = 1  # radii likewise, for a peer under suspicion. One that stands may repeat
_SAME_BEST = 4  # radii: a personal best that moves less is still the one that was contradicted
_RETREAT = 1.2  # witnesses this many times as far off as those that did so cannot clear it
_SLOPE_KEPT = 0.8  # each timestep, so that a moment's flat readings do not make all else a cliff


class OutlierCheck:
    """A robot's opinion of each peer, judged once a timestep.

    The witnesses are its own last readings and its nearest peers'. The usual slope is the median
    between witnesses, so it holds the field's own steepness and noise, in the field's own unit.
    """

    def __init__(self, radius: float, timestep: float) -> None:
        self.radius = radius
        self.timestep = timestep
        self._judged_at = -math.inf
        self._own: list[tuple[Points, Floats]] = []
        self._index = np.zeros((0, 0), int)

    def believes(self, time: float, place: Points, value: Floats, peers: Peers) -> Bools:
        """(B, M), given the robot's own last reading and where it was taken."""
        if self._index.shape != peers.index.shape:
            shape = peers.index.shape
            self._index, self._suspicion = peers.index, np.zeros(shape)
            self._held, self._held_from = np.full(shape, np.nan), np.full(shape, NOWHERE)
            self._frozen, self._slope = np.zeros(shape, bool), np.zeros(shape[0])
            self._repeating = np.zeros(shape, bool)
            self._doubted, self._doubted_from = np.full(shape, NOWHERE), np.zeros(shape)
        if timestep_passed(self._judged_at, time, self.timestep) and peers.index.size:
            self._judged_at = time
            self._own = [(place.copy(), value.copy()), *self._own[: _OWN_READINGS - 1]]
            self._suspicion[self._index != peers.index] = 0  # the slot holds another robot now
            self._index = peers.index
            self._judge(place, peers)
        return (self._suspicion <= 0) & ~self._frozen

    def _judge(self, here: Points, peers: Peers) -> None:
        at, value = peers.get("at_x") + 1j * peers.get("at_y"), peers.get("value")
        changed = np.isfinite(value) & (value != self._held)
        self._held = np.where(changed, value, self._held)
        self._held_from = np.where(changed, at, self._held_from)
        travel = np.abs(at - self._held_from) / self.radius
        self._frozen = (self._frozen | (travel > _FROZEN_TRAVEL)) & ~changed
        self._repeating = (self._repeating | (travel > _REPEATING_TRAVEL)) & ~changed

        healthy = np.where((self._suspicion <= 0) & ~self._frozen, at, NOWHERE)
        slots = np.argsort(np.abs(healthy - here[:, None]), axis=1)[:, :_PEER_WITNESSES]
        rows = np.arange(len(slots))[:, None]
        own_places, own_values = zip(*self._own, strict=True)
        places = np.column_stack([*own_places, healthy[rows, slots]])
        values = np.column_stack([*own_values, value[rows, slots]])
        first, second = _pairs(places.shape[1])
        between = _slopes(places, values, places, values, self.radius)[:, first, second]
        self._slope = np.fmax(_median(between), _SLOPE_KEPT * self._slope)

        best = peers.get("best_x") + 1j * peers.get("best_y"), peers.get("best_value")
        of_reading, of_best = (
            _median(_slopes(*claim, places, values, self.radius)) for claim in ((at, value), best)
        )
        steepness = np.fmax(of_reading, of_best)
        usual = np.where(self._slope > 0, self._slope, np.nan)[:, None]
        # Any claim looks gentle from far enough away, so one that is only repeated clears nothing.
        borne_out = (steepness < _SMOOTH * usual) & ~self._repeating
        borne_out &= ~self._is_out_of_reach(places, best[0], of_best > _CLIFF * usual)
        self._suspicion -= borne_out & (self._suspicion > 0)
        cliff = steepness > _CLIFF * usual
        self._suspicion[cliff] = np.minimum(2 * self._suspicion[cliff] + 2, _PATIENCE)

    def _is_out_of_reach(self, witnesses: Points, best: Points, contradicted: Bools) -> Bools:
        """Whether each peer's best is one that nearer witnesses than these have contradicted."""
        distance = _median(np.abs(best[:, :, None] - witnesses[:, None])) + self.radius
        moved = np.abs(best - self._doubted) > _SAME_BEST * self.radius
        self._doubted[moved | (self._suspicion <= 0)] = NOWHERE
        is_new = contradicted & np.isnan(self._doubted)
        self._doubted[is_new], self._doubted_from[is_new] = best[is_new], distance[is_new]
        return np.isfinite(self._doubted) & (distance > _RETREAT * self._doubted_from)


@cache
def _pairs(count: int) -> tuple[Ints, ...]:
    return np.triu_indices(count, 1)


@kernel
def _slopes(
    place: Points2, value: Floats2, witness: Points2, witnessed: Floats2, radius: float
) -> Floats:
    """(B, readings, witnesses). NaN where the two are too close together to tell."""
    slopes = np.empty((len(place), place.shape[1], witness.shape[1]))
    for row, one in np.ndindex(place.shape):
        for other in range(witness.shape[1]):
            distance = math.sqrt(squared(place[row, one] - witness[row, other]))
            slope = abs(value[row, one] - witnessed[row, other]) / (distance + radius)
            slopes[row, one, other] = slope if distance > radius else np.nan
    return slopes


def _median(values: Floats) -> Floats:
    """The lower median along the last axis, leaving NaN out. Far faster than `nanmedian`."""
    rows = np.sort(values).reshape(-1, values.shape[-1])
    middle = np.maximum(np.isfinite(rows).sum(axis=1) - 1, 0) // 2
    return rows[np.arange(len(rows)), middle].reshape(values.shape[:-1])
