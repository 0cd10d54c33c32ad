"""A fleet's simulated bases, in one process and in one world, on the real clock."""

import dataclasses
import time
from collections.abc import Callable, Mapping

import numpy as np
from rosgraph_msgs.msg import Clock

from swarm_pso.geometry.poses import Pose
from swarm_pso.nodes.common import messages, tf
from swarm_pso.nodes.common.runtime import Runtime
from swarm_pso.nodes.rehearsal.base import Base
from swarm_pso.nodes.rehearsal.battery import Battery
from swarm_pso.nodes.rehearsal.body import Body
from swarm_pso.nodes.rehearsal.commands import take_commands
from swarm_pso.nodes.rehearsal.hardware import Hardware, hardware_of
from swarm_pso.nodes.rehearsal.lidars import send_scans
from swarm_pso.nodes.rehearsal.poses import send_poses
from swarm_pso.nodes.rehearsal.scenery import Disc, Scenery
from swarm_pso.nodes.rehearsal.signals import Signals
from swarm_pso.nodes.rehearsal.site import Site
from swarm_pso.robot.frames import Frames
from swarm_pso.scenario.fleet import Fleet
from swarm_pso.sim.drift import drift_of
from swarm_pso.sim.movers import mover_paths
from swarm_pso.sim.sensors import make_sensors
from swarm_pso.types import State

STEP = 0.025  # seconds, and up to as much again while the executor waits
_LONGEST_STEP = 0.2  # seconds; on a machine that stalls for longer, the world stalls too
_LONGEST_BACKLOG = 2.0  # seconds of messages
_MESSAGE_RATE = 50  # Hz: more than one robot sends its base, two thrusts a command included
_FIRST_TIME = 1.0  # of a simulated clock, since ROS takes 0 for none


class Bases:
    """Those of `site.starts`. `hardware` replaces what the fleet file says of a robot."""

    def __init__(
        self,
        runtime: Runtime,
        fleet: Fleet,
        site: Site,
        hardware: Mapping[str, Hardware] | None = None,
    ) -> None:
        self.runtime, self.fleet, self.scenario = runtime, fleet, site.scenario
        self.scenery = Scenery(site.scenario.world)
        self.time = 0.0
        """Seconds that the world has lived."""
        self.started: float | None = None
        """When the source began to move."""
        self.on_step: Callable[[], None] = lambda: None
        self.by_name = {
            name: self._base(name, start, (hardware or {}).get(name))
            for name, start in site.starts.items()
        }
        self._mover_paths = mover_paths(self.scenario, self.scenery.obstacles, fleet.seed, 0)
        self._movers = [Disc(0j, radius) for radius in self.scenario.world.mover_radii]
        self.scenery.moving += self._movers
        self.sensors = make_sensors(self.scenario, self.state, np.random.default_rng(fleet.seed))
        self._signals = Signals(self.sensors, list(self.by_name.values()))
        self._clock = None
        if fleet.use_sim_time:
            self._clock = runtime.nodes[-1].create_publisher(Clock, "/clock", 10)
        self._stepped = time.monotonic()
        runtime.every(STEP, self.step)

    @property
    def state(self) -> State:
        """The truth."""
        bodies = [base.body for base in self.by_name.values()]
        rows = ((body.place, body.yaw, body.ground_velocity, body.yaw_rate) for body in bodies)
        return State(self.time, *map(np.array, zip(*rows, strict=True)))

    @property
    def source(self) -> complex:
        """Where it is. One that moves waits for `started`."""
        return complex(self.scenario.source.path(self.time - (self.started or self.time)))

    def step(self) -> None:
        """Move everything up to now, and let the sensors speak."""
        before, self._stepped = self._stepped, time.monotonic()
        seconds = min(self._stepped - before, _LONGEST_STEP)
        self.time += seconds
        now = _FIRST_TIME + self.time if self._clock else time.time()
        self._move_movers()
        for base in self.by_name.values():
            base.body.drift = drift_of(base.member.platform, self.scenario.world, self.time)
            base.move(self._stepped - seconds, self._stepped)
        truth = self.state
        if self._clock:
            self._clock.publish(Clock(clock=messages.stamp(now)))
        believed = self.sensors.believed(truth)
        self._signals.measure(truth, self.source)
        for row, base in enumerate(self.by_name.values()):
            base.believed = Pose(complex(believed.position[row]), float(believed.yaw[row]))
            base.speak(now)
        self._signals.stream(self.time)
        self.on_step()
        self._catch_up()

    def _catch_up(self) -> None:
        """After a slow step the next is due at once, and commands would queue up behind them."""
        late = min(time.monotonic() - self._stepped, _LONGEST_BACKLOG)
        if late > STEP / 2:
            for _ in range(round(late * _MESSAGE_RATE * len(self.by_name))):
                self.runtime.executor.spin_once(timeout_sec=0)

    def _base(self, name: str, start: Pose, hardware: Hardware | None) -> Base:
        fleet, member, robots = self.fleet, self.fleet.robots[name], self.scenario.robots
        if hardware is None:
            if Frames(fleet, name).is_required or member.tf.publish:
                tf.tf_class()  # fails here, once, if it is missing
            hardware = hardware_of(member, has_tf=tf.has_tf())
            hardware = dataclasses.replace(hardware, command_delay=robots.latency.command)
        platform = robots.model_copy(update={"platform": member.platform}).true_platform
        node = self.runtime.node(
            "base",
            namespace=fleet.shared(name),
            start_parameter_services=False,
            enable_rosout=False,
        )
        base = Base(node, fleet, name, hardware, Body(start, platform, self.scenery))
        send_poses(base)
        send_scans(base)
        take_commands(base)
        if member.battery:
            Battery(base, member.battery)
        return base

    def _move_movers(self) -> None:
        """They walk their paths for the scenario's `duration`, and then back again."""
        if not self._movers:
            return
        last = len(self._mover_paths) - 1
        along = last - abs(self.time / self.scenario.controller.step % (2 * last) - last)
        step = min(int(along), last - 1)
        here, there = self._mover_paths[step : step + 2]
        for mover, place in zip(self._movers, here + (there - here) * (along - step), strict=True):
            mover.place = complex(place)
