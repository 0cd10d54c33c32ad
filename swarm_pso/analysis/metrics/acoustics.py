"""How well a swarm knows where the source is, and how well it rings it."""

import numpy as np

from swarm_pso.analysis.metrics import metric
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Floats, Points

LABELS = {
    "heard_share": "Reports in which a robot hears the source (fraction)",
    "estimate_share": "Reports with a position of the source (fraction)",
    "estimate_error": "Median error of that position (m)",
    "final_estimate_error": "Its error at the end (m)",
    "ellipse_coverage": "95% ellipses that hold the source (fraction)",
    "inside_ring_share": "Robot-steps inside 0.9 of the standoff (fraction)",
    "ring_gap": "Median largest gap in the ring (degrees)",
    "ring_error": "Median distance from the ring (m)",
    "route_ratio": "The centre's route over the straight line",
    "route_spread": "Its farthest from that line (m)",
}
_CHAPTER_7 = ("a_pso", "x_pso", "b_pso", "xb_pso")
_ELLIPSE_95 = 5.991  # χ² with two degrees of freedom


@metric(**LABELS)
def measure(scenario: Scenario, trial: Trial) -> dict[str, float | None]:
    """The figures of hearing, of estimates and of a standoff, each where the trial has them."""
    figures: dict[str, float | None] = {}
    reports = {name: values[:, scenario.counted] for name, values in trial.reports.items()}
    if "heard" in reports:
        figures["heard_share"] = _mean(reports["heard"])
    if "source_x" in reports and "source_y" in reports:
        figures |= _estimates(trial, reports)
    if scenario.controller.standoff:
        figures |= _ring(scenario, trial)
    elif scenario.controller.guidance in _CHAPTER_7:
        figures |= _route(trial.position[:, scenario.counted].mean(axis=1))
    return figures


def _estimates(trial: Trial, reports: dict[str, Floats]) -> dict[str, float | None]:
    estimate = reports["source_x"] + 1j * reports["source_y"]
    error = estimate - np.interp(trial.report_time, trial.time, trial.source)[:, None]
    x, y = error.real, error.imag
    xx, xy, yy = (reports.get(name, np.nan) for name in ("cov_xx", "cov_xy", "cov_yy"))
    excess = yy * x * x - 2 * xy * x * y + xx * y * y - _ELLIPSE_95 * (xx * yy - xy * xy)
    return {
        "estimate_share": _mean(np.isfinite(estimate)),
        "estimate_error": _median(np.abs(error)),
        "final_estimate_error": _median(np.abs(error[-1:])),
        "ellipse_coverage": _mean(excess[np.isfinite(excess)] <= 0),
    }


def _ring(scenario: Scenario, trial: Trial) -> dict[str, float | None]:
    """Gap and error count from the first robot's arrival, so that the voyage does not blur them."""
    standoff = scenario.controller.standoff
    outward = trial.position[:, scenario.counted] - trial.source[:, None]
    distance = np.abs(outward)
    arrived = np.maximum.accumulate((distance < 1.5 * standoff).any(axis=1))
    angle = np.sort(np.angle(outward[arrived]), axis=1)
    gaps = np.diff(angle, axis=1, append=angle[:, :1] + 2 * np.pi)
    return {
        "inside_ring_share": _mean(distance[np.isfinite(distance)] < 0.9 * standoff),
        "ring_gap": _median(np.degrees(gaps.max(axis=1))),
        "ring_error": _median(np.abs(distance[arrived] - standoff)),
    }


def _route(centre: Points) -> dict[str, float | None]:
    """Figure 7-3 in numbers. The line joins the first and the last place of the swarm's centre."""
    centre = centre[np.isfinite(centre)]
    if not len(centre) or not (line := centre[-1] - centre[0]):
        return {"route_ratio": None, "route_spread": None}
    return {
        "route_ratio": float(np.abs(np.diff(centre)).sum() / abs(line)),
        "route_spread": float(np.abs(((centre - centre[0]) / line).imag).max() * abs(line)),
    }


def _mean(values: np.ndarray) -> float | None:
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if finite.size else None


def _median(values: Floats) -> float | None:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if finite.size else None
