"""A real run's answer: in the headline, on the report's map, and on the globe."""

import cmath
import json
import re

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely
from support import scenario_with

from swarm_pso.analysis.results import write_results
from swarm_pso.analysis.run import Run
from swarm_pso.sim.trial import Trial
from swarm_pso.types import NOWHERE

SCENARIO = scenario_with(source__kind="rf", robots__count=2)
GLOBE = pyproj.Geod(ellps="WGS84")
NAMES = ["ada", '"bob"</script>']


def real_trial(find=None, number=0):
    """Ada drives east through the origin, and Bob stands still. The source is unknown."""
    time = np.arange(11.0)
    position = np.column_stack([10 * time - 50 + 1j * time, np.full(11, 7j)])
    unknown = np.full(11, NOWHERE), np.full(2, np.nan)
    trial = Trial(number, NAMES, time, position, np.zeros((11, 2)), *unknown, time)
    value = np.column_stack([-40 - np.abs(time - 6), np.full(11, np.nan)])
    trial.reports = {"at_x": position.real, "at_y": position.imag, "value": value}
    if find is not None:
        declared = np.where(time >= 4, 1, np.nan)[:, None] * np.ones(2)
        trial.reports |= {"found_x": find.real * declared, "found_y": find.imag * declared}
        trial.reports |= {"found_radius": 2 * declared, "search_state": np.nan_to_num(2 * declared)}
    return trial


def results(folder, *trials, datum=None):
    return write_results(folder, Run(SCENARIO, 0, collisions_known=False, datum=datum), trials)


def read_with_gdal(folder):
    """Each kind's shapes, with their properties."""
    meta, _, shapes, columns = pyogrio.raw.read(folder / "results.geojson")
    assert meta["crs"] == "EPSG:4326"
    kinds = {}
    for shape, *cells in zip(shapely.from_wkb(shapes), *columns, strict=True):
        properties = dict(zip(meta["fields"], cells, strict=True))
        assert shape.is_valid
        kinds.setdefault(properties["kind"], []).append((shape, properties))
    return kinds


def test_the_headline_says_what_where_how_surely_and_when(tmp_path):
    assert results(tmp_path, real_trial(111j), datum=(-0.001, 30))["outcome"].startswith(
        "The swarm found the transmitter within 2.0 m (95%) of latitude 0.000004, "
        "longitude 30.000000, or (0.0, 111.0), 4 s after the start. 2 robots travelled"
    )
    many = results(tmp_path, real_trial(3j), real_trial(NOWHERE, 1))["outcome"]
    assert many.startswith("In trial 0, the swarm found the transmitter within 2.0 m (95%) of (0.0")
    assert "1 of 2 trials ended with a find" in many
    assert not (tmp_path / "results.geojson").exists()


def test_with_no_find_it_gives_the_strongest_reading(tmp_path):
    summary = results(tmp_path, real_trial())
    assert summary["outcome"].startswith(
        "The strongest reading, -40, was at (10.0, 6.0), 6 s after"
    )
    assert summary["trials"][0]["strongest_reading"] == {"time": 6, "x": 10, "y": 6, "value": -40}


@pytest.mark.parametrize("trials", [1, 2])
def test_the_report_shows_what_was_measured_and_no_row_that_does_not_apply(tmp_path, trials):
    results(tmp_path, *(real_trial(3j, number) for number in range(trials)))
    page = (tmp_path / "report.html").read_text()
    clip = json.loads(re.search(r'application/json">(.*?)</script>', page)[1])["clips"][0]
    assert clip["field"] is None
    assert len(clip["measured"]["rows"]) == 11
    assert clip["measured"]["rows"][-1] == [6, 10, 6, 1]
    assert "Time to declare" in page
    assert not re.search("Time to arrive|Converged|collided</td>|>–<", page)


@pytest.mark.parametrize("datum", [(48.9, 2.3), (-33.7, 150.7), (-54.8, -68.3), (78.2, -179.99)])
def test_a_find_is_within_a_centimetre_of_pyprojs_place_out_to_10_km(tmp_path, datum):
    finds = [cmath.rect(distance, turn) for distance in (30, 10_000) for turn in (0.3, 2, 3.5, 5)]
    summary = results(
        tmp_path, *(real_trial(*pair[::-1]) for pair in enumerate(finds)), datum=datum
    )
    chart = pyproj.Proj(proj="aeqd", lat_0=datum[0], lon_0=datum[1], ellps="WGS84")
    points = read_with_gdal(tmp_path)["find"]
    for place, trial, (point, _) in zip(finds, summary["trials"], points, strict=True):
        true = chart(place.real, place.imag, inverse=True)
        assert (point.x, point.y) == (trial["found"]["longitude"], trial["found"]["latitude"])
        assert GLOBE.inv(*true, point.x, point.y)[2] < 0.01


@pytest.mark.parametrize("longitude", [20, 180, -179.999995])
def test_gdal_reads_whole_shapes_on_the_antimeridian_too(tmp_path, longitude):
    trial = real_trial(0j)
    trial.position[3, 0] = trial.reports["at_x"][3, 0] = np.nan
    trial.reports["at_y"][4, 0], trial.reports["value"][5, 0] = 1e300, np.inf
    results(tmp_path, trial, datum=(-17, longitude))
    kinds, parts = read_with_gdal(tmp_path), 1 if longitude == 20 else 2
    ((area, properties),), ((track, _), (parked, bob)) = kinds["find_area"], kinds["track"]
    assert (properties["radius"], properties["time"], bob["robot"]) == (2, 4, NAMES[1])
    assert GLOBE.geometry_area_perimeter(area)[0] == pytest.approx(4 * np.pi, rel=0.01)  # so, CCW
    assert GLOBE.geometry_length(track) == pytest.approx(abs(100 + 10j), abs=0.02)
    for shape in (area, track):
        pieces = shapely.get_parts(shape)
        assert len(pieces) == parts
        assert all(
            -180 <= west <= east < west + 0.01 for west, _, east, _ in shapely.bounds(pieces)
        )
    assert parked.geom_type == "Point"
    assert [each["time"] for _, each in kinds["reading"]] == [0, 1, 2, 6, 7, 8, 9, 10]
