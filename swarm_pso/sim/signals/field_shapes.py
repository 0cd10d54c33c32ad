"""The built-in fields, as functions of the offset from their highest point."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import erfc

from swarm_pso.geometry.vectors import dot
from swarm_pso.scenario.field_sources import FieldSource
from swarm_pso.types import Floats, Points

FEATURES_RANGE = (-25.0, 70.0)  # that of the field in Metzger's figure 40
_METZGER_WIDTH = 600.0  # metres

# On a square from -1 to 1: (height, width, from, to). A feature fades along its spine, to `to`.
_FEATURES = (
    (52, 0.33, 0.55 + 0.5j, 0.55 + 0.5j),  # the higher peak
    (44, 0.3, -0.55 + 0.6j, -0.55 + 0.6j),  # the lower peak, with the saddle between them
    (-24, 0.32, -0.25 - 0.55j, -0.25 - 0.55j),  # the pit
    (16, 0.16, 0.55 + 0.5j, 0.8 - 0.9j),  # the ridge
    (-11, 0.16, -0.25 - 0.55j, -0.05 + 0.6j),  # the trench, from the pit to the saddle
)


def _ackley(x: Floats, y: Floats) -> Floats:
    ripple = (np.cos(2 * np.pi * x) + np.cos(2 * np.pi * y)) / 2
    return 20 - 20 * np.exp(-0.2 * np.sqrt((x * x + y * y) / 2)) + np.e - np.exp(ripple)


def _rastrigin(x: Floats) -> Floats:
    return 10 + x * x - 10 * np.cos(2 * np.pi * x)


COSTS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "ackley": _ackley,
    "griewank": lambda x, y: (x * x + y * y) / 4000 - np.cos(x) * np.cos(y / np.sqrt(2)) + 1,
    "line": lambda x, y: np.abs(x),
    "plane": lambda x, y: x,
    "rastrigin": lambda x, y: _rastrigin(x) + _rastrigin(y),
    "rosenbrock": lambda x, y: 100 * ((x + 1) ** 2 - (y + 1)) ** 2 + x * x,
    "sphere": lambda x, y: x * x + y * y,
}
"""The SLO thesis's benchmark functions, each 0 at the origin. It does not define `line`."""


def benchmark(source: FieldSource, offset: Points) -> Floats:
    """Minus the cost, so that higher is better."""
    return -COSTS[source.shape](offset.real / source.scale, offset.imag / source.scale)


def diffusion(source: FieldSource, offset: Points, time: float) -> Floats:
    """c = μ / (4πκd) erfc(d / 2√(κ(t - t₀))), in kg/m³ (Zou et al., equation 2)."""
    distance = np.hypot(np.abs(offset), source.height)
    steady = source.rate / (4 * np.pi * source.diffusivity * distance)
    if source.age is None:
        return steady
    return steady * erfc(distance / (2 * np.sqrt(source.diffusivity * (source.age + time))))


def features(source: FieldSource, offset: Points) -> Floats:
    """Two peaks, a pit, a ridge, a trench and a saddle."""
    extremes = _extremes(_relief)
    bottom, top = _relief(extremes)
    fraction = (_relief(offset / (source.size / 2) + extremes[1]) - bottom) / (top - bottom)
    return FEATURES_RANGE[0] + fraction * (FEATURES_RANGE[1] - FEATURES_RANGE[0])


def metzger(offset: Points) -> Floats:
    """The field of Metzger's figure 40, with the numbers of his simulator, SCUSANS."""
    return _metzger_relief(offset / (_METZGER_WIDTH / 2) + _extremes(_metzger_relief)[1])


def width(source: FieldSource) -> float:
    """Of `features` or `metzger`, in metres."""
    return source.size if source.shape == "features" else _METZGER_WIDTH


def pit(source: FieldSource) -> complex:
    """Their lowest point's offset from the highest."""
    lowest, highest = _extremes(_relief if source.shape == "features" else _metzger_relief)
    return complex(lowest - highest) * width(source) / 2


def _metzger_relief(place: Points) -> Floats:
    """On a square from -1 to 1. The numbers are in his metres."""
    place = place * (_METZGER_WIDTH / 2)
    x, y = place.real, place.imag

    def crest(height: float, across: Floats, along: Floats | float = 0.0) -> Floats:
        return height / (1 + across**2) / (1 + (along * along) ** 2)

    hills = ((50, 215 + 150j), (20, 150j), (-25, -100 - 150j))
    trench = (175 + 300j) / abs(175 + 300j)  # its direction from the pit
    return (
        sum(crest(height, np.abs(place - centre) / 100) for height, centre in hills)
        + crest(40, 4e-5**0.5 * (y + 75 - 3 * (x - 150)), (y + 75) / 200)
        + crest(
            25, 1e-3**0.5 * (np.abs(place + 200 - 250j) - 200), 0.007 * np.abs(place + 50 + 75j)
        )
        + crest(-15, 0.03 * ((place + 100 + 150j) / trench).imag, x / 100)
    )


def _relief(place: Points) -> Floats:
    total = np.zeros(np.shape(place))
    for height, width, start, end in _FEATURES:
        offset, fade = place - start, np.ones(())
        if end != start:
            spine = np.asarray(end - start)
            along = np.clip(dot(offset, spine) / abs(end - start) ** 2, 0, 1)
            offset, fade = offset - along * spine, 1 - along * along
        total = total + height * fade / (1 + dot(offset, offset) / width**2)
    return total


@cache
def _extremes(relief: Callable[[Points], Floats]) -> Points:
    """The lowest and highest places, found on ever finer grids."""
    axis = np.linspace(-1, 1, 41)
    grid = (axis + 1j * axis[:, None]).reshape(-1)
    found = np.zeros(2, complex)
    for zoom in 10.0 ** -np.arange(7):
        places = found[:, None] + zoom * grid
        found = places[[0, 1], (relief(places) * [[-1], [1]]).argmax(axis=1)]
    return found
