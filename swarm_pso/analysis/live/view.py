"""The latest news of each robot. Ages count from arrival, whatever the stamps say."""

import json
import math
from collections import deque
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_pso.analysis.recording.run_infos import parse_run_info
from swarm_pso.analysis.run import shares_frame
from swarm_pso.control.walls import FIELDS as WALL_FIELDS
from swarm_pso.geometry.geodesy import latitude_longitude
from swarm_pso.scenario.model import MAX_ROBOTS, Scenario
from swarm_pso.types import NOWHERE
from swarm_pso.wire.clouds import unpack_record, unpack_report
from swarm_pso.wire.orders import Status, read_status
from swarm_pso.wire.poses import robot_of, yaw_of

_FOUND = ("found_x", "found_y", "found_radius")
_ABSURD = 1e9  # metres; anyone may publish any number
_TRAIL = 500  # poses
_SILENT_AFTER = 3.0  # seconds, or timesteps where those are longer


@dataclass
class RobotView:
    """The latest that is known of one robot."""

    position: complex = NOWHERE
    yaw: float = math.nan
    speed: float = math.nan
    trail: deque[complex] = field(default_factory=lambda: deque(maxlen=_TRAIL))
    report: dict[str, float] = field(default_factory=dict)
    heard: float = -math.inf
    status: Status | None = None  # only a real fleet's robots send one

    def point(self, name: str) -> complex:
        """A place in the report, such as `best` or `source`."""
        return complex(
            self.report.get(f"{name}_x", math.nan), self.report.get(f"{name}_y", math.nan)
        )

    def move_to(self, position: complex, yaw: float) -> None:
        """Take a new pose, and extend the trail if the robot has moved."""
        self.position, self.yaw = position, yaw
        if math.isfinite(abs(position)) and (
            not self.trail or abs(position - self.trail[-1]) > 0.05
        ):
            self.trail.append(position)


class SwarmView:
    """The `on_` methods take a message and when it came. A malformed one raises as decoders do."""

    def __init__(self) -> None:
        self.robots: dict[str, RobotView] = {}
        self.scenario: Scenario | None = None
        self.datum: tuple[float, float] | None = None
        self.source = NOWHERE
        """Known only in a simulation."""
        self._fleet: list[str] = []

    @property
    def shares_frame(self) -> bool:
        """Whether robots say where they are in the world frame."""
        return self.scenario is None or shares_frame(self.scenario)

    def is_silent(self, robot: RobotView, now: float) -> bool:
        """Whether the robot has gone unheard for too long."""
        timestep = self.scenario.controller.timestep if self.scenario else 1.0
        return now - robot.heard > _SILENT_AFTER * max(1.0, timestep)

    def find(self, now: float) -> tuple[dict[str, float], float | None] | None:
        """What most of the robots that are heard declare, as the summary's `found` has it.

        And how long after their start they found it, which only real robots say.
        """
        heard = [robot for robot in self.robots.values() if not self.is_silent(robot, now)]
        searching = [robot for robot in heard if "search_state" in robot.report]
        finds = np.array([[r.report.get(key, math.nan) for key in _FOUND] for r in searching])
        finds = finds[(np.abs(finds) < _ABSURD).all(axis=1)] if searching else finds
        if 2 * len(finds) <= len(searching):
            return None
        x, y, radius = map(float, np.median(finds, axis=0))
        found = {"x": x, "y": y, "radius": radius}
        if self.datum:
            found["latitude"], found["longitude"] = latitude_longitude(complex(x, y), self.datum)
        times = [robot.status.find.time for robot in heard if robot.status and robot.status.find]
        return found, float(np.median(times)) if times else None

    def on_run_info(self, message: Any, now: float) -> None:
        """Take the scenario and the robots' names from `/run_info`."""
        info = parse_run_info(json.loads(message.data), "/run_info")
        self.scenario, self.datum = info.scenario, info.datum
        if info.names != self._fleet:
            self._fleet = info.names
            self.robots = {name: self.robots.get(name, RobotView()) for name in info.names}

    def on_pose(self, message: Any, now: float) -> None:
        """Take a message of `/all_pos`."""
        robot = self._robot(robot_of(message.child_frame_id))
        pose, linear = message.pose.pose, message.twist.twist.linear
        robot.move_to(complex(pose.position.x, pose.position.y), yaw_of(pose.orientation))
        robot.speed, robot.heard = math.hypot(linear.x, linear.y), now

    def on_report(self, message: Any, now: float) -> None:
        """Take a message of `/p_best`."""
        index, report = unpack_report(message)
        robot = self._robot(self._fleet[index] if self._fleet else f"robot_{index}")
        robot.report = {name: float(report[name][0]) for name in report if name not in WALL_FIELDS}
        robot.heard = now

    def on_truth(self, message: Any, now: float) -> None:
        """Take the source from a simulator's `/truth`, and poses where robots give none."""
        record = unpack_record(message)
        self.source = complex(record["source_x"][0], record["source_y"][0])
        if not self.shares_frame:  # no robot says where it is
            for name, x, y, yaw in zip(
                self._fleet, record["x"], record["y"], record["yaw"], strict=True
            ):
                self._robot(name).move_to(complex(x, y), float(yaw))

    def on_status(self, message: Any, now: float) -> None:
        """Take a robot's status message."""
        if status := read_status(message.data):
            robot = self._robot(status.robot)
            robot.status, robot.heard = status, now

    def _robot(self, name: str) -> RobotView:
        if name not in self.robots and len(self.robots) >= MAX_ROBOTS:
            raise ValueError("too many robots")
        return self.robots.setdefault(name, RobotView())
