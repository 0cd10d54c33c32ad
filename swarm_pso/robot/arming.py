"""Whether a real robot may move. No rule here compares two machines' clocks.

A start must quote the robot's ticket, which is new after each stop and each restart, so an old
start moves nothing. A stop has an id, and robots pass it on until a start for all lifts it.

Every stop that is heard as an order stops, whatever its id. Peers ignore an id that they know, so
one that comes again is passed on under a new id: once, and then only after someone's next start.
"""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from swarm_pso.scenario.fleet import MAX_FLEET, Fleet
from swarm_pso.wire.orders import MAX_STOPS, Order, new_id

_REMEMBERED = 2 * MAX_STOPS * MAX_FLEET  # more than all peers together can be passing on
_STOPPED = "the operator stopped it"


class Arming:
    """Times are seconds on a clock that never jumps."""

    def __init__(self, fleet: Fleet, name: str) -> None:
        self.name, self.tag = name, fleet.tag
        self.heartbeat, self.patience = fleet.heartbeat, fleet.robots[name].timeouts.disarm
        self._needs_operator = fleet.on_lost_operator == "disarm"
        self.armed = False
        self.reason = "it has not been started"
        self.ticket = new_id()
        self.stops: dict[str, list[str]] = {}
        self._known: dict[str, None] = {}
        self._passed_on: dict[tuple[str, ...], None] = {}  # id and robots, since the last start
        self._started_with = dict.fromkeys(fleet.robots, "")  # each robot's ticket at its start
        self._last_beat = self._last_free = 0.0

    def obey(self, order: Order, now: float, *, ready: bool) -> None:
        """Take an order. A start counts only if the robot is `ready`."""
        if order.do == "stop":
            self._stop(order)
        elif order.do == "beat":
            if order.tag == self.tag:
                self._last_beat = now
        elif order.do == "start":
            for robot, ticket in order.tickets.items():
                self.hear_start(robot, ticket)
            if ready and self.is_current(order):
                self._start(order, now)

    def is_current(self, order: Order) -> bool:
        """Whether an order quotes this robot's ticket, and so was given since it last stopped."""
        return order.tickets.get(self.name) == self.ticket

    def hear_start(self, robot: str, ticket: str) -> None:
        """Take the news that a robot of the fleet is armed, or may soon be, with this ticket."""
        if self._started_with.get(robot, ticket) != ticket:
            self._started_with[robot] = ticket
            self._passed_on.clear()

    def hear_stops(self, stops: Mapping[str, Sequence[str]]) -> None:
        """Take the stops that a peer passes on: each one's id, and whom it is for."""
        for stop, robots in stops.items():
            if stop not in self._known:
                self._known[stop], self.stops[stop] = None, list(robots)
                self._passed_on[(stop, *robots)] = None
                if self._is_for_me(robots):
                    self.disarm(_STOPPED)
        _keep_last(self.stops, MAX_STOPS)
        _keep_last(self._passed_on, _REMEMBERED)
        _keep_last(self._known, _REMEMBERED)

    def check(self, now: float, problems: Mapping[str, str]) -> None:
        """Disarm when the heartbeat is lost, or after a hold so long that moving would surprise."""
        if not problems:
            self._last_free = now
        if not self.armed:
            return
        if self._needs_operator and self.has_lost_operator(now):
            self.disarm(f"the operator's heartbeat was lost for {self.heartbeat:g} s")
        elif now - self._last_free > self.patience:
            cause = next(iter(problems.values())).rstrip(".")
            self.disarm(f"it was held for {self.patience:g} s: {cause}")

    def has_lost_operator(self, now: float) -> bool:
        """Whether the heartbeat is overdue. A start counts as a beat."""
        return self.heartbeat is not None and now - self._last_beat > self.heartbeat

    def disarm(self, reason: str) -> None:
        """Stop until a start that is given after this."""
        if self.armed:
            self.void_orders()
        self.armed, self.reason = False, reason

    def void_orders(self) -> None:
        """Refuse every order that has been given so far, and needs a ticket."""
        self.ticket = new_id()

    def _stop(self, order: Order) -> None:
        if self._is_for_me(order.robots):
            self.disarm(_STOPPED)
            self.void_orders()  # even if it was disarmed: a start may be on its way
        if (key := (order.id, *order.robots)) not in self._passed_on:
            self._passed_on[key] = None
            is_new = order.id and order.id not in self._known
            self.hear_stops({order.id if is_new else new_id(): order.robots})

    def _start(self, order: Order, now: float) -> None:
        lifted = set(order.lifts)
        if any(self._is_for_me(to) and stop not in lifted for stop, to in self.stops.items()):
            return  # a stop that came after the operator gave this start
        self._known |= dict.fromkeys(order.lifts)
        _keep_last(self._known, _REMEMBERED)
        if not order.robots:
            self.stops = {stop: to for stop, to in self.stops.items() if stop not in lifted}
        if not self.armed:
            self.armed, self.reason = True, ""
            self._last_beat = self._last_free = now

    def _is_for_me(self, robots: Sequence[str]) -> bool:
        return not robots or self.name in robots


def _keep_last(items: dict[Any, Any], count: int) -> None:
    for key in list(itertools.islice(items, max(len(items) - count, 0))):
        del items[key]
