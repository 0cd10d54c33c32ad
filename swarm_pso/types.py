"""What the stages of a robot's mind hand to each other.

Every array has a leading axis B of robots: trials x robots in the batch simulator, 1 in a node.
A planar point or vector is the complex number x + iy, in metres. Frames follow REP 103.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

Reading = dict[str, Floats]
"""One measurement by name, (B,) or (B, n). `value` is the scalar: higher is nearer, NaN is none."""

Report = dict[str, Floats]
"""What a robot says on `/p_best`: named scalars, each (B,). docs/architecture.md lists them."""

SECTORS = 48
MOVERS = 12
"""The most moving things that a robot tracks."""
MOVER_RADIUS = 0.25
"""Metres: a person's. A larger thing is tracked as that much of it which is nearest."""
NOWHERE = complex(np.nan, np.nan)
_LEFT_OUT: Any = None  # filled in before any motion law sees it


@dataclass(slots=True)
class State:
    """A robot's pose and motion. `velocity` is in the body frame, as in `Odometry`."""

    time: float
    position: Points
    yaw: Floats
    velocity: Points
    yaw_rate: Floats

    @property
    def heading(self) -> Points:
        """Multiplying by this turns a body-frame vector into the world frame."""
        return np.exp(1j * self.yaw)


@dataclass(slots=True)
class Scan:
    """One sweep of one lidar on each robot, with its beams in order."""

    time: float  # when it was measured
    ranges: Floats  # (B, beams) from the lidar: inf is free, and NaN is no reading
    directions: Points  # (beams,) unit vectors in the body frame
    origin: complex  # the lidar's place in the body frame
    reach: float  # how far a free beam is free

    @property
    def is_empty(self) -> bool:
        """No beam gave a reading."""
        return bool(np.isnan(self.ranges).all())


@dataclass(slots=True)
class Movers:
    """What moves and is no peer, (B, MOVERS), the nearest first; NaN in empty places."""

    position: Points  # body frame
    velocity: Points  # over the ground, along the body's axes
    speed: Floats  # the fastest that it has lately gone


@dataclass(slots=True)
class Surroundings:
    """The nearest point in each sector, (B, SECTORS), in the body frame.

    Sector k spans -pi + [k, k + 1] * 2 pi / SECTORS. `distance` is from the robot's centre, and is
    the lidar's range where a sector is empty.
    """

    distance: Floats
    angle: Floats
    is_peer: Bools | None = None  # where a peer's message explains the point
    seen: Bools | None = None  # None: the lidars cover every sector
    clear: Floats | None = None  # how far earlier scans show an unseen sector to be free
    movers: Movers | None = None
    age: float = 0.0  # seconds since the oldest pose or scan behind it was measured


@dataclass(slots=True)
class Peers:
    """The last messages that reached a robot from M other robots, (B, M); NaN before the first.

    Ages are seconds since arrival. Guidance uses `reports` only where `active` holds.
    """

    index: Ints  # each peer's place in the fleet
    radius: Floats
    position: Points
    velocity: Points  # world frame
    pose_age: Floats
    reports: dict[str, Floats]
    report_age: Floats
    active: Bools  # heard from lately, and believed
    away: Bools | None = None  # real robots only: those that an order has taken from the search
    paused: Bools | None = None  # (B,): the same for the robot itself

    def get(self, name: str) -> Floats:
        """A report field, NaN for peers that are not active or do not send it."""
        return np.where(self.active, self.reports.get(name, np.nan), np.nan)


@dataclass(slots=True)
class Goal:
    """Where guidance wants a robot to go, in the world frame. NOWHERE where it has no opinion.

    A method gives only what it has. A motion law always gets both bests.
    """

    personal_best: Points = _LEFT_OUT
    global_best: Points = _LEFT_OUT
    velocity: Points | None = None  # the velocity that it would choose in open space
    terms: list[tuple[float, Points]] = field(default_factory=list)  # more (weight, direction)
    distance: Floats | None = None  # metres for which `velocity` holds; None: judged by its speed


@dataclass(slots=True)
class Twist:
    """A body-frame velocity, as on `cmd_vel`."""

    linear: Points
    angular: Floats


Request = Points | Twist
"""A motion law's request: a world-frame velocity, or forward and turning speeds."""
