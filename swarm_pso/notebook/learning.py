"""`parallel_env`, which imports PettingZoo only when it is called."""

from typing import TYPE_CHECKING

from swarm_pso.extras import naming_the_extra
from swarm_pso.loading.scenarios import ScenarioLike
from swarm_pso.scenario.yaml_input import Overrides

if TYPE_CHECKING:
    from swarm_pso.notebook.environment import SwarmEnv


def parallel_env(scenario: ScenarioLike, overrides: Overrides = ()) -> "SwarmEnv":
    """A PettingZoo parallel environment, whose actions take the place of the scenario's guidance.

    The motion law and the safety filter still follow. It needs the `learning` extra.
    """
    with naming_the_extra():
        from swarm_pso.notebook.environment import SwarmEnv

    return SwarmEnv(scenario, overrides)
