"""Real robots' stages and their operators with no ROS, on the simulator's bodies."""

import heapq
import itertools
from functools import partial

import numpy as np
import yaml

from swarm_pso.fleet.dispatcher import Dispatcher
from swarm_pso.geometry.poses import Pose
from swarm_pso.geometry.sectors import centres
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.robot.core import Core
from swarm_pso.robot.driver import STILL, Driver
from swarm_pso.robot.perception import Perception
from swarm_pso.robot.radio import Radio
from swarm_pso.robot.reporter import Reporter
from swarm_pso.robot.steering import Steering
from swarm_pso.robot.supervisor import Supervisor
from swarm_pso.robot.timing import Timing
from swarm_pso.scenario.yaml_input import merged
from swarm_pso.sim.bodies import Bodies
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.sim.sensors import make_sensors
from swarm_pso.types import Scan, Twist
from swarm_pso.wire.orders import read_order, read_status
from swarm_pso.wire.peers import PoseMessage, ReportMessage

STEP = 0.1
NAMES = ("ada", "bob", "cy", "di", "ed", "flo")
FLEET = {
    "scenario": {"source": {"kind": "distance", "position": [12, 0]}},
    "defaults": {"platform": "summit_xl_steel", "limits": {"speed": 1.0, "turn_rate": 1.0}},
}


class Network:
    """Each copy of a message is lost, or late by up to `delay` seconds, or comes twice."""

    def __init__(self, seed=0, loss=0.0, delay=0.0, twice=0.0):
        self.rng, self.loss, self.delay, self.twice = (
            np.random.default_rng(seed),
            loss,
            delay,
            twice,
        )
        self.now, self._on_their_way, self._numbers = 0.0, [], itertools.count()

    def send(self, receive, message):
        for _ in range(1 + (self.rng.random() < self.twice)):
            if self.rng.random() >= self.loss:
                due = self.now + self.delay * self.rng.random()
                heapq.heappush(self._on_their_way, (due, next(self._numbers), receive, message))

    def deliver(self, now):
        self.now = now
        while self._on_their_way and self._on_their_way[0][0] <= now:
            _, _, receive, message = heapq.heappop(self._on_their_way)
            receive(message)


class Member:
    """One process of a robot. One that does not drive has only its supervisor, and a pose."""

    def __init__(self, deployment, name, clock, *, drives):
        self.timing, self.clock, self.twist = Timing(), clock, STILL.twist
        self.timing.set(clock)
        self.core = core = Core(deployment, name, self.timing)
        self.radio = Radio(core)
        if drives:
            Reporter(core, self.radio)
            self.perception = Perception(core, self.radio)
            Steering(core, self.radio)
            Driver(core)
        self.supervisor = Supervisor(core, self.radio)
        core.events.command.connect(lambda command: setattr(self, "twist", command.twist))

    @property
    def armed(self):
        return self.supervisor.arming.armed

    @property
    def task(self):
        return self.supervisor.tasks.task


class RealSwarm:
    """Robots at `places`, whose clocks differ by years. `track` holds their true positions."""

    def __init__(self, folder, places, network=None, *, drives=True, operators=1, **changes):
        self.names, self.drives = list(NAMES[: len(places)]), drives
        self.file = folder / "fleet.yaml"
        data = merged(FLEET | {"robots": dict.fromkeys(self.names)}, changes)
        self.file.write_text(yaml.safe_dump(data, sort_keys=False))
        self.deployment, self.network = load_fleet(self.file), network or Network()
        self.scenario = scenario = self.deployment.scenarios["ada"]
        start, rng = np.array(places, complex), self.network.rng
        yaws = rng.uniform(-np.pi, np.pi, len(start))
        self.bodies = Bodies(scenario, Obstacles(scenario.world), start, yaws)
        self.sensors = make_sensors(scenario, self.bodies.state, rng)
        self.now, self.steps, self.track, self.beating = 0.0, 0, [start], False
        self.operators = [Dispatcher(self.deployment) for _ in range(operators)]
        self.robots = {}
        for name in self.names:
            self.restart(name)

    def __getitem__(self, name):
        return self.robots[name]

    @property
    def places(self):
        return self.bodies.state.position

    def restart(self, name):
        clock = self.network.rng.uniform(1e3, 1e8)
        self.robots[name] = robot = Member(self.deployment, name, clock, drives=self.drives)
        robot.clock -= self.now
        core, tag = robot.core, self.deployment.fleet.tag
        robot.supervisor.status.connect(self._send_status)
        core.events.shared_state.connect(lambda at: self._tell(name, PoseMessage.of(name, at)))
        core.events.report.connect(
            lambda dated: self._tell(name, ReportMessage(core.index, dated[1], dated[0], tag))
        )

    def status(self, name):
        return self.operators[0].roster.latest(name)

    def give(self, do, *names, operator=0, **options):
        return self.operators[operator].give(do, names, self.now, **options)

    def order(self, do, *names, **options):
        """Returns the robots that did not confirm, and why."""
        delivery = self.give(do, *names, **options)
        self.run(60, until=lambda: not delivery.pending)
        return delivery.missing

    def start(self):
        assert not self.order("start")
        return self

    def run(self, seconds, until=lambda: False):
        """Returns whether it ended early."""
        for _ in range(round(seconds / STEP)):
            if until():
                return True
            self.step()
        return False

    def step(self):
        self.steps += 1
        self.now = self.steps * STEP
        for robot in self.robots.values():
            robot.timing.set(robot.clock + self.now)
        for operator in self.operators:
            for order in operator.due(self.now, beat=self.beating):
                self.send_order(order.model_dump_json(exclude_defaults=True))
        self.network.deliver(self.now)
        self._sense()
        for robot in self.robots.values():
            robot.timing.tick.emit(None)
        if self.drives:
            twists = [robot.twist for robot in self.robots.values()]
            parts = ([each.linear for each in twists], [each.angular for each in twists])
            self.bodies.advance(Twist(*map(np.concatenate, parts)))
            self.track.append(self.places)

    def send_order(self, text):
        for name in self.names:
            self.network.send(lambda text, name=name: self[name].supervisor.on_order(text), text)
        for operator in self.operators:
            self.network.send(operator.hear_order, read_order(text))

    def _sense(self):
        truth, lidar = self.bodies.state, self.scenario.robots.platform.lidar
        believed = self.sensors.believed(truth)
        if self.drives:
            source = np.full(len(self.names), complex(*self.scenario.source.position))
            reads = self.steps % self.scenario.controller.steps_per_timestep == 0
            reading = self.sensors.read(truth, source) if reads else {}
            ranges, beams = self.bodies.scan(), np.exp(1j * centres(lidar.beams))
        for row, robot in enumerate(self.robots.values()):
            core, now = robot.core, robot.core.now
            pose = Pose(complex(believed.position[row]), float(believed.yaw[row]))
            motion = complex(believed.velocity[row]), float(believed.yaw_rate[row])
            core.take_state(core.pose_source.odometry(now, pose, *motion, now))
            if self.drives and reading:
                core.events.reading.emit(({k: v[row : row + 1] for k, v in reading.items()}, now))
            if self.drives:
                robot.perception.add_scan(0, Scan(now, ranges[[row]], beams, 0j, lidar.range))

    def _send_status(self, status):
        text = status.model_dump_json()
        for name in self.names:
            self.network.send(lambda text, name=name: self[name].supervisor.on_status(text), text)
        for operator in self.operators:
            self.network.send(partial(self._hear_status, operator), text)

    def _hear_status(self, operator, text):
        operator.hear_status(read_status(text), self.now)

    def _tell(self, sender, message):
        for name in [each for each in self.names if each != sender]:
            self.network.send(partial(self._hear_peer, name), message)

    def _hear_peer(self, name, message):
        self[name].radio.receive(message, self[name].core.now)


def least_gap(swarm, since=0):
    """Metres between the two bodies that came nearest."""
    track = np.array(swarm.track[since:])
    first, second = np.triu_indices(track.shape[1], 1)
    return np.abs(track[:, first] - track[:, second]).min() - 2 * swarm.bodies.platform.radius
