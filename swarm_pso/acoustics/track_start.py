"""Where a track begins: the point, on one of a few cones picked at random, that most cones pass."""

import numpy as np

from swarm_pso.acoustics.track_model import Cones
from swarm_pso.types import Bools, Floats, Ints

_RANGES = np.geomspace(3000, 3, 20)  # m
_FAR = 1e5  # m: the only range tried for a faint source, whose rays are parallel
_LEVELS = np.array([1, 0.9, 0.75, 0.6, 0.45, 0.3, 0.2, 0.12])  # cosines of the dip
_SEEDS = 3  # one of them is likely to be good
_SLACK = 0.07  # of a cosine, for compass errors and the gaps between those ranges and dips
_OUTLIER = 7  # a miss in σ², at which a cone does not pass
# Costs in σ², which only break ties.
_RIVAL_COST = 0.5  # for a cone's less likely side
_NEARNESS_COST = 0.4  # for the nearest range: a false near source would stop the swarm
_DEPTH_COST = 1.5  # for the steepest dip
_NEAREST = 1  # m, which keeps ρ within its limits
_AT_ONCE = 500_000  # trials of a point against a robot, which bounds the memory


def best_place(
    cones: Cones, free: Bools, faint: Bools, may_be_deep: Bools, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    """θ, ρ and h (B, 3), and the column (B, R) of each robot's free cone that passes, or -1."""
    size, robots, kinds = free.shape
    rows = np.arange(size)[:, None]
    luck = np.where(free, rng.random(free.shape) + (cones.sigma < _SLACK), -1).reshape(size, -1)
    picked = (rows, *np.divmod(np.argsort(-luck, axis=1)[:, :_SEEDS], kinds))
    cosine, axis, likelier, tip = (
        getattr(cones, name)[picked][..., None, None, None]
        for name in ("cosine", "axis", "likelier", "offset")
    )
    may_be_deep = may_be_deep & ~faint
    levels = _LEVELS[: None if may_be_deep.any() else 1, None]
    ranges = np.where(faint[:, None], _FAR, _RANGES)[:, None, None, None]
    bearing = axis + np.array([1, -1])[:, None, None] * np.arccos(np.clip(cosine / levels, -1, 1))
    places = tip + np.exp(1j * bearing) * ranges  # (B, seeds, sides, levels, ranges)
    cost = np.where(free[picked][..., None, None, None], np.zeros(places.shape), np.inf)
    cost += _RIVAL_COST * np.nan_to_num(np.abs(np.sin((bearing - likelier) / 2)) ** 0.5)
    cost += np.linspace(0, _NEARNESS_COST, len(_RANGES)) + _DEPTH_COST * np.sqrt(1 - levels)
    cost += np.where((levels < 1) & ~may_be_deep[:, None, None, None, None], np.inf, 0)
    depths = np.broadcast_to(ranges * np.sqrt(1 / levels**2 - 1), places.shape).reshape(size, -1)
    places, cost = np.nan_to_num(places.reshape(size, -1)), cost.reshape(size, -1)

    for some in np.array_split(rows[:, 0], min(1 + cost.size * robots // _AT_ONCE, size)):
        cost[some] += (
            _misses(cones[some], free[some], places[some], depths[some]).min(axis=0).sum(axis=2)
        )
    best = rows, cost.argmin(axis=1)[:, None]
    misses = _misses(cones, free, places[best], depths[best], every=True)[:, :, 0]
    column = np.where(misses.min(axis=0) < _OUTLIER, misses.argmin(axis=0), -1)
    place, depth = places[best][:, 0], depths[best][:, 0]
    distance = np.maximum(np.abs(place), _NEAREST)
    return np.column_stack(
        [np.angle(place), 1 / distance, distance / np.hypot(distance, depth)]
    ), column


def _misses(
    cones: Cones, free: Bools, places: np.ndarray, depths: Floats, *, every: bool = False
) -> np.ndarray:
    """(kinds, B, points, R) in σ². Kinds of which none is free are left out, unless `every`."""
    misses = []
    east, north, down = (
        each.astype(np.float32)[..., None] for each in (places.real, places.imag, depths)
    )
    for kind in np.flatnonzero(free.any(axis=(0, 1)) | every):
        tip, axis, cosine, sigma, is_ray, likelier = (
            getattr(cones, name)[:, None, :, kind]
            for name in ("offset", "axis", "cosine", "sigma", "is_ray", "likelier")
        )
        x, y = east - tip.real.astype("f4"), north - tip.imag.astype("f4")
        along = x * np.cos(axis).astype("f4") + y * np.sin(axis).astype("f4")
        square = x * x + y * y + np.float32(1e-6)
        slant = square + down**2 * (~is_ray).astype("f4")
        cosine = np.where(free[:, None, :, kind], cosine, np.nan).astype("f4")
        # A steep dip shrinks all cosines, and so the misses too.
        variance = (sigma**2).astype("f4") + np.float32(_SLACK**2) * (0.1 + 0.9 * square / slant)
        miss = (along / np.sqrt(slant) - cosine) ** 2 / variance
        if is_ray.any():
            miss[is_ray & (x * np.cos(likelier) + y * np.sin(likelier) < 0)] = _OUTLIER
        misses.append(np.fmin(miss, _OUTLIER))
    return np.stack(misses)
