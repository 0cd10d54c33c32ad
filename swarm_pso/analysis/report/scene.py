"""The animated map, as numbers. `map.js` and `pictures` draw it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from swarm_pso.analysis.goal import SOURCE, goal_name
from swarm_pso.analysis.metrics.answer import declarations
from swarm_pso.analysis.readings import readings_of
from swarm_pso.analysis.report.charts import COLOURS, reading_label, spread
from swarm_pso.analysis.run import Run, shares_frame
from swarm_pso.sim.signals.base import Signal
from swarm_pso.sim.trial import Trial
from swarm_pso.types import NOWHERE, Floats, Points

# These budgets, shared by the trials shown, keep a report under 10 MB.
_POSES = 90_000
_REPORTS = 24_000
_MOST_FRAMES = 1500
_READINGS = 6000
_FIELD_CELLS = 160
_FIELD_FRAMES = 40  # for a source that moves
_DRAWN = (
    "best_x", "best_y", "goal_x", "goal_y", "at_x", "at_y", "bearing", "mirror_bearing",
    "source_x", "source_y", "cov_xx", "cov_xy", "cov_yy",
)  # fmt: skip


@dataclass
class Field:
    """The noiseless signal as a picture, with the values of its two extreme shades."""

    label: str
    low: float
    high: float
    shades: NDArray[np.uint8]  # (frames, rows, columns) over the clip's bounds, lowest y first


@dataclass
class Measured:
    """A real run's readings. Shades go by rank, so that one spike leaves the rest legible."""

    caption: str
    rows: Floats  # time, x, y, and a shade from 0 to 1; the strongest last


@dataclass
class Flow:
    """The current or the wind, as an arrow with a caption."""

    label: str
    angle: float  # where it goes to


@dataclass
class Clip:
    """One trial, thinned."""

    label: str
    bounds: tuple[float, float, float, float]  # left, right, bottom, top
    time: Floats
    x: Floats
    y: Floats
    yaw: Floats
    mover_x: Floats  # (frames, movers)
    mover_y: Floats
    source_x: Floats
    source_y: Floats
    collision_time: Floats
    report_time: Floats
    reports: dict[str, Floats]
    found: Floats  # the swarm's x, y and radius at each report time
    field: Field | None
    measured: Measured | None
    goal_area: Floats  # rows of x, y from the source; empty where the goal is a disc round it


@dataclass
class Scene:
    """All that the map draws."""

    names: list[str]
    colours: tuple[str, ...]
    radius: float  # 0 if unknown
    goal_radius: float
    standoff: float
    discs: Floats  # rows of x, y, radius
    polygons: list[Floats]
    geofence: Floats
    scan_points: Floats
    mover_radii: Floats
    flows: list[Flow]
    clips: list[Clip]


def make_scene(run: Run, signal: Signal, trials: list[tuple[str, Trial]]) -> Scene:
    """The map of some trials, each with its label."""
    scenario, seen = run.scenario, np.array(run.scan_points, complex)
    obstacles = scenario.world.obstacles
    return Scene(
        names=trials[0][1].names if trials else [],
        colours=COLOURS,
        radius=scenario.robots.platform.radius if run.scenario_known else 0.0,
        goal_radius=scenario.goal_radius,
        standoff=scenario.controller.standoff,
        discs=np.array([(*each.center, each.radius) for each in obstacles if each.center]),
        polygons=[np.array(each.polygon) for each in obstacles if each.polygon],
        geofence=np.array(scenario.controller.safety.geofence),
        scan_points=np.column_stack([seen.real, seen.imag]),
        mover_radii=np.array(scenario.world.mover_radii),
        flows=[
            Flow(f"{name} {math.hypot(x, y):.2g} m/s", math.atan2(y, x))
            for name, (x, y) in (("current", scenario.world.current), ("wind", scenario.world.wind))
            if x or y
        ],
        clips=[_clip(run, signal, label, trial, len(trials)) for label, trial in trials],
    )


def _clip(run: Run, signal: Signal, label: str, trial: Trial, shown: int) -> Clip:
    sharers = shown * len(trial.names)
    movers = trial.position[:, :0] if trial.movers is None else trial.movers
    bodies = sharers + shown * movers.shape[1]
    steps = spread(len(trial.time), max(2, min(_MOST_FRAMES, _POSES // bodies)))
    rows = spread(len(trial.report_time), max(2, min(_MOST_FRAMES, _REPORTS // sharers)))
    position, source = trial.position[steps], trial.source[steps]
    source = np.full_like(source, NOWHERE) if run.scenario.source.silent else source
    place, radius = declarations(run.scenario, trial)
    # A real swarm may have found what it never drove to.
    found = place[-1:] + radius[-1:] * np.array([[1 + 1j], [-1 - 1j]]) if run.is_real else []
    bounds = _bounds(run, np.append(position, found), source)
    reports = dict(trial.reports) if shares_frame(run.scenario) else {}
    if "ray_bearing" in reports:  # a ray from several robots' readings, and not from one's
        reports |= {
            "at_x": reports["ray_x"],
            "at_y": reports["ray_y"],
            "bearing": reports["ray_bearing"],
        }
    has_field = run.scenario_known and not run.is_real and np.isfinite(source).all()
    return Clip(
        label=label,
        bounds=bounds,
        time=trial.time[steps],
        x=position.real,
        y=position.imag,
        yaw=trial.yaw[steps],
        mover_x=movers[steps].real,
        mover_y=movers[steps].imag,
        source_x=source.real,
        source_y=source.imag,
        collision_time=trial.collision_time,
        report_time=trial.report_time[rows],
        reports={name: reports[name][rows] for name in _DRAWN if name in reports},
        found=np.column_stack([place.real, place.imag, radius])[rows],
        field=_field(signal, source, bounds) if has_field else None,
        measured=_measured(run, signal, trial, shown) if run.is_real else None,
        goal_area=_goal_area(run, signal, source[-1], bounds),
    )


def _bounds(run: Run, position: Points, source: Points) -> tuple[float, float, float, float]:
    """A 16:9 or 4:3 frame round everything that moves."""
    scenario = run.scenario
    reach = max(scenario.goal_radius, scenario.controller.standoff) * (1 + 1j)
    points = np.concatenate([position.ravel(), source - reach, source + reach, run.scan_points])
    points = points[np.isfinite(points)] if np.isfinite(points).any() else np.zeros(1, complex)
    low = complex(points.real.min(), points.imag.min())
    size = complex(points.real.max(), points.imag.max()) - low
    margin = 4 * scenario.robots.platform.radius + 0.1 * max(size.real, size.imag)
    width, height = size.real + margin, size.imag + margin
    width, height = max(width, height * 4 / 3), max(height, width * 9 / 16)
    x, y = (low + size / 2).real, (low + size / 2).imag
    return (x - width / 2, x + width / 2, y - height / 2, y + height / 2)


def _grid(bounds: tuple[float, ...], columns: int) -> Points:
    """The centres of square cells, lowest y first."""
    left, right, bottom, top = bounds
    rows = round(columns * (top - bottom) / (right - left))
    x = left + (np.arange(columns) + 0.5) * (right - left) / columns
    y = bottom + (np.arange(rows) + 0.5) * (top - bottom) / rows
    return np.asarray(x + 1j * y[:, None])


def _goal_area(run: Run, signal: Signal, source: complex, bounds: tuple[float, ...]) -> Floats:
    if goal_name(run.scenario) == SOURCE or not np.isfinite(source):
        return np.zeros((0, 2))
    grid = _grid(bounds, _FIELD_CELLS).ravel()
    distance = signal.distance_to_goal(grid[:, None], np.full(len(grid), source))
    reach = max(run.scenario.goal_radius, abs(grid[1] - grid[0]), distance.min())
    inside = grid[distance <= reach] - source
    return np.column_stack([inside.real, inside.imag])


def _measured(run: Run, signal: Signal, trial: Trial, shown: int) -> Measured | None:
    time, _, place, value = readings_of(run, trial).thinned(_READINGS // shown)
    if not len(value):
        return None
    order = value.argsort(kind="stable")
    shade = np.searchsorted(value[order], value) / max(len(value) - 1, 1)
    low, middle, high = (f"{each:.4g}" for each in value[order[[0, len(order) // 2, -1]]])
    caption = (
        f"readings: {reading_label(run, signal)}, from {low} (pale) through {middle} to {high}"
    )
    return Measured(caption, np.column_stack([time, place.real, place.imag, shade])[order])


def _field(signal: Signal, source: Points, bounds: tuple[float, ...]) -> Field | None:
    moves = bool((source != source[0]).any())
    grid = _grid(bounds, _FIELD_CELLS // 2 if moves else _FIELD_CELLS)
    places = source[spread(len(source), _FIELD_FRAMES if moves else 1)]
    levels = np.array([signal.level(grid, np.full(grid.shape, place)) for place in places])
    if not np.isfinite(levels).any():
        return None
    low, high = np.percentile(levels[np.isfinite(levels)], [0.5, 99.9])
    shades = (
        np.nan_to_num((levels - low) / ((high - low) or 1.0)).clip(0, 1) ** signal.contrast * 255
    )
    return Field(signal.label, float(low), float(high), shades.astype(np.uint8))
