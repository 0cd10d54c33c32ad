"""What the operator has heard from each robot."""

import math
from collections.abc import Sequence

from swarm_pso.robot.links import LinkMeter
from swarm_pso.scenario.fleet import Fleet
from swarm_pso.wire.orders import Find, Order, Status, new_id

NO_ANSWER = "no answer. Check that `swarm-pso robot` runs on it, the network and ROS_DOMAIN_ID."
_NAMESAKES = 4  # processes remembered under one name
_RECENT = 3.0  # seconds for which a namesake still counts


def describe_pose(place: complex, heading: float | None) -> str:
    """For the operator. The heading is in degrees, anticlockwise from x."""
    facing = "" if heading is None else f", heading {round(math.degrees(heading))} degrees"
    return f"({place.real:.2f}, {place.imag:.2f}){facing}"


class Roster:
    """Each robot's last status, kept by process so that two with one name are noticed."""

    def __init__(self, fleet: Fleet, digests: dict[str, int] | None = None) -> None:
        self.fleet = fleet
        self.order_id = new_id()
        self.arrival: dict[str, float] = {}
        self._digests = digests or {name: fleet.digest(name) for name in fleet.robots}
        self._first: dict[str, Status] = {}
        self._processes: dict[str, dict[str, Status]] = {name: {} for name in fleet.robots}
        self._twins: dict[str, float] = {}  # when each was last noticed
        self._links = {name: LinkMeter() for name in fleet.robots}

    def afresh(self) -> "Roster":
        """An empty one for the same fleet, with a new `order_id`."""
        return Roster(self.fleet, self._digests)

    def add(self, status: Status, now: float) -> None:
        """Take in a status that arrived at `now`. One from outside the fleet is ignored."""
        processes = self._processes.get(status.robot)
        if processes is None:
            return
        self._links[status.robot].add(status.number, now, status.process)
        last, earlier = self.latest(status.robot), processes.get(status.process)
        if earlier and status.number < earlier.number:
            return  # it was overtaken on its way
        if last and earlier and last is not earlier:
            self._twins[status.robot] = now  # after a restart, the old process would be silent
        elif now - self._twins.get(status.robot, now) > _RECENT:
            del self._twins[status.robot]
        processes.pop(status.process, None)
        processes[status.process] = status
        if len(processes) > _NAMESAKES:
            del processes[next(iter(processes))]
        self._first.setdefault(status.robot, status)
        self.arrival[status.robot] = now

    def latest(self, name: str) -> Status | None:
        """The status that arrived last under this name; None if none has."""
        return next(reversed(self._processes[name].values()), None)

    def link(self, name: str, now: float) -> float | None:
        """The share of a robot's last 10 s of statuses that arrived here. None before the first."""
        return self._links[name].share(now)

    def find(self, now: float) -> Find | None:
        """The find, if most of the robots that were last heard declare one: the median in size."""
        newest = max(self.arrival.values(), default=now)
        heard = {n: self.latest(n) for n, at in self.arrival.items() if newest - at <= _RECENT}
        finds = [
            status.find.model_copy(update={"age": status.find.age + now - self.arrival[name]})
            for name, status in heard.items()
            if status and status.find
        ]
        if 2 * len(finds) <= len(heard):
            return None
        return sorted(finds, key=lambda find: find.radius)[len(finds) // 2]

    def first_warnings(self, name: str) -> list[str]:
        """Those of a robot's first status, which came before this operator's order."""
        return self._first[name].warnings if name in self._first else []

    def armed(self) -> set[str]:
        """The robots whose last status says armed, however old it is."""
        return {name for name in self._first if (status := self.latest(name)) and status.armed}

    def start_problem(self, name: str) -> str | None:
        """Why the operator must not start a robot, whatever the robot itself thinks."""
        status = self.latest(name)
        if status is None:
            return NO_ANSWER
        if name in self._twins:
            return f"two robots are named {name}. Give each its own name."
        if status.digest != self._digests[name] and status.task is None:
            return "it runs an older swarm_pso, which takes newer orders as a stop. Update it."
        if status.digest != self._digests[name]:
            return "it runs another fleet file. Copy this one to it, and restart its nodes."
        return None

    def describe(self, name: str) -> str:
        """A robot's state and its first fault, as a sentence for the operator."""
        status = self.latest(name)
        if status is None:
            return NO_ANSWER
        state = "armed." if status.armed else f"disarmed: {status.reason}."
        trouble = self.start_problem(name) or next(iter(status.problems.values()), None)
        return f"{state} Fault: {trouble}" if trouble else state

    def start_order(self, names: Sequence[str]) -> Order:
        """From the first statuses only, so that it cannot undo a stop that came after it."""
        tickets = self._tickets(names)
        lifts = {stop for status in self._first.values() for stop in status.stops}
        return Order(
            do="start", id=self.order_id, robots=list(names), tickets=tickets, lifts=sorted(lifts)
        )

    def mark_order(self, names: Sequence[str]) -> Order:
        """From the first statuses too: it must not reach a robot that has driven since."""
        return Order(do="mark", id=self.order_id, robots=list(names), tickets=self._tickets(names))

    def not_marked(self, names: Sequence[str]) -> dict[str, str]:
        """Those of `names` that have not taken the mark, each with the reason."""
        missing = {}
        for name in names:
            status = self.latest(name)
            if status is None or self.start_problem(name):
                missing[name] = self.start_problem(name) or NO_ANSWER
            elif status.marked == self.order_id:
                continue
            elif status.armed:
                missing[name] = "it is armed. Stop it, and put it on its mark."
            elif status.ticket != self._first[name].ticket:
                missing[name] = "it was stopped meanwhile. Release any stop button, and mark again."
            else:
                missing[name] = status.problems.get("pose", "it is not at rest. Wait until it is.")
        return missing

    def not_started(self, names: Sequence[str]) -> dict[str, str]:
        """Those of `names` that are not armed, or should not be, each with the reason."""
        armed = self.armed()
        return {n: self.describe(n) for n in names if n not in armed or self.start_problem(n)}

    def not_stopped(self, names: Sequence[str], stop: str) -> dict[str, str]:
        """Those of `names` that have not confirmed the stop with this id, each with the reason."""
        missing = {}
        for name in names:
            last = self.latest(name)
            speakers = self._processes[name].values() if name in self._twins else [last]
            if not all(each and not each.armed and stop in each.stops for each in speakers):
                missing[name] = "the stop has not reached it." if last else NO_ANSWER
        return missing

    def _tickets(self, names: Sequence[str]) -> dict[str, str]:
        return {
            name: status.ticket
            for name, status in self._first.items()
            if name in (names or self.fleet.robots) and not self.start_problem(name)
        }
