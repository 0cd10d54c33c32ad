"""When a real fleet was started and stopped. Each start is a trial."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from swarm_pso.bags.decoding import BOOL, MALFORMED, STRING, decode
from swarm_pso.bags.records import Topic
from swarm_pso.errors import UserError
from swarm_pso.wire.address import ORDERS
from swarm_pso.wire.orders import STATUS, read_order, read_status

MAX_TRIALS = 1000
_ARMING = ("start", "stop")  # no other order begins or ends a trial
_MOST_EVENTS = 200_000
_REACTION = 1.5  # seconds from an order to the news that a robot obeyed it, with one status lost
_OVERTAKEN = 0.1  # seconds by which that news may reach the recorder before the order
_SILENCE = 5.0  # seconds without a status after which a robot has left the trial


class Event(NamedTuple):
    """`what` is an order's `do`, `armed`, `disarmed`, or `found armed` at a robot's first word."""

    time: float
    what: str
    robots: tuple[str, ...]


class Window(NamedTuple):
    """A trial's times of receipt. They are infinite where the recording misses them."""

    start: float
    end: float


WHOLE = Window(-math.inf, math.inf)


class Log:
    """One bag's orders, and each change of its robots' arming."""

    def __init__(self, namespace: str | None) -> None:
        self._namespace = namespace
        self._orders: list[Event] = []
        self._changes: dict[tuple[str, str], list[Event]] = {}  # by robot and type of message
        self._heard: dict[str, float] = {}
        self._count = 0

    def add(self, topic: Topic, data: bytes, received: float) -> None:
        """Take any message."""
        space, _, last = topic.name.strip("/").rpartition("/")
        fleet, _, robot = space.rpartition("/")
        try:
            if (last, topic.type) == ("armed", BOOL) and self._namespace in (None, fleet):
                self._change(robot, BOOL, decode(data, BOOL).data, received)
            elif topic.type != STRING or self._namespace not in (None, space):
                return
            elif last == STATUS and (status := read_status(decode(data, STRING).data)):
                self._change(status.robot, STRING, status.armed, received)
                self._heard[status.robot] = received
            elif last == ORDERS and (order := read_order(decode(data, STRING).data)).do in _ARMING:
                self._keep(self._orders, Event(received, order.do, tuple(order.robots)))
        except MALFORMED:
            pass

    def events(self, shift: float) -> list[Event]:
        """On the first bag's clock. A robot's `armed` topic counts if its status is absent."""
        events, end = list(self._orders), max(self._heard.values(), default=0.0)
        for (robot, kind), changes in self._changes.items():
            events += changes if kind == STRING or robot not in self._heard else []
        events += [
            Event(at, "disarmed", (n,)) for n, at in self._heard.items() if end - at > _SILENCE
        ]
        return [event._replace(time=event.time + shift) for event in events]

    def _change(self, robot: str, kind: str, armed: bool, received: float) -> None:
        changes = self._changes.get((robot, kind), [])
        if not changes or (changes[-1].what != "disarmed") != armed:
            what = ("armed" if changes else "found armed") if armed else "disarmed"
            self._keep(changes, Event(received, what, (robot,)))
        if changes:
            self._changes[robot, kind] = changes

    def _keep(self, events: list[Event], event: Event) -> None:
        self._count += 1
        if self._count <= _MOST_EVENTS:
            events.append(event)


def trial_windows(logged: Iterable[Event]) -> tuple[list[Window], list[str]]:
    """From each start that finds the fleet at rest, until no robot is armed. Also gives notes."""
    events = sorted(logged)
    orders = [event for event in events if not event.what.endswith("armed")]
    told = len(orders) < len(events)  # whether robots said what became of the orders
    windows: list[Window] = []
    armed: set[str] = set()
    begun = -math.inf
    for time, what, robots in events:
        was_running = bool(armed)
        if what in ("armed", "found armed") or (what == "start" and not told):
            order = _cause(orders, time) if told else Event(time, what, robots)
            if not armed:
                unseen = what == "found armed" and not windows
                begun = order.time if order else -math.inf if unseen else time
                begun = max(begun, windows[-1].end) if windows else begun
            armed.update(robots or ["*"])
        elif what in ("stop", "disarmed"):
            armed = armed - set(robots) if robots else set()
        if was_running and not armed:
            windows.append(Window(begun, time))
    windows += [Window(begun, math.inf)] * bool(armed)
    if len(windows) > MAX_TRIALS:
        raise UserError(f"the bags are over the limit of {MAX_TRIALS:,} starts. Give fewer.")
    return windows or [WHOLE], _notes(windows, bool(events))


def trial_at(windows: list[Window], received: float) -> int | None:
    """The number of the trial at a time of receipt."""
    number = bisect_right(windows, (received, math.inf)) - 1
    return number if number >= 0 and received <= windows[number].end else None


def _cause(orders: list[Event], time: float) -> Event | None:
    """The order that armed a robot. An operator repeats it until then, so it is the last."""
    end = bisect_right(orders, (time + _OVERTAKEN,))
    recent = [each for each in orders[max(end - 50, 0) : end] if time - each.time <= _REACTION]
    moving = [each for each in recent if each.what == "start"]
    before = [each for each in moving if each.time <= time]
    return before[-1] if before else next(iter(moving), None)


def _notes(windows: list[Window], is_fleet: bool) -> list[str]:
    if not windows:
        return ["No robot was started, so times count from the first pose."] * is_fleet
    notes = ["Times count from the start order, and a trial ends when no robot is armed."]
    if len(windows) > 1:
        notes[0] += f" The fleet was started {len(windows):,} times."
    if windows[0].start == -math.inf:
        notes.append(
            "The recording begins after the first start order, so that trial's times count from "
            "the first pose, and are too short."
        )
    return notes
