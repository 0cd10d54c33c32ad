"""The tables of a report. Every cell is escaped here."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from swarm_pso.analysis.across_trials import percentile, ranked
from swarm_pso.analysis.metrics import figure_labels
from swarm_pso.analysis.run import Run

_MOST_ROWS = 500
_LONGEST_CELL = 200
_RECORDING = {
    "poses": ("Poses", {
        "robot": "Robot", "topic": "Topic", "frame": "Frame", "noise": "Noise (m)",
        "distance_travelled": "Distance travelled (m)",
    }),
    "closest_approaches": ("Closest approaches", {
        "robot": "Robot", "to": "To", "distance": "Distance from its centre (m)",
        "gap": "Gap between bodies (m)", "time": "Time (s)",
    }),
    "commands": ("Commands against limits, and safety interventions", {
        "robot": "Robot", "commands": "Commands", "top_speed": "Top speed (m/s)",
        "speed_limit": "Limit (m/s)", "top_turn_rate": "Top turn rate (rad/s)",
        "turn_rate_limit": "Limit (rad/s)", "over_limit": "Over a limit",
        "safety_interventions": "Safety interventions",
        "safety_share": "Fraction of commands changed",
    }),
    "topics": ("Message rates and gaps", {
        "topic": "Topic", "type": "Type", "messages": "Messages", "rate": "Rate (Hz)",
        "longest_gap": "Longest gap (s)", "longest_gap_at": "Began at (s)", "last_at": "Last (s)",
        "clock": "Clock",
    }),
}  # fmt: skip


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """A heading and a table, or nothing if there are no rows."""
    if not rows:
        return ""
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows[:_MOST_ROWS])
    left_out = len(rows) - _MOST_ROWS
    more = f"<p>summary.json has {left_out:,} more rows.</p>" if left_out > 0 else ""
    return (
        f'<h2>{escape(title)}</h2><div class="scroll"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>{more}"
    )


def figures_table(trials: list[dict[str, Any]]) -> str:
    """One trial's figures, or statistics over many. Those that do not apply are left out."""
    labels = figure_labels()
    given = dict.fromkeys(key for trial in trials for key in trial)
    left_out = {"trial", "found", "strongest_reading"}
    if all(trial["arrived"] is None for trial in trials):  # unknown, which is not "never"
        left_out |= {"time_to_arrive", "time_to_converge"}
    keys = [key for key in given if key not in left_out]
    if len(trials) == 1:
        rows = [
            [labels.get(key, key), trials[0][key]] for key in keys if trials[0][key] is not None
        ]
        return table("Figures", ["Figure", "Value"], rows)
    rows = []
    for key in keys:
        ordered = ranked(key, trials)
        reached = ordered[np.isfinite(ordered)]
        if len(ordered):
            mean = float(reached.mean()) if len(reached) else None
            levels = [percentile(ordered, level) for level in (50, 5, 95)]
            rows.append([labels.get(key, key), len(reached), mean, *levels])
    return table(
        "Figures", ["Figure", "Trials with a value", "Their mean", "Median", "5%", "95%"], rows
    )


def recording_tables(recording: dict[str, Any]) -> str:
    """What bags add: poses, closest approaches, commands and message rates."""
    parts = []
    for name, (title, columns) in _RECORDING.items():
        if name == "topics" and len(recording.get("bags", ())) > 1:
            columns = columns | {"bag": "Bag"}
        if name == "closest_approaches" and len(recording.get("starts", ())) > 1:
            columns = {"trial": "Trial"} | columns
        rows = recording.get(name, ())
        keys = [key for key in columns if any(row[key] is not None for row in rows)]
        cells = [[row[key] for key in keys] for row in rows]
        parts.append(table(title, [columns[key] for key in keys], cells))
    return "".join(parts)


def setup_table(run: Run) -> str:
    """The robots, methods, seed and versions behind a run."""
    scenario, rows = run.scenario, []
    if run.scenario_known:
        rows += [
            ["Robots", f"{scenario.robots.count} × {scenario.robots.platform.name}"],
            ["Source", scenario.source.kind],
        ]
    if run.methods:
        rows += [
            ["Guidance", run.methods["guidance"]],
            ["Motion", run.methods["motion"]],
            ["Safety filter", "on" if run.methods["safety"] else "off"],
        ]
    if run.seed is not None:
        rows.append(["Seed", str(run.seed)])
    if run.recording:
        rows += [["Bag", path] for path in run.recording["bags"]]
        rows.append(["Clock", run.recording["clock"]])
    rows += [[f"Version of {name}", version] for name, version in run.versions.items()]
    return table("Set-up", ["Setting", "Value"], rows)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return f"<td>{escape(value[:_LONGEST_CELL])}</td>"
    if value is None:
        text = "–"
    elif value == np.inf:
        text = "never"
    elif isinstance(value, bool):
        text = "yes" if value else "no"
    else:
        text = f"{value:,.0f}" if isinstance(value, int) or abs(value) >= 1000 else f"{value:.4g}"
    return f'<td class="number">{text}</td>'
