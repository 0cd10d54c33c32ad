"""A robot's row on the page, in words."""

import math
from typing import Any

from swarm_pso.console.live_map import FRESH
from swarm_pso.fleet.dispatcher import Dispatcher
from swarm_pso.fleet.roster import NO_ANSWER
from swarm_pso.wire.orders import Battery, Status

_OLDEST_STATUS = 3.0  # seconds, though poses still come; with 30% loss, 1 gap in 700 is longer
_POOR_LINK = 0.6
_LONGEST_TEXT = 300  # characters
_SEARCH_WORDS = {"closing": "closing in", "found": "found it", "lost": "lost it"}
_TASK_WORDS = {"hold": "in place", "goto": "go to", "home": "home"}


def robot_row(dispatcher: Dispatcher, name: str, heard: float, now: float) -> dict[str, Any]:
    """`heard` is when its last pose or report came. `tone` is good, plain, wary or bad."""
    roster = dispatcher.roster
    status = roster.latest(name)
    row: dict[str, Any] = {"battery": "", "link": "", "poor": [], "order": None, "flag": ""}
    if status is None:
        return row | {"state": "NO ANSWER", "tone": "bad", "detail": NO_ANSWER, "is_silent": True}
    age = now - roster.arrival[name]
    is_silent = age > _OLDEST_STATUS or min(age, now - heard) > FRESH
    if is_silent:
        last = "ARMED, and may still be moving" if status.armed else "disarmed"
        state, tone, detail = "SILENT", "bad", f"Last heard {int(age)} s ago: {last}."
    elif roster.start_problem(name):
        state, tone, detail = "FAULT", "bad", roster.describe(name)
    else:
        state, tone, detail = _state(status)

    # The worse of the two ways: its statuses to here, and the heartbeat to it.
    shares = roster.link(name, now), status.links.operator if status.armed else None
    link = min((share for share in shares if share is not None), default=0.0)
    poor = {"link": link < _POOR_LINK, "battery": status.battery and status.battery.low}
    return row | {
        "state": state,
        "tone": tone,
        "detail": detail[:_LONGEST_TEXT],
        "is_silent": is_silent,
        "is_armed": status.armed,
        "battery": _battery(status.battery),
        "link": f"{link:.0%}",
        "poor": [part for part, is_poor in poor.items() if is_poor],
        "order": _order(status),
    }


def _state(status: Status) -> tuple[str, str, str]:
    troubles = " ".join([*status.problems.values(), *status.warnings])
    if not status.armed:
        if status.problems:
            return "not ready", "wary", f"Disarmed: {status.reason}. {troubles}"
        return "disarmed", "plain", f"{status.reason}. {troubles}".strip()
    if status.problems:
        return "HELD", "wary", troubles
    task = status.task
    if task and task.do in _TASK_WORDS:
        away = task.point and status.position and f"{math.dist(task.point, status.position):.1f} m"
        cause = task.cause and f"Going home for a {task.cause}."
        detail = " ".join(filter(None, [cause, away and f"{away} away.", troubles]))
        return _TASK_WORDS[task.do], "wary" if task.cause else "good", detail
    return _SEARCH_WORDS.get(status.search_state or "", "searching"), "good", troubles


def _battery(battery: Battery | None) -> str:
    if battery and battery.charge is not None:
        return f"{battery.charge:.0%}"
    if battery and battery.voltage is not None:
        return f"{battery.voltage:.1f} V"
    return "–"


def _order(status: Status) -> dict[str, Any] | None:
    """What the map draws of the task."""
    task = status.task
    if not (status.armed and task):
        return None
    if task.do == "search":
        return {"do": "escort", "point": task.pick, "area": task.area}
    return {"do": task.do, "point": task.point}
