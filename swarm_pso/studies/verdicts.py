"""Whether a paper's findings hold in a finished sweep. docs/studies.md gives the rules."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from swarm_pso.errors import UserError
from swarm_pso.studies.claims import Comparison, is_picked
from swarm_pso.studies.definition import Metric
from swarm_pso.studies.statistics import EXACT, Estimate
from swarm_pso.studies.summary import Row, Summary


class Result(IntEnum):
    """Of a comparison. That of a finding is the worst of its comparisons'."""

    MISSED = 0
    UNCLEAR = 1
    HELD = 2


@dataclass(frozen=True)
class Evidence:
    """One point against one reference."""

    result: Result
    margin: float
    """By how much it is on the right side, as a fraction of the two figures' sizes."""
    comparison: Comparison
    where: dict[str, str]
    value: float
    reference: float


@dataclass(frozen=True)
class Verdict:
    """On one finding."""

    finding: str
    text: str
    evidence: dict[str, Evidence]
    """The worst comparison, under the plainest reading and under the best other one."""


def judge(summary: Summary) -> list[Verdict]:
    """None for a sweep that is not the file's own: the quick variant, or one changed by `--set`."""
    sweep, published = summary.sweep, summary.sweep.definition.published
    if not published or sweep.quick or sweep.overrides:
        return []
    readings: dict[str, list[Row]] = {
        name: [] for name in sweep.axes.get(published.readings or "", [""])
    }
    for row in summary.rows:
        if not row.point.own:
            readings[row.point.levels.get(published.readings or "", "")].append(row)
    verdicts = []
    for finding, comparisons in published.findings.items():
        found = {
            reading: [list(_evidence(each, rows, published.readings)) for each in comparisons]
            for reading, rows in readings.items()
        }
        # A reading under which some of the points were skipped cannot bear the finding out.
        most = max((sum(map(len, each)) for each in found.values()), default=0)
        whole = {
            reading: [one for part in each for one in part]
            for reading, each in found.items()
            if all(each) and sum(map(len, each)) == most
        }
        stand_in = next((c.stand_in for c in comparisons if c.stand_in), published.stand_in)
        if whole:
            verdicts.append(_verdict(finding, whole, next(iter(readings)), stand_in))
        else:
            verdicts.append(Verdict(finding, "Not judged: the sweep lacks its points", {}))
    return verdicts


def _verdict(
    finding: str, found: dict[str, list[Evidence]], plainest: str, stand_in: str
) -> Verdict:
    worst = {reading: min(each, key=_rank) for reading, each in found.items()}
    held = [reading for reading, each in worst.items() if each.result == Result.HELD]
    best = held[0] if held else max(worst, key=lambda reading: _rank(worst[reading]))
    if held:
        text = "Holds" if best == plainest else f"Holds under a reading: {best}"
        text += f" (with {stand_in})" * bool(stand_in)
        if plainest in found:  # show what the reading has mended
            worst[best] = found[best][found[plainest].index(worst[plainest])]
    elif stand_in:
        outcome = "missed" if worst[best].result == Result.MISSED else "unclear"
        text = f"Untestable: {outcome} with {stand_in}"
    else:
        text = "Refuted" if worst[best].result == Result.MISSED else "Undecided"
    return Verdict(finding, text, {name: worst[name] for name in (plainest, best) if name in worst})


def _rank(evidence: Evidence) -> tuple[Result, float]:
    return evidence.result, evidence.margin


def _evidence(comparison: Comparison, rows: list[Row], readings: str | None) -> Iterator[Evidence]:
    metric = Metric.parse(comparison.metric)
    for row in rows:
        if is_picked(row.point.levels, comparison.where):
            where = {axis: level for axis, level in row.point.levels.items() if axis != readings}
            own = _span(metric, row.estimates[metric])
            for other in _references(comparison, metric, row, rows):
                low, value, high = (comparison.times * end for end in other)
                result, margin = _compared(comparison, own, (low, value, high))
                yield Evidence(result, margin, comparison, where, own[1], value)


Span = tuple[float, float, float]
"""An interval's lower end, the value, and the upper end."""


def _span(metric: Metric, found: Estimate) -> Span:
    if metric.statistic in EXACT:
        return (found.value,) * 3
    return found.low, found.value, found.high  # NaN with too few trials, which decides nothing


def _references(comparison: Comparison, metric: Metric, row: Row, rows: list[Row]) -> list[Span]:
    reference = comparison.reference
    if isinstance(reference, dict):
        picks = {axis: (level,) for axis, level in row.point.levels.items()} | reference
        others = [each for each in rows if each is not row and is_picked(each.point.levels, picks)]
        return [_span(metric, each.estimates[metric]) for each in others]
    if reference == "published":
        reference = row.point.published.get(metric)
        if isinstance(reference, str):
            raise UserError(f"published: '{reference}' is no number to compare with. Give one.")
    return [] if reference is None else [(reference,) * 3]


def _compared(comparison: Comparison, own: Span, other: Span) -> tuple[Result, float]:
    if comparison.relation == "below":
        own, other = other, own
    (low, value, high), (other_low, reference, other_high) = own, other
    if math.isnan(low + other_low) or (math.isinf(value) and math.isinf(reference)):
        return Result.UNCLEAR, 0.0
    size = abs(value) + abs(reference)
    margin = (value - reference) / size if 0 < size < math.inf else _sign(value - reference)
    if comparison.relation == "near":
        slack = comparison.within * abs(reference if reference < math.inf else other_low)
        held = abs(value - reference) <= slack < math.inf
        missed = low > other_high + slack or high < other_low - slack
        margin = -abs(margin)
    else:
        held, missed = low > other_high, high <= other_low
    return Result.HELD if held else Result.MISSED if missed else Result.UNCLEAR, margin


def _sign(number: float) -> float:
    return float(number > 0) - float(number < 0)
