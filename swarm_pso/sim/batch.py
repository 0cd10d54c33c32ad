"""Many trials of one scenario, stepped together."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from swarm_pso.control.agent import Agent, steps_per_request
from swarm_pso.control.safety.geofence import Geofence
from swarm_pso.control.walls import FIELDS
from swarm_pso.errors import UserError
from swarm_pso.robot.history import History
from swarm_pso.robot.virtual_scan import VirtualScan
from swarm_pso.scenario.fleet import LidarInput
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.arrival import StopRule
from swarm_pso.sim.bodies import Bodies
from swarm_pso.sim.latency import Late, reads_at, steps_late
from swarm_pso.sim.lidar import SimulatedLidar
from swarm_pso.sim.movers import mover_paths
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.sim.radio import Radio
from swarm_pso.sim.sensors import make_sensors
from swarm_pso.sim.start import source_path, source_turn, start_poses
from swarm_pso.sim.trial import Trial
from swarm_pso.types import (
    Floats,
    Peers,
    Reading,
    Report,
    Request,
    Scan,
    State,
    Surroundings,
    Twist,
)
from swarm_pso.wire.inputs.laser_scan import read_scan

MAX_TRIALS = 100_000
MAX_ROBOT_STEPS = 20_000_000
"""In one batch, and so in one trial. Each takes 24 bytes of record."""
_BATCH_ROBOTS = 600  # more gain nothing, and a batch waits for its slowest trial
_APPROACH = 0.8  # of a trial's time, roughly, goes to reaching the goal, and the rest to settling


class Sensed(NamedTuple):
    """All that the robots know at one step."""

    state: State
    near: Surroundings
    own: Report
    peers: Peers


class Batch:
    """Some trials of a scenario. Call `step` until `running` is all false."""

    def __init__(self, scenario: Scenario, seed: int, numbers: range) -> None:
        self.scenario, self.numbers = scenario, numbers
        self.shape = (len(numbers), scenario.robots.count)
        obstacles = Obstacles(scenario.world)
        starts = [start_poses(scenario, obstacles, seed, number) for number in numbers]
        position, yaw = (np.concatenate(part) for part in zip(*starts, strict=True))
        self.turn = np.array([source_turn(scenario, seed, number) for number in numbers])
        key = (seed, numbers.start)
        self.index = np.arange(len(position)) % scenario.robots.count
        self.bodies = Bodies(scenario, obstacles, position, yaw)
        self.sensors = make_sensors(scenario, self.bodies.state, np.random.default_rng([*key, 103]))
        self.radio = Radio(scenario, position, np.random.default_rng([*key, 104]))
        self.agent = Agent(scenario, self.index, key)
        self.steps = 0
        self._lidar = SimulatedLidar(scenario, np.random.default_rng([*key, 106]))
        self._mount = LidarInput(mount=scenario.robots.platform.lidar.mount)
        self._virtual = None if scenario.robots.platform.lidar.enabled else VirtualScan(scenario)
        self._movers = np.array([mover_paths(scenario, obstacles, seed, each) for each in numbers])
        self._fence = Geofence(scenario.controller.safety)
        still = Twist(np.zeros(len(position), complex), np.zeros(len(position)))
        self._late_pose: Late[State] = Late(steps_late(scenario, "pose"))
        self._late_scan: Late[Scan] = Late(steps_late(scenario, "scan"))
        self._late_command = Late(steps_late(scenario, "command"), still)
        self._reading: Reading = {}
        self._acting, self._read_at = still, 0.0
        self._history = History(
            2 * scenario.controller.steps_per_timestep + steps_late(scenario, "reading") + 2
        )
        self._seen: tuple[State, Surroundings] | None = None
        self.running = np.ones(len(numbers), bool)
        self._stop_rule = StopRule(self.sensors.signal, len(numbers))
        self._request_steps = steps_per_request(scenario)
        self._last_step = np.zeros(len(numbers), int)
        self._collision_time = np.full(len(position), np.nan)
        self._poses = [(position, yaw)]
        self._reports: list[Report] = []
        self._report: Report = {}
        self._request: Request = np.zeros(len(position), complex)
        self.source = source_path(scenario, 0.0, self.turn)
        self._first_distance = self._swarm_distance()
        self._check_ends()

    def step(self) -> None:
        """One control step: sense, talk, decide, move."""
        self.act(self.sense())

    def sense(self) -> Sensed:
        """The first half of a step: measure, and send and receive."""
        scenario, agent, radio, truth = self.scenario, self.agent, self.radio, self.bodies.state
        measured = self._late_pose(self.sensors.believed(truth))
        state = dataclasses.replace(measured, time=truth.time)
        if agent.guidance_class.shares_position and self.steps % scenario.steps_per_pose == 0:
            radio.send_pose(state, truth)
        phase = self.steps % scenario.controller.steps_per_timestep
        self._history.add(measured.time, measured)
        source = self.source.repeat(self.shape[1])
        self.sensors.signal.follow(truth, source, self._acting)
        if reads_at(scenario, self.steps):
            self._reading, self._read_at = self.sensors.read(truth, source), truth.time
        if phase == 0:
            reading = self._reading | (agent.walls(*self._seen) if self._seen else {})
            then = dataclasses.replace(self._history.at(self._read_at), time=truth.time)
            reading = self._history.with_poses(reading)
            self._report = agent.report(then, reading, radio.peers(truth.time))
            radio.send_report(self._report, truth)
        peers = radio.peers(truth.time)
        scans = self._virtual.sectors(state, peers) if self._virtual else self._scans()
        near = agent.surroundings(state, scans, peers, truth.time - measured.time)
        self._seen = state, near
        return Sensed(state, near, self._report, peers)

    def act(self, sensed: Sensed) -> None:
        """The second half: decide, and move."""
        agent, (state, near, own, peers) = self.agent, sensed
        phase = self.steps % self.scenario.controller.steps_per_timestep
        if phase % self._request_steps == 0:
            self._request, goal = agent.request(state, near, own, peers)
            if phase == 0:
                best = goal.global_best
                kept = own | {"goal_x": best.real, "goal_y": best.imag}
                self._reports.append(
                    {name: kept[name].copy() for name in kept if name not in FIELDS}
                )
        command = agent.command(state, self._request, near)
        free = self._fence.holds(state.position)
        if self._virtual:
            free = free & ~self._virtual.is_cut_off(self.index, peers)
        self._move(self._late_command(Twist(command.linear * free, command.angular * free)))

    def fraction_done(self) -> float:
        """An estimate. It follows the slowest trial, as all are stepped until that has ended."""
        elapsed, closed = self.steps / self.scenario.steps, 0.0
        if not self.running.any():
            return 1.0
        if self.scenario.stop_rule != "never":
            with np.errstate(invalid="ignore", divide="ignore"):
                left = np.nan_to_num(self._swarm_distance() / self._first_distance, nan=1)
            closed = _APPROACH * (1 - min(float(left[self.running].max()), 1))
        return elapsed + (1 - elapsed) * closed

    def trials(self) -> list[Trial]:
        """The records, each cut at the step where its trial ended."""
        scenario, controller = self.scenario, self.scenario.controller
        position, yaw = (
            np.reshape(part, (-1, *self.shape)) for part in zip(*self._poses, strict=True)
        )
        reports = {
            name: np.reshape([report[name] for report in self._reports], (-1, *self.shape))
            for name in (self._reports[0] if self._reports else ())
        }
        records = []
        for row, (number, last) in enumerate(zip(self.numbers, self._last_step, strict=True)):
            time = np.arange(last + 1) * controller.step
            report_time = time[: last : controller.steps_per_timestep]
            collided = self._collision_time.reshape(self.shape)[row]
            records.append(
                Trial(
                    number=number,
                    names=scenario.robots.names,
                    time=time,
                    position=position[: last + 1, row].copy(),
                    yaw=yaw[: last + 1, row].copy(),
                    source=source_path(scenario, time, self.turn[row]),
                    collision_time=np.where(collided <= time[-1], collided, np.nan),
                    report_time=report_time,
                    reports={k: v[: len(report_time), row].copy() for k, v in reports.items()},
                    movers=self._movers[row, : last + 1].copy() if self._movers.size else None,
                )
            )
        return records

    def _swarm_distance(self) -> Floats:
        """How far each swarm's centre is from its goal."""
        swarms = self.bodies.state.position.reshape(self.shape)[:, self.scenario.counted]
        return self.sensors.signal.distance_to_goal(swarms, self.source)

    def _scans(self) -> list[Scan] | Surroundings:
        """Beam by beam, unless nothing could tell that from the quicker way."""
        scenario, bodies = self.scenario, self.bodies
        platform, truth = scenario.robots.platform, bodies.state
        latency = scenario.robots.latency
        if platform.lidar.is_perfect and not (self._movers.size or latency.scan or latency.pose):
            return bodies.sectors()
        movers = self._movers[:, self.steps].repeat(self.shape[1], axis=0)
        raw = self._lidar.measure(bodies.scan(), truth, movers)
        return [self._late_scan(read_scan(raw, truth.time, self._mount, platform))]

    def _move(self, command: Twist) -> None:
        faults, bodies = self.scenario.faults, self.bodies
        if faults.killed and bodies.state.time >= faults.kill_time:
            alive = self.index < self.shape[1] - faults.killed
            command = Twist(command.linear * alive, command.angular * alive)
        bodies.advance(command)
        self._acting = command
        self.steps += 1
        truth = bodies.state
        self._poses.append((truth.position, truth.yaw))
        self._collision_time[bodies.collided & np.isnan(self._collision_time)] = truth.time
        self.source = source_path(self.scenario, truth.time, self.turn)
        self._last_step[self.running] = self.steps
        self._check_ends()

    def _check_ends(self) -> None:
        truth, collided = self.bodies.state, self.bodies.collided.reshape(self.shape)
        position = truth.position.reshape(self.shape)
        if "search_state" in self._report:
            self._stop_rule.hear(self._report["search_state"])
        self.running &= ~self._stop_rule.ended(truth.time, position, self.source, collided)
        if "done" in self._report:
            self.running &= ~(self._report["done"].reshape(self.shape) == 1).all(axis=1)
        if self.steps >= self.scenario.steps:
            self.running[:] = False


def split_trials(scenario: Scenario, trials: int) -> list[range]:
    """The batches of a study. They follow from the scenario alone, never from the workers."""
    if not 1 <= trials <= MAX_TRIALS:
        raise UserError(f"the number of trials must be from 1 to {MAX_TRIALS:,}, not {trials}.")
    robot_steps = scenario.steps * (scenario.robots.count + len(scenario.world.mover_radii))
    if robot_steps > MAX_ROBOT_STEPS:
        raise UserError(
            f"one trial has {robot_steps:,} robot-steps, over the limit of {MAX_ROBOT_STEPS:,}. "
            "Lower duration, robots.count or the number of movers."
        )
    size = max(1, min(_BATCH_ROBOTS // scenario.robots.count, MAX_ROBOT_STEPS // robot_steps))
    return [range(first, min(first + size, trials)) for first in range(0, trials, size)]


def check_runnable(scenario: Scenario, seed: int) -> None:
    """Raise the errors that only show when a trial is set up, such as robots that do not fit."""
    split_trials(scenario, 1)
    Batch(scenario, seed, range(1))


def run_batch(
    scenario: Scenario, seed: int, numbers: range, progress: Callable[[float], None] | None = None
) -> list[Trial]:
    """Run one batch to its end. `progress` hears how many trials' worth of work is done."""
    batch, done = Batch(scenario, seed, numbers), 0.0
    while batch.running.any():
        batch.step()
        if progress and batch.steps % 20 == 0:
            done = max(done, batch.fraction_done())
            progress(numbers.start + done * len(numbers))
    if progress:
        progress(numbers.stop)
    return batch.trials()


def simulate(
    scenario: Scenario,
    *,
    trials: int = 1,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Trial]:
    """Run trials without ROS, and yield their records in order, a batch at a time."""
    for numbers in split_trials(scenario, trials):
        yield from run_batch(scenario, seed, numbers, progress)
