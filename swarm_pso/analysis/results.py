"""A run's result files: `summary.json`, `trajectory.csv`, `report.html` and GeoJSON."""

from collections.abc import Iterable, Sequence
from logging import getLogger
from pathlib import Path
from typing import Any

from swarm_pso.analysis import trajectory
from swarm_pso.analysis.folder import (
    BAG,
    GEOJSON,
    PICTURES,
    RESULT_FILES,
    claim_folder,
    replacing,
    write_json,
    write_text,
)
from swarm_pso.analysis.geojson import DECIMALS, Features
from swarm_pso.analysis.metrics import summarise
from swarm_pso.analysis.outcome import outcome, warnings_about
from swarm_pso.analysis.readings import readings_of
from swarm_pso.analysis.report.digest import Digest
from swarm_pso.analysis.report.page import render_page
from swarm_pso.analysis.report.tables import figures_table, recording_tables
from swarm_pso.analysis.run import Run, methods_text
from swarm_pso.geometry.geodesy import latitude_longitude
from swarm_pso.sim.trial import Trial

__all__ = ["SUMMARY_VERSION", "claim_folder", "describe", "write_results"]

SUMMARY_VERSION = 1
_LABELS = {
    ".png": "picture",
    ".pdf": "picture",
    ".svg": "picture",
    ".gif": "animation",
    ".json": "summary",
    ".html": "report",
    ".geojson": "geojson",
}


def write_results(
    folder: Path, run: Run, trials: Iterable[Trial], *, pictures: Sequence[str] = ()
) -> dict[str, Any]:
    """Write the files into an existing folder, a trial at a time, and return the summary.

    `pictures` may hold "png", "pdf", "svg" and "gif", which need Matplotlib.
    """
    if pictures:  # a missing Matplotlib should show before the trials run
        from swarm_pso.analysis.report.pictures import save_picture
    digest, entries = Digest(run), []
    features = Features(run, run.datum) if run.datum and run.one_frame else None
    with (
        replacing(folder / "trajectory.csv") as path,
        path.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        file.write(trajectory.HEADER)
        for trial in trials:
            trajectory.write_rows(file, trial)
            entries.append(trial_entry(run, trial))
            digest.add(trial, entries[-1])
            if features:
                features.add(trial, entries[-1]["found"])
    (folder / GEOJSON).unlink(missing_ok=True)  # it would show an earlier run
    if features:
        features.write(folder / GEOJSON)
    summary: dict[str, Any] = {
        "format_version": SUMMARY_VERSION,
        "outcome": outcome(run, entries),
        "methods": run.methods,
        "warnings": warnings_about(entries),
        "notes": run.notes,
        "seed": run.seed,
        "versions": run.versions,
        "trials": entries,
        **({"recording": run.recording} if run.recording else {}),
        "scenario": run.scenario.model_dump(mode="json") if run.scenario_known else None,
    }
    write_json(folder / "summary.json", summary)
    for warning in summary["warnings"]:
        getLogger(__name__).warning("%s", warning)
    scene, charts = digest.scene(), digest.charts()
    tables = figures_table(entries) + recording_tables(run.recording or {})
    page = render_page(
        run,
        summary["outcome"],
        scene,
        charts,
        tables,
        methods=_methods_line(summary),
        warnings=summary["warnings"],
    )
    write_text(folder / "report.html", page)
    for kind in PICTURES:
        (folder / f"report.{kind}").unlink(missing_ok=True)  # it would show an earlier run
        if kind in pictures and entries:
            with replacing(folder / f"report.{kind}") as path:
                save_picture(path, kind, summary["outcome"], scene, charts)
    return summary


def describe(
    folder: Path, summary: dict[str, Any], files: Sequence[str] = (*RESULT_FILES, BAG)
) -> str:
    """What to print when a run ends: the outcome, methods and notes, and where the files are."""
    lines = [summary["outcome"], *filter(None, [_methods_line(summary)])]
    lines += [f"note: {note}" for note in summary["notes"]]
    paths = (folder / name for name in files)
    lines += [
        f"  {_LABELS.get(path.suffix, path.stem) + ':':12}{path}" for path in paths if path.exists()
    ]
    return "\n".join(printable(line) for line in lines)


def _methods_line(summary: dict[str, Any]) -> str:
    return f"Methods: {methods_text(summary['methods'])}." if summary.get("methods") else ""


def printable(text: str) -> str:
    """Text from a file, without the control characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def trial_entry(run: Run, trial: Trial) -> dict[str, Any]:
    """The trial's figures, with None for those that the record cannot tell."""
    entry = summarise(run.scenario, trial)
    if not run.collisions_known:
        entry["collisions"] = None
    if run.is_real:
        entry["strongest_reading"] = _strongest_reading(run, trial)
    for place in filter(None, (entry["found"], entry.get("strongest_reading"))):
        if run.datum:
            degrees = latitude_longitude(complex(place["x"], place["y"]), run.datum)
            place["latitude"], place["longitude"] = (round(each, DECIMALS) for each in degrees)
    return entry


def _strongest_reading(run: Run, trial: Trial) -> dict[str, float] | None:
    readings = readings_of(run, trial)
    if not len(readings.value):
        return None
    best = readings.value.argmax()
    place = readings.place[best]
    parts = {"time": readings.time[best], "x": place.real, "y": place.imag}
    return {key: round(float(part), 6) for key, part in parts.items()} | {
        "value": float(readings.value[best])
    }
