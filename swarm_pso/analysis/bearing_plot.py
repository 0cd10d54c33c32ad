"""A recording's bearings over time, as a table and a picture."""

import csv
import math
from collections.abc import Iterable
from pathlib import Path

from swarm_pso.acoustics.directions import Source
from swarm_pso.acoustics.steady import Finding
from swarm_pso.analysis.figure_files import save_figure
from swarm_pso.analysis.folder import replacing

FILES = ("bearings.csv", "bearings.png")
_MOST_DRAWN = 4000  # windows and transients
_SOURCE = ("kind", "source", "elevation_deg")


def degrees(bearings: list[float]) -> list[float]:
    """Anticlockwise from +x, in [0, 360)."""
    return [round(math.degrees(bearing), 2) % 360 for bearing in bearings]


def elevation(source: Source) -> float | None:
    """Degrees above the horizontal; None where the array cannot tell."""
    return round(math.degrees(source.elevation), 1) if math.isfinite(source.elevation) else None


def write_bearings(
    folder: Path, windows: Iterable[tuple[float, Finding]], formats: Iterable[str] = ()
) -> None:
    """One row for each candidate of each window or transient; an empty bearing for none.

    The picture is written in `formats` too, besides PNG.
    """
    from matplotlib.figure import Figure

    drawn: list[tuple[float, Finding]] = []
    stride = 1
    with replacing(folder / FILES[0]) as path, path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["t", "bearing_deg", "candidates", "confidence", "level_dbfs", *_SOURCE])
        for number, (time, finding) in enumerate(windows):
            level = f"{finding.level:.2f}" if math.isfinite(finding.level) else ""
            rest = [len(finding.bearings), f"{finding.confidence:.3f}", level]
            for place, source in enumerate(finding.sources or [Source([])], 1):
                kind = "transient" if source.transients else "window"
                about = [kind, place if finding.bearings else "", elevation(source)]
                for bearing in [f"{each:.2f}" for each in degrees(source.bearings)] or [""]:
                    table.writerow([f"{time:.4f}", bearing, *rest, *about])
            if number % stride == 0:
                drawn.append((time, finding))
            if len(drawn) > _MOST_DRAWN:
                drawn, stride = drawn[::2], 2 * stride

    figure = Figure(figsize=(9, 6), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    steady = [row for row in drawn if not _is_transient(row[1])]
    transients = [row for row in drawn if _is_transient(row[1])]
    for rows, marker, label in ((steady, "o", "window"), (transients, "x", "transient")):
        points = [
            (t, b, found.confidence) for t, found in rows for b in degrees(found.bearings[:16])
        ]
        times, bearings, confidences = zip(*points, strict=True) if points else ((), (), ())
        style = {"s": 14, "marker": marker, "label": label, "vmin": 0, "vmax": 1}
        dots = above.scatter(times, bearings, c=confidences, cmap="viridis_r", **style)
    figure.legend(loc="outside upper right", ncols=2)
    figure.colorbar(dots, ax=above, label="confidence")
    above.set(ylabel="bearing (degrees from +x)", ylim=(-5, 365), yticks=range(0, 361, 45))
    above.grid(alpha=0.3)
    below.plot([t for t, _ in steady], [found.level for _, found in steady], ".-", markersize=3)
    below.set(xlabel="time (s)", ylabel="level (dBFS)")
    for kind in ("png", *formats):
        with replacing(folder / f"bearings.{kind}") as path:
            save_figure(figure, path, kind, dpi=120)


def _is_transient(finding: Finding) -> bool:
    return any(source.transients for source in finding.sources)
