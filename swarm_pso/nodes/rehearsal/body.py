"""How one robot's body moves, and what it touches."""

import cmath

import numpy as np

from swarm_pso.compiled.kernels import load_kernels
from swarm_pso.control.drive import next_velocity, next_yaw_rate
from swarm_pso.geometry.poses import Pose
from swarm_pso.nodes.rehearsal.hardware import Hull
from swarm_pso.nodes.rehearsal.scenery import Disc, Scenery
from swarm_pso.scenario.platform import Platform
from swarm_pso.types import Floats

_PARTED = 0.02  # metres of gap after which a touch counts as a new contact


class Body(Disc):
    """A disc that stops at whatever it hits, and can back away."""

    def __init__(self, start: Pose, platform: Platform, scenery: Scenery) -> None:
        super().__init__(start.position, platform.radius)
        self.yaw, self.platform, self.scenery = start.yaw, platform, scenery
        self.velocity, self.yaw_rate = 0j, 0.0
        """In its own frame; a boat's is through the water."""
        self.drift = 0j
        """In the map."""
        self.contacts, self.closest, self.travelled = 0, np.inf, 0.0
        self._touching = False
        scenery.moving.append(self)
        load_kernels()  # now, or its sensors would stall at the first step

    @property
    def pose(self) -> Pose:
        """In the map."""
        return Pose(self.place, self.yaw)

    @property
    def ground_velocity(self) -> complex:
        """In its own frame."""
        return self.velocity + self.drift * cmath.rect(1, -self.yaw)

    def follow(self, twist: Floats, seconds: float) -> None:
        """Approach forward, left and turn, as fast as the platform can."""
        platform = self.platform
        now, wanted = np.array(
            [[self.velocity], [complex(twist[0], twist[1] * platform.holonomic)]]
        )
        self.velocity = complex(next_velocity(now, wanted, platform, seconds)[0])
        self.yaw_rate = float(next_yaw_rate(np.array(self.yaw_rate), twist[2], platform, seconds))

    def push(self, left: float, right: float, hull: Hull, seconds: float) -> None:
        """Apply two thrusts, in newtons."""
        speeds = np.array([self.velocity.real, self.yaw_rate])
        thrust = np.array([left + right, (right - left) * hull.track / 2])
        damping = hull.linear_drag + np.abs(speeds) * hull.quadratic_drag
        speeds = (speeds * hull.inertia + seconds * thrust) / (hull.inertia + seconds * damping)
        self.velocity, self.yaw_rate = complex(speeds[0]), float(speeds[1])

    def move(self, seconds: float) -> None:
        """Go on at the present velocity, unless that leads into something."""
        turn = self.yaw_rate * seconds
        move = (self.velocity * cmath.rect(1, self.yaw + turn / 2) + self.drift) * seconds
        self.yaw += turn
        gap = self.scenery.gap(self, self.place + move)
        self.closest = min(self.closest, gap)
        self.contacts += gap <= 0 and not self._touching
        self._touching = gap <= _PARTED * self._touching
        if gap <= 0 and gap < self.scenery.gap(self, self.place):
            self.velocity = self.drift = move = 0j
        self.place += move
        self.travelled += abs(move)
