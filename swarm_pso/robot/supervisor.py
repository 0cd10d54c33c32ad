"""A real robot's side of `swarm-pso fleet`: it takes orders, and says how it is."""

import math

from swarm_pso.control.errands import is_swept
from swarm_pso.loading.fleets import on_one_spot
from swarm_pso.robot.arming import Arming
from swarm_pso.robot.battery import BatteryGauge
from swarm_pso.robot.core import Core
from swarm_pso.robot.events import Event
from swarm_pso.robot.findings import Findings
from swarm_pso.robot.links import LinkMeter
from swarm_pso.robot.marks import Marks
from swarm_pso.robot.radio import Radio
from swarm_pso.robot.tasks import Tasks
from swarm_pso.scenario.fleet import BatteryInput
from swarm_pso.wire.orders import (
    STATUS_PERIOD,
    TASK_ORDERS,
    Cause,
    Links,
    Order,
    Status,
    new_id,
    read_order,
    read_status,
)

_RECENT = 3.0  # seconds for which a namesake, or a peer on the same spot, still counts


class Supervisor:
    """Emits the core's `armed` at each change, and its own `status` then and twice a second."""

    def __init__(self, core: Core, radio: Radio) -> None:
        self.core, self.radio = core, radio
        self.arming = Arming(core.fleet, core.name)
        self.tasks, self._findings = Tasks(core), Findings(core)
        self.gauge = BatteryGauge(core.member.battery or BatteryInput())
        self._operator_link = LinkMeter()
        self._peer_links = {name: LinkMeter() for name in core.fleet.robots}
        self.status: Event[Status] = Event()
        self._process, self._digest = new_id(), core.fleet.digest(core.name)
        self._namesake_heard = self._last_status = -math.inf
        self._was_armed, self._announced, self._count = False, self._news(), 0
        self.marks, self._marked = Marks(core), ""
        core.events.tick.connect(self._on_tick)
        core.events.alarm.connect(self._disarm)
        core.checks["name"] = self._namesake
        if core.shares_position:
            core.checks["spot"] = self._shared_spot

    def on_order(self, text: str) -> None:
        """Take a message from `/fleet_orders`."""
        order = read_order(text)
        if self.arming.is_current(order) and not self.arming.armed:
            if order.do == "start":
                self.core.repair_methods(order)
            elif order.do == "mark":
                self._mark(order)
        ready = order.do == "start" and not self.core.problems()
        now = self.core.timing.steady()
        self.arming.obey(order, now, ready=ready)
        self._emit_armed()
        if order.do == "start" and self.arming.armed and self.arming.is_current(order):
            self.tasks.note_start(order)
        elif order.do in TASK_ORDERS and self.arming.armed:
            self.tasks.obey(order)
        elif order.do == "beat" and order.tag == self.arming.tag:
            self._operator_link.add(int(now / STATUS_PERIOD), now)
        self._announce()

    def on_status(self, text: str) -> None:
        """Take a message from `/fleet_status`, which may pass on a stop or show a namesake."""
        status = read_status(text)
        if status is None or status.robot not in self.core.fleet.robots:
            self.radio.screen.dropped["stranger" if status else "malformed"] += 1
        elif status.process != self._process:
            now = self.core.timing.steady()
            if status.robot == self.core.name:
                self._namesake_heard = now
            elif status.number:
                self._peer_links[status.robot].add(status.number, now, status.process)
            if status.armed:
                self.arming.hear_start(status.robot, status.ticket)
            self.arming.hear_stops(status.stops)
            self._announce()

    def _mark(self, order: Order) -> None:
        if self.marks.mark():
            self._marked = order.id
            self.arming.void_orders()

    def _on_tick(self, _: None) -> None:
        now, problems = self.core.timing.steady(), self.core.problems()
        for name in ("geofence", "name"):  # these do not pass by themselves
            if name in problems and self.arming.armed:
                self.arming.disarm(problems[name].partition(". ")[0])
        self.arming.check(now, problems)
        if self.arming.armed:
            causes: dict[Cause, bool] = {
                "low battery": self.gauge.is_low,
                "lost operator": self.arming.has_lost_operator(now),
            }
            self.tasks.heed([cause for cause, holds in causes.items() if holds])
        self._announce()
        if now - self._last_status >= STATUS_PERIOD:
            self._emit_status()

    def _disarm(self, reason: str) -> None:
        self.arming.disarm(reason)
        self._announce()

    def _announce(self) -> None:
        """Act on a change at once: brake first, and then tell the others."""
        self._emit_armed()
        if self._news() != self._announced:
            self._announced = self._news()
            self._emit_status()

    def _emit_armed(self) -> None:
        if self.arming.armed != self._was_armed:
            self._was_armed = self.arming.armed
            if self._was_armed:
                self.gauge.reset()
            self.core.events.armed.emit(self._was_armed)

    def _news(self) -> tuple[object, ...]:
        arming, tasks = self.arming, self.tasks
        last_stop = next(reversed(arming.stops), "")
        return arming.armed, last_stop, tasks.ticket, *tasks.taken, *tasks.refused

    def _emit_status(self) -> None:
        core, arming, state = self.core, self.arming, self.core.state
        now = self._last_status = core.timing.steady()
        self._count += 1
        task, report = self.tasks.task, self._findings.report
        if is_swept(core.orders, report):
            task = task.model_copy(update={"area": []})
        status = Status(
            robot=core.name,
            process=self._process,
            digest=self._digest,
            time=core.now,
            armed=arming.armed,
            ticket=arming.ticket,
            reason=arming.reason,
            stops=arming.stops,
            problems=core.problems(),
            position=(state.position[0].real, state.position[0].imag) if state else None,
            heading=state.yaw[0] if state else None,
            warnings=[*self.marks.warnings(), *filter(None, [self.gauge.warning(now)])],
            marked=self._marked,
            peers=int(self.radio.peers().active.sum()),
            dropped=self.radio.screen.dropped,
            number=self._count,
            task=task,
            task_ticket=self.tasks.ticket,
            task_age=now - self.tasks.since,
            taken=list(self.tasks.taken),
            refused=self.tasks.refused,
            search_state=self._findings.search_state(),
            estimate=self._findings.estimate(),
            find=self._findings.find(),
            battery=self.gauge.battery(now),
            links=self._links(now),
        )
        self.status.emit(status)

    def _links(self, now: float) -> Links:
        shares = [each.share(now) for each in self._peer_links.values()]
        known = [share for share in shares if share is not None]
        peers = round(sum(known) / len(known), 2) if known else None
        return Links(peers=peers, operator=self._operator_link.share(now))

    def _namesake(self) -> str | None:
        if self.core.timing.steady() - self._namesake_heard > _RECENT:
            return None
        return (
            f"two robots are named {self.core.name}. Give each its own name, "
            "and each swarm its own `namespace`."
        )

    def _shared_spot(self) -> str | None:
        core, inbox = self.core, self.radio.inbox
        if core.state is None:
            return None
        apart = abs(inbox.position - core.state.position)
        recent = core.now - inbox.pose_time < _RECENT
        claims = inbox.index[recent & on_one_spot(apart, core.platform.radius, inbox.radius)]
        if not len(claims):
            return None
        return (
            f"{core.fleet.names[claims[0]]} claims the same spot. Give each robot its `start`, "
            "or a pose in a shared frame."
        )
