"""A statistic over trials, with its 95% confidence interval."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from swarm_pso.analysis.across_trials import percentile, ranked
from swarm_pso.studies.definition import Metric
from swarm_pso.types import Floats

EXACT = ("sum", "min", "max")
"""The statistics that have no interval."""
_TAIL = 0.025
_RESAMPLES = 1000
_SHARE = re.compile("share|fraction|coverage|located")  # in the key of a figure from 0 to 1
_COUNTS = ("collisions", "contacts")


@dataclass(frozen=True)
class Estimate:
    """NaN where there is no value or no interval; infinite for a time that was never reached."""

    value: float
    low: float
    high: float
    count: int  # the trials that stand behind it
    trials: int
    is_fraction: bool = False


def estimate(metric: Metric, figures: Sequence[dict[str, Any]]) -> Estimate:
    """Trials with no value are left out, but a median follows the rule of `ranked`."""
    given = [trial[metric.column] for trial in figures if trial.get(metric.column) is not None]
    is_fraction = metric.statistic == "mean" and all(isinstance(value, bool) for value in given)
    is_median = metric.statistic == "median"
    values = ranked(metric.column, figures) if is_median else np.array(given, float)
    if not len(values):
        found = (math.nan,) * 3
    elif metric.statistic in EXACT:
        found = (getattr(values, metric.statistic)(), math.nan, math.nan)
    else:
        found = (_fraction if is_fraction else _WITH_INTERVALS[metric.statistic])(values)
    value, low, high = map(float, found)
    if _SHARE.search(metric.key) and ((values >= 0) & (values <= 1)).all():
        low, high = map(float, np.clip([low, high], 0, 1))
    if metric.key in _COUNTS and low < 0:
        low = 0.0
    return Estimate(value, low, high, len(values), len(figures), is_fraction)


def _fraction(values: Floats) -> tuple[float, float, float]:
    """Wilson's score interval, which stays honest at 0 and at 100%."""
    fraction, pull = values.mean(), special.ndtri(_TAIL) ** 2 / len(values)
    centre = (fraction + pull / 2) / (1 + pull)
    half = math.sqrt(pull * fraction * (1 - fraction) + pull**2 / 4) / (1 + pull)
    return fraction, np.clip(centre - half, 0, fraction), np.clip(centre + half, fraction, 1)


def _mean(values: Floats) -> tuple[float, float, float]:
    """Student's t interval."""
    mean, count = values.mean(), len(values)
    if count < 2:
        return mean, math.nan, math.nan
    half = special.stdtrit(count - 1, 1 - _TAIL) * values.std(ddof=1) / math.sqrt(count)
    return mean, mean - half, mean + half


def _median(ordered: Floats) -> tuple[float, float, float]:
    """The interval between two order statistics. It needs six trials, and no distribution."""
    count = len(ordered)
    rank = int((special.bdtr(np.arange(count), count, 0.5) <= _TAIL).sum())
    low, high = (ordered[rank - 1], ordered[-rank]) if rank else (math.nan, math.nan)
    return percentile(ordered), low, high


def _std(values: Floats) -> tuple[float, float, float]:
    """A percentile bootstrap."""
    if len(values) < 2:
        return math.nan, math.nan, math.nan
    rng = np.random.default_rng(0)
    spreads = [
        values[rng.integers(len(values), size=len(values))].std(ddof=1) for _ in range(_RESAMPLES)
    ]
    low, high = np.quantile(spreads, [_TAIL, 1 - _TAIL])
    return values.std(ddof=1), low, high


def percentiles(curves: Floats) -> Floats:
    """The 5th, 50th and 95th percentiles over trials, (3, samples), leaving out NaN."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # times at which no trial has a value
        return np.asarray(np.nanpercentile(curves, [5, 50, 95], axis=0))


_WITH_INTERVALS = {"mean": _mean, "median": _median, "std": _std}
