"""All that B robots know of what is round them: from their lidars, peers and geofence."""

import cmath
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from swarm_pso.compiled.kernels import (
    Bools2,
    Floats2,
    Points1,
    Points2,
    Written,
    kernel,
)
from swarm_pso.control.perception.dust import DustFilter
from swarm_pso.control.perception.memory import Memory
from swarm_pso.control.perception.tracker import Sighting, Tracker
from swarm_pso.control.perception.trail import Frame, Trail
from swarm_pso.control.perception.views import Look, View, draw, look_of, sectors_of
from swarm_pso.geometry.outline import edges
from swarm_pso.geometry.sectors import add_discs, add_edges, copied, empty_view
from swarm_pso.geometry.vectors import squared
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import (
    NOWHERE,
    SECTORS,
    Bools,
    Floats,
    Ints,
    Peers,
    Points,
    Scan,
    State,
    Surroundings,
)

_LONGEST_PAUSE = 1.0  # seconds between poses, beyond a step, after which the trail is broken
_HEADING_ERROR = 0.01  # rad, between two looks
_SKEW = 0.025  # seconds by which a beam's own time may be off its scan's stamp
_PEER_ERROR = 0.25  # metres by which a peer at rest may be off its reported place
_PEER_LATENCY = 0.2  # seconds by which its reported place may be older than it seems


class Scene:
    """Call `surroundings` once a step or more, with the newest scan of each lidar."""

    def __init__(self, scenario: Scenario, size: int) -> None:
        self.scenario, self.platform, self.size = scenario, scenario.robots.platform, size
        corners = scenario.controller.safety.geofence
        self._fence = edges(corners, seen_from_inside=True) if corners else None
        self._posed = -math.inf
        self._memory: Memory | None = None
        self._forget()

    def surroundings(
        self, state: State, scans: Sequence[Scan] | Surroundings, peers: Peers, pose_age: float = 0
    ) -> Surroundings:
        """In the body frame of `state`, which was measured `pose_age` seconds before its time.

        In place of scans, a simulator may give the sectors that a perfect lidar would see now.
        """
        posed = state.time - pose_age
        if abs(posed - self._posed) > _LONGEST_PAUSE + self.scenario.controller.step:
            self._forget()
        self._posed = posed
        body = self._trail.add(posed, state)
        if isinstance(scans, Surroundings):
            near, times, reach = copied(scans), [posed], self.platform.lidar.range
        else:
            looks = [self._look(place, scan) for place, scan in enumerate(scans)]
            near, times = sectors_of(looks, body, self.platform), [scan.time for scan in scans]
            reach = min(self.platform.lidar.range, *(look.reach for look in looks))
            for dust, _, _ in self._lidars.values():
                draw(near, body, *dust.poles())
        near.age = state.time - min(posed, *times)
        free = near.distance.copy() if near.seen is None else near.distance * near.seen
        angle = near.angle.copy()
        if not isinstance(scans, Surroundings) and (self._memory or near.seen is not None):
            self._memory = self._memory or Memory(self.size, len(looks), self.platform)
            self._memory.fill_in(near, looks, body, state.time)
        offset = self._draw_peers(near, Frame(state.position, body.heading), peers)
        if self.scenario.controller.safety.enabled:
            # A scan that is newer than the pose is placed by guessing how the robot has turned.
            guessed = self.platform.turn_acceleration * max(max(times) - posed, 0) ** 2 / 2
            swing = _HEADING_ERROR + _SKEW * np.abs(state.yaw_rate) + min(guessed, np.pi)
            is_peer = np.zeros(free.shape, bool) if near.is_peer is None else near.is_peer
            things = _things(free, angle, reach, is_peer, *body)
            sighting = Sighting(max(times), View(body, free), swing, things)
            self._tracker.update(
                sighting, partial(self._may_be_peer, body, offset, peers, near.age)
            )
            near.movers = self._tracker.movers(body, state.time)
        self._draw_fence(near, state)
        return near

    def _forget(self) -> None:
        self._trail, self._tracker, self._memory = Trail(), Tracker(self.size), None
        self._lidars: dict[int, tuple[DustFilter, Scan, Look]] = {}

    def _look(self, place: int, scan: Scan) -> Look:
        """Each scan is cleaned and placed once, however often it is used."""
        known = self._lidars.get(place)
        dust, last, look = known or (DustFilter(self.size, self.platform.radius), None, None)
        if scan is not last or look is None:
            body = self._trail.at(scan.time)
            look = look_of(dust.clean(scan, body, look.view if look else None), body)
            self._lidars[place] = dust, scan, look
        return look

    def _draw_fence(self, near: Surroundings, state: State) -> None:
        if self._fence is not None:
            to_body = state.heading.conj()[:, None]
            start, end = ((corner - state.position[:, None]) * to_body for corner in self._fence)
            viewer = np.arange(len(start)).repeat(start.shape[1])
            add_edges(near, viewer, start.reshape(-1), end.reshape(-1))

    def _draw_peers(self, near: Surroundings, body: Frame, peers: Peers) -> Points:
        """Draw each at its last known place. Returns those places, in the body frame."""
        if not self.scenario.robots.collide:
            return np.full(peers.position.shape, NOWHERE)
        # A peer that has fallen silent is taken to have stopped.
        lead = np.minimum(peers.pose_age, 2 * self.scenario.comms.pose_period)
        offset = body.inward(peers.position + peers.velocity * lead)
        alone = empty_view(len(offset), np.inf)
        add_discs(alone, *_in_range(offset, peers.radius, self.platform.lidar.range))
        near.is_peer = _merged(
            near.distance, near.angle, alone.distance, alone.angle, self.platform.radius
        )
        return offset

    def _may_be_peer(
        self, body: Frame, offset: Points, peers: Peers, age: float, row: Ints, point: Points
    ) -> Bools:
        scenario = self.scenario
        late = scenario.comms.delay + _PEER_LATENCY + age + peers.pose_age[row] / 2
        error = _PEER_ERROR + 4 * scenario.robots.position_noise  # three sigma, of two fixes
        error = error + np.abs(peers.velocity[row]) * np.minimum(late, _LONGEST_PAUSE)
        seen_at = (point - body.position[row]) * body.heading[row].conj()
        return (np.abs(offset[row] - seen_at[:, None]) < peers.radius[row] + error).any(axis=1)


@kernel
def _in_range(offset: Points2, radius: Floats2, reach: float) -> tuple[Ints, Points, Floats]:
    """The peers to draw: each one's viewer, offset and radius."""
    viewers, centres = np.empty(offset.size, np.intp), np.empty(offset.size, np.complex128)
    radii, count = np.empty(offset.size), 0
    for row, peer in np.ndindex(offset.shape):
        viewers[count], centres[count], radii[count] = row, offset[row, peer], radius[row, peer]
        # One that claims the robot's own spot is out of date: the lidar knows better.
        count += radii[count] < math.sqrt(squared(centres[count])) < reach + radii[count]
    return viewers[:count], centres[:count], radii[:count]


@kernel
def _merged(
    distance: Written[Floats2],
    angle: Written[Floats2],
    peer_distance: Floats2,
    peer_angle: Floats2,
    radius: float,
) -> Bools:
    """Draw the peers' sectors over the others. Returns where a peer explains the point."""
    is_peer = np.empty(distance.shape, np.bool_)
    for row in range(len(distance)):
        for sector in range(SECTORS):
            peer = peer_distance[row, sector]
            is_peer[row, sector] = peer < distance[row, sector] + radius
            if is_peer[row, sector] and peer <= distance[row, sector]:
                distance[row, sector], angle[row, sector] = peer, peer_angle[row, sector]
    return is_peer


@kernel
def _things(
    free: Floats2, angle: Floats2, reach: float, is_peer: Bools2, origin: Points1, heading: Points1
) -> Points:
    """The points that are nearer than those of both neighbouring sectors, and on no peer."""
    things = np.full(free.shape, NOWHERE)
    for row in range(len(free)):
        for sector in range(SECTORS):
            distance, left = free[row, sector], free[row, sector + 1 - SECTORS]
            nearest = (distance < free[row, sector - 1]) & (distance <= left)
            if nearest and 0 < distance < reach and not is_peer[row, sector]:
                offset = distance * cmath.rect(1.0, angle[row, sector])
                things[row, sector] = origin[row] + offset * heading[row]
    return things
