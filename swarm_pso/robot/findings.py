"""What a robot's own reports say of the source, for its status."""

import math

import numpy as np

from swarm_pso.control.answer import SearchState, radius_95
from swarm_pso.robot.core import Core
from swarm_pso.types import Report
from swarm_pso.wire.orders import Estimate, Find


class Findings:
    """Times count from the robot's start."""

    def __init__(self, core: Core) -> None:
        self.core = core
        self._begin()
        core.events.new_agent.connect(self._begin)
        core.events.report.connect(self._on_report)

    def search_state(self) -> str | None:
        """None with a method that declares nothing."""
        state = self._field("search_state")
        return next((each.name.lower() for each in SearchState if each == state), None)

    def estimate(self) -> Estimate | None:
        """The robot's own."""
        x, y = self._field("source_x"), self._field("source_y")
        if not math.isfinite(x + y):
            return None
        covariance = (np.array(self._field(name)) for name in ("cov_xx", "cov_xy", "cov_yy"))
        radius = float(radius_95(*covariance))
        return Estimate(x=x, y=y, radius=radius if math.isfinite(radius) else None)

    def find(self) -> Find | None:
        """The swarm's, as this robot sees it."""
        if self._found_at is None:
            return None
        x, y, radius = self._found()
        time, age = self._found_at - self._began, self.core.now - self._found_at
        return Find(x=x, y=y, radius=radius, time=time, age=age)

    def _begin(self, _: None = None) -> None:
        self.report: Report = {}
        self._began = self.core.now
        self._found_at: float | None = None

    def _on_report(self, dated: tuple[Report, float]) -> None:
        self.report = dated[0]
        if not math.isfinite(sum(self._found())):
            self._found_at = None
        elif self._found_at is None:
            self._found_at = self.core.now

    def _found(self) -> list[float]:
        return [self._field(name) for name in ("found_x", "found_y", "found_radius")]

    def _field(self, name: str) -> float:
        return float(self.report[name][0]) if name in self.report else math.nan
