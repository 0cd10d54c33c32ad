"""From latitudes and longitudes in a scenario's keys to metres about its datum."""

import math
from collections.abc import Iterator
from contextlib import suppress
from logging import getLogger
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from swarm_pso.errors import UserError
from swarm_pso.geometry.geodesy import REACH, east_north, ground_distance, looks_like_degrees
from swarm_pso.scenario.base import Datum, Latitude, Longitude, Model, validate
from swarm_pso.scenario.field_sources import FieldSource
from swarm_pso.scenario.importers.geojson import outlines, read_geojson
from swarm_pso.scenario.importers.surveys import Survey, read_survey
from swarm_pso.scenario.notes import noting

_NEAR = 10_000.0  # metres round a survey, in which a bare pair that fits as degrees is degrees
_NEAR_DEGREES = 0.1  # about as far
_ROUNDING = 4  # decimals of a metre, so that every robot's computer gets the same numbers
_SHORT_KEYS = {"lat": "latitude", "lon": "longitude", "lng": "longitude"}
_FENCE = "controller.safety.geofence"
_ADD_DATUM = "Add `datum: [LATITUDE, LONGITUDE]` at the top: the place where x and y are 0."
_WRITE_KEYS = "Write {latitude: ..., longitude: ...}"

_log = getLogger(__name__)


class _Place(Model):
    latitude: Latitude
    longitude: Longitude


class _Origin(Model):
    datum: Datum | None = None


def convert_fleet_degrees(
    data: dict[str, Any], datum: Datum | None, origin: str, folder: Path
) -> None:
    """`convert_degrees` for a fleet's scenario, whose datum must be that of the robots' fixes."""
    given, notes = data.get("datum"), list[str]()
    data["datum"] = given or datum
    with noting(notes):
        notes += convert_degrees(data, origin, folder)
    if data["datum"] != datum:
        raise UserError(
            f"{origin}: the scenario's datum is {list(data['datum'])}, and the fleet's is "
            f"{list(datum) if datum else 'missing'}. Give that `datum` at the fleet file's top."
        )
    own = data.get("notes") or []
    data["notes"] = [*(own if isinstance(own, list) else [own]), *notes]


def convert_degrees(data: dict[str, Any], origin: str, folder: Path) -> list[str]:
    """Rewrite a scenario's places in metres, and settle its `datum`. Returns a survey's notes."""
    source = data["source"] if isinstance(data.get("source"), dict) else {}
    given = data.get("datum") or source.get("datum")
    given = _degrees(given, f"{origin}: datum") if _is_place(given) else given
    datum = validate(_Origin, {"datum": given}, origin).datum
    # A stored scenario has both keys, and whoever loads it may not have the survey.
    survey = None if "datum" in data and "datum" in source else _survey(source, folder)
    try:
        if survey and survey.middle:
            datum = _place_survey(data, survey, datum)
        start = _section(data, "robots", "start").get("center")
        if not datum and _is_place(start):
            datum = _degrees(start, "robots.start.center")
        safety = _section(data, "controller", "safety")
        if safety.get("geofence"):
            safety["geofence"] = _fence(safety["geofence"], datum, folder)
        for key in filter(data.get, ("robots", "source", "world", "methods")):
            if datum and (suspect := next(_bare_degrees(data[key], datum, key), None)):
                _log.warning("%s was read as metres. If it is degrees: %s.", suspect, _WRITE_KEYS)
            data[key] = _in_metres(data[key], datum, key)
    except UserError as error:
        raise UserError(f"{origin}: {error}") from None
    data["datum"] = datum
    if source.get("kind") == "field" and (survey or "datum" in source):
        data["source"]["datum"] = datum
    return survey.notes if survey else []


def place_in_metres(place: Any, datum: Any, key: str) -> Any:
    """[x, y] for {latitude, longitude}, and anything else as it is. Raises `UserError`."""
    if not _is_place(place):
        return place
    return _in_metres(place, validate(_Origin, {"datum": datum}, key).datum, key)


def is_bare_degrees(pair: tuple[float, float], datum: Datum) -> bool:
    """Whether an x and y are nearly the datum's own numbers."""
    return any(_bare_degrees(pair, datum, "place"))


def _section(data: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data if isinstance(data, dict) else {}


def _spelt_out(place: dict[Any, Any]) -> dict[str, Any]:
    return {_SHORT_KEYS.get(str(key).lower(), str(key).lower()): at for key, at in place.items()}


def _is_place(value: Any) -> bool:
    return isinstance(value, dict) and {"latitude", "longitude"} == _spelt_out(value).keys()


def _is_pair(value: Any) -> bool:
    listed = isinstance(value, list | tuple) and len(value) == 2
    return listed and all(type(each) in (int, float) and math.isfinite(each) for each in value)


def _degrees(place: Any, key: str) -> Datum:
    checked = validate(_Place, _spelt_out(place), key)
    return checked.latitude, checked.longitude


def _in_metres(value: Any, datum: Datum | None, key: str) -> Any:
    """A copy with [x, y] for each {latitude, longitude}."""
    if key in ("source.columns", "source.datum"):
        return value
    if _is_place(value):
        if not datum:
            raise UserError(f"{key} is in degrees. {_ADD_DATUM}")
        degrees = _degrees(value, key)
        if (distance := ground_distance(degrees, datum)) > REACH:
            raise UserError(
                f"{key} is {distance / 1000:,.0f} km from the datum, over the limit of "
                f"{REACH / 1000:g} km. Check the order of latitude and longitude in both."
            )
        place = east_north(*degrees, datum)
        return [round(place.real, _ROUNDING), round(place.imag, _ROUNDING)]
    if isinstance(value, dict):
        return {name: _in_metres(item, datum, f"{key}.{name}") for name, item in value.items()}
    if isinstance(value, list) and not _is_pair(value):
        return [_in_metres(item, datum, f"{key}.{at}") for at, item in enumerate(value)]
    return value


def _bare_degrees(value: Any, datum: Datum, key: str) -> Iterator[str]:
    """The keys of pairs whose numbers are nearly the datum's own."""
    if _is_pair(value):
        nearly = math.dist(sorted(value), sorted(datum)) < _NEAR_DEGREES
        if nearly and any(value) and key != "source.datum":
            yield key
    elif isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _bare_degrees(item, datum, f"{key}.{name}")


def _as_degrees(pair: Any, near: Datum, reach: float, key: str) -> dict[str, float] | None:
    """A bare pair as a place, in whichever order puts it within `reach` of `near`."""
    if not _is_pair(pair):
        return None
    orders = {(pair[0], pair[1]), (pair[1], pair[0])}
    fits = [at for at in orders if abs(at[0]) <= 90 and abs(at[1]) <= 360]
    fits = [at for at in fits if ground_distance(at, near) <= reach]
    if len(fits) > 1:
        raise UserError(f"{key}: either number of {list(pair)} may be the latitude. {_WRITE_KEYS}.")
    return {"latitude": fits[0][0], "longitude": fits[0][1]} if fits else None


def _fence(fence: Any, datum: Datum | None, folder: Path) -> Any:
    """Corners in metres, from corners in either unit, a GeoJSON document or its path."""
    if isinstance(fence, str | dict):
        try:
            path = isinstance(fence, str) and folder / Path(fence).expanduser()
            rings = outlines(read_geojson(path) if path else fence)
        except UserError as error:
            raise UserError(f"{_FENCE}: {error}") from None
        return _one_outline([_in_metres(ring, datum, _FENCE) for ring in rings])
    bare = isinstance(fence, list) and len(fence) > 2 and all(map(_is_pair, fence))
    if bare and looks_like_degrees(np.array(fence) @ [1, 1j]):
        places = [datum and _as_degrees(pair, datum, REACH, _FENCE) for pair in fence]
        if all(places):
            _log.warning("%s was read as degrees, since it lies round the datum.", _FENCE)
            fence = places
        elif looks_like_degrees(np.array(fence) @ [1, 1j], surely=True):
            remedy = f"{_WRITE_KEYS} for each corner, near the datum." if datum else _ADD_DATUM
            raise UserError(f"{_FENCE} looks like degrees. {remedy}")
        else:
            _log.warning("%s was read as metres, though it looks like degrees.", _FENCE)
    return _in_metres(fence, datum, _FENCE)


def _one_outline(rings: list[list[list[float]]]) -> list[list[float]]:
    """GeoJSON cuts an area in two at the date line, so parts that touch are joined."""
    if len(rings) == 1:
        return rings[0][:-1] if rings[0][:1] == rings[0][-1:] else rings[0]
    with suppress(ValueError, shapely.errors.ShapelyError):
        area = shapely.union_all([shapely.Polygon(ring) for ring in rings])
        # One part that holds the rest may be a field round a keep-out zone.
        apart = math.isclose(area.area, sum(shapely.Polygon(r).area for r in rings), rel_tol=1e-6)
        if area.geom_type == "Polygon" and not area.interiors and apart:
            return [list(corner) for corner in area.exterior.coords[:-1]]
    raise UserError(f"{_FENCE}: the GeoJSON holds {len(rings)} polygons. Keep only the fence.")


def _survey(source: dict[str, Any], folder: Path) -> Survey | None:
    """None for another source, and for a fault, which validation or the simulator will name."""
    if source.get("kind") != "field" or not source.get("file"):
        return None
    keys = {key: source[key] for key in source.keys() & {"file", "shape", "columns", "only"}}
    keys |= {"decimal": source.get("decimal", "auto"), "position": (0, 0)}
    with suppress(UserError):
        field = validate(FieldSource, keys, "source", folder=folder)
        return read_survey(field) if field.shape == "samples" else None
    return None


def _place_survey(data: dict[str, Any], survey: Survey, datum: Datum | None) -> Datum:
    """Mark the places that are in the survey's own coordinates, and choose a datum if none is."""
    assert survey.middle
    marked = []
    for key, holder, slot in _survey_places(data):
        if place := _as_degrees(holder[slot], survey.middle, survey.radius + _NEAR, key):
            holder[slot] = place
            marked.append(key)
    if marked:
        _log.warning("Read as degrees, as the survey is: %s.", ", ".join(dict.fromkeys(marked)))
    if datum:
        return datum
    if _is_pair(data["source"].get("position")):
        raise UserError(
            f"the survey is in degrees, and source.position is not. {_WRITE_KEYS} there. Or: "
            + _ADD_DATUM
        )
    start = _section(data, "robots", "start").get("center")
    where = "the start" if _is_place(start) else "the survey's middle"
    datum = _degrees(start, "robots.start.center") if _is_place(start) else survey.middle
    _log.warning(
        "The survey is in degrees. x and y are metres east and north of %s, at latitude %.7f and "
        "longitude %.7f. Set `datum` to choose another origin.",
        where,
        *datum,
    )
    return datum


def _survey_places(data: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """The key, container and slot of each place that may be in a survey's coordinates."""
    start = _section(data, "robots", "start")
    for name, section, single, several in (
        ("source", data["source"], "position", "waypoints"),
        ("robots.start", start, "center", "poses"),
    ):
        if single in section:
            yield f"{name}.{single}", section, single
        if isinstance(places := section.get(several), list):
            yield from ((f"{name}.{several}", places, at) for at in range(len(places)))
