"""The map in Matplotlib, with the symbols and colours of `map.js`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Circle, Ellipse, Polygon
from matplotlib.transforms import Affine2D, ScaledTranslation

from swarm_pso.analysis.report.charts import INK
from swarm_pso.analysis.report.scene import Scene
from swarm_pso.analysis.uncertainty import ellipse_95
from swarm_pso.types import Points

_ALERT, _ESTIMATE, _SOLID = "#c92a2a", "#6b2fbb", "#76828e"
_FOUND = "#087f5b"
_MOVER, _FLOW = "#4a3526", "#0b5f8a"
_MOVER_TRAIL = 2.0  # seconds
_FIELD = LinearSegmentedColormap.from_list("field", ["#f7fafc", "#fac86e"], N=12)
_READINGS = LinearSegmentedColormap.from_list("readings", ["#fff3c4", "#c95808"], N=24)


def draw_world(axes: Axes, scene: Scene) -> None:
    """What never moves."""
    clip = scene.clips[0]
    if clip.field and len(clip.field.shades) == 1:
        shades = clip.field.shades[0]
        axes.imshow(
            shades, _FIELD, origin="lower", extent=clip.bounds, vmin=0, vmax=255,
            interpolation="bilinear", interpolation_stage="data",
        )  # fmt: skip
    shapes = [Circle((x, y), radius) for x, y, radius in scene.discs]
    axes.add_collection(PatchCollection([*shapes, *map(Polygon, scene.polygons)], color=_SOLID))
    axes.scatter(scene.scan_points[:, 0], scene.scan_points[:, 1], s=1, color=_SOLID)
    if len(scene.geofence):
        axes.add_patch(Polygon(scene.geofence, fill=False, color=_ALERT, linestyle="--"))
    for row, flow in enumerate(scene.flows):  # under the clock, in points from the corner
        corner = ScaledTranslation(1, 1, axes.transAxes)  # type: ignore[arg-type]
        frame, down = Affine2D().scale(1 / 72) + axes.figure.dpi_scale_trans + corner, 32 + 24 * row
        x, y = 10 * np.cos(flow.angle), 10 * np.sin(flow.angle)
        shape: dict[str, Any] = {"width": 1, "head_width": 6, "length_includes_head": True}
        axes.arrow(-16 - x, -down - y, 2 * x, 2 * y, transform=frame, color=_FLOW, **shape)
        axes.text(-32, -down, flow.label, transform=frame, ha="right", va="center", size=9)
    axes.set(xlim=clip.bounds[:2], ylim=clip.bounds[2:], xlabel="x (m)", ylabel="y (m)", aspect=1)


def draw_moment(axes: Axes, scene: Scene, frame: int) -> list[Artist]:
    """What the first clip shows at one frame, in the order to draw it."""
    clip, past = scene.clips[0], slice(frame + 1)
    colours = [scene.colours[robot % len(scene.colours)] for robot in range(len(scene.names))]
    paths = np.stack([clip.x[past].T, clip.y[past].T], axis=-1)
    lines = LineCollection(list(paths), colors=colours, linewidths=1.1, alpha=0.7, label="paths")
    drawn: list[Artist] = []
    if clip.measured:
        _, x, y, shade = clip.measured.rows[clip.measured.rows[:, 0] <= clip.time[frame]].T
        drawn.append(axes.scatter(x, y, 70, _READINGS(shade), label="readings\n(dark is strong)"))
    drawn.append(axes.add_collection(lines))
    drawn += _reports(axes, scene, float(clip.time[frame]), colours)
    place = clip.x[frame] + 1j * clip.y[frame]
    radius = max(scene.radius, (clip.bounds[1] - clip.bounds[0]) / 250)
    bodies = [Circle((each.real, each.imag), radius) for each in place]
    drawn += [
        axes.add_collection(PatchCollection(bodies, facecolor=colours, edgecolor="w", zorder=3)),
        _segments(axes, place, 1.6 * radius * np.exp(1j * clip.yaw[frame]), colors=INK, zorder=3),
    ]
    drawn += _movers(axes, scene, frame)
    if len(hit := place[clip.collision_time <= clip.time[frame]]):
        style = {"facecolor": "none", "edgecolor": _ALERT, "label": "collided"}
        drawn.append(_marks(axes, hit, s=220, **style))
    source = (clip.source_x[frame], clip.source_y[frame])
    if len(clip.goal_area):
        area = np.asarray(clip.goal_area @ [1, 1j] + complex(*source), complex)
        drawn.insert(0, _marks(axes, area, s=1.5, color=_ALERT, linewidths=0, label="goal"))
    elif np.isfinite(source).all():
        goal = Circle(source, scene.goal_radius, fill=False, color=_ALERT, ls="--", label="goal")
        drawn += axes.plot(clip.source_x[past], clip.source_y[past], color=_ALERT, linewidth=1)
        drawn += axes.plot(*source, "*", color=_ALERT, markersize=13, zorder=4, label="source")
        drawn.append(axes.add_patch(goal))
    clock = f"t = {clip.time[frame]:.1f} s"
    return [*drawn, axes.text(0.99, 0.98, clock, transform=axes.transAxes, ha="right", va="top")]


def _movers(axes: Axes, scene: Scene, frame: int) -> Iterator[Artist]:
    clip = scene.clips[0]
    recent = slice(np.searchsorted(clip.time, clip.time[frame] - _MOVER_TRAIL), frame + 1)
    trails = np.stack([clip.mover_x[recent].T, clip.mover_y[recent].T], axis=-1)
    for mover, trail in enumerate(trails):
        radius = max(scene.mover_radii[mover], (clip.bounds[1] - clip.bounds[0]) / 250)
        body = Circle(trail[-1], radius, facecolor="w", edgecolor=_MOVER, linewidth=1.5, zorder=3)
        body.set_label("" if mover else "person or vessel")
        yield from axes.plot(*trail.T, ":", color=_MOVER, linewidth=1)
        yield axes.add_patch(body)


def _reports(axes: Axes, scene: Scene, time: float, colours: list[str]) -> Iterator[Artist]:
    clip = scene.clips[0]
    row = np.searchsorted(clip.report_time, time, side="right") - 1
    report = {name: values[row] for name, values in clip.reports.items() if row >= 0}

    def field(name: str) -> np.ndarray:
        return report.get(name, np.full(len(colours), np.nan))

    def point(name: str) -> Points:
        return field(f"{name}_x") + 1j * field(f"{name}_y")

    for name, dashes in (("bearing", "-"), ("mirror_bearing", ":")):
        if np.isfinite(field(name)).any():
            ray = 2 * (clip.bounds[1] - clip.bounds[0]) * np.exp(1j * field(name))
            style = {"linestyles": dashes, "alpha": 0.35, "label": name.replace("_", " ")}
            yield _segments(axes, point("at"), ray, colors=colours, **style)
    if row >= 0 and np.isfinite(clip.found[row]).all():
        x, y, radius = clip.found[row]
        found = Circle((x, y), radius, fill=False, color=_FOUND, linewidth=2, label="found (95%)")
        yield axes.add_patch(found)
    ellipses = np.column_stack(ellipse_95(field("cov_xx"), field("cov_xy"), field("cov_yy")))
    for estimate, (major, minor, angle) in zip(point("source"), ellipses, strict=True):
        centre = (estimate.real, estimate.imag)
        if np.isfinite(estimate + major):
            shape = Ellipse(centre, 2 * major, 2 * minor, angle=np.degrees(angle))
            shape.set(fill=False, color=_ESTIMATE, alpha=0.5)
            yield axes.add_patch(shape)
        if np.isfinite(estimate) and scene.standoff:
            yield axes.add_patch(
                Circle(centre, scene.standoff, fill=False, color=_ESTIMATE, ls=":")
            )
    for name, label, marker, edge in (
        ("best", "personal best", "D", colours),
        ("goal", "global best\nor waypoint", "^", INK),
        ("source", "estimate", "X", _ESTIMATE),
    ):
        if np.isfinite(point(name)).any():
            style = {"marker": marker, "facecolor": "none", "edgecolor": edge, "label": label}
            yield _marks(axes, point(name), s=30, **style)


def _marks(axes: Axes, places: Points, **style: Any) -> Artist:
    return axes.scatter(places.real, places.imag, **style)


def _segments(axes: Axes, start: Points, along: Points, **style: Any) -> Artist:
    ends = np.column_stack([start, start + along])
    lines = LineCollection(list(np.stack([ends.real, ends.imag], axis=-1)), linewidths=1, **style)
    return axes.add_collection(lines)
