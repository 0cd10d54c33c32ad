"""The stage behind `pso_control`: guidance's goal and the motion law."""

import dataclasses
import math

from swarm_pso.control.agent import steps_per_request
from swarm_pso.control.errands import PERIOD, duty_of, is_errand
from swarm_pso.robot.core import Core
from swarm_pso.robot.radio import Radio
from swarm_pso.robot.rate import RateLimiter
from swarm_pso.types import Report, Surroundings
from swarm_pso.wire.trace import Call


class Steering:
    """Emits a `request` for each report, or more often if the motion law has its own period.

    On an errand, the period is the planner's.
    """

    def __init__(self, core: Core, radio: Radio) -> None:
        self.core, self.radio = core, radio
        controller, steps = core.scenario.controller, steps_per_request(core.scenario)
        self._once_a_report = steps == controller.steps_per_timestep
        self._period = steps * controller.step
        self._reset()
        core.events.reset.connect(self._reset)
        core.events.report.connect(self._on_report)
        core.events.surroundings.connect(self._on_surroundings)

    def _reset(self, _: None = None) -> None:
        self._rate, self._errand_rate = RateLimiter(self._period), RateLimiter(PERIOD)
        self._report: Report = {}
        self._report_time, self._report_is_new = -math.inf, False

    def _on_report(self, dated: tuple[Report, float]) -> None:
        self._report, self._report_time, self._report_is_new = dated[0], self.core.now, True

    def _on_surroundings(self, dated: tuple[Surroundings, float]) -> None:
        core, state, report = self.core, self.core.fresh_state(), self._report
        if state is None or core.now - self._report_time > self.radio.inbox.silence:
            return
        on_errand = is_errand(duty_of(core.orders, report))
        with_report = self._once_a_report and not on_errand
        rate = self._errand_rate if on_errand else self._rate
        if not (self._report_is_new if with_report else rate.due(core.now)):
            return
        self._report_is_new = False
        if with_report and "at_x" in report:
            # sgn(best - position) must be zero for a best that was found in this very timestep.
            state = dataclasses.replace(state, position=report["at_x"] + 1j * report["at_y"])
        call = Call("request", state, report=report, near=dated[0])
        core.call_method(self.radio.heard_by(call), self._done)

    def _done(self, call: Call) -> None:
        assert call.request is not None
        self.core.events.request.emit(call.request)
