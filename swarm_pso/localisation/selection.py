"""The three published ways to choose among a peer's possible places (SLO thesis, 3.5.3).

A is the robot, B the peer being located and C a third robot. An edge's candidates lie on a last
axis: the two mirror solutions, then dead reckoning (3.4).
"""

import numpy as np

from swarm_pso.localisation.candidates import Mitigation, mirror_solutions
from swarm_pso.localisation.logbook import Snapshot, Tables
from swarm_pso.types import NOWHERE, Floats, Ints, Points

# Three wrong dead reckonings can close a triangle as exactly as the truth does. A tie, to within
# rounding, goes to the mirror solutions: the thesis's "evaluation order". Metres.
_HANDICAP = np.array([0, 0, 1e-6])


class ClosestSelection:
    """CSS (3.7): dead reckoning, averaged with the mirror solution that is closer to it."""

    hearsay: tuple[str, ...] = ()
    """The tables that it reads in its peers' reports."""

    def __init__(
        self,
        size: int,
        fleet: int,
        mitigation: Mitigation,
        prediction_weight: float,
        *,
        keep_lapsed: bool = False,
    ) -> None:
        self.keep_lapsed = keep_lapsed
        self.mitigation, self.prediction_weight = mitigation, prediction_weight
        self.before = Snapshot.blank(size, fleet, self.hearsay)
        self.origins = np.full((size, fleet), NOWHERE)

    def locate(self, now: Snapshot) -> Tables:
        """Each neighbour's origin. Only with `keep_lapsed` does one that returns have its last."""
        before = self.before
        before.odometry[now.restarted] = self.origins[now.restarted] = NOWHERE
        mirrors = mirror_solutions(
            before.ranges, now.ranges, now.apart - before.apart, self.mitigation
        )
        candidates = np.dstack([mirrors, self.origins + now.apart])
        candidates[~now.neighbours] = NOWHERE
        found = self._choose(candidates, now) - now.apart
        self.origins = np.where(np.isfinite(found), found, self.origins)
        origins = np.where(now.neighbours, self.origins, NOWHERE)
        if not self.keep_lapsed:
            self.origins = origins
        self.before = now
        return {"origin": origins}

    def _choose(self, candidates: Points, now: Snapshot) -> Points:
        first, second, reckoned = np.moveaxis(candidates, -1, 0)
        closer = np.where(np.abs(second - reckoned) < np.abs(first - reckoned), second, first)
        blend = self.prediction_weight * reckoned + (1 - self.prediction_weight) * closer
        return np.where(np.isfinite(reckoned), blend, closer)


class AkcanSelection(ClosestSelection):
    """Akcan's method (3.9): the AB and AC whose gap best fits the range that B measured to C.

    Edges are settled in turn, each by its first triangle. CSS serves an edge that is in none.
    """

    hearsay: tuple[str, ...] = ("range",)

    def _choose(self, candidates: Points, now: Snapshot) -> Points:
        chosen = super()._choose(candidates, now)
        known = np.asarray(np.isfinite(candidates).any(axis=-1))
        for peer in range(candidates.shape[1]):
            rows = np.isfinite(candidates[:, peer, 0]).nonzero()[0]
            far_side = self._far_sides(now, rows, peer)
            viable = known[rows] & np.isfinite(far_side).any(axis=-1)
            viable[:, peer] = False
            found = viable.any(axis=1).nonzero()[0]
            rows, third = rows[found], viable[found].argmax(axis=1)
            gap = candidates[rows, third, None, :] - candidates[rows, peer, :, None]
            misfit = self._misfit(gap[..., None], far_side[found, third][:, None, None, :])
            misfit = np.where(np.isnan(misfit), np.inf, misfit).min(axis=(2, 3)) + _HANDICAP
            chosen[rows, peer] = candidates[rows, peer, misfit.argmin(axis=1)]
            candidates[rows, peer] = chosen[rows, peer, None]
        return chosen

    def _far_sides(self, now: Snapshot, rows: Ints, peer: int) -> np.ndarray:
        """(rows, N, options): what is known of the side BC, for every C."""
        ranges = now.hearsay["range"][rows, peer]
        return np.where(ranges > 0, ranges, np.nan)[..., None]

    def _misfit(self, gap: Points, far_side: np.ndarray) -> Floats:
        return np.abs(np.abs(gap) - far_side)


class RoundTripSelection(AkcanSelection):
    """RTS (3.8): the AB, BC and CA whose sum is nearest to zero.

    A works out B's candidates for BC from B's reports, and takes CA as minus its own AC.
    """

    hearsay = ("range", "origin")

    def _far_sides(self, now: Snapshot, rows: Ints, peer: int) -> np.ndarray:
        ranges, earlier = (page.hearsay["range"][rows, peer] for page in (now, self.before))
        apart, was_apart = (
            page.odometry[rows] - page.odometry[rows, peer, None] for page in (now, self.before)
        )
        mirrors = mirror_solutions(earlier, ranges, apart - was_apart, self.mitigation)
        return np.dstack([mirrors, now.hearsay["origin"][rows, peer] + apart])

    def _misfit(self, gap: Points, far_side: np.ndarray) -> Floats:
        return np.abs(gap - far_side)
