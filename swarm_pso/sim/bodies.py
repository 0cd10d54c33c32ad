"""Robots' bodies in a world: how they move, what they hit, and what their lidars see."""

import cmath
import math

import numpy as np

from swarm_pso.compiled.kernels import (
    Floats1,
    Ints1,
    Points1,
    kernel,
)
from swarm_pso.control.drive import next_velocity, next_yaw_rate
from swarm_pso.geometry.sectors import add_discs, add_edges, empty_view
from swarm_pso.geometry.sweeps import reaches_edge, reaches_point
from swarm_pso.geometry.vectors import squared
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.drift import drift_at
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.sim.pairs import NearPairs
from swarm_pso.types import Floats, Ints, Points, State, Surroundings, Twist


class Bodies:
    """The true state of B = trials x robots discs. A robot that collides never moves again."""

    def __init__(self, scenario: Scenario, obstacles: Obstacles, position: Points, yaw: Floats):
        self.scenario = scenario
        self.platform = platform = scenario.robots.true_platform
        self.step = scenario.controller.step
        self.obstacles = obstacles
        size = len(position)
        self._driven: Points = np.zeros(size, complex)  # a boat's velocity through the water
        adrift = drift_at(scenario, 0) * np.exp(-1j * yaw)
        self.state = State(0.0, position, yaw, adrift, np.zeros(size))
        self.collided = np.zeros(size, bool)
        self._steps = 0
        fastest = platform.max_speed + 2 * abs(drift_at(scenario, 0))
        sight = platform.lidar.range + platform.radius * any(platform.lidar.mount)
        self._reach = max(sight, platform.radius + 2 * fastest * self.step)
        self._near_discs = self._near_edges = self._near_robots = None
        if len(obstacles.radii):
            reach = self._reach + obstacles.radii.max()
            self._near_discs = NearPairs(reach, places=obstacles.centres)
        if len(obstacles.starts):
            reach = self._reach + np.abs(obstacles.ends - obstacles.starts).max() / 2
            self._near_edges = NearPairs(reach, places=(obstacles.starts + obstacles.ends) / 2)
        if scenario.robots.collide:
            trial = np.arange(size) // scenario.robots.count
            self._near_robots = NearPairs(self._reach + platform.radius, trial=trial)
        self._radii = np.append(np.full(size, platform.radius), obstacles.radii)
        self._look_around()

    def advance(self, command: Twist) -> None:
        """Move for one step along an arc (thesis, 5.5), testing for collisions along its chord."""
        state, platform, step = self.state, self.platform, self.step
        wanted = command.linear if platform.holonomic else command.linear.real.astype(complex)
        velocity = next_velocity(self._driven, wanted, platform, step)
        yaw_rate = next_yaw_rate(state.yaw_rate, command.angular, platform, step)
        velocity[self.collided], yaw_rate[self.collided] = 0, 0

        turn = yaw_rate * step
        move = velocity * np.exp(1j * (state.yaw + turn / 2)) * step
        if turn.any():
            move *= np.sinc(turn / (2 * np.pi))
        yaw = state.yaw + turn
        if platform.drive == "ideal":  # a particle has no front, so it faces the way it moves
            aligned = (turn == 0) & (velocity != 0)
            yaw = np.where(aligned, np.angle(move), yaw)
            velocity = np.where(aligned, np.abs(velocity), velocity)

        self._driven = velocity
        if drift := drift_at(self.scenario, state.time):
            move += drift * step * ~self.collided
            velocity = velocity + drift * np.exp(-1j * yaw) * ~self.collided

        fraction = self._first_contact(move)
        if fraction.min() < np.inf:
            self.collided |= fraction <= 1
            move *= np.minimum(fraction, 1)
            velocity[self.collided], yaw_rate[self.collided] = 0, 0
        self._steps += 1
        self.state = State(self._steps * step, state.position + move, yaw, velocity, yaw_rate)
        self._look_around()

    def sectors(self) -> Surroundings:
        """What a perfect lidar's scan reduces to, worked out directly."""
        view = empty_view(len(self.collided), self.platform.lidar.range)
        return self._drawn(view, 0j, self.state.heading.conj(), beams=False)

    def scan(self) -> Floats:
        """(B, beams) ranges from the lidar at its angles `centres(beams)`; inf for no return."""
        lidar, heading = self.platform.lidar, self.state.heading
        x, y, yaw = lidar.mount
        view = empty_view(len(heading), np.inf, lidar.beams)
        to_lidar = (heading * cmath.rect(1, yaw)).conj()
        ranges = self._drawn(
            view, complex(x, y) * cmath.rect(1, -yaw), to_lidar, beams=True
        ).distance
        return np.where(ranges < lidar.range, ranges, np.inf)

    def _drawn(
        self, view: Surroundings, eye: complex, turn: Points, *, beams: bool
    ) -> Surroundings:
        """`turn` takes offsets into the view's axes, in which the robot looks from `eye`."""
        viewer, _, offset, radius, _ = self._discs
        if len(viewer):
            add_discs(view, viewer, offset * turn[viewer] - eye, radius, beams=beams)
        if self._near_edges:
            viewer, start, end = self._edges
            add_edges(
                view, viewer, start * turn[viewer] - eye, end * turn[viewer] - eye, beams=beams
            )
        return view

    def _look_around(self) -> None:
        """List each robot's discs and edges, as world-frame offsets from it."""
        position, obstacles = self.state.position, self.obstacles
        viewer: Ints = np.zeros(0, np.intp)
        body: Ints = viewer  # an index into the robots, followed by the fixed discs
        if self._near_robots:
            viewer, body = self._near_robots(position)
        if self._near_discs:
            robot, disc = self._near_discs(position)
            viewer, body = (
                np.concatenate([viewer, robot]),
                np.concatenate([body, disc + len(position)]),
            )
        centres = np.concatenate([position, obstacles.centres])
        self._discs = _within_reach(centres, self._radii, viewer, body, self._reach)
        if self._near_edges:
            viewer, edge = self._near_edges(position)
            here = position[viewer]
            self._edges = viewer, obstacles.starts[edge] - here, obstacles.ends[edge] - here

    def _first_contact(self, move: Points) -> Floats:
        """The fraction of its move after which each robot touches something; else inf."""
        own, farthest = self.platform.radius, np.abs(move).max()
        fraction = _reaches_discs(move, *self._discs, own, farthest)
        if self._near_edges:
            robot, start, end = self._edges
            within = np.abs(start) < own + farthest + np.abs(end - start)
            robot, start, end = robot[within], start[within], end[within]
            np.minimum.at(fraction, robot, reaches_edge(start, end, move[robot], own))
        return fraction


@kernel
def _within_reach(
    centres: Points1, radii: Floats1, viewer: Ints1, body: Ints1, reach: float
) -> tuple[Ints, Ints, Points, Floats, Floats]:
    """Those pairs, with the offset to the body, its radius, and the distance to its outline."""
    viewers, bodies = np.empty(len(body), np.intp), np.empty(len(body), np.intp)
    offset = np.empty(len(body), np.complex128)
    radius, distance, kept = np.empty(len(body)), np.empty(len(body)), 0
    for pair in range(len(body)):
        viewers[kept], bodies[kept], radius[kept] = viewer[pair], body[pair], radii[body[pair]]
        offset[kept] = centres[body[pair]] - centres[viewer[pair]]
        distance[kept] = math.sqrt(squared(offset[kept])) - radius[kept]
        kept += distance[kept] < reach
    return viewers[:kept], bodies[:kept], offset[:kept], radius[:kept], distance[:kept]


@kernel
def _reaches_discs(
    move: Points1,
    viewer: Ints1,
    body: Ints1,
    offset: Points1,
    radius: Floats1,
    distance: Floats1,
    own: float,
    farthest: float,
) -> Floats:
    fraction = np.full(len(move), np.inf)
    for pair, robot in enumerate(viewer):
        if distance[pair] < own + 2 * farthest:
            closing = move[robot] - (move[body[pair]] if body[pair] < len(move) else 0)
            touch = reaches_point(offset[pair], closing, own + radius[pair])
            fraction[robot] = min(fraction[robot], touch.item())
    return fraction
