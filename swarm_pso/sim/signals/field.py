"""A scalar field: a built-in shape, or a user's file."""

from functools import lru_cache, partial

import numpy as np

from swarm_pso.scenario.field_sources import LANDSCAPES, FieldSource
from swarm_pso.scenario.importers.field_files import MappedField, read_field
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.signals import field_shapes
from swarm_pso.sim.signals.base import Signal
from swarm_pso.sim.signals.field_contour import Contour, trace_contour
from swarm_pso.types import Floats, Points, Reading, State


class FieldSignal(Signal):
    """The whole field moves with its source."""

    kind = "field"
    label = "field value"

    def __init__(self, scenario: Scenario, rng: np.random.Generator) -> None:
        super().__init__(scenario, rng)
        assert isinstance(scenario.source, FieldSource)
        self.source = source = scenario.source
        self._mapped = read_field(source) if source.file else None
        self.contour = _contour(source, self._mapped) if source.goal == "contour" else None
        self.extremum = 0j
        """The offset from the source of the highest or lowest point, whichever is the goal."""
        if source.goal == "minimum" and self._mapped:
            self.extremum = self._mapped.lowest - complex(*source.position)
        elif source.goal == "minimum":
            self.extremum = field_shapes.pit(source)
        if source.shape == "diffusion":
            self.label = "concentration (kg/m³)"
        elif source.shape in field_shapes.COSTS:
            self.label = f"minus the {source.shape} function"

    def level(self, position: Points, source: Points) -> Floats:
        """The field as it is at the start of the run."""
        return _value(self.source, self._mapped, np.asarray(position - source))

    def read(self, truth: State, source: Points) -> Reading:
        """The field at this moment, with Gaussian noise."""
        value = _value(self.source, self._mapped, truth.position - source, truth.time)
        return {"value": value + self.rng.normal(0, self.source.noise, len(value))}

    def nearest_goal(self, position: Points, source: Points) -> Points:
        """The nearest point of a contour or a ridge, or else the extremum."""
        if self.contour:
            return source + self.contour.places[self.contour.nearest(position - source)[1]]
        if self.source.shape == "line":
            return source.real + 1j * position.imag
        return super().nearest_goal(position, source + self.extremum)

    def distance_to_goal(self, position: Points, source: Points) -> Floats:
        """For a contour, that of the robot farthest from it. Otherwise, the centre's."""
        offset = position - np.asarray(source)[..., None]
        if self.contour:
            return self.contour.nearest(offset)[0].max(axis=-1)
        centre = offset.mean(axis=-1)
        return np.abs(centre.real if self.source.shape == "line" else centre - self.extremum)


def _value(
    source: FieldSource, mapped: MappedField | None, offset: Points, time: float = 0.0
) -> Floats:
    if mapped:
        return mapped(offset + complex(*source.position))
    if source.shape == "diffusion":
        return field_shapes.diffusion(source, offset, time)
    if source.shape == "features":
        return field_shapes.features(source, offset)
    if source.shape == "metzger":
        return field_shapes.metzger(offset)
    return field_shapes.benchmark(source, offset)


@lru_cache(maxsize=4)
def _contour(source: FieldSource, mapped: MappedField | None) -> Contour:
    """Kept, because each trial's metrics make the signal anew."""
    assert source.level is not None
    corners = None
    if mapped:
        low, high = mapped.corners
        corners = (low - complex(*source.position), high - complex(*source.position))
    elif source.shape in LANDSCAPES:
        size = field_shapes.width(source)
        corners = (-size * (1.5 + 1.5j), size * (1 + 1j))
    return trace_contour(partial(_value, source, mapped), source.level, corners)
