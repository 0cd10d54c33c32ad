"""The status table of `swarm-pso watch`."""

import math

from rich import box
from rich.table import Table
from rich.text import Text

from swarm_pso.analysis.live.view import RobotView, SwarmView
from swarm_pso.analysis.outcome import find_text
from swarm_pso.analysis.results import printable
from swarm_pso.scenario.model import Scenario


def status_table(view: SwarmView, now: float) -> Table | Text:
    """A row for each robot that has been heard, or else a hint."""
    if not view.robots:
        return Text("No robot has been heard yet. Check ROS_DOMAIN_ID, and that the nodes run.")
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    if scenario := view.scenario:
        controller = scenario.controller
        table.title = _text(f"{scenario.name}: {controller.guidance}, {controller.motion}")
        table.caption, table.caption_justify = _answer(view, scenario, now), "left"
    table.add_column("robot")
    for heading in ("place (m)", "m/s", "reading", "estimate (m)", "heard (s)"):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("state")
    for name, robot in view.robots.items():
        estimate = robot.point("source" if "source_x" in robot.report else "best")
        table.add_row(
            _text(name),
            _place(robot.position),
            _number(robot.speed, ".2f"),
            _number(robot.report.get("value", math.nan), ".4g"),
            _place(estimate),
            _number(now - robot.heard, ".1f"),
            _state(view, robot, now),
        )
    return table


def _answer(view: SwarmView, scenario: Scenario, now: float) -> Text | None:
    if find := view.find(now):
        return Text(f"The swarm {find_text(scenario, *find)}.", "bold green")
    declares = any("search_state" in robot.report for robot in view.robots.values())
    return Text("The swarm declares no find.") if declares else None


def _state(view: SwarmView, robot: RobotView, now: float) -> Text:
    if view.is_silent(robot, now):
        return _text("silent" if math.isfinite(robot.heard) else "never heard", "red")
    if robot.status and not robot.status.armed:
        return _text(f"disarmed: {robot.status.reason}", "yellow")
    if robot.status and robot.status.problems:
        return _text(f"held: {'; '.join(robot.status.problems.values())}", "red")
    if robot.report.get("heard") == 0:
        return _text("hears no source", "yellow")
    return _text("running", "green")


def _text(caption: str, style: str = "") -> Text:
    """Never read as Rich's markup."""
    return Text(printable(caption[:120]), style)


def _number(value: float, form: str) -> str:
    return format(value, form) if math.isfinite(value) else "-"


def _place(point: complex) -> str:
    return f"{point.real:.1f}, {point.imag:.1f}" if math.isfinite(abs(point)) else "-"
