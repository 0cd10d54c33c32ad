"""`/run_info`: all that is needed to repeat or replay a run."""

import json
import platform
from collections.abc import Sequence
from typing import Any

import numpy as np

from swarm_pso import __version__
from swarm_pso.control.agent import Agent
from swarm_pso.scenario.model import Scenario

BAG_FORMAT = 1
REHEARSAL = "rehearsal"
"""The topic on which a rehearsal gives its truth, as JSON."""


def versions() -> dict[str, str]:
    """Of all that bears on a result."""
    return {"swarm_pso": __version__, "python": platform.python_version(), "numpy": np.__version__}


def run_info(scenario: Scenario, *, seed: int, names: Sequence[str], **more: Any) -> str:
    """JSON. `more` holds `backend` for a simulation, or `robot` when one speaks for itself."""
    info = {"format": BAG_FORMAT, "versions": versions(), "seed": seed, "names": list(names)}
    more["datum"] = more.get("datum") or scenario.datum
    return json.dumps(info | more | {"scenario": scenario.model_dump(mode="json")})


def robot_agent(scenario: Scenario, index: int, seed: int) -> Agent:
    """The agent of one robot's nodes. Replay must make the same one."""
    return Agent(scenario, np.array([index]), (seed, index))
