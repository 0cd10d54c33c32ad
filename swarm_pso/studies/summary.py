"""A finished sweep: each point's trials and the statistics over them."""

import re
from dataclasses import dataclass

from swarm_pso.analysis.outcome import warnings_about
from swarm_pso.studies.definition import Metric
from swarm_pso.studies.jobs import Results
from swarm_pso.studies.names import label
from swarm_pso.studies.statistics import Estimate, estimate
from swarm_pso.studies.sweep import Point, Sweep

_STATISTIC_NAMES = {"std": "standard deviation", "sum": "total", "min": "least", "max": "most"}
_WITHIN_A_TRIAL = re.compile(r"\b(mean|median)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """One point, with its trials and their statistics."""

    point: Point
    results: Results
    estimates: dict[Metric, Estimate]


class Summary:
    """What tables, plots and CSV files are made from."""

    def __init__(self, sweep: Sweep, results: list[Results]) -> None:
        self.sweep = sweep
        self.rows = [
            Row(point, found, {metric: estimate(metric, found.figures) for metric in sweep.metrics})
            for point, found in zip(sweep.points, results, strict=True)
        ]

    @property
    def title(self) -> str:
        """The file's title, or else its name."""
        return self.sweep.definition.title or self.sweep.name

    @property
    def notes(self) -> list[str]:
        """Each warning once, with the points that it bears on unless those are all."""
        points: dict[str, list[str]] = {}
        for row in self.rows:
            loading = getattr(row.point.subject, "notes", ())
            running = (*row.results.notes, *warnings_about(row.results.figures))
            for note in dict.fromkeys((*loading, *running)):
                points.setdefault(note, []).append(row.point.name)
        return [
            note if len(names) == len(self.rows) else f"With {'; '.join(names)}: {note}"
            for note, names in points.items()
        ]

    def is_fraction(self, metric: Metric) -> bool:
        """Whether the metric is the mean of a yes-or-no figure."""
        return any(
            row.estimates[metric].is_fraction and row.estimates[metric].count for row in self.rows
        )

    def heading(self, metric: Metric) -> str:
        """Such as `Distance to the source at 300 s (m), median`."""
        caption = self.sweep.labels.get(metric.key, metric.key)
        if metric.at is not None:
            caption = re.sub(r"( \([^(]*\))?$", rf" at {label(metric.at)} s\1", caption, count=1)
        statistic = _STATISTIC_NAMES.get(metric.statistic, metric.statistic)
        if self.is_fraction(metric):
            return caption
        # A figure may itself be a statistic, over one trial's robots or timesteps.
        return f"{caption}, {statistic}" + " over trials" * bool(_WITHIN_A_TRIAL.search(caption))
