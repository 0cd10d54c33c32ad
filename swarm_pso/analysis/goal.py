"""What a swarm is after. For a field, that need not be the source's own place."""

from swarm_pso.scenario.field_sources import FieldSource
from swarm_pso.scenario.model import Scenario

SOURCE = "the source"
_SOURCES = {
    "acoustic": "the sound's source",
    "rf": "the transmitter",
    "plume": "the plume's source",
}


def goal_name(scenario: Scenario) -> str:
    """The goal, as it stands in a sentence."""
    source = scenario.source
    if not isinstance(source, FieldSource):
        return SOURCE
    if source.goal in ("contour", "minimum"):
        return f"the field's {source.goal}"
    return "the field's ridge" if source.shape == "line" else SOURCE


def find_name(scenario: Scenario) -> str:
    """What a find is of, as it stands in a sentence."""
    if scenario.source.kind == "field" and goal_name(scenario) == SOURCE:
        return "the field's maximum"
    return _SOURCES.get(scenario.source.kind, goal_name(scenario))


def who_must_converge(scenario: Scenario) -> str:
    """What `converged` is measured from."""
    count = scenario.counted.stop - scenario.counted.start
    robots = f"{count:,} robots" if count == scenario.robots.count else f"{count:,} healthy robots"
    if count == 1:
        return "the robot"
    on_contour = isinstance(scenario.source, FieldSource) and scenario.source.goal == "contour"
    return f"the farthest of {robots}" if on_contour else f"the centre of {robots}"
