import csv
import json
import tracemalloc

import numpy as np
import pytest
import soundfile
from support import PUBLIC_DATA

from swarm_pso.acoustics import direction_finder
from swarm_pso.cli.main import main

RATE = 16_000
PAIR = [0.375, -0.375]
TRIANGLE = [0.4, -0.2 + 0.35j, -0.2 - 0.35j]
PUBLIC = PUBLIC_DATA / "audio"


def sound(sensors, degrees, *, band=(667, 1333), snr_db=20, seconds=2, speed=1500, seed=0):
    """A plane wave in white noise. The SNR is that in the band."""
    rng, length = np.random.default_rng(seed), round(seconds * RATE)
    frequency = np.fft.rfftfreq(length, 1 / RATE)
    inside = (frequency >= band[0]) & (frequency <= band[1])
    lead = (np.array(sensors) * np.exp(-1j * np.radians(degrees))).real / speed
    spectrum = np.fft.rfft(rng.normal(size=length)) * inside
    wave = np.fft.irfft(spectrum * np.exp(2j * np.pi * frequency * lead[:, None]), length).T
    wave = wave + rng.normal(size=wave.shape) * 10 ** (-snr_db / 20)
    return 0.15 * wave / wave.std()


def tone(sensors, degrees, frequency, noise):
    lead = (np.array(sensors) * np.exp(-1j * np.radians(degrees))).real / 1500
    wave = 0.5 * np.sin(2 * np.pi * frequency * (np.arange(2 * RATE)[:, None] / RATE + lead))
    return wave + np.random.default_rng(0).normal(0, noise, wave.shape)


def options(sensors):
    return [f"--sensor={complex(place).real},{complex(place).imag}" for place in sensors]


def off_by(bearings, degrees):
    return min(abs((bearing - degrees + 180) % 360 - 180) for bearing in bearings)


@pytest.fixture
def bearing(tmp_path, capsys):
    def run(audio, sensors, *more):
        if isinstance(audio, np.ndarray):
            soundfile.write(tmp_path / "audio.wav", audio, RATE)
            audio = [tmp_path / "audio.wav"]
        assert main(["bearing", *map(str, [*audio, *options(sensors), *more]), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("degrees", [0, 35, 90, 200, 300])
@pytest.mark.parametrize("sensors", [PAIR, [0.3j, -0.3j], [0, 0.3 + 0.3j, 0.5 + 0.5j], TRIANGLE])
def test_a_line_gives_two_bearings_and_any_other_array_one(bearing, sensors, degrees):
    found = bearing(sound(sensors, degrees, band=(300, 5000)), sensors)
    assert len(found["bearings_deg"]) == (1 if sensors is TRIANGLE else 2)
    assert off_by(found["bearings_deg"], degrees) < 2.5
    assert found["confidence"] > 0.9
    assert not found["warnings"]


@pytest.mark.parametrize("more", [[], ["--band", 667, 1333], ["--phat", "--band", 667, 1333]])
def test_a_band_under_the_noise_is_found(bearing, more):
    found = bearing(sound(PAIR, 60, snr_db=-5, seconds=5), PAIR, *more)
    assert found["bearings_deg"] == pytest.approx([60, 300], abs=3)


@pytest.mark.parametrize(("band", "seconds"), [((667, 1333), 0.15), ((100, 300), 2)])
def test_a_short_or_a_low_sound_gives_just_its_two_bearings(bearing, band, seconds):
    for seed in range(5):
        found = bearing(sound(PAIR, 60, band=band, seconds=seconds, seed=seed), PAIR)
        assert found["bearings_deg"] == pytest.approx([60, 300], abs=3)


def test_sensors_far_apart(bearing):
    found = bearing(sound([0, 20], 50, band=(200, 6000)), [0, 20])
    assert found["bearings_deg"] == pytest.approx([50, 310], abs=0.1)


def test_every_format_gives_the_same_bearing_and_level(bearing, tmp_path):
    audio = sound(PAIR, 50)
    expected = bearing(audio, PAIR)
    assert expected["level_dbfs"] == pytest.approx(20 * np.log10(0.15), abs=0.2)
    formats = [("WAV", kind) for kind in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")]
    formats += [("RF64", "PCM_24"), ("FLAC", "PCM_16"), ("WAVEX", "PCM_16"), ("AIFF", "PCM_16")]
    inputs = [[tmp_path / "left ü.wav", tmp_path / "right.flac"]]
    for channel, path in enumerate(inputs[0]):
        soundfile.write(path, audio[:, channel], RATE)
    for container, kind in formats:
        inputs.append([tmp_path / f"{container}_{kind}.dat"])
        soundfile.write(inputs[-1][0], audio, RATE, kind, format=container)
    for paths in inputs:
        found = bearing(paths, PAIR)
        assert found["bearings_deg"] == pytest.approx(expected["bearings_deg"], abs=0.1)
        assert found["level_dbfs"] == pytest.approx(expected["level_dbfs"], abs=0.02)


@pytest.mark.parametrize("noise", [0, 0.01, 0.5])
@pytest.mark.parametrize(("spacing", "frequency"), [(0.75, 3000), (3, 1000), (10, 1234.5)])
def test_a_tone_between_distant_sensors_is_reported_as_ambiguous(
    bearing, spacing, frequency, noise
):
    found = bearing(tone([spacing, 0], 40, frequency, noise), [spacing, 0])
    assert found["ambiguous"]
    assert off_by(found["bearings_deg"], 40) < 1


@pytest.mark.parametrize("noise", [0, 0.5])
def test_a_tone_between_close_sensors_is_not(bearing, noise):
    found = bearing(tone(PAIR, 40, 800, noise), PAIR)
    assert found["bearings_deg"] == pytest.approx([40, 320], abs=1.5)


def test_silence_noise_and_a_dead_channel_give_no_bearing(bearing):
    dead = sound(PAIR, 50) * [1, 0]
    assert "channel 2 is dead" in bearing(dead, PAIR)["warnings"][0]
    noises = [sound(PAIR, 50, snr_db=-100, seed=seed) for seed in range(10)]
    bursts = noises[0] * (np.arange(2 * RATE) % 20_000 < 500)[:, None]
    for audio in (0 * dead, dead, bursts, *noises):
        assert bearing(audio, PAIR)["bearings_deg"] == []


def test_a_dead_third_sensor_brings_the_mirror_back(bearing):
    found = bearing(sound(TRIANGLE, 50) * [0, 1, 1], TRIANGLE)
    assert sorted(found["bearings_deg"]) == pytest.approx([50, 130], abs=1)
    assert found["ambiguous"]


def test_clipping_hum_an_offset_and_an_impossible_echo_leave_the_bearing(bearing):
    audio = sound(PAIR, 50, band=(300, 4000))
    hum = 0.4 * np.sin(2 * np.pi * 150 * np.arange(len(audio)) / RATE)[:, None]
    echo = 1.5 * np.roll(audio, 100, axis=0) * [0, 1]
    clipped = bearing(np.clip(20 * audio, -1, 1), PAIR)
    assert "clipped" in clipped["warnings"][0]
    for found in (
        clipped,
        *(bearing(x, PAIR) for x in (audio / 4 + hum + 0.2, (audio + echo) / 2)),
    ):
        assert found["bearings_deg"] == pytest.approx([50, 310], abs=1)


def test_a_recording_in_air_with_the_speed_of_water_gives_a_hint_and_no_bearing(bearing):
    found = bearing(sound(PAIR, 30, speed=343), PAIR)
    assert found["bearings_deg"] == []
    assert "--speed" in found["warnings"][0]


def test_the_table_follows_a_source_that_moves(bearing, tmp_path):
    audio = np.concatenate([sound(TRIANGLE, 20), np.zeros((2 * RATE, 3)), sound(TRIANGLE, 250)])
    bearing(audio, TRIANGLE, "--out", tmp_path / "out")
    with (tmp_path / "out/bearings.csv").open() as file:
        rows = [(float(row["t"]), row["bearing_deg"]) for row in csv.DictReader(file)]
    assert [float(found) for t, found in rows if t < 1.7] == pytest.approx([20] * 3, abs=1)
    assert {found for t, found in rows if 2.4 < t < 3.6} == {""}
    assert [float(found) for t, found in rows if t > 4.6] == pytest.approx([250] * 3, abs=1)
    assert (tmp_path / "out/bearings.png").read_bytes().startswith(b"\x89PNG")
    again = ["bearing", str(tmp_path / "audio.wav"), *options(TRIANGLE), f"--out={tmp_path}/out"]
    assert main(again) == 2


def test_memory_does_not_grow_with_the_recording(bearing, tmp_path, monkeypatch):
    monkeypatch.setattr(direction_finder, "_STRETCH", 1.0)  # the seconds held at a time
    peaks = []
    for repeats in (2, 10):
        soundfile.write(tmp_path / "long.wav", np.tile(sound(PAIR, 50), (repeats, 1)), RATE)
        tracemalloc.start()
        bearing([tmp_path / "long.wav"], PAIR, "--window", 1000)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    ("container", "riff", "data", "kept", "seconds"),
    [
        ("WAV", 36, 0, 1, 2),
        ("WAV", 0, 0, 1, 2),
        ("WAV", 36 + 16_000, 16_000, 1, 2),
        ("WAV", 19_200_036, 19_200_000, 1, 2),
        ("WAV", 0x01F92214, None, 1, 2),
        ("WAV", None, None, 0.5, 1),
        ("RF64", None, None, 0.5, 1),
    ],
)
def test_wrong_sizes_give_what_the_file_holds(
    bearing, tmp_path, container, riff, data, kept, seconds
):
    path = tmp_path / "died.wav"
    soundfile.write(path, sound(PAIR, 60), RATE, "PCM_16", format=container)
    content = bytearray(path.read_bytes())
    for place, size in ((4, riff), (40, data)):
        if size is not None:
            content[place : place + 4] = size.to_bytes(4, "little")
    path.write_bytes(content := content[: int(kept * len(content))])
    found = bearing([path], PAIR)
    assert found["bearings_deg"] == pytest.approx([60, 300], abs=1)
    assert found["duration"] == pytest.approx(seconds, abs=0.01)
    assert "that it holds" in found["warnings"][0]
    assert path.read_bytes() == content


def test_tags_after_the_samples_are_not_taken_for_sound(bearing, tmp_path):
    soundfile.write(path := tmp_path / "tagged.wav", sound(PAIR, 60), RATE)
    content = path.read_bytes() + b"LIST" + (4000).to_bytes(4, "little") + b"INFO" + bytes(3996)
    path.write_bytes(content[:4] + (len(content) - 8).to_bytes(4, "little") + content[8:])
    found = bearing([path], PAIR)
    assert (found["duration"], found["warnings"]) == (2, [])


def damage(path, how):
    audio = sound(PAIR, 50)
    if how == "nan":
        audio[20_000] = np.nan
    audio = {"no samples": audio[:0], "short": audio[:50], "mono": audio[:, 0]}.get(how, audio)
    container = "FLAC" if how == "cut flac" else "WAV"
    soundfile.write(path, audio, RATE, "FLOAT" if how == "nan" else "PCM_16", format=container)
    data = path.read_bytes()
    if how.startswith("cut"):
        path.write_bytes(data[: len(data) // 2])
    elif how in ("text", "empty"):
        path.write_text("t,left,right\n" * (how == "text"))
    elif how == "missing":
        path.unlink()


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ("cut flac", "damaged"),
        ("nan", "NaN"),
        ("text", "not audio"),
        ("empty", "not audio"),
        ("missing", "no file"),
        ("no samples", "no samples"),
        ("short", "longer recording"),
        ("mono", "one --sensor for each channel"),
    ],
)
def test_a_damaged_file_gets_one_clear_error(tmp_path, capsys, how, expected):
    damage(tmp_path / "audio.wav", how)
    assert main(["bearing", str(tmp_path / "audio.wav"), *options(PAIR)]) == 2
    output = capsys.readouterr()
    assert expected in output.err
    assert not output.out


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (["--sensor=0,375,0"], "decimal points"),
        (["--sensor=0.375,0"], "one place"),
        (["--band", "900", "300"], "LOW is not below HIGH"),
        (["--band", "9000", "12000"], "below the band"),
        (["--speed", "nan"], "--speed"),
    ],
)
def test_bad_options_are_named(tmp_path, capsys, more, expected):
    soundfile.write(tmp_path / "audio.wav", sound(PAIR, 50), RATE)
    assert main(["bearing", str(tmp_path / "audio.wav"), *options(PAIR), *more]) == 2
    assert expected in capsys.readouterr().err


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public recordings are absent")
def test_public_recordings_match_their_labels(bearing):
    square = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
    cases = [([PUBLIC / "respeaker_real/az180_el20_50cm.wav"], 0.02285 * square, 180)]
    for angle in range(0, 360, 45):
        paths = [PUBLIC / f"audio360_simulated/mic{mic}_angle_{angle}.wav" for mic in range(4)]
        cases.append((paths, 0.05 * square[[1, 0, 3, 2]], angle + 90))
    for paths, sensors, label in cases:
        (found,) = bearing(paths, sensors, "--speed", 343)["bearings_deg"]
        assert off_by([found], label) <= 0.5
