"""What the stages of one robot share: its time, its pose, its agent and its checks."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from swarm_pso.control.plugins import Method, method_class
from swarm_pso.errors import UserError
from swarm_pso.geometry.poses import Pose
from swarm_pso.loading.fleets import Deployment
from swarm_pso.robot.events import Events
from swarm_pso.robot.history import History
from swarm_pso.robot.methods import Methods
from swarm_pso.robot.pose_sources import PoseSource
from swarm_pso.robot.timing import Timing
from swarm_pso.scenario.base import validate
from swarm_pso.scenario.yaml_input import set_key
from swarm_pso.types import State
from swarm_pso.wire.orders import Order, Task
from swarm_pso.wire.run_info import robot_agent
from swarm_pso.wire.trace import Call, as_orders

_OLDEST_STAMP = 2.0  # seconds


class Core:
    """The stages connect to `events`, and add to `checks`. Any of them may be absent."""

    def __init__(
        self, deployment: Deployment, name: str, timing: Timing, methods: Methods | None = None
    ) -> None:
        self.deployment, self.fleet, self.name = deployment, deployment.fleet, name
        self.member, self.scenario = self.fleet.robots[name], deployment.scenarios[name]
        self.platform, self.index = self.scenario.robots.platform, self.fleet.names.index(name)
        self.timing, self.events, self.methods = timing, Events(), methods or Methods()
        self.pose_source, self.history = PoseSource(self.fleet, name), History()
        self.state: State | None = None
        self.orders = as_orders(None) if deployment.real else {}
        """Its task, as the agent takes it."""
        self._last_repair: Order | None = None
        self.checks: dict[str, Callable[[], str | None]] = {
            "clock": timing.problem,
            "methods": self.methods.problem,
            "pose": lambda: self.pose_source.problem(self.now),
        }
        """Each returns why the robot must not move, or None."""
        self.renew_agent()
        self.shares_position = self.agent.guidance_class.shares_position
        timing.jumped.connect(self._on_time_jump)
        timing.tick.connect(self.events.tick.emit)
        self.events.armed.connect(self._on_armed)
        self.events.task.connect(self._on_task)
        self.methods.failed.connect(self.events.alarm.emit)

    @property
    def now(self) -> float:
        """The time of the input that is being handled."""
        return self.timing.now

    @property
    def method_classes(self) -> list[type[Method]]:
        """The guidance method and the motion law in use."""
        return [self.agent.guidance_class, method_class("motion", self.scenario.controller.motion)]

    def topic(self, name: str) -> str:
        """The full name of one of this robot's topics."""
        return self.fleet.topic(self.name, name)

    def problems(self) -> dict[str, str]:
        """What holds the robot still, by the name of the check."""
        return {name: problem for name, check in self.checks.items() if (problem := check())}

    def take_state(self, state: State | None) -> None:
        """Take what `pose_source` made of an input."""
        if state is not None:
            self.state = state
            self.history.add(self.pose_source.measured, state)
            self.events.state.emit(state)

    def fresh_state(self, measured: float | None = None) -> State | None:
        """The last state, or that of an earlier time, dated now. None if the pose is stale."""
        if self.state is None or self.pose_source.problem(self.now):
            return None
        state = self.state if measured is None else self.history.at(measured)
        return dataclasses.replace(state, time=self.now)

    def measured_at(self, stamp: float) -> float:
        """When a reading with this stamp was made: now, if it has none or another clock's."""
        return stamp if stamp and 0 <= self.now - stamp <= _OLDEST_STAMP else self.now

    def renew_agent(self) -> None:
        """Forget all that the methods and the safety filter have learnt."""
        self.agent = robot_agent(self.scenario, self.index, self.fleet.seed)
        self.methods.renew(self.scenario, self.index, self.fleet.seed)
        self.events.new_agent.emit(None)

    def move_origin(self, origin: Pose) -> None:
        """Say where the odometry reads zero. All that was learnt with the old origin is void."""
        self.pose_source.start = origin
        self._reset()
        self.events.origin.emit(origin)

    def repair_methods(self, start: Order) -> None:
        """Give methods that have failed or hung one more try, however often the order repeats."""
        if start != self._last_repair and self.methods.is_broken():
            self._last_repair = start
            self.renew_agent()

    def call_method(self, call: Call, use: Callable[[Call], None]) -> None:
        """Have `use` called with the answer, now or later, unless it comes too late to act on."""

        def done(answer: Call) -> None:
            age = self.now - answer.state.time
            if age <= self.member.timeouts.request:
                use(answer)
            else:
                self.events.warning.emit(
                    f"a {answer.stage} took {age:.2f} s, and is dropped. Make the method quicker, "
                    "or raise `timeouts.request`."
                )
            self.events.call.emit(answer)  # even if late: the method remembers it, so must a replay

        call.orders = self.orders
        self.methods.run(call, done)

    def change_settings(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Apply keys such as `dvc.peer_share` to the running methods, or raise `UserError`.

        Returns all their settings.
        """
        classes = self.method_classes
        data = {
            each.name: each.settings_in(self.scenario).model_dump(mode="json") for each in classes
        }
        for key, value in changes.items():
            set_key(data, key, value)
        for method in classes:
            validate(method.Settings, data[method.name], method.name)
        changed = self.scenario.model_copy(update={"methods": self.scenario.methods | data})
        for method in classes:
            if problem := method.scenario_problem(changed):
                raise UserError(problem)
        self.scenario = changed  # so that the next agent has them too
        self.methods.change_settings(changed, lambda: self.events.settings.emit(data))
        return data

    def _on_armed(self, armed: bool) -> None:
        # What it learnt while it could not move, or was carried about, would mislead it.
        if armed:
            self.renew_agent()

    def _on_task(self, task: Task | None) -> None:
        self.orders = as_orders(task)

    def _on_time_jump(self, jump: float) -> None:
        self.events.warning.emit(f"time jumped by {jump:+.3g} s: the robot starts afresh")
        self._reset()

    def _reset(self) -> None:
        self.state, self.history = None, History()
        self.pose_source.reset()
        self.events.reset.emit(None)
        self.renew_agent()
