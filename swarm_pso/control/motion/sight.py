"""A robot's surroundings, sorted into what is fixed, what is in the way now, and its peers."""

from typing import NamedTuple

import numpy as np

from swarm_pso.compiled.kernels import (
    Bools2,
    Floats2,
    Points2,
    kernel,
)
from swarm_pso.control.walls import on_movers, returns
from swarm_pso.geometry.vectors import squared
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import NOWHERE, Bools, Floats, Peers, Points, State, Surroundings

_POSE_ERROR = 0.5  # radii: a lidar point this near a peer's reported outline is on that peer
_AWAKE = 2.0  # seconds; a peer whose pose is older counts as a fixed obstacle
_LEAVING_PACE = 0.5  # of the robot's own speed: a peer this fast is gone before it is reached
_LEAVING_SPEED = 0.1  # m/s more, so that a standing peer's jitter does not count


class Sight(NamedTuple):
    """Along the world's axes, with NaN for none."""

    fixed: Points
    """(B, SECTORS) places in the world."""
    blocking: Points
    """(B, SECTORS) offsets to all but the peers that drive on ahead, and so leave room."""
    peers: Points
    """(B, M) offsets to those that are awake."""
    free: Floats
    """(B, SECTORS): how far each sector round the body is seen to be free."""


def sight_of(
    state: State, near: Surroundings, peers: Peers, way: Points, scenario: Scenario
) -> Sight:
    """`way` is the direction in which each robot wants to go."""
    here, points = state.position[:, None], returns(state, near)
    awake = (peers.pose_age < _AWAKE) & peers.active & scenario.robots.collide
    offset = np.where(awake, peers.position - here, NOWHERE)
    on_peer = on_leaving = np.zeros(points.shape, bool)
    if near.is_peer is not None:
        pace = _LEAVING_PACE * np.abs(state.velocity)[:, None] + _LEAVING_SPEED
        leaving = (peers.velocity * way.conj()[:, None]).real > pace
        moved = np.abs(peers.velocity) * (np.minimum(peers.pose_age, _AWAKE) + near.age)
        outline = peers.radius + _POSE_ERROR * scenario.robots.platform.radius + moved
        on_peer, on_leaving = _on_peers(points, near.is_peer, offset, outline, leaving)
    fixed = here + np.where(on_peer | on_movers(near), NOWHERE, points)
    free = near.distance if near.seen is None else near.distance * near.seen
    return Sight(fixed, np.where(on_leaving, NOWHERE, points), offset, free)


@kernel
def _on_peers(
    points: Points2, is_peer: Bools2, offset: Points2, outline: Floats2, leaving: Bools2
) -> tuple[Bools, Bools]:
    """Which points are within the outline of any peer, and which within that of one that leaves."""
    on_peer, on_leaving = np.zeros(points.shape, np.bool_), np.zeros(points.shape, np.bool_)
    for row, sector in np.ndindex(points.shape):
        for peer in range(offset.shape[1] if is_peer[row, sector] else 0):
            on = np.sqrt(squared(points[row, sector] - offset[row, peer])) < outline[row, peer]
            on_peer[row, sector] |= on
            on_leaving[row, sector] |= on & leaving[row, peer]
    return on_peer, on_leaving
