"""How near each of some points is to the nearest of some others."""

import cmath
import math

import numpy as np

from swarm_pso.compiled.kernels import Points1, kernel
from swarm_pso.geometry.vectors import squared
from swarm_pso.types import Floats

_BUCKETS = 1024  # of cells. Those that share one only cost time


@kernel
def nearness(places: Points1, to: Points1, within: float) -> Floats:
    """From each of `to` to the nearest place, which may be NaN; inf if none is `within`."""
    # Cells are twice `within` wide, so four hold all that is near a point.
    scale = 1 / (2 * within)
    last, earlier = np.full(_BUCKETS, -1), np.empty(len(places), np.intp)  # a chain in each bucket
    for place in range(len(places)):
        if cmath.isfinite(places[place]):
            bucket = _bucket(places[place].real * scale, places[place].imag * scale)
            earlier[place], last[bucket] = last[bucket], place
    distance = np.empty(len(to))
    for each, point in enumerate(to):
        least, x, y = np.inf, point.real * scale - 0.5, point.imag * scale - 0.5
        for cell in range(4 if cmath.isfinite(point) else 0):
            place = last[_bucket(x + cell % 2, y + cell // 2)]
            while place >= 0:
                least, place = min(least, squared(places[place] - point)), earlier[place]
        distance[each] = math.sqrt(least) if least < within * within else np.inf
    return distance


def _bucket(x: float, y: float) -> int:
    return (math.floor(x) * 37 + math.floor(y)) % _BUCKETS
