"""`swarm-pso bearing`."""

import argparse
import json
import logging
import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from swarm_pso.acoustics.direction_finder import LOWEST, DirectionFinder
from swarm_pso.acoustics.directions import Source
from swarm_pso.acoustics.recordings import Recording
from swarm_pso.acoustics.steady import Finding
from swarm_pso.analysis.bearing_plot import FILES, degrees, elevation, write_bearings
from swarm_pso.analysis.figure_files import VECTOR_FORMATS
from swarm_pso.analysis.folder import claim_folder
from swarm_pso.cli.options import progress_bar
from swarm_pso.cli.pictures import add_vector_formats
from swarm_pso.errors import UserError
from swarm_pso.types import Floats

MAX_SENSORS = 32


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The audio, where its sensors were, and how to listen."""
    add = parser.add_argument
    add("audio", metavar="AUDIO", nargs="+", type=Path, help="one file, or one for each channel")
    add(
        "--sensor",
        metavar="X,Y[,Z]",
        type=_place,
        action="append",
        required=True,
        help="each channel's place in metres, in order, Z up; write --sensor=-0.5,0 with the =",
    )
    add(
        "--speed",
        metavar="M_PER_S",
        type=_between(1, 100_000),
        default=1500.0,
        help="of sound; default: 1500, for water. Air is 343",
    )
    add(
        "--band",
        metavar=("LOW", "HIGH"),
        type=_between(0, 1e9),
        nargs=2,
        help=f"Hz to listen to; default: from {LOWEST:g} up",
    )
    add(
        "--window",
        metavar="S",
        type=_between(0.001, 86_400),
        default=0.5,
        help="seconds for each bearing over time; default: 0.5",
    )
    add("--phat", action="store_true", help="weigh frequencies equally, not by their coherence")
    add("--json", action="store_true", help="print JSON")
    add("--out", metavar="DIR", type=Path, help=f"write {' and '.join(FILES)} here")
    add("--force", action="store_true", help="replace earlier results in DIR")
    add_vector_formats(parser)


def run(args: argparse.Namespace) -> int:
    """Print the bearings of the whole recording. With `--out`, also write each window's."""
    sensors = _positions(args.sensor)
    if args.band and args.band[0] >= args.band[1]:
        raise UserError("--band: LOW is not below HIGH. Give them in that order.")
    if args.pictures and not args.out:
        raise UserError(f"--{args.pictures[0]} needs a folder to write to. Add --out DIR.")
    with Recording(args.audio) as recording:
        if recording.channels != len(sensors):
            raise UserError(
                f"the audio has {recording.channels} channel{'s' * (recording.channels > 1)}, but "
                f"{len(sensors)} sensors are given. Give one --sensor for each channel."
            )
        finder = DirectionFinder(
            recording, sensors, speed=args.speed, band=args.band, window=args.window, phat=args.phat
        )
        if args.out:
            files = (*FILES, *(f"bearings.{kind}" for kind in VECTOR_FORMATS))
            folder = claim_folder(args.out, "bearing", force=args.force, files=files)
            write_bearings(folder, _with_progress(finder, each=True), args.pictures)
        else:
            for _ in _with_progress(finder, each=False):
                pass
    _show(finder, args)
    return 0


def _with_progress(finder: DirectionFinder, *, each: bool) -> Iterator[tuple[float, Finding]]:
    with progress_bar("listening", finder.recording.frames / finder.recording.rate) as progress:
        for time, finding in finder.windows(each=each):
            progress(time)
            yield time, finding


def _show(finder: DirectionFinder, args: argparse.Namespace) -> None:
    finding = finder.overall()
    warnings = finder.warnings(finding)
    for warning in warnings:
        logging.getLogger(__name__).warning("%s", warning)
    if args.json:
        result = {
            "bearings_deg": degrees(finding.bearings),
            "sources": [_as_json(source) for source in finding.sources],
            "transients": finder.transients,
            "ambiguous": any(source.ambiguous for source in finding.sources),
            "confidence": round(finding.confidence, 3),
            "level_dbfs": round(finding.level, 2) if math.isfinite(finding.level) else None,
            "band_hz": finder.band,
            "duration": finder.recording.frames / finder.recording.rate,
            "warnings": finder.recording.warnings + warnings,
        }
        print(json.dumps(result))
        return
    for source in finding.sources:
        print(_in_words(source))
    if finding.bearings and finder.directions.rank == 1:
        print("            a line of sensors cannot tell its two sides apart, nor the elevation")
    if not finding.sources:
        print("bearing     none: the channels share no sound that comes from one direction")
    print(f"confidence  {finding.confidence:.2f}")
    if math.isfinite(finding.level):
        print(f"level       {finding.level:.1f} dBFS in {finder.band[0]:g}-{finder.band[1]:g} Hz")
    places = ", ".join(str(args.out / name) for name in FILES) if args.out else "add --out DIR"
    print(f"over time   {places}")


def _as_json(source: Source) -> dict[str, object]:
    return {
        "bearings_deg": degrees(source.bearings),
        "elevation_deg": elevation(source),
        "above_or_below": source.either_side,
        "ambiguous": source.ambiguous,
        "transients": source.transients,
    }


def _in_words(source: Source) -> str:
    bearings = " or ".join(f"{each:.1f}°" for each in degrees(source.bearings))
    parts = [f"{bearings}, anticlockwise from +x" if bearings else "unknown"]
    if (angle := elevation(source)) is not None:
        side = "above or below" if source.either_side else "above" if angle >= 0 else "below"
        parts.append(f"{abs(angle):.0f}° {side} the horizontal")
    if source.transients:
        parts.append(f"{source.transients:,} transient{'s' * (source.transients > 1)}")
    return f"bearing     {'; '.join(parts)}"


def _place(text: str) -> tuple[float, ...]:
    try:
        parts = [float(part) for part in text.replace("−", "-").strip("()[] ").split(",")]
    except ValueError:
        parts = []
    if len(parts) not in (2, 3) or not all(abs(part) <= 1e7 for part in parts):
        raise argparse.ArgumentTypeError(
            f"{text[:40]!r} is not X,Y or X,Y,Z. Give numbers with decimal points, such as 0.375,0"
        )
    return tuple(parts)


def _positions(places: list[tuple[float, ...]]) -> Floats:
    """(sensors, 3). A decimal comma makes X,Y look like X,Y,Z, so the forms may not be mixed."""
    if not 2 <= len(places) <= MAX_SENSORS:
        raise UserError(f"give from 2 to {MAX_SENSORS} --sensor options, not {len(places)}.")
    if len({len(place) for place in places}) > 1:
        raise UserError(
            "some sensors have two numbers, and some three. Give all as X,Y or all as X,Y,Z, "
            "with decimal points."
        )
    if len(set(places)) < len(places):
        raise UserError("two sensors are at one place. Give each --sensor its own position.")
    return np.array([(*place, 0.0)[:3] for place in places])


def _between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= float(text) <= high:
            raise argparse.ArgumentTypeError(f"give a number from {low:g} to {high:g}")
        return float(text)

    return number
