"""The batch simulator as a PettingZoo parallel environment, with a step for each timestep."""

import secrets
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from gymnasium import spaces
from pettingzoo import ParallelEnv

from swarm_pso.control.guidance.policy import SHAPES, Observation, Policy, as_action
from swarm_pso.errors import UserError
from swarm_pso.loading.scenarios import ScenarioLike, load_scenario
from swarm_pso.notebook.arguments import check_choice, whole_number
from swarm_pso.notebook.trials import SimulatedTrial
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.yaml_input import Overrides, assignments
from swarm_pso.sim.batch import Batch, split_trials
from swarm_pso.types import Floats

COLLISION_COST = 10.0
"""In metres of progress: a few seconds at top speed, so that a last dash does not pay."""

Infos = dict[str, dict[str, Any]]


class _Learner(Policy):
    """Does what the environment was last told. Its name keeps it out of `swarm-pso list`."""

    name = "_policy"
    action: Floats | None = None

    def act(self, observation: Observation) -> Floats:
        if self.action is None:
            raise UserError(
                "only `parallel_env` gives this scenario's robots their actions. To run a "
                "trained policy, write a subclass of Policy, and name it as the guidance."
            )
        return self.action


class SwarmEnv(ParallelEnv):
    """Each robot is an agent. docs/learning.md gives the observations, actions and rewards."""

    metadata = {"name": "swarm_pso_v0", "render_modes": []}  # noqa: RUF012
    render_mode = None

    def __init__(self, scenario: ScenarioLike, overrides: Overrides = ()) -> None:
        if isinstance(scenario, Scenario):
            scenario = load_scenario(scenario, overrides).model_dump(mode="json")
        changes = dict(assignments(overrides))
        if changes.get("controller.guidance"):
            raise UserError("the actions take the place of controller.guidance. Leave it out.")
        self.scenario = load_scenario(scenario, changes | {"controller.guidance": _Learner.name})
        split_trials(self.scenario, 1)
        self.possible_agents = self.scenario.robots.names
        self.agents: list[str] = []
        # A space for each robot, as each has its own seed for `sample`.
        self.observation_spaces = {name: _observation_space() for name in self.possible_agents}
        self.action_spaces = {
            name: spaces.Box(-1, 1, (2,), np.float32) for name in self.possible_agents
        }
        self._rows = {name: row for row, name in enumerate(self.possible_agents)}
        self._seed, self._episodes = secrets.randbits(32), 0
        self._running: Batch | None = None

    def observation_space(self, agent: str) -> spaces.Space:
        """Named arrays of what the robot senses and has heard."""
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space:
        """Forward and left, as fractions of the top speed."""
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Observation], Infos]:
        """Start trial 0 of `seed`; without one, the next trial. There are no `options`."""
        if seed is not None:
            self._seed, self._episodes = whole_number("seed", seed), 0
        self._running = Batch(self.scenario, self._seed, range(self._episodes, self._episodes + 1))
        self._episodes += 1
        self.agents = list(self.possible_agents)
        self._sensed = self._batch.sense()
        return self._observations(), self._infos()

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        """Run one timestep. Returns observations, rewards, terminations, truncations and infos."""
        batch, scenario = self._batch, self.scenario
        if not self.agents:
            raise UserError("the episode is over. Call `reset`.")
        self._learner.action = self._stacked(actions)
        before = self._distances()
        for _ in range(scenario.controller.steps_per_timestep):
            if batch.running[0]:
                batch.act(self._sensed)
                self._sensed = batch.sense()
        collided, faults = batch.bodies.collided, scenario.faults
        reward = before - self._distances() - COLLISION_COST * collided
        killed = (batch.index >= scenario.counted.stop) & (self._time >= faults.kill_time)
        out_of_time = batch.steps >= scenario.steps
        ended = collided | killed | (not batch.running[0] and not out_of_time)
        rows = {name: self._rows[name] for name in self.agents}
        result = (
            self._observations(),
            {name: float(reward[row]) for name, row in rows.items()},
            {name: bool(ended[row]) for name, row in rows.items()},
            {name: out_of_time and not ended[row] for name, row in rows.items()},
            self._infos(),
        )
        self.agents = [name for name, row in rows.items() if not (ended[row] or out_of_time)]
        return result

    def trial(self) -> SimulatedTrial:
        """The episode's record so far, with the true poses."""
        return SimulatedTrial(**vars(self._batch.trials()[0]), scenario=self.scenario)

    @property
    def _batch(self) -> Batch:
        if self._running is None:
            raise UserError("no episode has begun. Call `reset` first.")
        return self._running

    @property
    def _learner(self) -> _Learner:
        return cast(_Learner, self._batch.agent.goal_setter)

    @property
    def _time(self) -> float:
        return self._batch.bodies.state.time

    def _stacked(self, actions: Mapping[str, Any]) -> Floats:
        """A robot whose episode has ended asks for nothing."""
        if not isinstance(actions, Mapping):
            raise UserError("give the actions as a dict, with one for each name in `agents`.")
        for name in actions:
            check_choice("robot", name, self._rows)
        stacked = np.zeros((len(self._rows), 2))
        for name in self.agents:
            if name not in actions:
                raise UserError(f"{name} has no action. Give one for each name in `agents`.")
            stacked[self._rows[name]] = as_action(actions[name], (2,), f"{name}'s action")
        return stacked

    def _observations(self) -> dict[str, Observation]:
        state, near, own, peers = self._sensed
        self._learner.take_surroundings(near)
        parts = self._learner.observe(state, own, peers)
        return {
            name: {key: part[self._rows[name]] for key, part in parts.items()}
            for name in self.agents
        }

    def _infos(self) -> Infos:
        distance, collided = self._distances(), self._batch.bodies.collided
        return {
            name: {"distance": float(distance[row]), "collided": bool(collided[row])}
            for name, row in self._rows.items()
            if name in self.agents
        }

    def _distances(self) -> Floats:
        """Each robot's true distance from the goal, or from the ring of a standoff."""
        batch = self._batch
        position = batch.bodies.state.position[None]
        goal = batch.sensors.signal.nearest_goal(position, batch.source[:, None])
        return np.abs(np.abs(position - goal)[0] - self.scenario.controller.standoff)


def _observation_space() -> spaces.Dict:
    return spaces.Dict(
        {name: spaces.Box(-np.inf, np.inf, shape, np.float32) for name, shape in SHAPES.items()}
    )
