import numpy as np
import pytest

from swarm_pso.control.guidance.fusion_listening import Pausing
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.sim.batch import simulate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
COARSE = ["controller.step=0.25", "controller.motion=direct"]
FIXED = ["source.random_direction=false", "source.position=[200, 0]"]


def run(*keys, name="marine_search", trials=1):
    return list(simulate(load_scenario(name, [*COARSE, *keys]), trials=trials, seed=2))


def estimates(trial, name="source"):
    return trial.reports[f"{name}_x"] + 1j * trial.reports[f"{name}_y"]


def distances(trial):
    return np.abs(trial.position - trial.source[:, None])


def true_cones(trial):
    """The share of the cones under way that hold the source."""
    reports = {name: values[8:] for name, values in trial.reports.items()}
    bearing = np.angle(200 - reports["cone_x"] - 1j * reports["cone_y"])
    miss = np.abs(reports["cone_cosine"] - np.cos(bearing - reports["cone_axis"]))
    return (miss[np.isfinite(miss)] < 0.05).mean()


@pytest.mark.slow
def test_deafened_boats_pause_together_and_quiet_ones_never(monkeypatch):
    keys = [*FIXED, "duration=40", "source.thruster_db=100", "comms={loss: 0.2, delay: 0.3}"]
    (trial,) = run(*keys, "world.current=[0, 0.3]")
    pauses = trial.reports["pause_in"] + trial.report_time[:, None]
    assert np.ptp(pauses[-1]) < 0.3
    assert trial.reports["own_noise"][-1].min() > 30
    assert np.nanmedian(np.abs(estimates(trial)[-1] - 200)) < 25
    assert true_cones(trial) > 0.9
    assert distances(trial)[-1].mean() < distances(trial)[0].mean() - 45

    assert np.isnan(run(*FIXED, "duration=15")[0].reports["pause_in"]).all()
    monkeypatch.setattr(Pausing, "velocity", lambda self, state, own, wanted: wanted)
    assert true_cones(run(*keys, "duration=16")[0]) < 0.3


@pytest.mark.slow
def test_a_louder_ship_is_reported_and_not_followed_unless_it_is_picked():
    keys = [*FIXED, "duration=35", "source.others=[{position: [-300, 350], velocity: [4, 3]}]"]
    ship = np.angle(-160 + 455j)
    (trial,) = run(*keys)
    assert np.abs(np.median(trial.reports["track_bearing"][-1])) < 0.2
    others = np.fmax(trial.reports["other_1_bearing"][-1], trial.reports["other_2_bearing"][-1])
    assert np.median(others) == pytest.approx(ship, abs=0.2)
    (trial,) = run(*keys, "methods.fusion.pick=[-200, 400]")
    assert np.median(trial.reports["track_bearing"][-1]) == pytest.approx(ship, abs=0.2)


@pytest.mark.parametrize(
    "hydrophones", ["[[0.375, 0], [-0.375, 0]]", "[[0.4, 0], [-0.2, 0.35], [-0.2, -0.35]]"]
)
def test_the_depth_comes_with_the_position(hydrophones):
    platform = f"robots.platform={{base: usv, hydrophones: {hydrophones}}}"
    keys = ["source.position=[20, 10]", "source.depth=150", "stop_when=never", "duration=12"]
    (trial,) = run(*FIXED, *keys, platform, "controller.standoff=50")
    assert np.median(trial.reports["source_depth"][-1]) == pytest.approx(150, rel=0.05)
    assert np.median(np.abs(estimates(trial)[-1] - (20 + 10j))) < 3


@pytest.mark.slow
def test_boats_put_down_round_a_silent_animal_open_out():
    places = 50 * np.exp(2j * np.pi * np.arange(6) / 6)
    poses = [[at.real, at.imag, n] for n, at in enumerate(places.round().tolist())]
    keys = ["robots.count=6", f"robots.start={{poses: {poses}}}", "source.sound=none"]
    keys += ["source.position=[0, 0]", "source.waypoints=[[300, 0]]", "duration=50"]
    (trial,) = run(*keys, name="marine_escort")
    assert distances(trial).min() > 40


@pytest.mark.system
def test_a_faint_source_is_given_no_range_from_the_zigzag():
    keys = ["source.position=[2500, 0]", "duration=240", "controller.step=0.5"]
    (trial,) = run(*keys)
    assert distances(trial)[-1].mean() < 2100
    assert np.isnan(estimates(trial)).all()


@pytest.mark.system
def test_the_ring_widens_while_a_whale_is_silent():
    for trial in run(name="whale", trials=3):
        assert distances(trial).min() > 30
        widening = np.median(trial.reports["widening"], axis=1)
        apart = np.median(distances(trial), axis=1)[:-1:4]
        late = trial.report_time > 150
        assert apart[late & (widening > 60)].mean() > apart[late & (widening < 30)].min() + 20


@pytest.mark.system
@pytest.mark.parametrize("name", ["pinger", "harbour"])
def test_the_shipped_searches_arrive(name):
    (trial,) = run(name=name)
    assert np.median(distances(trial)[-1]) < 1.05 * load_scenario(name).goal_radius
    assert np.isnan(trial.collision_time).all()


@pytest.mark.slow
def test_wind_and_shrimp_give_no_position():
    keys = ["source.sound=none", "source.wind_share=1", "source.shrimp=true", "duration=20"]
    assert np.isnan(estimates(run(*keys)[0])).all()


@pytest.mark.slow
def test_a_line_of_boats_closes_on_a_source_that_only_the_nearest_hear_well():
    poses = [[0, y, 0] for y in range(-90, 91, 20)]
    keys = ["source.position=[150, 40]", "source.level_db=85", f"robots.start={{poses: {poses}}}"]
    keys += ["controller.safety.geofence=[[-10, -100], [800, -100], [800, 100], [-10, 100]]"]
    (trial,) = run(*FIXED, *keys, "duration=110", "stop_when=never", "controller.step=0.5")
    assert np.median(distances(trial)[-1]) < 25
