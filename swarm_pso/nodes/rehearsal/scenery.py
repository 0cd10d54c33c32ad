"""All that a robot can see or touch: the obstacles, the movers and the other robots."""

import cmath
from dataclasses import dataclass

import numpy as np

from swarm_pso.geometry.poses import Pose
from swarm_pso.geometry.sectors import add_discs, add_edges, empty_view
from swarm_pso.geometry.vectors import TINY, dot
from swarm_pso.scenario.world import World
from swarm_pso.sim.obstacles import LONGEST_EDGE, Obstacles
from swarm_pso.types import Floats, Points

_NEAR = 5.0  # metres within which a gap is exact


@dataclass(eq=False)
class Disc:
    """Something that moves."""

    place: complex
    radius: float


class Scenery:
    """Everything stands upright. `viewer` is the disc that must not see or touch itself."""

    def __init__(self, world: World) -> None:
        self.obstacles = Obstacles(world)
        self.moving: list[Disc] = []

    def ranges(self, viewer: Disc, eye: Pose, beams: int, reach: float) -> Floats:
        """How far each level beam goes, at the angles `centres(beams)` from the eye's yaw."""
        view, turn = empty_view(1, np.inf, beams), cmath.rect(1, -eye.yaw)
        centres, radii = self._discs(viewer, eye.position, reach)
        if len(radii):
            add_discs(view, np.zeros(len(radii), np.intp), centres * turn, radii, beams=True)
        starts, ends = self._edges(eye.position, reach)
        if len(starts):
            add_edges(view, np.zeros(len(starts), np.intp), starts * turn, ends * turn, beams=True)
        return np.asarray(view.distance[0])

    def gap(self, viewer: Disc, place: complex) -> float:
        """Between a disc at this place and the nearest other thing; under 0 if they overlap."""
        reach = viewer.radius + _NEAR
        centres, radii = self._discs(viewer, place, reach)
        nearest = (np.abs(centres) - radii).min(initial=reach)
        starts, ends = self._edges(place, reach)
        if len(starts):
            along = ends - starts
            fraction = np.clip(-dot(starts, along) / (np.abs(along) ** 2 + TINY), 0, 1)
            nearest = np.abs(starts + fraction * along).min(initial=nearest)
        return float(nearest) - viewer.radius

    def _discs(self, viewer: Disc, place: complex, reach: float) -> tuple[Points, Floats]:
        others = [disc for disc in self.moving if disc is not viewer]
        centres = np.concatenate([self.obstacles.centres, [disc.place for disc in others]]) - place
        radii = np.concatenate([self.obstacles.radii, [disc.radius for disc in others]])
        near = np.abs(centres) < reach + radii
        return centres[near], radii[near]

    def _edges(self, place: complex, reach: float) -> tuple[Points, Points]:
        starts = self.obstacles.starts - place
        near = np.abs(starts) < reach + LONGEST_EDGE
        return starts[near], self.obstacles.ends[near] - place
