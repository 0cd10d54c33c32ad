"""What `swarm-pso fleet status` says of each robot and of the find, as sentences and as JSON."""

import math
from typing import Any

from swarm_pso.analysis.outcome import find_text
from swarm_pso.fleet.roster import Roster, describe_pose
from swarm_pso.geometry.geodesy import latitude_longitude
from swarm_pso.scenario.base import Datum
from swarm_pso.scenario.model import Scenario
from swarm_pso.wire.orders import Battery, Estimate, Find, Place, Status, Task

_SHOWN = {
    *("armed", "reason", "problems", "warnings", "position", "heading", "peers", "dropped"),
    *("search_state", "battery", "links"),
}
_DEGREE_DECIMALS = 7  # a centimetre


def robot_as_json(roster: Roster, name: str, now: float) -> dict[str, Any] | None:
    """None for a robot that has not been heard."""
    status = roster.latest(name)
    if status is None:
        return None
    shown, task = status.model_dump(include=_SHOWN), status.task if status.armed else None
    shown["links"]["heard"] = roster.link(name, now)
    shown["task"] = task and task.model_dump(exclude={"order", "area_order"})
    for key, place in (("estimate", status.estimate), ("found", status.find)):
        shown[key] = place and place.model_dump() | _degrees(place, roster.fleet.datum)
    return shown


def robot_as_text(roster: Roster, name: str, now: float) -> list[str]:
    """Its state, and then indented lines of detail."""
    status, details = roster.latest(name), []
    if status and status.armed and status.task:
        details.append(f"task: {_task(status.task, status)}")
    if status and status.position:
        dropped = "".join(f", dropped {n} ({flaw})" for flaw, n in status.dropped.items())
        where = describe_pose(complex(*status.position), status.heading)
        details.append(f"at {where}, hears {status.peers} of its peers{dropped}")
    if status and status.task:
        links = {
            "from its peers": status.links.peers,
            "of the heartbeat": status.links.operator,
            "to here": roster.link(name, now),
        }
        shares = [f"{share:.0%} {link}" for link, share in links.items() if share is not None]
        details.append(f"link: {', '.join(shares)}")
    if status and roster.fleet.robots[name].battery:
        details.append(f"battery: {_battery(status.battery)}")
    details += [f"warning: {warning}" for warning in status.warnings] if status else []
    return [f"{name}: {roster.describe(name)}", *(f"  {line}" for line in details)]


def _task(task: Task, status: Status) -> str:
    words = str(task.do)
    if task.point:
        words += f" {_metres(task.point)}"
        if status.position:
            words += f", {math.dist(task.point, status.position):.1f} m away"
    elif task.do == "search":
        words += " the given area" if task.area else ""
        words += f" for the source nearest {_metres(task.pick)}" if task.pick else ""
        words += f" ({status.search_state})" if status.search_state else ""
    return f"{words}, for a {task.cause}" if task.cause else words


def _battery(battery: Battery | None) -> str:
    if battery is None:
        return "silent"
    parts = [] if battery.charge is None else [f"{battery.charge:.0%}"]
    parts += [] if battery.voltage is None else [f"{battery.voltage:.1f} V"]
    return ", ".join(parts + ["LOW"] * battery.low) or "unknown"


def describe_find(find: Find | None, scenario: Scenario) -> str:
    """What was found, where, how surely and when."""
    if find is None:
        return "The swarm has found nothing."
    found = find.model_dump() | _degrees(find, scenario.datum)
    return f"The swarm {find_text(scenario, found, find.time)}, and {find.age:,.0f} s ago."


def _metres(place: Place) -> str:
    return describe_pose(complex(*place), None)


def _degrees(place: Estimate, datum: Datum | None) -> dict[str, float]:
    if datum is None:
        return {}
    degrees = latitude_longitude(complex(place.x, place.y), datum)
    latitude, longitude = (round(each, _DEGREE_DECIMALS) for each in degrees)
    return {"latitude": latitude, "longitude": longitude}
