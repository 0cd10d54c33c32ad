"""Calls of a robot's guidance and motion methods, which may be a user's own code."""

from collections.abc import Callable

from swarm_pso.control.agent import Agent
from swarm_pso.robot.events import Event
from swarm_pso.scenario.model import Scenario
from swarm_pso.wire.run_info import robot_agent
from swarm_pso.wire.trace import Call


class Methods:
    """Runs each call at once, in this process. A real robot has `WorkerMethods` instead."""

    def __init__(self) -> None:
        self.failed: Event[str] = Event()
        """Why no call will be answered until `renew`. Here a method's error reaches the caller."""
        self._agent: Agent | None = None

    def renew(self, scenario: Scenario, index: int, seed: int) -> None:
        """Start again with methods that remember nothing."""
        self._agent = robot_agent(scenario, index, seed)

    def change_settings(self, scenario: Scenario, done: Callable[[], None]) -> None:
        """Give the running methods this scenario's settings. `done` comes between two calls."""
        agent = self._agent
        assert agent is not None
        for method in (agent.reporter, agent.goal_setter, agent.motion):
            method.settings = method.settings_in(scenario)
        _ = agent.errands  # built now, so that the first order is not late
        done()

    def run(self, call: Call, done: Callable[[Call], None]) -> None:
        """Fill in the outputs of a `report` or a `request`, and pass the call to `done`."""
        agent = self._agent
        assert agent is not None and call.peers is not None
        if call.stage == "report":
            call.report = agent.report(call.state, call.reading, call.peers, call.orders)
        else:
            assert call.near is not None
            call.request, goal = agent.request(
                call.state, call.near, call.report, call.peers, call.orders
            )
            call.global_best = goal.global_best
        done(call)

    def problem(self) -> str | None:
        """Why the methods do not answer, with the remedy."""
        return None

    def is_broken(self) -> bool:
        """Whether they have failed or hung, so that only `renew` helps."""
        return False
