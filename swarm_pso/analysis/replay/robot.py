"""One robot's agent, given the recorded inputs, and its own new outputs in place of the old."""

import dataclasses
import math
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from swarm_pso.analysis.recording.run_infos import RunInfo
from swarm_pso.analysis.replay.changes import changed_scenario
from swarm_pso.analysis.replay.mail import with_todays_names
from swarm_pso.control.agent import Agent, steps_per_request
from swarm_pso.control.errands import PERIOD, Orders, duty_of, is_errand
from swarm_pso.errors import UserError
from swarm_pso.scenario.base import validate
from swarm_pso.scenario.yaml_input import apply_overrides
from swarm_pso.types import NOWHERE, Peers, Report, Request, State, Surroundings, Twist
from swarm_pso.wire.run_info import robot_agent
from swarm_pso.wire.trace import Call

_MEMORY = 8  # outputs kept until the next stage, which may be another process, has used them


class ReplayedRobot:
    """`info_of` gives the `/run_info` of an epoch: one life of the recorded agent."""

    def __init__(
        self, name: str, info_of: Callable[[float | None], RunInfo], overrides: Sequence[str]
    ) -> None:
        first = info_of(None)
        self.scenario = changed_scenario(first.scenario, overrides)
        self.index = first.names.index(name)
        self.best = NOWHERE
        self.lost_calls = 0
        """Those that the trace lacks, of agents that ran in a trial."""
        old, new = first.scenario.controller, self.scenario.controller
        self._reads_old_reports = old.guidance == new.guidance
        self._takes_old_requests = self._reads_old_reports and old.motion == new.motion
        self._idle: dict[float, bool] = {}
        """By each epoch that was first seen between trials: whether it lacks calls."""
        self._as_recorded = False
        self._begun: set[str] = set()  # stages
        self._info_of, self._overrides = info_of, overrides
        self._keeps_rhythm = steps_per_request(self.scenario) == steps_per_request(first.scenario)
        self._request_period = steps_per_request(self.scenario) * self.scenario.controller.step
        self._agents: dict[float, Agent] = {}  # by epoch
        self._calls: dict[
            tuple[float, str], float
        ] = {}  # the last one's number, by epoch and stage
        self._early_settings: dict[str, Any] = {}
        self._reports: deque[tuple[bytes, Report]] = deque(maxlen=_MEMORY)  # recorded, replayed
        self._requests: deque[tuple[bytes, Request]] = deque(maxlen=_MEMORY)
        self._peers: Peers | None = None
        self._orders: Orders = {}
        self._requested_at = -math.inf

    def begin(self, stage: str, epoch: float, number: float | None, *, in_trial: bool) -> bool:
        """Get ready for a call. False for one that has been replayed, from another bag.

        Robots talk while they wait for a start, and a trial begins with what they said last. If
        the recording began after the nodes, that cannot be worked out again, so it stays as it is.
        """
        if epoch not in self._agents and not in_trial:
            self._idle[epoch] = False
        if number is not None:
            last = self._calls.get((epoch, stage), -1)
            if number <= last:
                return False
            if epoch in self._idle:
                self._idle[epoch] |= number > last + 1
            else:
                self.lost_calls += int(number - last - 1)
            self._calls[epoch, stage] = number
        if epoch not in self._agents:
            info = self._info_of(epoch)
            agent = robot_agent(
                changed_scenario(info.scenario, self._overrides), self.index, info.seed
            )
            self._agents = dict([*self._agents.items(), (epoch, agent)][-_MEMORY:])
            self._requested_at = -math.inf
            self._apply(self._early_settings, agent)
            self._early_settings = {}
        self._begun.add(stage)
        self._agent, self._as_recorded = self._agents[epoch], self._idle.get(epoch, False)
        return True

    def change_settings(self, methods: dict[str, Any]) -> None:
        """A change that was made while the robot ran. `--set` still overrides it."""
        changes = [each for each in self._overrides if each.startswith("methods.")]
        apply_overrides({"methods": methods}, changes)
        self._early_settings = {} if self._agents else methods
        for agent in self._agents.values():
            self._apply(methods, agent)

    @staticmethod
    def _apply(methods: dict[str, Any], agent: Agent) -> None:
        for method in (agent.reporter, agent.goal_setter, agent.motion):
            if method.name in methods:
                method.settings = validate(method.Settings, methods[method.name], "settings")

    def report(self, call: Call, peers: Peers) -> Report:
        """Run guidance on the recorded reading, and note which recorded report this replaces."""
        try:
            if self._as_recorded and self._reads_old_reports:
                report = with_todays_names(call.report)
            else:
                report = self._agent.report(call.state, call.reading, peers, call.orders)
        except KeyError as error:
            raise UserError(
                f"guidance {self.scenario.controller.guidance} needs {error} in each reading, and "
                "the recording has none. Choose a guidance for the sensor that was recorded."
            ) from None
        self._reports.append((_fingerprint(call.report), report))
        return report

    def request(self, call: Call, peers: Peers) -> None:
        """Run the motion law, unless it has another period: then `command` runs it when due."""
        self._peers, self._orders = peers, call.orders
        if not (self._keeps_rhythm and call.near) or call.request is None:
            return
        if self._as_recorded and self._takes_old_requests:
            self._requests.append((_fingerprint(call.request), call.request))
            self.best = NOWHERE if call.global_best is None else complex(call.global_best[0])
        elif own := self._replayed("report", call.report):
            own = with_todays_names(own)
            self._request(call.state, call.near, own, peers, _fingerprint(call.request))

    def command(self, call: Call) -> Twist | None:
        """None while there is no request for it."""
        if call.near is None or call.request is None:
            raise ValueError("a command's trace is incomplete")
        waited = call.state.time - self._requested_at + self.scenario.controller.step / 2
        if not self._keeps_rhythm and self._reports and self._peers:
            own = self._reports[-1][1]
            on_errand = is_errand(duty_of(self._orders, own))
            if waited >= (PERIOD if on_errand else self._request_period):
                self._request(call.state, call.near, own, self._peers, b"")
        request = self._replayed("request", call.request)
        if request is None:
            return None
        return self._agent.command(call.state, request, call.near, after_hold=call.after_hold)

    def _request(
        self, state: State, near: Surroundings, own: Report, peers: Peers, old: bytes
    ) -> None:
        request, goal = self._agent.request(state, near, own, peers, self._orders)
        self._requests.append((old, request))
        self._requested_at, self.best = state.time, complex(goal.global_best[0])

    def _replayed(self, stage: str, recorded: Report | Request) -> Any:
        """The new output that stands for a recorded one. Failing that: itself, or the latest.

        None if the stage has made nothing of its calls: the recorded output would hide that.
        """
        outputs = self._reports if stage == "report" else self._requests
        is_usable = self._reads_old_reports if stage == "report" else self._takes_old_requests
        wanted = _fingerprint(recorded)
        for old, new in reversed(outputs):
            if old == wanted:
                return new
        if outputs:
            return recorded if is_usable and not self._overrides else outputs[-1][1]
        return recorded if is_usable and stage not in self._begun else None


def _fingerprint(value: Report | Request) -> bytes:
    if isinstance(value, dict):
        return b"".join(value[name].tobytes() for name in sorted(value))
    parts = dataclasses.astuple(value) if isinstance(value, Twist) else (value,)
    return b"".join(np.asarray(part).tobytes() for part in parts)
