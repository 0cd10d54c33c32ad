"""What is known about a run, besides its trials."""

from dataclasses import dataclass, field
from typing import Any

from swarm_pso.control.plugins import method_class
from swarm_pso.errors import UserError
from swarm_pso.scenario.model import Scenario
from swarm_pso.wire.run_info import versions


def shares_frame(scenario: Scenario) -> bool:
    """Whether the places in robots' reports are in the world frame."""
    try:
        return bool(method_class("guidance", scenario.controller.guidance).shares_position)
    except UserError:  # a bag from someone's own method
        return True


def methods_of(scenario: Scenario) -> dict[str, Any]:
    """What steers the robots, as `summary.json` gives it."""
    chosen = scenario.controller
    return {"guidance": chosen.guidance, "motion": chosen.motion, "safety": chosen.safety.enabled}


def methods_text(methods: dict[str, Any]) -> str:
    """The result of `methods_of`, in words."""
    safety = "on" if methods["safety"] else "off"
    return f"guidance {methods['guidance']}, motion {methods['motion']}, safety filter {safety}"


@dataclass
class Run:
    """A run's scenario and seed, and how far its record can be trusted."""

    scenario: Scenario
    seed: int | None
    versions: dict[str, str] = field(default_factory=versions)
    scenario_known: bool = True
    """False: `scenario` is a stand-in, of which only the name and the goal radius hold."""
    collisions_known: bool = True
    """False: nothing recorded says whether robots touched anything."""
    one_frame: bool = True
    """False: each robot's path is in its own frame."""
    cut_short: bool = False
    """The run may have gone on after the record ends."""
    notes: list[str] = field(default_factory=list)
    """What a reader must know to judge the figures."""
    recording: dict[str, Any] | None = None
    """What the bags show: topics, commands, closest approaches."""
    scan_points: list[complex] = field(default_factory=list)
    """What the lidars saw, for a map without known obstacles."""
    datum: tuple[float, float] | None = None
    """Latitude and longitude of the map's origin."""
    methods: dict[str, Any] | None = field(init=False)
    """What steered the robots; None where a bag does not say."""

    @property
    def is_real(self) -> bool:
        """No simulator vouches for it, so the signal is known only where it was measured."""
        return not self.collisions_known

    def __post_init__(self) -> None:
        self.methods = methods_of(self.scenario)
        self.notes = list(dict.fromkeys([*self.scenario.notes, *self.notes]))
        self.datum = self.datum or self.scenario.datum
