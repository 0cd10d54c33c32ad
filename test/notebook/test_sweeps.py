import sys
import types

import numpy as np
import pandas as pd
import pytest
import yaml

from swarm_pso import UserError, run_sweep
from swarm_pso.cli.main import main
from swarm_pso.control.guidance.pso import Pso


@pytest.fixture
def study(small):
    return {
        "scenario": small,
        "trials": 3,
        "cases": {"dvc": {}, "rpso": {"controller.motion": "rpso"}},
        "grid": {"robots.count": [2, 4]},
        "metrics": ["final_distance", "median distance at 5"],
        "curves": ["distance"],
        "occupancy": {"extent": 20},
    }


def test_frames_hold_what_the_command_writes_and_its_folder_reopens(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("swarm_pso.studies.run.write_plots", lambda *_: None)
    result = run_sweep(study, {"duration": 10})
    assert not list(tmp_path.iterdir())
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    assert main(["sweep", "--set", "duration=10", "study.yaml", "--workers=1", "--out=out"]) == 0
    for table in ("summary", "trials", "curves", "occupancy"):
        written = pd.read_csv(f"out/{table}.csv")
        pd.testing.assert_frame_equal(result.to_frame(table), written, check_dtype=False)
    heard = []
    reopened = run_sweep("study.yaml", {"duration": 10}, out="out", progress=heard.append)
    assert heard == [] and reopened.to_frame().equals(result.to_frame())
    assert str(reopened) == (tmp_path / "out/table.md").read_text()
    assert run_sweep(study, {"duration": 10}, out="new").to_frame().equals(result.to_frame())
    assert (tmp_path / "new/trials.csv").read_text() == (tmp_path / "out/trials.csv").read_text()


def test_a_metric_is_drawn_against_the_grid_with_a_line_for_each_case(study, ax):
    result = run_sweep(study)
    assert result.plot("median distance at 5", ax=ax) is ax
    (line,) = (each for each in ax.lines if each.get_label().strip() == "rpso")
    rows = result.to_frame().query("case == 'rpso' and metric == 'distance_at_5'")
    assert np.allclose(line.get_xydata(), rows[["robots.count", "value"]])
    assert len(ax.get_legend().get_texts()) == 2


def test_where_picks_what_one_panel_has_no_room_for(study, ax):
    result = run_sweep(study)
    with pytest.raises(UserError, match=r"where=\{'robots.count': '2'\}"):
        result.plot("distance", ax=ax)
    result.plot("distance", ax=ax, where={"case": "rpso"})
    curve = result.to_frame("curves").query("case == 'rpso' and `robots.count` == 4")
    assert np.allclose(ax.lines[1].get_ydata(), curve["median"])
    result.plot("occupancy", ax=ax, where={"case": "dvc", "robots.count": 2})
    assert ax.get_xlabel() == "x from the source (m)"
    with pytest.raises(UserError, match="Did you mean 'mean final_distance'"):
        result.plot("final_distanse")
    with pytest.raises(UserError, match="Choose from: 2, 4"):
        result.plot(where={"robots.count": 3})


def test_a_table_that_was_not_recorded_is_named(small):
    with pytest.raises(UserError, match="Add `curves`"):
        run_sweep(small, trials=1).to_frame("curves")


@pytest.mark.usefixtures("forget_methods")
def test_a_notebooks_own_method_runs_only_where_an_edit_would_count(study, tmp_path, monkeypatch):
    type("Mine", (Pso,), {"name": "mine", "__module__": "__main__"})
    monkeypatch.setitem(sys.modules, "__main__", types.ModuleType("__main__"))
    mine = {"controller.guidance": "mine"}
    assert set(run_sweep(study, mine).to_frame("trials")["methods.guidance"]) == {"mine"}
    for options in ({"workers": 2}, {"out": tmp_path}):
        with pytest.raises(UserError, match="Mine is defined in this notebook"):
            run_sweep(study, mine, **options)
