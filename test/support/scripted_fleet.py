"""Robots that only talk: they arm by the real rules, and circle."""

import math
import threading
import time
from contextlib import contextmanager

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String

from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.common import messages
from swarm_pso.robot.arming import Arming
from swarm_pso.types import Scan, State
from swarm_pso.wire import scan_preview
from swarm_pso.wire.address import ORDERS
from swarm_pso.wire.clouds import pack_report
from swarm_pso.wire.orders import STATUS, TASK_ORDERS, Battery, Status, Task, read_order
from swarm_pso.wire.poses import WORLD_FRAME, body_frame

STEP = 0.1  # seconds
SPEED = 1.0  # m/s
BEAMS = np.exp(1j * np.radians(np.arange(0.5, 360, 5)))


class ScriptedRobot:
    def __init__(self, fleet, name):
        self.name, self.digest = name, fleet.digest(name)
        self.arming, self.task, self.taken = Arming(fleet, name), Task(), []
        self.is_dead, self.number, self.changes = False, 0, {}

    def obey(self, order):
        if self.is_dead:
            return
        self.arming.obey(order, time.monotonic(), ready=True)
        is_for_me = self.arming.armed and self.name in order.tickets
        if is_for_me and order.do in ("start", *TASK_ORDERS) and order.id not in self.taken:
            self.taken = [*self.taken[-7:], order.id]

    def status(self):
        self.number += 1
        arming = self.arming
        return Status(
            robot=self.name, process="p", digest=self.digest, time=0, armed=arming.armed,
            ticket=arming.ticket, reason=arming.reason, stops=dict(arming.stops), problems={},
            position=None, peers=0, dropped={}, number=self.number, task=self.task,
            task_ticket="t", task_age=1e6, taken=self.taken, battery=Battery(charge=0.8),
        ).model_copy(update=self.changes)  # fmt: skip


class ScriptedFleet:
    """At the default rates: 5 poses, 2 statuses, 2 scan previews and a report in each second."""

    def __init__(self, node, file):
        self.fleet = fleet = load_fleet(file).fleet
        self.robots = {name: ScriptedRobot(fleet, name) for name in fleet.robots}
        self.orders, self.steps, self.speed_up, self.tag = [], 0, 1.0, float(fleet.tag)

        def publisher(kind, topic):
            return node.create_publisher(kind, topic, messages.best_effort(100)).publish

        self._pose = publisher(Odometry, fleet.shared("all_pos"))
        self._report = publisher(PointCloud2, fleet.shared("p_best"))
        self._status = publisher(String, fleet.shared(STATUS))
        self._scans = [
            publisher(PointCloud2, fleet.topic(n, scan_preview.TOPIC)) for n in self.robots
        ]
        self._poses = [messages.blank_odometry(WORLD_FRAME, body_frame(n)) for n in self.robots]
        self._head = messages.header(1.0, WORLD_FRAME)
        ring = Scan(0.0, np.full((1, len(BEAMS)), 4.0), BEAMS, 0j, 8.0)
        self._rings = [
            messages.cloud_message(scan_preview.pack([(ring, self._state(index))]), self._head)
            for index in range(len(self.robots))
        ]
        node.create_subscription(String, fleet.shared(ORDERS), self._on_order, messages.RELIABLE)

    def heard(self, do):
        """The orders of one kind, without their copies."""
        return list({order.id: order for _, order in self.orders if order.do == do}.values())

    def beats(self):
        return [at for at, order in self.orders if order.do == "beat"]

    @contextmanager
    def talking(self):
        ended = threading.Event()

        def talk():
            due = time.monotonic()
            while not ended.wait(max(due - time.monotonic(), 0)):
                due = max(due + STEP / self.speed_up, time.monotonic() - STEP)
                self._step()

        thread = threading.Thread(target=talk, daemon=True)
        thread.start()
        try:
            yield self
        finally:
            ended.set()
            thread.join()

    def _on_order(self, message):
        order = read_order(message.data)
        self.orders.append((time.monotonic(), order))
        for robot in self.robots.values():
            robot.obey(order)

    def _state(self, index):
        """On a circle of its own, whose centre wanders, so that it keeps meeting new ground."""
        now, radius = self.steps * STEP, 6.0 + index
        angle = SPEED * now / radius + 2.4 * index
        place = radius * np.exp(1j * angle) + 8 * math.sin(now / 300)
        return State(
            now, np.array([place]), np.array([angle + math.pi / 2]), np.ones(1), np.zeros(1)
        )

    def _step(self):
        self.steps += 1
        for index, robot in enumerate(self.robots.values()):
            turn = self.steps + index
            if robot.is_dead:
                continue
            if turn % 5 == 0:
                self._status(String(data=robot.status().model_dump_json()))
                self._scans[index](self._rings[index])
            if turn % 2 == 0:
                state = self._state(index)
                self._pose(messages.fill_odometry(self._poses[index], state))
            if turn % 10 == 0:
                place = state.position[0]
                report = {"at_x": place.real, "at_y": place.imag, "value": -abs(place - 20)}
                report |= {
                    "source_x": 20,
                    "source_y": index / 9,
                    "cov_xx": 2,
                    "cov_xy": 0,
                    "cov_yy": 1,
                }
                cloud = pack_report(report | {"fleet": self.tag}, index, shares_position=True)
                self._report(messages.cloud_message(cloud, self._head))
