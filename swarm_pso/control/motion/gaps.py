"""Which way to drive now: the straight run, among the lidar's points, that ends nearest the aim."""

import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Floats2,
    Points1,
    kernel,
)
from swarm_pso.control.motion.clearance import ANGLES, DIRECTIONS, HEADINGS, free_distance
from swarm_pso.geometry.vectors import TINY, dot
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Floats, Points

# Lengths are in robot radii.
_LOOK_AHEAD = 11  # farther off, neighbouring sectors' points are more than a robot apart
_COMFORT = 0.7  # clearance to keep where there is room, since the safety filter slows a close pass
# A direction scores the metres that it gains. These settle a choice between like gains.
_COMFORT_WEIGHT = 0.5  # of the gain with comfort: a tight gap still beats a long way round
_TURN_COST = 0.05  # radii a radian: only enough to break a tie
_COMMITMENT = 0.3  # radii, for the last choice: more than a scan's jitter
_FARTHEST_AIM = 3  # look-aheads


class Gaps:
    """Vectors are along the world's axes."""

    def __init__(self, platform: Platform, size: int) -> None:
        self.radius, self.body = platform.radius, platform.radius + platform.margin
        self.reach = min(_LOOK_AHEAD * self.radius, platform.lidar.range - self.body)
        self._chosen: Points = np.zeros(size, complex)

    def choose(self, way: Points, distance: Floats, points: Points) -> tuple[Points, Floats]:
        """The direction, and its progress as a fraction of what open space would give.

        The aim is `distance` along the unit vector `way`. `points` are offsets, or NaN.
        """
        points = points * way.conj()[:, None]
        tight = free_distance(points, self.body, self.reach)
        roomy = free_distance(points, self.body + _COMFORT * self.radius, self.reach)
        last = self._chosen * way.conj()
        best, progress = _best_run(tight, roomy, distance, last, self.radius, self.reach)
        self._chosen = best * way
        return self._chosen, progress


@kernel
def _best_run(
    tight: Floats2, roomy: Floats2, distance: Floats1, last: Points1, radius: float, reach: float
) -> tuple[Points, Floats]:
    """In a frame whose +x leads to the aim. `last` is the last choice."""
    best, progress = np.empty(len(last), np.complex128), np.empty(len(last))
    gains, scores = np.empty(HEADINGS), np.empty(HEADINGS)
    for row in range(len(last)):
        # A far aim is taken to be nearer than it may be, so that running along a wall is no gain.
        aim, most = np.minimum(distance[row], _FARTHEST_AIM * reach), min(distance[row], reach)
        # Among obstacles, stay with the last choice rather than dither between two gaps.
        commitment = _COMMITMENT * radius * (roomy[row, HEADINGS // 2] < most)
        runs, roomy_runs, chosen = tight[row].copy(), roomy[row].copy(), last[row]
        for heading in range(HEADINGS):  # on contiguous arrays, many are done at once
            way = DIRECTIONS[heading]
            gains[heading] = _gain(runs[heading], aim, way.real)
            score = gains[heading] + _COMFORT_WEIGHT * _gain(roomy_runs[heading], aim, way.real)
            score -= _TURN_COST * radius * abs(ANGLES[heading])
            scores[heading] = score + commitment * dot(way, chosen)
        best[row], progress[row] = DIRECTIONS[scores.argmax()], gains.max() / max(most, TINY)
    return best, progress


def _gain(free: float, aim: float, cosine: float) -> float:
    """How much nearer the aim a straight run would end."""
    run = min(free, aim)
    return aim - math.sqrt(
        abs(aim * aim + run * (run - 2 * aim * cosine))
    )  # rounding may go below 0
