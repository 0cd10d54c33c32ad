"""What an armed robot does: search, hold, go to a point or go home. Nothing here arms it.

An order must quote the task's ticket, which is new at each change of task, start and stop. So a
copy of an order, or one that was delayed, changes nothing.
"""

import math
from collections import deque

import numpy as np
import shapely

from swarm_pso.control.plugins import method_class
from swarm_pso.control.safety.geofence import Geofence
from swarm_pso.geometry.geodesy import REACH
from swarm_pso.robot.core import Core
from swarm_pso.scenario.model import Scenario
from swarm_pso.wire.orders import Cause, Order, Place, Task, new_id

_REMEMBERED = 8  # orders, so that each of several operators finds its own in a status
_FEWEST_CORNERS = 3
_UNFIT = {
    "low battery": "its battery is low. Change it, and stop and start the robot.",
    "lost operator": "it hears no heartbeat. Run `swarm-pso fleet start` to send one.",
}


def order_problem(scenario: Scenario, order: Order) -> str | None:
    """Why a robot that runs this scenario can never do this, with the remedy."""
    guidance = method_class("guidance", scenario.controller.guidance)
    safety, places = scenario.controller.safety, [order.point] if order.point else order.area
    if order.do == "escort" and "pick" not in guidance.Settings.model_fields:
        return f"guidance {guidance.name} cannot choose between sources. Use fusion."
    if places and not guidance.shares_position:
        return f"guidance {guidance.name} has no shared map, so no places. Use hold or home."
    for x, y in places:
        if math.hypot(x, y) > REACH:
            return f"({x:g}, {y:g}) is over {REACH / 1000:g} km away. Give metres in the map."
        if order.do == "goto" and not Geofence(safety).holds(np.array([complex(x, y)]))[0]:
            return f"({x:g}, {y:g}) is outside the geofence. Choose a point inside it."
    if order.area:
        if len(order.area) < _FEWEST_CORNERS:
            return "one corner is no area. Give two opposite corners, or all of them."
        if not (area := shapely.Polygon(order.area)).is_valid:
            return "the area is flat, or its edges cross. Give its corners in order round it."
        if safety.geofence and not shapely.Polygon(safety.geofence).covers(area):
            return "part of the area is outside the geofence. Choose one inside it."
    return None


class Tasks:
    """Emits the core's `task` at each change. A stop ends any task, and a start begins a search."""

    def __init__(self, core: Core) -> None:
        self.core = core
        self.task, self.ticket, self.since = Task(), new_id(), core.timing.steady()
        self.taken: deque[str] = deque(maxlen=_REMEMBERED)
        self.refused: dict[str, str] = {}
        self._home: Place | None = core.member.home
        self._causes: list[Cause] = []
        core.events.origin.connect(self._forget_home)
        core.events.armed.connect(self._on_armed)

    def note_start(self, order: Order) -> None:
        """Confirm a start. One that finds the robot armed leaves its task as it is."""
        if self.task == Task():
            self.task = Task(order=order.id)
        if order.id not in self.taken:
            self.taken.append(order.id)

    def obey(self, order: Order) -> None:
        """Take one of `TASK_ORDERS`, if it quotes the ticket. Call it only while armed."""
        if order.tickets.get(self.core.name) != self.ticket:
            return
        if problem := order_problem(self.core.scenario, order) or self._unfit_for(order):
            self.refused = dict([*self.refused.items(), (order.id, problem)][-_REMEMBERED:])
            return
        changes: dict[str, dict[str, object]] = {
            "hold": {"do": "hold"},
            "goto": {"do": "goto", "point": order.point},
            "home": {"do": "home", "point": self._home},
            "resume": {},
            "search": {"area": order.area, "area_order": order.id, "pick": None},
            "escort": {"area": [], "pick": order.point},
        }
        self.taken.append(order.id)
        self._change(order=order.id, **changes[order.do])

    def heed(self, causes: list[Cause]) -> None:
        """Go home once for each new cause. Call it only while armed.

        While a cause lasts, an operator can still hold the robot, or lead it elsewhere.
        """
        if new := [cause for cause in causes if cause not in self._causes]:
            self._change(do="home", point=self._home, cause=new[0])
        self._causes = causes

    def _unfit_for(self, order: Order) -> str | None:
        if not self._causes or order.do in ("hold", "goto", "home"):
            return None
        return _UNFIT[self._causes[0]]

    def _change(self, **changes: object) -> None:
        search = Task(area=self.task.area, area_order=self.task.area_order, pick=self.task.pick)
        self._set(search.model_copy(update=changes))

    def _forget_home(self, _: object) -> None:
        self._home = self.core.member.home

    def _on_armed(self, armed: bool) -> None:
        if armed and self._home is None and self.core.state:
            self._home = self.core.state.position[0].real, self.core.state.position[0].imag
        self._causes = []
        self._set(Task() if armed else None)

    def _set(self, task: Task | None) -> None:
        self.task, self.ticket, self.since = task or Task(), new_id(), self.core.timing.steady()
        self.core.events.task.emit(task)
