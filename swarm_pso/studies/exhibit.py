"""A finished sweep on a page of results: its section, the files beside it, and its verdicts."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

from PIL import Image

from swarm_pso.errors import UserError
from swarm_pso.studies.definition import Metric
from swarm_pso.studies.page import VERDICTS, locked, page_order, update_page
from swarm_pso.studies.plots import plots_of
from swarm_pso.studies.store import write_whole
from swarm_pso.studies.summary import Summary
from swarm_pso.studies.tables import escaped, paragraph, section, verdict_rows

_WIDEST = 1100  # pixels, which is a page's width
_COLOURS = 64  # with these a plot takes a fifth of the bytes
_MOST_ROWS = 11  # a longer table is left to its CSV file
_COLUMNS = ("study", "title", "finding", "verdict", "measured")


def publish(page: Path, summary: Summary, folder: Path, command: str) -> None:
    """Refresh the sweep's part of `page`, from the results in `folder`. `command` made them."""
    name, beside = summary.sweep.name, page.with_suffix("" if page.suffix else ".files")
    beside.mkdir(parents=True, exist_ok=True)
    write_whole(beside / f"{name}.png", _small(folder / f"{_shown_plot(summary)}.png"))
    write_whole(beside / f"{name}.csv", (folder / "summary.csv").read_bytes())
    link = f"{beside.name.replace(' ', '%20')}/{name}"
    text = section(
        summary, figure=f"![{name}]({link}.png)", with_tables=len(summary.rows) <= _MOST_ROWS
    )
    update_page(page, name, f"{text}\n[All figures]({link}.csv), from `{command}`.\n")
    with locked(beside):
        rows = _merged(beside / f"{VERDICTS}.csv", summary)
        if rows or (page.exists() and f"<!-- begin {VERDICTS} -->" in page.read_text("utf-8")):
            update_page(page, VERDICTS, _verdict_table(rows))


def _shown_plot(summary: Summary) -> str:
    plan, plots = summary.sweep.definition, plots_of(summary, summary.rows)
    if not plan.plot:
        return plots[plan.curves[0] if plan.curves else summary.sweep.metrics[0]].file
    return plots[plan.plot if plan.plot in plots else Metric.parse(plan.plot)].file


def _small(path: Path) -> bytes:
    with Image.open(path) as original:
        image = original.convert("RGB")
    image.thumbnail((_WIDEST, 2 * _WIDEST), Image.Resampling.LANCZOS)
    content = io.BytesIO()
    image.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(content, "PNG", optimize=True)
    return content.getvalue()


def _merged(path: Path, summary: Summary) -> list[list[str]]:
    """The file keeps the verdicts of the sweeps that were not run this time."""
    name, lines = summary.sweep.name, path.read_text("utf-8").splitlines() if path.exists() else []
    rows = [row for row in csv.reader(lines[1:]) if row and row[0] != name]
    if any(len(row) != len(_COLUMNS) for row in rows):
        raise UserError(f"{path} is damaged. Remove it, and run `swarm-pso reproduce` again.")
    rows += [[name, summary.title, *row] for row in verdict_rows(summary)]
    rows.sort(key=lambda row: page_order(row[0]))
    if rows or lines:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([_COLUMNS, *rows])
        write_whole(path, text.getvalue().encode())
    return rows


def _verdict_table(rows: list[list[str]]) -> str:
    kinds = Counter(re.split(r":| \(", row[3])[0].lower() for row in rows)
    counts = "; ".join(f"{kind}, {count}" for kind, count in kinds.most_common())
    lines = ["| Paper | Finding | Verdict | Its worst comparison |", "| --- | --- | --- | --- |"]
    for (study, title, *cells), before in zip(rows, [[""], *rows], strict=False):
        anchor = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
        paper = "" if study == before[0] else f"[{escaped(title.partition(':')[0])}](#{anchor})"
        lines.append(f"| {' | '.join([paper, *map(escaped, cells)])} |")
    return "\n".join([paragraph(f"Of {len(rows)} findings: {counts}."), "", *lines, ""])
