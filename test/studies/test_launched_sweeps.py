import csv

import pytest
from support import run_command

from swarm_pso import UserError
from swarm_pso.studies.store import Store
from swarm_pso.studies.sweep import load_sweep

SHORT = ["--set", "duration=2", "robots.count=2", "--trials", "2", "--workers", "1"]


@pytest.mark.parametrize(
    "backend",
    [
        pytest.param("builtin", marks=pytest.mark.ros),
        pytest.param("gazebo", marks=[pytest.mark.gazebo, pytest.mark.system]),
    ],
)
def test_each_trial_is_a_run_of_the_nodes_and_is_kept(backend, tmp_path):
    argv = ["sweep", "demo", "--backend", backend, "--out", tmp_path, *SHORT]
    done = run_command(*argv)
    assert done.returncode == 0, done.stderr
    assert f"with backend {backend}" in " ".join(done.stdout.split())
    with (tmp_path / "trials.csv").open() as file:
        first, second = csv.DictReader(file)
    assert (first["trial"], second["trial"]) == ("0", "1")
    assert 0 < float(first["distance_travelled"]) != float(second["distance_travelled"])
    assert "0 of 2 trials to run" in run_command(*argv).stderr


def test_what_launch_refuses_is_the_sweeps_error(tmp_path):
    crowd = ["--set", "robots.count=31", "robots.start.radius=9", "--trials", "1"]
    done = run_command("sweep", "demo", "--backend", "builtin", "--out", tmp_path, *crowd)
    assert done.returncode == 2
    assert "limit of 30 robots" in done.stderr and "Traceback" not in done.stderr


def test_backends_never_share_their_trials():
    works = {Store(load_sweep("demo", trials=1, backend=b)).work for b in (None, "builtin", "gz")}
    assert len(works) == 3


def test_an_experiment_cannot_be_launched():
    with pytest.raises(UserError, match="no robots to launch"):
        load_sweep("thesis_3_4", backend="builtin")
