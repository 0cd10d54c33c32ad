"""The thesis's claims of chapters 3 and 4, on the shipped sweeps with fewer trials."""

import numpy as np
import pytest

from swarm_pso.cli.main import main
from swarm_pso.studies.experiments.speed_bound import Settings, run
from swarm_pso.studies.jobs import jobs_of, run_job
from swarm_pso.studies.sweep import load_sweep


def on_a_line(**settings):
    return run(Settings(**settings), np.random.default_rng(0))


@pytest.mark.parametrize(("noise", "bound"), [(0, 10), (0.001, 20)])
def test_particles_come_near_their_bound_only_at_high_beta(noise, bound):
    high, low = (on_a_line(acceleration=a, position_noise=noise).figures for a in (20, 4))
    assert 0.99 * bound < high["top_speed"] < bound
    assert low["top_speed"] < 0.9 * bound


def test_a_new_bound_holds_at_once_only_at_high_beta():
    high, low = (on_a_line(interlude={"speed": 4, "acceleration": a}) for a in (4, 0.8))
    assert high.curves["fastest"][1][34:67].max() < 4 < low.curves["fastest"][1][34]
    assert high.figures["time_to_fall"] == 0 < low.figures["time_to_fall"]


@pytest.mark.slow
def test_the_motion_laws_keep_their_order_on_the_course():
    sweep = load_sweep("thesis_4_6_and_4_7", trials=20, overrides=["duration=300"])
    x, lost = {}, {}
    for point in sweep.points:
        if not point.own and point.levels["reading"] == "as written":
            trials = run_job(*jobs_of(sweep, point)).figures
            x[point.levels["case"]] = np.median([trial["centre_x_at_300"] for trial in trials])
            lost[point.levels["case"]] = np.mean([trial["collisions"] / 6 for trial in trials])
    adapted, rpso = (
        [f"{law}, {size} c3" for size in ("small", "equal", "large")] for law in ("Adapted", "RPSO")
    )
    assert x["DVC"] > 1.3 * max(x[name] for name in adapted + rpso)
    assert x[adapted[2]] < min(x[adapted[0]], x[adapted[1]])
    assert x[rpso[0]] < x[rpso[1]] < x[rpso[2]]
    assert lost[adapted[0]] > 0.9 > lost[adapted[1]] > 0.05 > max(lost[adapted[2]], lost["DVC"])
    assert lost[rpso[0]] > lost[rpso[2]] > 0.5


def test_reproduce_writes_a_marked_section_for_each_experiment(tmp_path):
    assert main(["reproduce", "thesis_3", "--quick", "--workers", "1", "--out", str(tmp_path)]) == 0
    page = (tmp_path / "results-quick.md").read_text()
    assert page.index("<!-- end thesis_3_4 -->") < page.index("<!-- begin thesis_3_5 -->")
    assert "swarm-pso reproduce thesis_3_5 --quick" in page
    assert " ".join(page.split()).count("2 trials a point, seed 0. This is the quick variant") == 2
