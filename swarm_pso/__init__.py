"""Source seeking, encircling and escort for robot swarms on ROS 2.

The names in `__all__` are the public Python API. They load on first use, so a node starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swarm_pso.analysis.metrics import metric, summarise
    from swarm_pso.control.guidance.base import Guidance
    from swarm_pso.control.guidance.policy import Policy
    from swarm_pso.control.motion.base import Motion
    from swarm_pso.errors import UserError
    from swarm_pso.loading.scenarios import load_scenario
    from swarm_pso.notebook.learning import parallel_env
    from swarm_pso.notebook.stepping import Simulation
    from swarm_pso.notebook.sweeps import run_sweep
    from swarm_pso.notebook.trials import simulate
    from swarm_pso.robot.standalone import Robot
    from swarm_pso.scenario.base import Model
    from swarm_pso.scenario.source import Source
    from swarm_pso.sim.signals.base import Signal
    from swarm_pso.types import Goal, Twist

__version__ = "0.2.0"
__all__ = [
    "Goal",
    "Guidance",
    "Model",
    "Motion",
    "Policy",
    "Robot",
    "Signal",
    "Simulation",
    "Source",
    "Twist",
    "UserError",
    "load_scenario",
    "metric",
    "parallel_env",
    "run_sweep",
    "simulate",
    "summarise",
]

_HOMES = {
    "Goal": "types",
    "Guidance": "control.guidance.base",
    "Model": "scenario.base",
    "Motion": "control.motion.base",
    "Policy": "control.guidance.policy",
    "Robot": "robot.standalone",
    "Signal": "sim.signals.base",
    "Simulation": "notebook.stepping",
    "Source": "scenario.source",
    "Twist": "types",
    "UserError": "errors",
    "load_scenario": "loading.scenarios",
    "metric": "analysis.metrics",
    "parallel_env": "notebook.learning",
    "run_sweep": "notebook.sweeps",
    "simulate": "notebook.trials",
    "summarise": "analysis.metrics",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'swarm_pso' has no attribute '{name}'")
    return getattr(importlib.import_module(f"swarm_pso.{_HOMES[name]}"), name)
