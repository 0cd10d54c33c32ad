import csv

import numpy as np
import pytest

from swarm_pso import UserError
from swarm_pso.cli.main import main
from swarm_pso.studies.exhibit import publish
from swarm_pso.studies.jobs import Results
from swarm_pso.studies.run import Study
from swarm_pso.studies.store import Store
from swarm_pso.studies.summary import Summary
from swarm_pso.studies.sweep import load_sweep
from swarm_pso.studies.verdicts import judge

METRIC = "median time_to_converge"
A_IS_SLOWER = {"metric": METRIC, "where": {"case": "a"}, "above": {"case": "b"}}
SPREAD = np.linspace(-1, 1, 9)


def verdict(sweep_file, comparison, times, skip=(), **published):
    """`times` holds each point's middle time, by case and then reading; None is never."""
    file = sweep_file(
        cases={"a": {}, "b": {}},
        grid={"reading": {"plain": {}, "other": {}}},
        skip=list(skip),
        metrics=[METRIC],
        published={"source": "X", "readings": "reading", "findings": {"So": comparison}}
        | published,
    )
    results = [
        Results([{"time_to_converge": time and time + each} for each in SPREAD], {}, {}, [], [], [])
        for time in times
    ]
    (found,) = judge(Summary(load_sweep(file), results))
    return found.text


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ((20, 5, 10, 10), "Holds"),
        ((None, 5, 10, 10), "Holds"),
        ((5, 20, 10, 10), "Holds under a reading: other"),
        ((5, 5, 10, 10), "Refuted"),
        ((5, 10.5, 10, 10), "Undecided"),
        ((None, None, None, None), "Undecided"),
    ],
)
def test_the_figures_decide_the_verdict(sweep_file, times, expected):
    assert verdict(sweep_file, A_IS_SLOWER, times) == expected


def test_nothing_is_refuted_on_a_stand_in(sweep_file):
    missed = verdict(sweep_file, A_IS_SLOWER, (5, 5, 10, 10), stand_in="our map")
    assert missed == "Untestable: missed with our map"
    assert verdict(sweep_file, A_IS_SLOWER | {"stand_in": "our map"}, (5, 5, 10, 10)) == missed


@pytest.mark.parametrize(
    ("time", "expected"),
    [(110, "Holds"), (115.5, "Undecided"), (80, "Refuted"), (120, "Refuted"), (None, "Refuted")],
)
def test_near_allows_a_fraction_of_the_published_figure(sweep_file, time, expected):
    near, values = {"metric": METRIC, "near": "published"}, [{"case": "a", METRIC: 100}]
    assert verdict(sweep_file, near, (time, time, 7, 7), values=values) == expected


def test_every_comparison_must_hold_under_one_reading(sweep_file):
    both = [A_IS_SLOWER, {"metric": METRIC, "where": {"case": "b"}, "below": 4, "times": 2}]
    assert verdict(sweep_file, both, (20, 2, 10, 5)) == "Refuted"
    assert verdict(sweep_file, both, (20, 20, 10, 5)) == "Holds under a reading: other"


def test_a_reading_that_skips_a_point_cannot_bear_a_finding_out(sweep_file):
    quick, skip = {"metric": METRIC, "below": 8}, [{"case": "b", "reading": "other"}]
    assert verdict(sweep_file, quick, (5, 5, 10), skip) == "Refuted"


def test_the_plainest_reading_is_the_first_even_where_it_is_skipped(sweep_file):
    quick = {"metric": METRIC, "where": {"case": "a"}, "below": 8}
    skip = [{"case": "a", "reading": "plain"}]
    assert verdict(sweep_file, quick, (5, 5, 5), skip) == "Holds under a reading: other"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"below": 3}, "one of `above`"),
        ({"above": "b"}, "a number, `published`"),
        ({"above": {"case": "c"}}, "there is no 'c'"),
        ({"where": {"kase": "a"}}, "there is no 'kase'"),
        ({"metric": "max duration"}, "there is no 'max duration'"),
    ],
)
def test_a_slip_in_a_finding_is_named_before_anything_runs(sweep_file, change, message):
    with pytest.raises(UserError, match=message):
        verdict(sweep_file, A_IS_SLOWER | change, ())


def test_skipping_every_point_is_refused(sweep_file):
    with pytest.raises(UserError, match="leaves no point"):
        load_sweep(sweep_file(cases={"a": {}}, skip={"case": "a"}))


def test_a_page_opens_with_the_verdicts_of_every_study_that_it_holds(sweep_file, tmp_path):
    page = tmp_path / "page.md"
    for name, bound in (("zou_x", 1), ("thesis_x", 1), ("zou_x", 99)):
        findings = {"It is brief": {"metric": "max duration", "below": bound}}
        file = sweep_file(metrics=["max duration"], published={"source": "X", "findings": findings})
        store = Store(load_sweep(file.rename(tmp_path / f"{name}.yaml")), tmp_path / name)
        store.open()
        ((_, summary),) = Study([store]).run(workers=1)
        publish(page, summary, store.folder, "a command")
    text = page.read_text()
    assert text.index("| Refuted | `max duration` is 20; needs below 1 |") < text.index("| Holds |")
    assert text.index("end verdicts") < text.index("## thesis_x") < text.index("## zou_x")
    assert "Of 2 findings" in text and "](page/zou_x.png)" in text
    assert (tmp_path / "page" / "zou_x.png").stat().st_size < 20_000


def test_a_map_of_routes_counts_each_swarm_once_in_a_cell(sweep_file, tmp_path):
    file = sweep_file(occupancy={"cell": 10, "extent": 25, "routes": True})
    assert main(["sweep", str(file), "--workers", "1", "--out", str(tmp_path / "out")]) == 0
    with (tmp_path / "out" / "occupancy.csv").open() as table:
        cells = {(row["x"], row["y"]): float(row["share"]) for row in csv.DictReader(table)}
    assert cells["-10", "0"] == 1 == max(cells.values())
