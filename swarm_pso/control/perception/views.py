"""The space that one look shows to be free, and scans as sectors round the robot's centre."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Floats2,
    Ints1,
    Points1,
    kernel,
)
from swarm_pso.control.perception.trail import Frame
from swarm_pso.geometry.sectors import add_points, centres, empty_view, sector_of, sector_towards
from swarm_pso.geometry.vectors import angle_of, direction, squared
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import SECTORS, Bools, Floats, Ints, Points, Scan, Surroundings

RAYS = direction(centres())
"""Along the middle of each sector."""
_SAME_PLACE = 0.1  # metres by which two looks at a fixed thing may disagree: noise and odometry


class View(NamedTuple):
    """Each sector round `frame` is free as far as `free`, (B, SECTORS), which is 0 if unseen."""

    frame: Frame
    free: Floats

    def depth_towards(self, points: Points) -> Floats:
        """How far the view is free in the direction of each of the (B, n) points."""
        sector = sector_of(angle_of(self.frame.inward(points)))
        return np.take_along_axis(self.free, sector, axis=1)

    def surely_free(self, row: Ints, point: Points, swing: Floats) -> Bools:
        """Whether each robot's point is in free space, though the heading be `swing` rad off."""
        return _surely_free(*self.frame, self.free, row, point, swing)


@kernel
def _surely_free(
    origin: Points1, heading: Points1, free: Floats2, rows: Ints1, points: Points1, swing: Floats1
) -> Bools:
    is_free = np.empty(len(rows), np.bool_)
    for each in range(len(rows)):
        row = rows[each]
        offset = (points[each] - origin[row]) * heading[row].conjugate()
        distance = math.sqrt(squared(offset)) + _SAME_PLACE
        needed, spread = distance + _SAME_PLACE / 2, swing[row] + _SAME_PLACE / distance
        is_free[each] = (
            free[row, sector_towards(offset)] > needed
            and free[row, sector_towards(offset * cmath.rect(1.0, -spread))] > needed
            and free[row, sector_towards(offset * cmath.rect(1.0, spread))] > needed
        )
    return is_free


class Look(NamedTuple):
    """One scan in the trail's frame: its view from the lidar, and its returns, a row each."""

    view: View
    reach: float
    """How far from the robot's centre the lidar surely sees."""
    row: Ints
    point: Points


def look_of(scan: Scan, body: Frame) -> Look:
    """`body` is the robot's frame when the scan was taken."""
    lidar = Frame(body.position + scan.origin * body.heading, body.heading)
    sector = sector_of(np.angle(scan.directions))
    order = np.argsort(sector, kind="stable")
    covered, first = np.unique(sector[order], return_index=True)
    free = np.zeros((len(scan.ranges), SECTORS))
    if len(first):
        nearest = np.fmin.reduceat(scan.ranges[:, order], first, axis=1)
        free[:, covered] = np.fmax(np.minimum(nearest, scan.reach), 0)  # NaN becomes 0
    row, beam = (scan.ranges < scan.reach).nonzero()
    point = lidar.position[row] + scan.ranges[row, beam] * scan.directions[beam] * body.heading[row]
    return Look(View(lidar, free), scan.reach - abs(scan.origin), row, point)


def sectors_of(looks: Sequence[Look], body: Frame, platform: Platform) -> Surroundings:
    """A sector is seen if a lidar covers it both beside the body and far off."""
    size, limit = len(body.position), platform.lidar.range
    beside = body.outward((platform.radius + platform.margin) * RAYS)
    far_off = body.outward(limit * RAYS)
    close, reach = np.zeros((size, SECTORS), bool), np.zeros((size, SECTORS))
    for look in looks:
        close |= look.view.depth_towards(beside) > 0
        reach = np.maximum(reach, look.reach * (look.view.depth_towards(far_off) > 0))
    seen = close & (reach > 0)
    near = empty_view(size, limit)
    near.distance = np.where(seen, np.minimum(reach, limit), limit)
    for look in looks:
        draw(near, body, look.row, look.point)
    near.seen = None if seen.all() else seen
    return near


def draw(near: Surroundings, body: Frame, row: Ints, point: Points) -> None:
    """Add points of the trail's frame to the sectors round `body`."""
    offset = (point - body.position[row]) * body.heading.conj()[row]
    add_points(near, row, np.abs(offset), angle_of(offset))


def reduce_scans(scans: Sequence[Scan], platform: Platform) -> Surroundings:
    """The sectors of a robot that stands still."""
    size = len(scans[0].ranges)
    body = Frame(np.zeros(size, complex), np.ones(size, complex))
    return sectors_of([look_of(scan, body) for scan in scans], body, platform)
