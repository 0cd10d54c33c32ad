"""A swarm as markers for RViz and Foxglove, in `map`. Each layer has a namespace of its own."""

import cmath
import math
from collections.abc import Iterable, Iterator

import numpy as np
from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from swarm_pso.analysis.live.view import RobotView, SwarmView
from swarm_pso.analysis.report.charts import COLOURS
from swarm_pso.analysis.uncertainty import ellipse_95
from swarm_pso.scenario.model import Scenario
from swarm_pso.wire.poses import WORLD_FRAME

_LIFETIME = 3  # seconds: what is no longer drawn goes by itself
_GREY, _RED, _VIOLET, _WHITE = "#76828e", "#e03131", "#9c6ade", "#ffffff"
_GREEN = "#0ca678"
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 49))
_RAY = 200  # robot radii


def world_markers(scenario: Scenario) -> Iterator[Marker]:
    """What never changes, so it is sent once."""
    width = scenario.robots.platform.radius / 4
    for number, obstacle in enumerate(scenario.world.obstacles):
        if obstacle.center and obstacle.radius:
            place, size = complex(*obstacle.center), 2 * obstacle.radius
            yield _solid("obstacles", number, Marker.CYLINDER, _GREY, place, size, lasting=True)
        elif obstacle.polygon:
            yield _line("obstacles", number, _GREY, _closed(obstacle.polygon), width, lasting=True)
    if fence := scenario.controller.safety.geofence:
        yield _line("geofence", 0, _RED, _closed(fence), width, lasting=True)


def swarm_markers(view: SwarmView, now: float) -> Iterator[Marker]:
    """Bodies, bests and estimates. A robot that is silent at `now` is drawn grey."""
    radius = view.scenario.robots.platform.radius if view.scenario else 0.3
    standoff = view.scenario.controller.standoff if view.scenario else 0.0
    for number, (name, robot) in enumerate(view.robots.items()):
        colour = _GREY if view.is_silent(robot, now) else COLOURS[number % len(COLOURS)]
        if cmath.isfinite(robot.position):
            yield from _body(number, name, robot, colour, radius)
        if view.shares_frame:
            yield from _findings(number, robot, colour, radius, standoff)
    bests = [r for r in view.robots.values() if math.isfinite(r.report.get("best_value", math.nan))]
    if bests and view.shares_frame:
        best = max(bests, key=lambda robot: robot.report["best_value"]).point("best")
        if cmath.isfinite(best):
            yield _solid("global best", 0, Marker.CUBE, _WHITE, best, radius)
    if find := view.find(now):
        found = find[0]
        circle = complex(found["x"], found["y"]) + found["radius"] * _CIRCLE
        yield _line("find", 0, _GREEN, circle, radius / 3)
    if cmath.isfinite(view.source):
        yield _solid("source", 0, Marker.SPHERE, _RED, view.source, 2 * radius)


def _body(number: int, name: str, robot: RobotView, colour: str, radius: float) -> Iterator[Marker]:
    yield _solid("robots", number, Marker.CYLINDER, colour, robot.position, 2 * radius)
    label = _solid(
        "names", number, Marker.TEXT_VIEW_FACING, _WHITE, robot.position + 2j * radius, radius
    )
    label.text = name
    yield label
    if math.isfinite(robot.yaw):
        nose = robot.position + cmath.rect(1.8 * radius, robot.yaw)
        yield _line("headings", number, _WHITE, [robot.position, nose], radius / 5)
    if len(robot.trail) > 1:
        trail = list(robot.trail)
        yield _line("paths", number, colour, trail[:: -(len(trail) // 100 + 1)], radius / 6)


def _findings(
    number: int, robot: RobotView, colour: str, radius: float, standoff: float
) -> Iterator[Marker]:
    report, estimate = robot.report, robot.point("source")
    if cmath.isfinite(best := robot.point("best")):
        yield _solid("personal bests", number, Marker.SPHERE, colour, best, radius / 2)
    for name, layer in (("bearing", "bearings"), ("mirror_bearing", "mirror bearings")):
        start, angle = robot.point("at"), report.get(name, math.nan)
        if cmath.isfinite(start + angle):
            yield _line(
                layer,
                number,
                colour,
                [start, start + cmath.rect(_RAY * radius, angle)],
                radius / 10,
            )
    if cmath.isfinite(estimate):
        yield _solid("estimates", number, Marker.SPHERE, _VIOLET, estimate, radius)
        spread = (np.array(report.get(name, math.nan)) for name in ("cov_xx", "cov_xy", "cov_yy"))
        major, minor, angle = map(float, ellipse_95(*spread))
        if math.isfinite(major):
            outline = (major * _CIRCLE.real + 1j * minor * _CIRCLE.imag) * cmath.rect(1, angle)
            yield _line("ellipses", number, _VIOLET, estimate + outline, radius / 6)
        if standoff:
            yield _line("standoff", number, _VIOLET, estimate + standoff * _CIRCLE, radius / 10)


def _closed(corners: tuple[tuple[float, float], ...]) -> list[complex]:
    return [complex(*corner) for corner in (*corners, corners[0])]


def _marker(layer: str, number: int, kind: int, colour: str, lasting: bool) -> Marker:
    red, green, blue = (part / 255 for part in bytes.fromhex(colour[1:]))
    marker = Marker(ns=layer, id=number, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
    marker.header.frame_id = WORLD_FRAME  # a zero stamp means now, on any clock
    marker.lifetime = Duration(sec=0 if lasting else _LIFETIME)
    return marker


def _solid(
    layer: str,
    number: int,
    kind: int,
    colour: str,
    place: complex,
    size: float,
    *,
    lasting: bool = False,
) -> Marker:
    marker = _marker(layer, number, kind, colour, lasting)
    marker.pose.position = _point(place)
    marker.scale.z = size / 4 if kind == Marker.CYLINDER else size
    if kind != Marker.TEXT_VIEW_FACING:
        marker.scale.x = marker.scale.y = size
    return marker


def _line(
    layer: str,
    number: int,
    colour: str,
    points: Iterable[complex],
    width: float,
    *,
    lasting: bool = False,
) -> Marker:
    marker = _marker(layer, number, Marker.LINE_STRIP, colour, lasting)
    marker.points, marker.scale.x = [_point(point) for point in points], width
    return marker


def _point(place: complex) -> Point:
    return Point(x=float(place.real), y=float(place.imag))
