"""`results.geojson`: the finds, tracks and readings on the globe, as RFC 7946 has them."""

import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from swarm_pso.analysis.folder import write_text
from swarm_pso.analysis.readings import readings_of
from swarm_pso.analysis.run import Run
from swarm_pso.geometry.geodesy import REACH, latitude_longitude
from swarm_pso.scenario.base import Datum
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Floats, Points

DECIMALS = 8
"""Of a degree: a millimetre."""
_DETAILED_TRIALS = 20  # the first, whose tracks and readings are given
_MOST_READINGS = 10_000  # of one trial
_MOST_POSES = 200_000  # of one trial, before its tracks are simplified
_TOLERANCE = 0.02  # metres by which a simplified track may be off
_CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)

Json = dict[str, Any]


class Features:
    """Gathered a trial at a time. What lies beyond `REACH` of the datum is left out."""

    def __init__(self, run: Run, datum: Datum) -> None:
        self._run, self._datum = run, datum
        self._lines: list[str] = []
        self._trials = 0

    def add(self, trial: Trial, found: Json | None) -> None:
        """`found` is the trial's, from the summary."""
        self._trials += 1
        parts = [self._find(found)] if found else []
        if self._trials <= _DETAILED_TRIALS:
            parts += [self._tracks(trial), self._readings(trial)]
        for geometry, properties in (feature for part in parts for feature in part):
            properties = {"trial": trial.number} | properties
            feature = {"type": "Feature", "geometry": geometry, "properties": properties}
            self._lines.append(json.dumps(feature, separators=(",", ":"), allow_nan=False))

    def write(self, path: Path) -> None:
        """One `FeatureCollection`, with a feature a line."""
        features = ",\n".join(self._lines)
        write_text(path, f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n')

    def _find(self, found: Json) -> Iterator[tuple[Json, Json]]:
        place, radius = complex(found["x"], found["y"]), found["radius"]
        if abs(place) + abs(radius) <= REACH:
            properties = {"time": found["time"], "radius": radius}
            yield self._point(place), {"kind": "find"} | properties
            if area := _area(self._degrees(place + radius * _CIRCLE)):
                yield area, {"kind": "find_area"} | properties

    def _tracks(self, trial: Trial) -> Iterator[tuple[Json, Json]]:
        stride = trial.position.size // _MOST_POSES + 1
        steps = np.union1d(np.arange(0, len(trial.time), stride), [len(trial.time) - 1])
        for name, path in zip(trial.names, trial.position[steps].T, strict=True):
            path, properties = path[np.abs(path) <= REACH], {"kind": "track", "robot": name}
            if len(path) and np.abs(path - path[0]).max() <= _TOLERANCE:
                yield self._point(path[0]), properties
            elif len(path):
                line = shapely.linestrings(path.real, path.imag)
                line = line.simplify(_TOLERANCE / 2, preserve_topology=False)
                yield _line(self._degrees(shapely.get_coordinates(line) @ [1, 1j])), properties

    def _readings(self, trial: Trial) -> Iterator[tuple[Json, Json]]:
        readings = readings_of(self._run, trial).thinned(_MOST_READINGS)
        for time, robot, place, value in zip(*readings, strict=True):
            if abs(place) <= REACH:
                properties = {"kind": "reading", "robot": trial.names[robot]}
                properties |= {"time": round(float(time), 3), "value": float(value)}
                yield self._point(place), properties

    def _point(self, place: complex) -> Json:
        return {"type": "Point", "coordinates": self._degrees(np.array([place]))[0].tolist()}

    def _degrees(self, places: Points) -> Floats:
        """Rows of longitude and latitude, in that order."""
        rows = [latitude_longitude(place, self._datum)[::-1] for place in places.tolist()]
        return np.round(rows, DECIMALS)


def _line(corners: Floats) -> Json:
    """Cut in two wherever it crosses the antimeridian."""
    parts = [[corners[0].tolist()]]
    for (longitude, latitude), after in pairwise(corners.tolist()):
        if abs(after[0] - longitude) > 180:
            edge = 180.0 if longitude > 0 else -180.0
            span = after[0] + 2 * edge - longitude
            fraction = (edge - longitude) / span if span else 0.0
            crossing = round(latitude + fraction * (after[1] - latitude), DECIMALS)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append(after)
    parts = [part for part in parts if np.ptp(part, axis=0).any()] or parts
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _area(corners: Floats) -> Json | None:
    """Anticlockwise, and cut at the antimeridian. None for one with no area, or round a pole."""
    longitude = np.unwrap(corners[:, 0], period=360)
    whole = shapely.Polygon(np.column_stack([longitude, corners[:, 1]]))
    if np.ptp(longitude) > 180 or not whole.is_valid:
        return None
    globe, parts = shapely.box(-180, -90, 180, 90), []
    for turn in (0, -360, 360):
        shifted = shapely.Polygon(np.column_stack([longitude + turn, corners[:, 1]]))
        part = shapely.transform(shifted & globe, lambda places: places.round(DECIMALS))
        if part.geom_type == "Polygon" and part.area:
            parts.append(orient(part))
    return dict(mapping(parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)))
