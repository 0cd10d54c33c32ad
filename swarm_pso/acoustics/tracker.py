"""Moving sources' positions from many robots' cones: robust, iterated Kalman filters.

Each holds the bearing θ, the inverse range ρ and the cosine h of the dip, all from the robot. In ρ
a far source is as well posed as a near one: its rays are parallel, and ρ is simply near zero.
"""

from dataclasses import dataclass, replace

import numpy as np

from swarm_pso.acoustics.track_model import (
    BEARING,
    COMPASS,
    EAST,
    INVERSE_RANGE,
    LEVEL,
    PLACE,
    Cones,
    Errors,
    diagonal,
    expected_cosines,
    predicted,
    within_limits,
)
from swarm_pso.acoustics.track_start import best_place
from swarm_pso.geometry.vectors import median, wrap
from swarm_pso.types import Bools, Floats, Ints, Points

TRACKS = 3
_FAINT = 1.5  # timesteps in a ray, beyond which its error follows the zigzag and mimics parallax
_FAINT_ALONE = 30  # the same for a robot that has no other way to the range
_BLUNT = 0.06  # sigma of a ray that has merged with its mirror, and so lies along the heading
_PARALLEL = 0.9  # the least length of the mean of rays to a far source: a spread of 26°
_FAINT_SIGMA = 3e-4  # of ρ for a faint source, 1/m: it is kilometres away
_GATE = 3.5  # standard deviations: one good cone in 2,000 is left out
_OUTLIER = 9  # a miss in σ², at which a cone's noise counts double
_SLACK = 0.025  # of a cosine more, so that a source that turns sharply stays inside the gate
_PROVEN = 2  # timesteps that most cones must fit
_DECISIVE = 4  # robots whose cones can overrule a track at once
_REFUTED = 3  # timesteps in which fewer can
_LOOSE = 0.15  # rad: with a larger sigma, a track must first be found again
_SAME = 16.0  # χ² within which a new place is an old track's
_BLEND = 0.8  # of a cosine: two sources closer than this may be heard as one between them
_PULL = 0.4  # sigma of such a cone, as a fraction of the gap
_SILENCE = 120.0  # seconds after which a track is dropped
_PATIENCE = 15  # timesteps in which others are heard, for a track that few robots ever heard
_PERSISTENCE = 6.0  # timesteps for which an error from echoes stays the same
_LEANING = 1.2  # radians of parallax that masked cones may hide, for each unit of their sigma
_BASELINE = 10.0  # m: at least this much, from a boat's own zigzag
_MOST_MASKING = 0.1  # sigma of a cosine
_ROUGHEST = 0.04  # a track that needed more would take any cone
_VAGUE = 0.12  # sigma of a second source's cosine, beyond which it is not told from the first
_ROUGHNESS = 0.004  # sigma of a cosine beyond its own, until the residuals show it

# Sigmas when a track starts, wide enough that its seed binds little.
_START_BEARING_SIGMA = 0.2  # rad
_START_INVERSE_RANGE_SIGMA = 0.01  # 1/m: anything from 100 m to the horizon
_START_RANGE_SIGMA = 0.5  # a fraction of the range
_CROSSING = 2.5  # times the usual speed, across the line of sight, where a ship's soon shows
_START_LEVEL_SIGMA = (0.01, 0.1)  # from few cones, and from enough to show a depth


@dataclass
class _Taken:
    """For one timestep: the column of the cone that each track (B, TRACKS, R) takes, or -1."""

    column: Ints
    free: Bools  # (B, cones) that no track has taken
    start: Floats  # (B, TRACKS, n): where each update begins
    searched: Bools
    blend: Floats  # (B, TRACKS, R): more variance


class Tracker:
    """`state` is (B, TRACKS, 5 + R): θ, ρ, h, the velocity, and each robot's compass error."""

    def __init__(self, size: int, errors: Errors, rng: np.random.Generator) -> None:
        self.errors, self.rng = errors, rng
        self._clear(size, 1)

    def _clear(self, size: int, robots: int) -> None:
        shape = size, TRACKS
        self.state = np.zeros((*shape, COMPASS + robots))
        self.covariance = np.tile(np.eye(COMPASS + robots), (*shape, 1, 1))
        self.tracking: Bools = np.zeros(shape, bool)
        self.updates = np.zeros(shape, int)
        """Timesteps in which most cones have fitted each track."""
        self.missed = np.zeros(shape, int)
        """Timesteps since it last took cones, in which there were some."""
        self.silence = np.zeros(shape)
        """Seconds since then."""
        self.roughness = np.zeros(shape)
        """The variance of its cosines beyond their own sigmas."""
        self.masking = np.zeros(shape)
        """The variance that they owe to a louder source, which all robots share."""
        self.returns = np.zeros(shape, bool)
        """Whether it has come back after a silence in which others were heard."""
        self.share = np.zeros(shape)
        """Of the robots with cones, those whose cones fitted it when it was last heard."""
        self._decided = np.zeros(shape, bool)

    @property
    def proven(self) -> Bools:
        """The tracks that are more than one timestep's guess."""
        return self.tracking & (self.updates >= _PROVEN)

    @property
    def _trusted(self) -> Bools:
        return self.proven | (self.tracking & self._decided)

    def predict(self, moved: Points, elapsed: float) -> None:
        """Move the tracks on in time, and to the robot's new position."""
        self.silence += elapsed
        live = self.tracking.nonzero()
        self.state[live], self.covariance[live] = predicted(
            self.state[live], self.covariance[live], moved[live[0]], elapsed, self.errors
        )

    def correct(self, cones: Cones, listeners: Ints) -> None:
        """Take a timestep's cones from so many robots. Those left over may start a new track."""
        size, robots = cones.cosine.shape[:2]
        if self.state.shape[2] != COMPASS + robots:
            self._clear(size, robots)
        valid = np.isfinite(cones.cosine)
        # Such slow bearings give a direction and no more. Tracking them would invent a range.
        vague = cones.is_ray & ((cones.windows > _FAINT) | (cones.sigma > _BLUNT))
        slow = valid & np.where(listeners[:, None, None] > 1, vague, cones.windows > _FAINT_ALONE)
        slow &= _are_parallel(cones, slow)[:, None, None]
        faint = slow.sum(axis=(1, 2)) > (valid & ~slow).sum(axis=(1, 2))
        faint &= ~self._trusted.any(axis=1)
        valid &= ~slow | faint[:, None, None]
        cones, count = (
            replace(cones, cosine=np.where(valid, cones.cosine, np.nan)),
            valid.any(axis=2).sum(axis=1),
        )
        self.tracking[faint] = False
        self.missed += (count > 0)[:, None]
        if count.any():
            taken = self._associated(cones, count)
            for _ in range(2):
                self._search(cones, taken, count, faint, 2 * count < listeners)
            self._update(cones, taken, count, listeners)
        self.updates[faint], self._decided[faint] = 0, False  # so that it is never taken up again
        self.covariance[faint, :, INVERSE_RANGE, INVERSE_RANGE] = _FAINT_SIGMA**2
        patience = np.where(
            self.proven, np.where(self.share > 0.8, np.inf, _PATIENCE + 2 * self.updates), _REFUTED
        )
        self.tracking &= self.missed < patience
        self.tracking &= self.silence < np.where(self._trusted, _SILENCE, _PATIENCE)

    def _associated(self, cones: Cones, count: Ints) -> _Taken:
        """Each robot's cones go to the firm tracks, the likeliest pairing first."""
        size, robots, kinds = cones.cosine.shape
        tight = self.covariance[..., BEARING, BEARING] < _LOOSE**2
        firm = np.where((count < _DECISIVE)[:, None], self._trusted, self.proven & tight).nonzero()
        cost = np.full((size, robots, TRACKS, kinds), np.inf)
        expected = np.full((size, TRACKS, robots), np.nan)
        theirs = cones[firm[0]]
        cosine, jacobian, noise = expected_cosines(self.state[firm], theirs, self.errors)
        expected[firm] = np.where(self.missed[firm][:, None] < _PATIENCE, cosine[..., 0], np.nan)
        apart = np.abs(expected[:, None] - expected[:, :, None])
        blend = np.where(apart < _BLEND, _PULL * apart, 0).max(axis=2) ** 2
        blend *= ~(cones.sigma[:, None, :, 1] < _VAGUE)
        spread = np.einsum("trkn,trkn->trk", jacobian @ self.covariance[firm][:, None], jacobian)
        spread = np.maximum(spread, 0)  # a faint source's range has its variance cut by hand
        spread += noise + _SLACK**2 + (self.roughness[..., None] + blend)[firm][..., None]
        surprise = (theirs.cosine - cosine) ** 2 / spread
        cost[firm[0], :, firm[1]] = np.where(surprise < _GATE**2, surprise + np.log(spread), np.inf)

        column, free = np.full((size, TRACKS, robots), -1), np.isfinite(cones.cosine)
        for _ in range(TRACKS):
            flat = cost.reshape(size, robots, -1)
            row, robot = np.isfinite(flat.min(axis=2)).nonzero()
            track, kind = np.divmod(flat.argmin(axis=2)[row, robot], kinds)
            column[row, track, robot], free[row, robot, kind] = kind, False
            cost[row, robot, track], cost[row, robot, :, kind] = np.inf, np.inf
        # A few cones fit any track by chance.
        few = (column >= 0).sum(axis=2) < 0.3 * count[:, None]
        row, track, robot = (few[..., None] & (column >= 0)).nonzero()
        free[row, robot, column[row, track, robot]] = True
        column[few] = -1
        free[..., 1] &= cones.sigma[..., 1] < _VAGUE
        return _Taken(column, free, self.state.copy(), np.zeros((size, TRACKS), bool), blend)

    def _search(
        self, cones: Cones, taken: _Taken, count: Ints, faint: Bools, minority: Bools
    ) -> None:
        """Find the place that most free cones pass, and give it to an old track or a new one."""
        heard = np.asarray((taken.column >= 0).any(axis=2))
        decisive, free = count >= _DECISIVE, taken.free.any(axis=2).sum(axis=1)
        upheld = self._trusted & ((self.missed < _REFUTED) | minority[:, None])
        waits = (upheld | heard).any(axis=1)
        rows = ((free > 0) & (2 * free >= count) & (decisive | ~waits)).nonzero()[0]
        if not len(rows):
            return
        place, column = best_place(
            cones[rows], taken.free[rows], faint[rows], decisive[rows], self.rng
        )
        agreed = 2 * (column >= 0).sum(axis=1) >= np.maximum(count, _DECISIVE * 2 * decisive)[rows]
        pulses = (column == 2).sum(axis=1)  # snaps agree by chance, and a pinger is heard by all
        agreed &= (4 * pulses >= 3 * count[rows]) | (2 * pulses < (column >= 0).sum(axis=1))
        rows, place, column = rows[agreed], place[agreed], column[agreed]
        decisive, heard, each = decisive[rows], heard[rows], np.arange(len(rows))

        prior = np.tile(self.errors.variances(self.state.shape[2]), (len(rows), 1))
        prior[:, BEARING] = _START_BEARING_SIGMA**2
        prior[:, INVERSE_RANGE] = (
            _START_INVERSE_RANGE_SIGMA**2 + (_START_RANGE_SIGMA * place[:, 1]) ** 2
        )
        prior[:, LEVEL] = np.where(decisive, *_START_LEVEL_SIGMA[::-1]) ** 2
        miss = place[:, None] - taken.start[rows, :, PLACE]
        miss[..., BEARING] = wrap(miss[..., BEARING])
        spread = (
            self.covariance[rows][..., PLACE, PLACE] + prior[:, None, None, PLACE] * np.eye(3) / 2
        )
        distance = (miss * np.linalg.solve(spread, miss[..., None])[..., 0]).sum(axis=2)
        lost, repeated = self.tracking[rows] & ~heard, (heard & (distance < _SAME / 3)).any(axis=1)
        distance[~(lost & self._trusted[rows] & decisive[:, None])] = np.inf
        resumes = distance.min(axis=1) < _SAME
        # A track that stops just as the loudest sound starts another was wrong.
        loudest = 2 * ((column == 0) | (column == 2)).sum(axis=1) > (column >= 0).sum(axis=1)
        wrong = lost & (self.missed[rows] <= _REFUTED) & loudest[:, None]
        worth = np.where(self.tracking[rows], self.updates[rows] / (1 + self.missed[rows]), -1.0)
        worth = np.where(wrong, -2, worth) + 1e6 * heard
        track = np.where(resumes, distance.argmin(axis=1), worth.argmin(axis=1))
        room = ~heard[each, track] & ~repeated
        new = rows[room & ~resumes], track[room & ~resumes]
        self.updates[new] *= self.tracking[new] & ~self.proven[new]
        self.state[new] = 0
        self.state[new[0], new[1], PLACE] = place[room & ~resumes]
        self.covariance[new] = prior[room & ~resumes, None] * np.eye(prior.shape[1])
        across = np.exp(1j * (self.state[new][:, BEARING, None] + np.pi / 2)).view(float)
        across *= _CROSSING * self.errors.speed * decisive[room & ~resumes, None]
        self.covariance[new[0], new[1], EAST:COMPASS, EAST:COMPASS] += (
            across[:, None] * across[..., None]
        )
        self.tracking[new], self._decided[new] = True, decisive[room & ~resumes]
        self.roughness[new], self.share[new], self.returns[new] = _ROUGHNESS**2, np.nan, False

        rows, track, place, column = rows[room], track[room], place[room], column[room]
        taken.start[rows, track], taken.column[rows, track] = self.state[rows, track], column
        taken.start[rows, track, PLACE], taken.searched[rows, track] = place, True
        row, robot = (column >= 0).nonzero()
        taken.free[rows[row], robot, column[row, robot]] = False

    def _update(self, cones: Cones, taken: _Taken, count: Ints, listeners: Ints) -> None:
        live = np.nonzero((taken.column >= 0).any(axis=2))
        if not len(live[0]):
            return
        cones, prior, before = (
            cones[live[0]].one_each(taken.column[live]),
            self.state[live],
            self.covariance[live],
        )
        state, covariance, searched = taken.start[live], before, taken.searched[live][:, None]
        repeats = np.where(searched, 1, cones.windows[..., 0])
        rough = self.roughness[live][:, None] * (0.5 + np.nan_to_num(cones.cosine[..., 0]) ** 2)
        stray = None
        for _ in range(5 if searched.any() else 2):
            cosine, jacobian, noise = (
                each[:, :, 0] for each in expected_cosines(state, cones, self.errors)
            )
            miss = cones.cosine[..., 0] - cosine
            # Off the end of a pair, a cosine is 1 - α²/2, which a linear step misses.
            noise += taken.blend[live] + (cosine * covariance[:, BEARING, BEARING, None]) ** 2 / 2
            expected = noise + rough + ((jacobian @ covariance) * jacobian).sum(axis=2)
            if stray is None:  # a sharp turn moves all the misses, and a false cone only its own
                usual = np.fmax(expected, median(miss**2)[:, None])
                stray = np.nan_to_num(np.maximum(miss**2 - _OUTLIER * usual, 0)) * ~searched
            noise, expected = noise + _OUTLIER * stray, expected + _SLACK**2
            surprise = miss**2 / expected
            fits = surprise < _GATE**2
            miss, used = np.where(fits, miss, 0), jacobian * fits[..., None]
            noise = np.where(fits, noise, 1)
            cross_covariance = used @ before
            innovation_covariance = cross_covariance @ used.swapaxes(1, 2)
            robust = 1 + np.where(fits, surprise, 0) / _OUTLIER
            diagonal(innovation_covariance)[:] += (noise * repeats + _PERSISTENCE * rough) * robust
            kalman_gain = np.linalg.solve(innovation_covariance, cross_covariance).swapaxes(1, 2)
            moved = state - prior
            moved[:, BEARING] = wrap(moved[:, BEARING])
            innovation = miss[..., None] + used @ moved[..., None]
            state = within_limits(prior + (kalman_gain @ innovation)[..., 0])
            covariance = before - kalman_gain @ cross_covariance
        self.state[live], self.covariance[live] = (
            state,
            (covariance + covariance.swapaxes(1, 2)) / 2,
        )

        fitting = fits.sum(axis=1)
        share = fitting / count[live[0]]
        self.updates[live] += (2 * share >= 1) & (3 * fitting > listeners[live[0]])
        self.share[live] = (
            0.7 * np.where(np.isnan(self.share[live]), share, self.share[live]) + 0.3 * share
        )
        self.returns[live] |= (self.missed[live] > _REFUTED) & (share > 0.8)
        self.missed[live] *= fitting == 0
        self.silence[live] *= fitting == 0
        weight = fits / (noise + rough) ** 2
        excess = (weight * (miss**2 - noise)).sum(axis=1) / np.maximum(weight.sum(axis=1), 1)
        masked = np.where(taken.column[live] == 1, cones.sigma[..., 0] ** 2, taken.blend[live] / 4)
        masked = (np.minimum(masked, _MOST_MASKING**2) * fits).sum(axis=1) / np.maximum(fitting, 1)
        self.masking[live] = np.where(
            self.updates[live] > 1, 0.9 * self.masking[live] + 0.1 * masked, masked
        )
        self._doubt_range(live, np.where(fits, cones.offset[..., 0], np.nan))
        gain = np.maximum(0.1, 1 / (self.updates[live] + 1)) * fitting / (fitting + 3)
        gain *= fitting > 2  # fewer cannot tell their own errors from the track's
        self.roughness[live] = np.clip(
            self.roughness[live] + gain * (excess - self.roughness[live]), 0, _ROUGHEST**2
        )

    def _doubt_range(self, live: tuple[Ints, ...], tips: Points) -> None:
        """Masked cones all lean towards their boats' headings, which hides the parallax for good.

        That matters less as the boats close round the source.
        """
        state, count = self.state[live], np.maximum(np.isfinite(tips).sum(axis=1), 1)
        tips = tips * np.exp(-1j * state[:, BEARING, None])
        centre = np.nansum(tips, axis=1) / count
        baseline = np.sqrt(np.nansum((tips - centre[:, None]).imag ** 2, axis=1) / count)
        outside = np.minimum(np.abs(1 - centre * state[:, INVERSE_RANGE]), 1)
        sigma = _LEANING * np.sqrt(self.masking[live]) * outside / np.maximum(baseline, _BASELINE)
        variance = diagonal(self.covariance)[..., INVERSE_RANGE]
        variance[live] = np.maximum(variance[live], sigma**2)


def _are_parallel(cones: Cones, rays: Bools) -> Bools:
    """Or too few to tell. Rays that fan out are of a quiet source among the boats."""
    rays = rays & np.isfinite(cones.likelier)
    count = rays.sum(axis=(1, 2))
    total = (rays * np.exp(1j * np.nan_to_num(cones.likelier))).sum(axis=(1, 2))
    return np.asarray((np.abs(total) > _PARALLEL * count) | (count < _DECISIVE))
