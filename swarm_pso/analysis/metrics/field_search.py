"""The metrics of Zou et al. (section III-A) and of Metzger (sections 4.1 and 4.2).

Zou et al.'s total distance is every trial's `distance_travelled`. Metzger's metrics use the
noiseless field at the robots' true places.
"""

import numpy as np

from swarm_pso.analysis.metrics import metric
from swarm_pso.control.guidance.behaviours import Behaviours
from swarm_pso.control.guidance.waypoint_pso import STAGES
from swarm_pso.errors import UserError
from swarm_pso.scenario.field_sources import LANDSCAPES
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.signals.base import make_signal
from swarm_pso.sim.signals.field import FieldSignal
from swarm_pso.sim.signals.field_contour import Contour
from swarm_pso.sim.signals.field_shapes import width
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Bools, Floats, Points

LABELS = {
    "best_value": "Best reading",
    "iterations": "Iterations",
    "rise_time": "Rise time (s)",
    "steady_state_error": "Steady-state error",
    "distance_to_summit": "Final distance to the summit above the swarm (m)",
    "time_to_contour": "Time to the contour (s)",
    "share_on_contour": "Fraction of time on the contour",
    "distance_along_contour": "Distance along the contour (m)",
    "laps_of_contour": "Distance along the contour (laps)",
}

_RISE = 0.9
_STEADY_FRACTION = 0.1  # the last part of a run counts as its steady state


@metric(**LABELS)
def measure(scenario: Scenario, trial: Trial) -> dict[str, float | None]:
    """The figures by which the scenario's guidance method is judged in those papers."""
    figures: dict[str, float | None] = {}
    guidance = scenario.controller.guidance
    seeks_peak = guidance in ("gradient", "pso", "survey", "waypoint_pso")
    if seeks_peak and scenario.source.kind in ("rf", "field"):
        name = "best_value" if guidance == "waypoint_pso" else "value"
        figures["best_value"] = _highest(scenario, trial, name)
    if guidance == "waypoint_pso":
        figures["iterations"] = _highest(scenario, trial, "progress") // STAGES
    on_test_field = getattr(scenario.source, "shape", None) in LANDSCAPES
    if guidance == "behaviours" or (guidance == "survey" and on_test_field):
        figures |= _navigation(scenario, trial)
    return figures


def _highest(scenario: Scenario, trial: Trial, name: str) -> float:
    values = trial.reports.get(name, np.zeros((0, 0)))[:, scenario.counted]
    return float(np.fmax.reduce(values, axis=None, initial=np.nan))


def _navigation(scenario: Scenario, trial: Trial) -> dict[str, float | None]:
    try:
        signal = make_signal(scenario)
    except UserError:  # a bag from a machine that had the field's file
        return {}
    offset = trial.position[:, scenario.counted] - trial.source[:, None]
    known = np.isfinite(offset).all(axis=1)
    if not known.any():
        return {}
    time, offset, origin = trial.time[known], offset[known], np.zeros(1, complex)
    values = signal.level(offset, origin)
    if isinstance(signal, FieldSignal) and signal.contour and signal.source.level is not None:
        on = np.abs(values - signal.source.level) < Behaviours.settings_in(scenario).buffer
        return _following(time, offset, on, signal.contour)
    extreme = signal.level(origin + getattr(signal, "extremum", 0), origin)[0]
    figures = _climbing(time, values.mean(axis=1), float(extreme))
    if isinstance(signal, FieldSignal) and signal.source.shape in LANDSCAPES:
        is_up = signal.source.goal == "maximum"
        figures["distance_to_summit"] = _to_summit(signal, offset[-1].mean()) if is_up else None
    return figures


def _to_summit(signal: FieldSignal, offset: complex) -> float:
    """Table 10 counts any peak as a success. This climbs the field in steps of a 600th of it."""
    place, origin = offset, np.zeros(1, complex)
    steps = np.append(0, np.exp(2j * np.pi * np.arange(16) / 16)) * width(signal.source) / 600
    for _ in range(600):
        if not (best := signal.level(place + steps, origin).argmax()):
            break
        place += steps[best]
    return abs(place - offset)


def _climbing(time: Floats, mean: Floats, extreme: float) -> dict[str, float | None]:
    whole = extreme - mean[0]
    risen = time[(mean - mean[0]) * np.sign(whole) >= _RISE * abs(whole)]
    steady = mean[time >= time[-1] - _STEADY_FRACTION * (time[-1] - time[0])]
    return {
        "rise_time": float(risen[0]) if len(risen) else None,
        "steady_state_error": abs(extreme - float(steady.mean())),
    }


def _following(
    time: Floats, offset: Points, on: Bools, contour: Contour
) -> dict[str, float | None]:
    """Each robot counts from its own first reading within the buffer."""
    reached = np.maximum.accumulate(on, axis=0)
    span = np.diff(time)[:, None] * reached[:-1]
    followers = span.sum(axis=0) > 0
    figures: dict[str, float | None] = {
        "time_to_contour": float(time[reached.all(axis=1)][0]) if reached[-1].all() else None,
        "share_on_contour": None,
        "distance_along_contour": 0.0,
        "laps_of_contour": 0.0,
    }
    if followers.any():
        fractions = (span * on[:-1]).sum(axis=0)[followers] / span.sum(axis=0)[followers]
        point = contour.nearest(offset)[1]
        line = contour.line[point]
        length = contour.lengths[line[1:]]
        laps = (np.diff(contour.along[point], axis=0) / length + 0.5) % 1 - 0.5
        laps *= reached[:-1] & (line[1:] == line[:-1])
        figures["share_on_contour"] = float(fractions.mean())
        figures["distance_along_contour"] = float(np.abs((laps * length).sum(axis=0)).mean())
        figures["laps_of_contour"] = float(np.abs(laps.sum(axis=0)).mean())
    return figures
