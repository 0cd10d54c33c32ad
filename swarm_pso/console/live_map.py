"""What the console's map shows, from the robots' messages. Ages count from arrival."""

import math
from dataclasses import dataclass, field
from typing import Any

from swarm_pso.analysis.report.charts import COLOURS
from swarm_pso.analysis.run import shares_frame
from swarm_pso.console import history
from swarm_pso.loading.fleets import Deployment
from swarm_pso.robot.tasks import order_problem
from swarm_pso.types import NOWHERE, Points
from swarm_pso.wire.orders import Order
from swarm_pso.wire.peers import PoseMessage, ReportMessage
from swarm_pso.wire.poses import is_sane

FRESH = 1.5
"""Seconds for which news counts as live, or three of its periods where those are longer."""
_ESTIMATE = ("source_x", "source_y", "cov_xx", "cov_xy", "cov_yy")
_SPACING = 0.5  # of a robot's radius, between the points of its trail


@dataclass
class _Robot:
    pose: PoseMessage | None = None
    estimate: dict[str, float] | None = None
    scan: list[tuple[float, float]] = field(default_factory=list)
    trail_end: complex = NOWHERE
    posed: float = -math.inf
    reported: float = -math.inf
    scanned: float = -math.inf


class LiveMap:
    """Messages from outside the fleet, and places that are no numbers, are left out."""

    def __init__(self, deployment: Deployment) -> None:
        self.fleet = deployment.fleet
        self.scenario = deployment.scenarios[self.fleet.names[0]]
        self.has_map = shares_frame(self.scenario)
        self.trails, self.readings = history.trails(), history.readings()
        self._robots = {name: _Robot() for name in self.fleet.names}
        self._names, self._tag = self.fleet.names, self.fleet.tag

    def setup(self) -> dict[str, Any]:
        """What never changes, in the words of the report's `Scene` where it has them."""
        fleet, controller = self.fleet, self.scenario.controller
        obstacles = self.scenario.world.obstacles
        can_escort = not order_problem(self.scenario, Order(do="escort", point=(0, 0)))
        return {
            "name": fleet.name or "fleet",
            "names": fleet.names,
            "colours": [COLOURS[index % len(COLOURS)] for index in range(len(fleet.robots))],
            "radii": [member.platform.radius for member in fleet.robots.values()],
            "heartbeat": fleet.heartbeat,
            "has_map": self.has_map,
            "tools": ["goto", "search", *["escort"] * can_escort] if self.has_map else [],
            "standoff": controller.standoff,
            "geofence": controller.safety.geofence,
            "discs": [(*each.center, each.radius) for each in obstacles if each.center],
            "polygons": [each.polygon for each in obstacles if each.polygon],
            "scan_points": [],
        }

    def hear_pose(self, pose: PoseMessage | None, now: float) -> None:
        """Take a message of `/all_pos`."""
        if not (pose and pose.robot in self._robots and is_sane(pose.position, pose.yaw)):
            return
        robot = self._robots[pose.robot]
        robot.pose, robot.posed = pose, now
        spacing = _SPACING * self.fleet.robots[pose.robot].platform.radius
        if not abs(pose.position - robot.trail_end) < spacing:
            robot.trail_end = pose.position
            self.trails.add(pose.position, self._names.index(pose.robot))

    def hear_report(self, message: ReportMessage | None, now: float) -> None:
        """Take a message of `/p_best`."""
        if not (message and message.tag == self._tag and 0 <= message.sender < len(self._names)):
            return
        robot = self._robots[self._names[message.sender]]
        x, y, value, *estimate = (
            float(message.report.get(name, [math.nan])[0])
            for name in ("at_x", "at_y", "value", *_ESTIMATE)
        )
        if self.has_map and is_sane(x, y) and math.isfinite(value):
            self.readings.add(complex(x, y), float(f"{value:.5g}"))
        has_estimate = self.has_map and is_sane(*estimate[:2])
        robot.estimate = dict(zip(_ESTIMATE, estimate, strict=True)) if has_estimate else None
        robot.reported = now

    def hear_scan(self, name: str, points: Points, now: float) -> None:
        """Take a robot's scan preview."""
        robot = self._robots[name]
        robot.scan = list(
            zip(*(x.round(2).tolist() for x in (points.real, points.imag)), strict=True)
        )
        robot.scanned = now

    def heard(self, name: str) -> float:
        """When a robot's last pose or report came."""
        return max(self._robots[name].posed, self._robots[name].reported)

    def robot(self, name: str, now: float) -> dict[str, Any]:
        """A stale scan or estimate is left out. A stale pose stays, as `is_lost`."""
        robot, scenario = self._robots[name], self.scenario
        has_reported = now - robot.reported < max(FRESH, 3 * scenario.controller.timestep)
        view: dict[str, Any] = {
            "is_lost": now - robot.posed > max(FRESH, 3 * scenario.comms.pose_period),
            "estimate": robot.estimate if has_reported else None,
            "scan": robot.scan if now - robot.scanned < FRESH else [],
        }
        if pose := robot.pose:
            view |= {"x": pose.position.real, "y": pose.position.imag, "yaw": pose.yaw}
        return view
