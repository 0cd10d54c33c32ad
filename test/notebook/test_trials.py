import copy
import json

import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib import pyplot

from swarm_pso import Simulation, UserError, load_scenario, simulate, summarise
from swarm_pso.cli.main import main


def test_a_path_a_dict_and_either_kind_of_override_give_one_scenario(small, tmp_path):
    file = tmp_path / "scenario.yaml"
    file.write_text(yaml.safe_dump(small))
    changes = {"robots.count": np.int64(4), "source.position": np.array([9, 1]), "comms.loss": 0.1}
    before = copy.deepcopy(small)
    wanted = load_scenario(file, ["robots.count=4", "source.position=[9, 1]", "comms.loss=0.1"])
    assert (wanted.robots.count, wanted.source.position) == (4, (9, 1))
    assert load_scenario(small, changes) == load_scenario(str(file), changes) == wanted
    assert small == before
    paths = [
        simulate(*given)[0].position for given in ([wanted], [small, changes], [file, changes])
    ]
    assert all(np.array_equal(paths[0], path) for path in paths)
    assert simulate("demo", {"duration": 0.5})[0].time[-1] == 0.5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: simulate("demo", {"robots.cuont": 3}), "Did you mean 'count'"),
        (lambda: simulate({"duration": 3}), "source: add one"),
        (lambda: simulate(None), "a name, a path or a dict"),
        (lambda: simulate("demo", 10), "write overrides such as"),
        (lambda: simulate("demo", [("duration", 3)]), "write overrides such as"),
        (lambda: simulate("demo", trials=2.5), "trials must be a whole number"),
        (lambda: simulate("demo", seed=-1), "seed must be a whole number"),
        (lambda: simulate(load_scenario("demo"), {"duration": 3}), "Give its name, path or dict"),
        (lambda: simulate("demo").to_frame("trails"), "Did you mean 'trials'"),
        (lambda: simulate("demo").plot("sped"), "Did you mean 'speed'"),
        (lambda: simulate("demo", {"duration": 0.1}).plot("heard"), "no plot 'heard' here"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(UserError, match=cause):
        call()


def test_a_dict_that_holds_itself_is_refused(small):
    small["world"] = small
    with pytest.raises(UserError, match="nests past the limit"):
        load_scenario(small)


def test_trials_stream_until_they_are_kept(small):
    heard = []
    trials = simulate(small, trials=3, progress=heard.append)
    assert (heard, len(trials)) == ([], 3)
    assert [next(trials).number, *(trial.number for trial in trials)] == [0, 1, 2]
    assert list(trials) == []
    assert list(trials.to_frame()["trial"]) == [0, 1, 2]
    heard.clear()
    assert [trial.number for trial in [*trials, *trials, trials[-1]]] == [0, 1, 2, 0, 1, 2, 2]
    assert heard == []


def test_frames_hold_what_the_command_writes(small, tmp_path):
    file = tmp_path / "small.yaml"
    file.write_text(yaml.safe_dump(small))
    assert main(["sim", str(file), "--trials", "2", "--out", str(tmp_path)]) == 0
    trials = simulate(small, trials=2)
    written = pd.read_csv(tmp_path / "trajectory.csv")
    pd.testing.assert_frame_equal(
        trials.to_frame("trajectory"), written, check_dtype=False, atol=1e-5
    )
    figures, entries = trials.to_frame(), json.loads((tmp_path / "summary.json").read_text())
    for key in ("arrived", "distance_travelled"):
        assert list(figures[key]) == [entry[key] for entry in entries["trials"]]
    assert figures["found.x"].dtype == float
    reports = trials[1].to_frame("reports").query("robot == 'robot_2'")
    assert np.array_equal(reports["best_x"], trials[1].reports["best_x"][:, 2])


def test_a_trial_draws_its_paths_on_the_axis_given(small, ax):
    trial = simulate(small)[0]
    assert trial.plot(ax=ax) is ax
    (paths,) = (each for each in ax.collections if each.get_label() == "paths")
    ends = [complex(*path[-1]) for path in paths.get_segments()]
    assert np.allclose(ends, trial.position[-1])
    with pytest.raises(UserError, match="ax="):
        trial.plot(ax)


def test_trials_draw_their_median_on_a_new_figure(small):
    trials = simulate(small, trials=3)
    ax = trials.plot()
    pyplot.close(ax.figure)
    ends = [summarise(trials.scenario, trial)["final_distance"] for trial in trials]
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(np.median(ends), abs=1e-5)


def test_stepping_by_hand_gives_the_same_trial():
    changes = {"duration": 3, "comms.loss": 0.3}
    simulation, whole = Simulation("demo", changes, seed=2), simulate("demo", changes, seed=2)[0]
    assert simulation.reports == {} and len(simulation.trial().time) == 1
    simulation.step(15)
    assert (simulation.time, simulation.source) == (1.5, 30)
    assert np.array_equal(simulation.position, whole.position[15])
    assert np.array_equal(simulation.yaw, whole.yaw[15])
    assert np.array_equal(simulation.reports["value"], whole.reports["value"][1])
    assert len(simulation.trial().time) == 16 and not simulation.collided.any()
    simulation.position[:] = 0
    simulation.step(1000)
    assert not simulation.running
    assert np.array_equal(simulation.trial().position, whole.position)
    with pytest.raises(UserError, match="ended at 3 s"):
        simulation.step()
