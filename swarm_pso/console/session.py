"""One run of the console: it takes the pages' requests, and makes their frames. Nothing here waits.

All that a page shows is kept here, so that a reload or a second page shows the same.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from pydantic_core import to_json

from swarm_pso.analysis.goal import find_name
from swarm_pso.console.jobs import Doctor, Recording
from swarm_pso.console.live_map import LiveMap
from swarm_pso.console.requests import Command, Errand, Look, Request, Stop
from swarm_pso.console.rows import robot_row
from swarm_pso.errors import UserError
from swarm_pso.fleet.dispatcher import Delivery, Dispatcher
from swarm_pso.geometry.geodesy import latitude_longitude
from swarm_pso.wire.orders import Order
from swarm_pso.wire.poses import is_sane

_TIMELY = 2.0  # seconds from the making of a frame until an order or a look that quotes it
_STOP_GRACE = 0.5  # seconds in which a robot may confirm a stop before it is flagged
_SAME_FIND = 3.0  # seconds by which robots may differ on when they declared it
_BOOTING = 15.0  # seconds after which a robot that is not ready has a fault
_PRESSES = 16


class Session:
    """`publish` sends an order to the fleet. `file` is the fleet file, for the doctor."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        publish: Callable[[Order], None],
        file: str,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.dispatcher, self.fleet, self.clock = dispatcher, dispatcher.fleet, clock
        self.map = LiveMap(dispatcher.deployment)
        self.doctor, self.recording = Doctor(file), Recording()
        self.is_rehearsal = False
        self._opened = clock()
        self._started: set[str] = set()
        self._publish = publish
        self._presses: deque[str] = deque(maxlen=_PRESSES)
        self._stopped = -math.inf
        self._stops: dict[str, tuple[Delivery, float]] = {}  # the last, and since when one is owed
        self._find: dict[str, Any] | None = None

    def take(self, request: Request | None) -> str:
        """Act on a page's request. Returns why it is refused, if it is."""
        if isinstance(request, Look):
            self._look(request)
        elif isinstance(request, Stop):
            self.stop(request.robots, request.press)
        elif isinstance(request, Command):
            return self._command(request)
        elif isinstance(request, Errand):
            job = self.doctor if request.do == "doctor" else self.recording
            (job.begin if request.on else job.end)()
        else:
            return "The console did not understand the page. Reload it."
        return ""

    def stop(self, names: Sequence[str], press: str = "") -> None:
        """No names, or one that is not the fleet's, means every robot. A `press` counts once."""
        if press and press in self._presses:
            return
        now = self._stopped = self.clock()
        delivery = self.dispatcher.give("stop", names if self._knows(names) else [], now)
        self._send_due()
        self._presses.extend(filter(None, [press]))
        owed = self.unstopped()
        for name in delivery.receipts:
            self._stops[name] = delivery, self._stops[name][1] if name in owed else now

    def started(self) -> list[str]:
        """The robots that a page has told to start, and that it has not since stopped."""
        latest, unstopped = self.dispatcher.latest, self.unstopped()
        return sorted(n for n in self._started if latest[n].order.do != "stop" or n in unstopped)

    def unstopped(self) -> dict[str, str]:
        """The robots that have confirmed neither their last stop nor a start since, and why."""
        for name, (stop, _) in list(self._stops.items()):
            last = self.dispatcher.latest[name]
            has_started = last.order.do == "start" and last.receipts[name].state == "confirmed"
            if has_started or stop.receipts[name].state == "confirmed":
                del self._stops[name]
        return {name: stop.receipts[name].reason for name, (stop, _) in self._stops.items()}

    def tend(self) -> None:
        """Call this at least every `REPEAT` seconds, whether or not a page is open."""
        self._send_due()
        self._note_find()
        if self.doctor.changed is None and self._wants_checkup():
            self.doctor.begin()

    def frame(self, look: Look, refusal: str = "") -> str:
        """JSON, in which null is a number that nobody knows."""
        now, unstopped = self.clock(), self.unstopped()
        frame = {
            "time": now,
            "is_rehearsal": self.is_rehearsal,
            "robots": [self._robot(name, now, unstopped) for name in self.fleet.robots],
            "trails": self.map.trails.since(*look.trails),
            "readings": self.map.readings.since(*look.readings),
            "find": self._find,
            "doctor": self.doctor.view(),
            "recording": self.recording.view(),
            "presses": list(self._presses),
            "refusal": refusal,
        }
        return to_json(frame, inf_nan_mode="null").decode()

    def _send_due(self, *, beat: bool = False) -> None:
        for order in self.dispatcher.due(self.clock(), beat=beat):
            self._publish(order)

    def _wants_checkup(self) -> bool:
        """Once the robots are up, or should be. Not unasked while any is armed."""
        roster = self.dispatcher.roster
        statuses = map(roster.latest, self.fleet.robots)
        are_up = all(status and not status.problems for status in statuses)
        return not roster.armed() and (are_up or self.clock() - self._opened > _BOOTING)

    def _note_find(self) -> None:
        """A find is kept when it is withdrawn or a new search begins, but no longer `stands`."""
        find, last = self.dispatcher.roster.find(self.clock()), self._find
        if find is None or not is_sane(find.x, find.y, find.radius, find.age):
            self._find = last and last | {"stands": False}
            return
        at = time.time() - find.age
        self._find = {
            "what": find_name(self.map.scenario),
            "x": find.x,
            "y": find.y,
            "radius": abs(find.radius),
            "at": last["at"] if last and abs(last["at"] - at) < _SAME_FIND else at,
            "stands": True,
        }
        if self.fleet.datum:
            degrees = latitude_longitude(complex(find.x, find.y), self.fleet.datum)
            self._find |= zip(("latitude", "longitude"), degrees, strict=True)

    def _knows(self, names: Sequence[str]) -> bool:
        return set(names) <= self.fleet.robots.keys()

    def _look(self, look: Look) -> None:
        """Each beat answers one look, so none outlasts the page."""
        if look.seen is not None and 0 <= self.clock() - look.seen < _TIMELY:
            self._send_due(beat=bool(self.fleet.heartbeat))

    def _command(self, command: Command) -> str:
        now = self.clock()
        if not 0 <= now - command.seen < _TIMELY:
            return f"Not sent: the {command.do} was too long on its way here. Give it again."
        if command.do == "start" and command.seen <= self._stopped:
            return "Not sent: a stop came after this start."
        try:
            delivery = self.dispatcher.give(
                command.do, command.robots, now, point=command.point, area=command.area
            )
        except UserError as error:
            return f"Not sent: {error}"
        if command.do == "start":
            self._started.update(delivery.receipts)
        self._send_due()
        return ""

    def _robot(self, name: str, now: float, unstopped: dict[str, str]) -> dict[str, Any]:
        row = robot_row(self.dispatcher, name, self.map.heard(name), now)
        row["is_unstopped"] = name in unstopped and now - self._stops[name][1] > _STOP_GRACE
        last = self.dispatcher.latest.get(name)
        if row["is_unstopped"]:
            row["flag"] = "STOP NOT CONFIRMED"
        elif last and (receipt := last.receipts[name]).state == "unconfirmed":
            row["flag"] = f"{last.order.do} not confirmed: {receipt.reason:.300}"
        elif last and receipt.state == "pending":
            row["detail"] = f"Sending {last.order.do}… {row['detail']}"
        return row | self.map.robot(name, now)
