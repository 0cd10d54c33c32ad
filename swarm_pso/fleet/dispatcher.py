"""The operator's orders: what to send now, and what became of each. Nothing here waits.

    delivery = dispatcher.give("goto", ["ada"], now, point=(3, 4))
    dispatcher.hear_status(status, now)        # each message on /fleet_status
    dispatcher.hear_order(order)               # each message on /fleet_orders
    for order in dispatcher.due(now): ...      # publish these: after `give`, and every `REPEAT`
    delivery.receipts["ada"]                   # Receipt(state="confirmed", reason="")

`now` is seconds on a clock that never jumps, and is never compared with a robot's. A task order
quotes a robot's ticket only if the robot's task is older than the order. Ages tell that, and a
slow link only makes a task look younger, so an order never overrides one that was given later.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pydantic import ValidationError

from swarm_pso.errors import UserError
from swarm_pso.fleet.roster import NO_ANSWER, Roster
from swarm_pso.loading.fleets import Deployment
from swarm_pso.robot.tasks import order_problem
from swarm_pso.wire.address import REPEAT
from swarm_pso.wire.orders import MAX_CORNERS, TASK_ORDERS, Order, Place, Status, Verb

TIMEOUT = 10.0
"""Seconds for which an order is repeated, unless the caller says otherwise."""
LISTEN = 1.2
"""Seconds before a start or a mark is sent: two statuses, so that a namesake or a stop shows."""
_EARLY = 0.8  # of `REPEAT`: so that a caller's jitter does not halve the rate
_REMEMBERED = 64  # orders


class Receipt(NamedTuple):
    """`confirmed` is final. An order that is `unconfirmed` may yet turn out to have arrived."""

    state: Literal["pending", "confirmed", "unconfirmed"]
    reason: str = ""
    """Why it is not confirmed, as a sentence for the operator."""


@dataclass(eq=False)
class Delivery:
    """One order, and a receipt for each robot that it is for."""

    order: Order
    given: float
    deadline: float
    roster: Roster
    """The statuses that have arrived since it was given."""
    receipts: dict[str, Receipt]
    sent: float = -math.inf
    unstopped: set[str] = field(default_factory=set)
    """For a stop that has timed out: robots that have spoken since, and need it again."""

    @property
    def pending(self) -> list[str]:
        """The robots for which it is still repeated."""
        return [name for name, receipt in self.receipts.items() if receipt.state == "pending"]

    @property
    def missing(self) -> dict[str, str]:
        """The robots that have not confirmed it, each with the reason."""
        return {n: each.reason for n, each in self.receipts.items() if each.state != "confirmed"}

    def give_up(self, names: Sequence[str], reason: str = "") -> None:
        """Stop repeating it for these robots. With no `reason`, each keeps its last."""
        for name in set(names) & set(self.pending):
            self.receipts[name] = Receipt("unconfirmed", reason or self.receipts[name].reason)


class Dispatcher:
    """One operator's side of the fleet. Use it from one thread."""

    def __init__(self, deployment: Deployment) -> None:
        self.deployment, self.fleet = deployment, deployment.fleet
        self.roster = Roster(self.fleet)
        self.latest: dict[str, Delivery] = {}
        """The last order for each robot. No task order displaces an unconfirmed stop."""
        self.stop_heard = False
        """Whether someone else has sent a stop since the last start was given."""
        self._deliveries: deque[Delivery] = deque(maxlen=_REMEMBERED)
        self._last_beat = -math.inf

    def give(
        self,
        do: Verb,
        names: Sequence[str],
        now: float,
        *,
        point: Place | None = None,
        area: Sequence[Place] = (),
        timeout: float = TIMEOUT,
    ) -> Delivery:
        """No `names` means every robot. Two corners are a box. Raises `UserError`."""
        for name in names:
            self.fleet.require(name)
        order = _checked(do, list(dict.fromkeys(names)), point, area)
        everyone = order.robots or self.fleet.names
        if do == "mark":
            everyone = order.robots = self._with_marks(order.robots)
        if problem := order_problem(self.deployment.scenarios[everyone[0]], order):
            raise UserError(problem)
        roster = self.roster.afresh()
        order.id = roster.order_id
        deadline = now + timeout + LISTEN * (do in ("start", "mark"))
        receipts = {name: Receipt("pending", NO_ANSWER) for name in everyone}
        delivery = Delivery(order, now, deadline, roster, receipts)
        self._supersede(delivery)
        self._deliveries.append(delivery)
        if do == "start":
            self.stop_heard = False
        return delivery

    def hear_status(self, status: Status, now: float) -> None:
        """Take a message from `/fleet_status`."""
        name = status.robot
        self.roster.add(status, now)
        for delivery in self._live():
            if delivery.pending or name in delivery.missing:
                delivery.roster.add(status, now)
            if name in delivery.missing:
                self._judge(delivery, name)

    def hear_order(self, order: Order) -> None:
        """Take a message from `/fleet_orders`. Anyone's stop ends an attempt to start."""
        if order.do == "stop" and all(order.id != each.order.id for each in self._live()):
            self.stop_heard = True
            self._end_starts("someone sent a stop meanwhile.")

    def due(self, now: float, *, beat: bool = False) -> list[Order]:
        """What to publish now, stops first. With `beat`, that includes the heartbeat."""
        orders = []
        for delivery in self._live():
            if now > delivery.deadline:
                delivery.give_up(delivery.pending)
            if now - delivery.sent >= _EARLY * REPEAT and (order := self._copy(delivery, now)):
                delivery.sent = now
                orders.append(order)
        if beat and now - self._last_beat >= _EARLY * REPEAT:
            self._last_beat = now
            orders.append(Order(do="beat", tag=self.fleet.tag))
        return sorted(orders, key=lambda order: order.do != "stop")

    def _live(self) -> list[Delivery]:
        return list(dict.fromkeys([*self._deliveries, *self.latest.values()]))

    def _with_marks(self, names: list[str]) -> list[str]:
        robots = self.fleet.robots
        names = names or [name for name, member in robots.items() if member.start] or list(robots)
        if markless := [name for name in names if not robots[name].start]:
            raise UserError(f"there is no `start` for {', '.join(markless)}, so no mark. Add one.")
        return names

    def _supersede(self, new: Delivery) -> None:
        """A task replaces only a task, so that it never keeps a stop from being repeated."""
        names, is_task = list(new.receipts), new.order.do in TASK_ORDERS
        if new.order.do == "stop":
            self._end_starts("a stop followed it.")
        for old in self._live():
            if not is_task or old.order.do in TASK_ORDERS:
                old.give_up(names, f"a later {new.order.do} replaced it.")
        for name in names:
            last = self.latest.get(name)
            if not (is_task and last and last.order.do == "stop" and name in last.missing):
                self.latest[name] = new

    def _end_starts(self, reason: str) -> None:
        for delivery in self._live():
            if delivery.order.do == "start":
                delivery.give_up(delivery.pending, reason)

    def _copy(self, delivery: Delivery, now: float) -> Order | None:
        """The order as it must be sent now, if it must."""
        order, pending = delivery.order, delivery.pending
        if order.do == "stop":
            late = [name for name in delivery.unstopped if self.latest[name] is delivery]
            delivery.unstopped.clear()
            if pending and all(self.latest[name] is delivery for name in delivery.receipts):
                return order
            names = sorted({*pending, *late} & set(delivery.missing))
            return order.model_copy(update={"robots": names}) if names else None
        if not pending:
            return None
        if order.do in TASK_ORDERS:
            tickets = {name: ticket for name in pending if (ticket := self._ticket(delivery, name))}
        elif now - delivery.given > LISTEN:
            make = (
                delivery.roster.start_order if order.do == "start" else delivery.roster.mark_order
            )
            order = make(order.robots)
            tickets = {name: ticket for name, ticket in order.tickets.items() if name in pending}
        else:
            return None
        return order.model_copy(update={"tickets": tickets}) if tickets else None

    def _ticket(self, delivery: Delivery, name: str) -> str | None:
        """A robot's task ticket, if its task is surely older than the order."""
        status = self.roster.latest(name)
        if not (status and status.armed and status.task) or self.roster.start_problem(name):
            return None
        if self.roster.arrival[name] - status.task_age <= delivery.given:
            return status.task_ticket
        ours = [each.order.id for each in self._deliveries if each.given <= delivery.given]
        is_ours = status.task.order in ours and status.task.order != delivery.order.id
        return status.task_ticket if is_ours else None

    def _judge(self, delivery: Delivery, name: str) -> None:
        order, roster, state = delivery.order, delivery.roster, delivery.receipts[name].state
        status = roster.latest(name)
        assert status is not None
        if order.do == "stop":
            reason = roster.not_stopped([name], order.id).get(name)
            if reason and state == "unconfirmed":
                delivery.unstopped.add(name)
        elif order.do == "mark":
            reason = roster.not_marked([name]).get(name)
        elif order.do == "start":
            reason = roster.not_started([name]).get(name)
            if not reason and order.id not in status.taken:
                reason = "it was armed already, and the start has not reached it."
        elif order.id in status.taken:
            reason = None
        else:
            reason, is_final = self._not_taken(delivery, status)
            if is_final:
                delivery.give_up([name], reason)
        if reason is None:
            delivery.receipts[name] = Receipt("confirmed")
        elif delivery.receipts[name].state == "pending" or order.do == "stop":
            delivery.receipts[name] = Receipt(state, reason)

    def _not_taken(self, delivery: Delivery, status: Status) -> tuple[str, bool]:
        """Why a robot has not taken a task order, and whether it is no use to go on."""
        name = status.robot
        if problem := status.refused.get(delivery.order.id) or self.roster.start_problem(name):
            return problem, True
        if not status.armed:
            starting = any(e.order.do == "start" and name in e.pending for e in self._deliveries)
            return f"it is disarmed: {status.reason}. Only a start arms it.", not starting
        if not self._ticket(delivery, name):
            return "it got another task meanwhile. Look at its status, and order again.", False
        return "the order has not reached it.", False


def _checked(do: Verb, names: list[str], point: Place | None, area: Sequence[Place]) -> Order:
    needs_point = do in ("goto", "escort")
    if do == "beat" or needs_point != (point is not None) or (area and do != "search"):
        raise UserError("goto and escort take a point, search an area, and other orders neither.")
    try:
        order = Order(do=do, robots=names, point=point, area=list(area))
    except ValidationError:
        raise UserError(
            f"give a known order, each place as x and y, and at most {MAX_CORNERS} corners."
        ) from None
    if len(order.area) == 2:
        (left, bottom), (right, top) = order.area
        order.area = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return order
