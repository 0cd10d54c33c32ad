import re
from types import SimpleNamespace

import numpy as np
import pytest
from support import ROOT

from swarm_pso import load_scenario, simulate, summarise
from swarm_pso.control.outliers import OutlierCheck
from swarm_pso.control.plugins import method_class, method_names

EVERYTHING = [
    "comms={loss: 0.5, delay: 0.5}",
    "faults.killed=2",
    "faults.partition={start: 2, duration: 30}",
]


def arrivals(*overrides, trials=8):
    scenario = load_scenario("demo", ["duration=120", "stop_when=converged", *overrides])
    results = [summarise(scenario, trial) for trial in simulate(scenario, trials=trials)]
    assert sum(each["collisions"] for each in results) == 0
    return sum(each["converged"] for each in results)


@pytest.mark.slow
@pytest.mark.parametrize("guidance", ["gradient", "pso"])
@pytest.mark.parametrize("liar", ["stuck", "wild"])
def test_one_bad_sensor_does_not_capture_the_swarm(liar, guidance):
    faults = f"faults.liar={liar}", *EVERYTHING
    assert arrivals(f"controller.guidance={guidance}", *faults, trials=20) == 20


@pytest.mark.slow
@pytest.mark.parametrize("guidance", ["gradient", "pso"])
def test_without_vetting_it_does(guidance):
    unvetted = ["faults.liar=stuck", "comms.vet_readings=false", "duration=40"]
    assert arrivals(f"controller.guidance={guidance}", *unvetted) < 4


@pytest.mark.slow
def test_a_stuck_sensor_that_is_left_far_behind_does_not_call_the_swarm_back():
    far = ["world={}", "source.position=[120, 0]", "duration=120"]
    assert arrivals("controller.guidance=pso", "faults.liar=stuck", *far) == 8


def test_the_manual_says_which_methods_check_their_peers():
    page = (ROOT / "docs" / "safety.md").read_text()
    methods = [method_class("guidance", name) for name in method_names("guidance")]
    ours = [each for each in methods if each.__module__.startswith("swarm_pso.")]

    def named_in_row(text):
        (row,) = [line for line in page.splitlines() if line.startswith("| `") and text in line]
        return set(re.findall(r"`(\w+)`", row.split("|")[1]))

    assert named_in_row("The check below") == {each.name for each in ours if each.vets_readings}
    others = named_in_row("own fit") | named_in_row("believes every peer")
    assert others == {each.name for each in ours if not each.vets_readings}


def test_vetting_leaves_a_published_method_with_healthy_sensors_as_it_is():
    published = ["robots.platform=ideal", "controller={motion: dvc, safety: false}", "duration=200"]

    def paths(vet):
        scenario = load_scenario("course", [*published, f"comms.vet_readings={vet}"])
        return [trial.position for trial in simulate(scenario, trials=20)]

    assert np.array_equal(paths("true"), paths("false"))


def believed_in_the_end(report_at):
    """A peer joins at x = 0. The robot leaves it, up a slope of 1, and doubts it on the way."""
    check, verdicts = OutlierCheck(radius=0.5, timestep=1), []
    for time in range(80):
        report = report_at(time) if time > 4 else {}
        peers = SimpleNamespace(
            index=np.array([[1]]), get=lambda key, at=report: np.array([[at.get(key, np.nan)]])
        )
        x = np.array([0.6 * time])
        verdicts.append(check.believes(time, x + 0j, x, peers).item())
    assert not all(verdicts)
    return verdicts[-1]


def test_a_peer_that_stands_still_may_repeat_its_reading_and_be_cleared():
    assert believed_in_the_end(lambda time: {"at_x": 0.0, "at_y": 0.0, "value": 30.0})
    assert not believed_in_the_end(lambda time: {"at_x": 0.0, "at_y": time % 2, "value": 30.0})


def test_distance_does_not_clear_a_false_best_but_a_new_best_does():
    stuck = {
        "at_x": 0.0,
        "at_y": 0.0,
        "value": 30.0,
        "best_x": 0.0,
        "best_y": 0.0,
        "best_value": 30,
    }
    sound = {"at_x": 31.0, "at_y": 0.0, "value": 31.0, "best_x": 31.0, "best_value": 31.0}
    assert not believed_in_the_end(lambda time: stuck)
    assert believed_in_the_end(lambda time: stuck | sound if time > 20 else stuck)
