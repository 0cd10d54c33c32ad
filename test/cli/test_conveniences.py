import itertools
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
import yaml

from swarm_pso import Motion, simulate
from swarm_pso.cli import options
from swarm_pso.cli.main import main
from swarm_pso.control.plugins import method_names


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_vector_files(folder, stem):
    pdf = (folder / f"{stem}.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf
    assert ElementTree.parse(folder / f"{stem}.svg").getroot().tag.endswith("svg")


@pytest.mark.usefixtures("forget_methods")
def test_list_describes_every_method_in_its_group(capsys):
    type("Mine", (Motion,), {"name": "mine", "__doc__": "Drive my way.\n\nMore."})
    assert main(["list"]) == 0
    groups, lines = {}, {}
    for line in capsys.readouterr().out.partition("\nguidance:")[2].splitlines():
        if heading := re.fullmatch(r"  (\S.*):", line):
            group = heading[1]
        elif line.startswith("    "):
            name, lines[name] = line.split(maxsplit=1)
            groups[name] = group
    assert sorted(lines) == sorted([*method_names("guidance"), *method_names("motion")])
    assert groups["fusion"] == groups["pursuit"] == "recommended (ours)"
    assert groups["pso"] == groups["dvc"] == "as in the papers"
    assert (groups["mine"], lines["mine"]) == ("your own", "Drive my way.")


@pytest.mark.parametrize(
    "argv",
    [
        "--set duration=0.2 robots.count=2 demo",
        "--set duration=0.2 demo --set robots.count=2",
        "--set=duration=0.2 --set robots.count=2 ./a=b.yaml",
        "demo --set duration=9 robots.count=2 duration=0.2",
    ],
)
def test_set_may_stand_on_either_side_of_the_scenario(argv, tmp_path):
    (tmp_path / "a=b.yaml").write_text("source: {position: [30, 0]}")
    assert main(["sim", *argv.split(), "--out", "out"]) == 0
    scenario = json.loads((tmp_path / "out/summary.json").read_text())["scenario"]
    assert (scenario["duration"], scenario["robots"]["count"]) == (0.2, 2)


def test_progress_follows_trials_that_end_long_before_their_duration():
    heard = []
    changes = {"duration": 600, "world": {}, "controller.guidance": "gradient"}
    list(simulate("demo", changes | {"stop_when": "converged"}, trials=3, progress=heard.append))
    assert heard == sorted(heard) and heard[-2] < heard[-1] == 3
    assert np.abs(np.array(heard) / 3 - np.linspace(0, 1, len(heard) + 1)[1:]).max() < 0.25


def test_progress_says_100_percent_once_all_is_done(monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr(options.time, "monotonic", itertools.count(step=11).__next__)
        with options.progress_bar("trials", 1000) as progress:
            for done in (500, 999, 1000):
                progress(done)
    assert re.findall(r"\d+", capsys.readouterr().err) == ["50", "99", "99", "100"]


def test_a_report_can_be_a_pdf_and_an_svg(tmp_path):
    argv = ["sim", "demo", "--set", "duration=0.3", "--out", "out"]
    assert main([*argv, "--pdf", "--svg"]) == 0
    assert_vector_files(tmp_path / "out", "report")
    assert main([*argv, "--force"]) == 0
    assert not list(tmp_path.glob("out/report.[ps]*"))


def test_a_sweeps_plots_can_be_pdfs_and_svgs_with_their_captions(tmp_path):
    study = {"scenario": "demo", "set": {"duration": 0.3}, "trials": 2, "metrics": ["arrived"]}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    argv = ["sweep", "--grid", "comms.loss=0,1", "study.yaml", "--workers=1", "--out", "out"]
    assert main([*argv, "--pdf", "--svg"]) == 0
    assert_vector_files(tmp_path / "out", "metric-mean-arrived")
    svg = (tmp_path / "out/metric-mean-arrived.svg").read_text()
    assert "95% confidence interval" in svg
    assert main([*argv, "--svg"]) == 0
    assert (tmp_path / "out/metric-mean-arrived.svg").read_text() == svg
    assert {path.suffix for path in tmp_path.glob("out/metric-*")} == {".png", ".svg"}


def test_bearings_can_be_a_pdf_and_an_svg(tmp_path, capsys):
    soundfile.write("take.wav", np.random.default_rng(0).normal(0, 0.1, (8000, 2)), 8000)
    argv = ["bearing", "take.wav", "--sensor=0.4,0", "--sensor=-0.4,0", "--pdf", "--svg"]
    assert main(argv) == 2 and "Add --out" in capsys.readouterr().err
    assert main([*argv, "--out", "out"]) == 0
    assert_vector_files(tmp_path / "out", "bearings")
