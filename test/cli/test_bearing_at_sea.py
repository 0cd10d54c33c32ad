import csv
import json

import numpy as np
import pytest
import soundfile
from support.recordings import PAIR, SQUARE, arrive, band, wind

from swarm_pso.cli.main import main

RATE = 16_000
TIME = np.arange(4 * RATE) / RATE


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def sources(tmp_path, capsys):
    def run(audio, sensors, *more, rate=RATE):
        soundfile.write(tmp_path / "sea.wav", audio / np.abs(audio).max() / 2, rate, "PCM_24")
        places = ["--sensor={:f},{:f},{:f}".format(*place) for place in sensors]
        assert main(["bearing", str(tmp_path / "sea.wav"), *places, *map(str, more), "--json"]) == 0
        return json.loads(capsys.readouterr().out)["sources"]

    return run


def bearings(sources):
    return sorted(bearing for source in sources for bearing in source["bearings_deg"])


def ship(rng, sensors, azimuth, elevation=0):
    return arrive(band(rng, len(TIME), RATE, 300, 5000), RATE, sensors, azimuth, elevation)


@pytest.mark.parametrize("sensors", [PAIR, SQUARE])
def test_wind_has_no_bearing(sources, rng, sensors):
    assert sources(wind(rng, len(TIME), RATE, sensors), sensors) == []


@pytest.mark.parametrize("sound", ["band", "tonals", "call", "whistle"])
def test_wind_does_not_bend_a_bearing(sources, rng, sound):
    since = TIME - 1.5
    wave = {
        "band": 0.6 * band(rng, len(TIME), RATE, 300, 2000),
        "tonals": np.sin(2 * np.pi * np.outer(TIME, [120, 240, 361, 482])).sum(axis=1) / 2,
        "call": (np.abs(since - 0.5) < 0.5) * np.sin(2 * np.pi * since * (100 + 150 * since)),
        "whistle": (np.abs(since) < 0.4)
        * np.sin(2 * np.pi * (4500 * since + 150 * np.sin(9 * since))),
    }[sound]
    audio = wind(rng, len(TIME), RATE, PAIR) + arrive(wave, RATE, PAIR, 55)
    more = ["--band", 100, 400] if sound == "call" else []
    assert bearings(sources(audio, PAIR, *more)) == pytest.approx([55, 305], abs=3)


def test_a_source_and_a_louder_ship_are_both_listed(sources, rng):
    audio = rng.normal(size=(len(TIME), 4)) + 3 * ship(rng, SQUARE, 70) + 9 * ship(rng, SQUARE, 190)
    assert bearings(sources(audio, SQUARE)) == pytest.approx([70, 190], abs=1)


@pytest.mark.slow
def test_a_level_array_gives_the_elevation_but_for_its_sign_and_a_solid_one_all(sources, rng):
    for sensors in (SQUARE, SQUARE + np.outer([0.2, -0.2, 0.2, -0.2], [0, 0, 1])):
        audio = rng.normal(size=(len(TIME), 4)) + 5 * ship(rng, sensors, 300, -40)
        (found,) = sources(audio, sensors)
        assert found["bearings_deg"] == pytest.approx([300], abs=1)
        assert found["above_or_below"] == (sensors is SQUARE)
        assert found["elevation_deg"] == pytest.approx(40 if sensors is SQUARE else -40, abs=1)
    assert sources(ship(rng, PAIR, 60), PAIR)[0]["elevation_deg"] is None


def test_a_reefs_snaps_do_not_take_the_bearing(sources, rng):
    audio = (rng.normal(size=(len(TIME), 4)) + ship(rng, SQUARE, 250))[: 2 * RATE]
    snap = np.eye(128)[64]
    for start in rng.integers(0, len(audio) - 128, 30):
        way = rng.uniform(90, 150), rng.uniform(5, 30)
        audio[start : start + 128] += 80 * rng.lognormal(0, 0.8) * arrive(snap, RATE, SQUARE, *way)
    assert bearings(sources(audio, SQUARE)) == pytest.approx([250], abs=1)


@pytest.mark.slow
def test_each_ping_in_a_pool_gets_a_row_with_its_first_arrival(sources, rng, tmp_path):
    rate, sensors = 96_000, PAIR / 37.5
    time = np.arange(rate // 2) / rate
    ping = (np.abs(time - 0.202) < 0.002) * np.sin(2 * np.pi * 25_000 * time)
    heard = arrive(ping, rate, sensors, 110)
    for delay in rng.uniform(0.002, 0.06, 20):
        heard += 0.5 * arrive(ping, rate, sensors, rng.uniform(0, 180), 0, delay)
    audio = np.tile(heard, (3, 1)) + rng.normal(0, 0.02, (3 * len(time), 2))
    found = sources(audio, sensors, "--out", tmp_path / "out", rate=rate)
    assert bearings(found) == pytest.approx([110, 250], abs=2)
    with (tmp_path / "out/bearings.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "transient"]
    direct = [float(row["t"]) for row in rows if abs(float(row["bearing_deg"]) - 110) < 2]
    assert direct == pytest.approx([0.2, 0.7, 1.2], abs=0.002)


@pytest.mark.parametrize("sound", ["click", "ping"])
def test_sparse_pulses_on_hydrophones_many_wavelengths_apart(sources, rng, sound):
    rate = 96_000
    time = np.arange(rate) / rate
    since = np.abs(time % 0.3 - 0.15)
    wave = {
        "click": 15 * band(rng, rate, rate, 3000, 20_000) * (since < 3e-4),
        "ping": 30 * np.clip((0.005 - since) / 1e-4, 0, 1) * np.sin(2 * np.pi * 37_500 * time),
    }[sound]
    audio = rng.normal(size=(rate, 2)) + arrive(wave, rate, PAIR, 125)
    (found,) = sources(audio, PAIR, rate=rate)
    assert found["bearings_deg"] == pytest.approx([125, 235], abs=1)
    assert found["transients"] == 3
