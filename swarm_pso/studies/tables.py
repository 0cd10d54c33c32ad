"""A sweep's table in Markdown: the published figure, the reproduced one and our own method's."""

import math
import re
import textwrap

from swarm_pso.analysis.run import methods_text
from swarm_pso.studies.definition import Metric
from swarm_pso.studies.names import label
from swarm_pso.studies.statistics import Estimate
from swarm_pso.studies.summary import Row, Summary
from swarm_pso.studies.verdicts import Evidence, judge

_MAX_FIGURE_COLUMNS = 7
_BARE = re.compile(r"[-\d.]+|none|low|high")  # a level that means nothing without its axis

Column = tuple[str, list[str]]


def section(summary: Summary, *, figure: str = "", with_tables: bool = True) -> str:
    """The title, the tables, the verdicts, the notes, and what stands behind the figures.

    On a page of results, `figure` is its plot, and the verdicts stand elsewhere.
    """
    sweep, definition = summary.sweep, summary.sweep.definition
    basis = f"{definition.trials:,} trial{'s' * (definition.trials > 1)} a point, "
    basis += f"seed {definition.seed}."
    if definition.backend != "batch":
        basis += f" Each trial is a run of the nodes, with backend {definition.backend}."
    if sweep.quick:
        basis += " This is the quick variant: too small to confirm or refute a published figure."
    if sweep.overrides:
        basis += f" Changed: {' '.join(sweep.overrides)}."
    if definition.published:
        basis += f" Published: {definition.published.source.rstrip('.')}."
    used = dict.fromkeys(methods_text(each.methods) for each in sweep.points if each.methods)
    if used and not figure:
        basis += f" Methods: {'; '.join(used)}."
    about = f"{definition.description.strip()} {basis}"
    blocks = [f"## {escaped(summary.title)}", paragraph(about), *filter(None, [figure])]
    blocks += _tables(summary) if with_tables else []
    if not figure and (verdicts := verdict_rows(summary)):
        headings = ("Finding", "Verdict", "Its worst comparison")
        blocks.append(
            _markdown([(name, [row[n] for row in verdicts]) for n, name in enumerate(headings)])
        )
    blocks += (paragraph(f"Note: {note}") for note in summary.notes)
    blocks += map(paragraph, filter(str.strip, definition.notes.split("\n\n")))
    return "\n\n".join(blocks) + "\n"


def verdict_rows(summary: Summary) -> list[tuple[str, str, str]]:
    """Each finding, its verdict, and the figures that the verdict rests on."""
    rows = []
    for verdict in judge(summary):
        text, before = "", None
        for reading, each in verdict.evidence.items():
            place = (each.comparison, each.where)
            text += f". {reading[:1].upper()}{reading[1:]}: " * bool(before)
            text += _comparison(each, with_place=place != before)
            before = place
        rows.append((verdict.finding, verdict.text, text))
    return rows


def _comparison(evidence: Evidence, *, with_place: bool) -> str:
    """Such as: `median rise_time` (DVC, count 6) is 4.2; needs below 5."""
    levels = ", ".join(
        f"{axis.rpartition('.')[2]} {level}" if _BARE.fullmatch(level) else level
        for axis, level in evidence.where.items()
    )
    place = f"`{evidence.comparison.metric}`" + f" ({levels})" * bool(levels) + " is "
    value, reference = (
        "unknown" if math.isnan(each) else _number(each, abs(evidence.value - evidence.reference))
        for each in (evidence.value, evidence.reference)
    )
    return f"{place * with_place}{value}; needs {evidence.comparison.relation} {reference}"


def _tables(summary: Summary) -> list[str]:
    """As many metrics to a table as stay readable."""
    axes = summary.sweep.axes
    # Over a whole grid, each of our own methods is a column. Otherwise it is one more row.
    as_rows = len(axes) < 2 or summary.sweep.definition.skip
    rows = [row for row in summary.rows if as_rows or not row.point.own] or summary.rows
    settings = [(axis, [_level(row, axis) for row in rows]) for axis in axes]
    groups: list[list[Column]] = []
    for metric in summary.sweep.metrics:
        columns = _columns(summary, rows, metric)
        if not groups or len(groups[-1]) + len(columns) > _MAX_FIGURE_COLUMNS:
            groups.append([])
        groups[-1] += columns
    return [_markdown(settings + columns) for columns in groups]


def _level(row: Row, axis: str) -> str:
    return row.point.levels[axis] + " (ours)" * (axis == "case" and row.point.own)


def _columns(summary: Summary, rows: list[Row], metric: Metric) -> list[Column]:
    columns = []
    if any(metric in row.point.published for row in rows):
        given = (row.point.published.get(metric, "") for row in rows)
        columns.append(("published", [label(value) for value in given]))
    cells = [cell(row.estimates[metric]) for row in rows]
    columns.append(("reproduced" if summary.sweep.definition.published else "", cells))
    own: dict[str, dict[tuple[str, ...], str]] = {}
    for row in summary.rows:
        if row.point.own and len(rows) < len(summary.rows):
            own.setdefault(row.point.levels["case"], {})[_place(row)] = cell(row.estimates[metric])
    for case, by_place in own.items():
        columns.append((f"{case} (ours)", [by_place[_place(row)] for row in rows]))
    (first, cells), heading = columns[0], summary.heading(metric)
    return [(f"{heading}: {first}" if first and len(columns) > 1 else heading, cells), *columns[1:]]


def _place(row: Row) -> tuple[str, ...]:
    return tuple(level for axis, level in row.point.levels.items() if axis != "case")


def cell(found: Estimate) -> str:
    """Such as `12.3 [11.9, 12.8]`, with the count where some trials had no value."""
    if math.isnan(found.value):
        return "-"
    if found.is_fraction:
        percent = f"{100 * found.value:.{max(3, len(str(found.count)))}g}%"
        text = f"{percent} [{100 * found.low:.0f}, {100 * found.high:.0f}]"
    else:
        text = _number(found.value, found.high - found.low)
        if found.low < found.high:
            low, high = (_number(end, found.high - found.low) for end in (found.low, found.high))
            text += f" [{low}, {high}]"
    return text if found.count == found.trials else f"{text} (n = {found.count})"


def _number(value: float, width: float) -> str:
    """Three figures, or as many as it takes to show an interval of this width."""
    if math.isinf(value):
        return "never"
    size = math.floor(math.log10(abs(value))) if value else 0
    digits = size + 1 - math.floor(math.log10(width)) if 0 < width < math.inf else 0
    return f"{value:.{max(3, size + 1, min(digits, 6))}g}" if abs(value) < 999 else f"{value:.0f}"


def _markdown(columns: list[Column]) -> str:
    lines = [[escaped(name) for name, _ in columns], ["---"] * len(columns)]
    rows = zip(*(cells for _, cells in columns), strict=True)
    lines += [[escaped(text) for text in row] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def escaped(text: str) -> str:
    """One line of text that can hold no link or HTML, and cannot end a table's cell."""
    text = re.sub(r"[\\|]|(?<=\])\(", r"\\\g<0>", " ".join(text.split()))
    return re.sub(r"<(?=\S)", "&lt;", text)


def paragraph(text: str) -> str:
    """Escaped, and in lines of 100."""
    return textwrap.fill(escaped(text), 100, break_long_words=False, break_on_hyphens=False)
