import json
import re

import numpy as np
import pytest
from PIL import Image
from support import scenario_with
from support.browser import chromium

from swarm_pso.analysis.report.charts import Curve, many_trials
from swarm_pso.analysis.report.scene import make_scene
from swarm_pso.analysis.results import write_results
from swarm_pso.analysis.run import Run
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.sim.batch import simulate
from swarm_pso.sim.signals.base import make_signal
from swarm_pso.sim.trial import Trial

MARKUP = "</script><img src=x onerror=alert(1)>$name & <!--"
REPORTED = ("best_x", "best_y", "goal_x", "goal_y", "at_x", "at_y", "bearing", "mirror_bearing")
REPORTED += ("source_x", "source_y", "cov_xx", "cov_xy", "cov_yy")


def trial_with_everything(names, steps=41, number=0, speed=3.0):
    time, rng = np.arange(steps) / 2, np.random.default_rng(number)
    position = speed * time[:, None] + 3j * np.arange(len(names))
    reports = {name: rng.uniform(1, 30, position[::2].shape) for name in REPORTED}
    collided = np.where(np.arange(len(names)) == number - 1, 5.0, np.nan)
    yaw = rng.normal(size=position.shape)
    return Trial(number, names, time, position, yaw, 60 + 0.1j * time, collided, time[::2], reports)


def scene_in(page):
    return json.loads(re.search(r'id="scene"[^>]*>(.*?)</script>', page)[1])


@pytest.fixture
def browser(tmp_path):
    with chromium(tmp_path) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        yield driver


@pytest.mark.browser
def test_the_report_works_offline_and_names_stay_text(browser, tmp_path):
    from selenium.webdriver import Keys
    from selenium.webdriver.support.ui import Select, WebDriverWait

    world = [{"center": [20, 9], "radius": 2}, {"polygon": [[5, 9], [9, 9], [9, 12]]}]
    scenario = scenario_with(
        name=MARKUP, description=MARKUP, robots__count=2, world__obstacles=world
    )
    run = Run(scenario, 0, {MARKUP: MARKUP}, notes=[MARKUP])
    trials = [trial_with_everything([MARKUP, "b"], number=k, speed=3 - k) for k in range(3)]
    summary = write_results(tmp_path, run, trials)
    browser.get((tmp_path / "report.html").as_uri())

    def find(name):
        return browser.find_element("id", name)

    def picture():
        return browser.execute_script("return document.getElementById('map').toDataURL()")

    assert find("outcome").text == summary["outcome"]
    pictures = [picture()]
    assert find("clock").text == "20.0 s"
    find("slider").send_keys(Keys.HOME, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT)
    assert find("clock").text == "1.5 s"
    for box in browser.find_elements("css selector", "#layers input"):
        pictures.append(picture())
        box.click()
    assert len({*pictures, picture()}) == 8  # the slider and each of six layers change the map
    Select(find("trial")).select_by_index(1)
    find("play").click()
    WebDriverWait(browser, 60).until(lambda _: find("clock").text not in ("0.0 s", "20.0 s"))
    assert MARKUP in find("robots").text
    assert find("notes").text == MARKUP
    assert browser.title.startswith(MARKUP)
    assert not browser.find_elements("tag name", "img")
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []


def test_the_map_offers_the_first_trial_the_worst_and_the_first_collision(tmp_path):
    speeds = {0: 3, 1: 3, 2: 3, 7: 1, 8: 2}
    trials = (trial_with_everything(["a"], number=k, speed=speed) for k, speed in speeds.items())
    summary = write_results(tmp_path, Run(scenario_with(robots__count=1), 0), trials)
    labels = {clip["label"] for clip in scene_in((tmp_path / "report.html").read_text())["clips"]}
    assert labels == {"Trial 0 (first)", "Trial 1 (first collision)", "Trial 7 (worst)"}
    assert summary["outcome"].startswith("In 2 of 5 trials")  # a robot that collided is not working
    assert "with 1 collision." in summary["outcome"]


@pytest.mark.browser
def test_the_map_shows_movers_the_current_and_the_wind(browser, tmp_path):
    def pictures(*changes):
        scenario = load_scenario("current", ["duration=2", *changes])
        write_results(tmp_path, Run(scenario, 0), [trial], pictures=["gif"])
        browser.get((tmp_path / "report.html").as_uri())
        canvas = browser.execute_script("return document.getElementById('map').toDataURL()")
        return canvas, (tmp_path / "report.gif").read_bytes()

    trial = trial_with_everything(list("abcd"), steps=2)
    drawn = [pictures(), pictures("world.current=[0, 0.4]"), pictures("world.wind=[3, 0]")]
    trial.movers = 20 + 1j * trial.time[:, None]
    drawn.append(pictures("world.movers=[{radius: 2, waypoints: [[20, 0], [20, 9]]}]"))
    assert [len(set(kind)) for kind in zip(*drawn, strict=True)] == [4, 4]
    assert "no contact with people or vessels" in browser.find_element("id", "outcome").text
    assert browser.get_log("browser") == []


def test_bands_are_percentiles_and_an_ended_trial_keeps_its_last_value():
    curves = [Curve("", "m", np.array([0.0, 1 + k]), np.array([0.0, k])) for k in range(101)]
    chart = many_trials(curves, 5)
    assert chart.lines[0][1][-1] == 50
    assert [(low[-1], high[-1]) for low, high in chart.bands] == [(5, 95), (25, 75)]


def test_reports_in_robots_own_frames_are_not_drawn():
    scenario = scenario_with(controller__guidance="slo")
    trial = trial_with_everything(scenario.robots.names)
    assert make_scene(Run(scenario, 0), make_signal(scenario), [("", trial)]).clips[0].reports == {}


def test_a_contour_is_drawn_as_the_goal_in_place_of_the_source(tmp_path):
    scenario = load_scenario("contour", ["duration=1"])
    summary = write_results(tmp_path, Run(scenario, 0), simulate(scenario))
    assert "of the field's contour" in summary["outcome"]
    (clip,) = scene_in((tmp_path / "report.html").read_text())["clips"]
    area = np.array(clip["goal_area"]) @ [1, 1j]
    levels = make_signal(scenario).level(area, np.zeros_like(area))
    assert np.median(levels) == pytest.approx(scenario.source.level, rel=0.1)


def test_the_report_of_a_large_long_run_stays_small(tmp_path):
    scenario = scenario_with(robots__count=40)
    write_results(tmp_path, Run(scenario, 0), [trial_with_everything(scenario.robots.names, 6000)])
    assert (tmp_path / "report.html").stat().st_size < 10e6


def test_pictures_show_the_run(tmp_path):
    run, trial = Run(scenario_with(robots__count=2), 0), trial_with_everything(["$a", "b"], 6)
    write_results(tmp_path, run, [trial], pictures=["png", "gif"])
    with Image.open(tmp_path / "report.gif") as gif, Image.open(tmp_path / "report.png") as png:
        assert gif.n_frames == 6  # Pillow joins frames that are equal
        assert (0x00, 0x72, 0xB2) in {colour for _, colour in png.convert("RGB").getcolors(10**6)}
    write_results(tmp_path, run, [trial])
    assert not (tmp_path / "report.png").exists()
