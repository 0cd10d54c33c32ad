"""How far a robot could drive in each direction."""

import numpy as np

from swarm_pso.compiled.kernels import Points2, kernel
from swarm_pso.geometry.vectors import squared
from swarm_pso.types import Floats

HEADINGS = 120
"""Directions tried. They are 3° apart, which is finer than the scan's sectors."""
ANGLES = (np.arange(HEADINGS) - HEADINGS // 2) * (2 * np.pi / HEADINGS)
"""From the wanted direction, which is the middle one, so that a clear way is taken exactly."""
DIRECTIONS = np.exp(1j * ANGLES)
"""`ANGLES` as unit vectors."""
_LEAST_TANGENT = 1e-4  # widths², for a point that is too close: it blocks just under half a turn
_X, _Y = (part.astype(np.float32) for part in (DIRECTIONS.real, DIRECTIONS.imag))  # for speed


@kernel
def free_distance(points: Points2, width: float, reach: float) -> Floats:
    """(B, HEADINGS) metres, up to `reach`, before the robot comes within `width` of a point.

    `points` (B, K) are offsets in a frame whose +x is the wanted direction, or NaN. A point that
    is already too close blocks only the directions that lead closer.
    """
    free, runs = np.empty((len(points), HEADINGS)), np.empty(HEADINGS, np.float32)
    for row in range(len(points)):
        runs[:] = np.inf
        for point in points[row]:
            if not squared(point) < (reach + width) ** 2:
                continue
            x, y = np.float32(point.real), np.float32(point.imag)
            tangent = np.float32(max(squared(point) - width**2, _LEAST_TANGENT * width**2))
            for heading in range(HEADINGS):  # with no branch, so that many are done at once
                along = x * _X[heading] + y * _Y[heading]
                run = along - np.sqrt(along * along - tangent)  # NaN where it passes the point
                runs[heading] = run if (along > 0) & (run < runs[heading]) else runs[heading]
        for heading in range(HEADINGS):
            free[row, heading] = min(float(runs[heading]), reach)
    return free
