"""A day in the browser, with real robot processes on a rehearsal's bases."""

import math
import re

import pytest
from support.browser import chromium
from support.console_page import Page
from support.rehearsal import Rehearsal
from support.rig import write_fleet

pytestmark = [pytest.mark.system, pytest.mark.browser, pytest.mark.ros]
MARKS = {"ada": (0, -2), "bob": (0, 2), "cy": (-2, 0)}
SOURCE, POINT = (7, 2), (5, -5)


def distances(truth, places):
    return [math.dist((b["x"], b["y"]), places[name]) for name, b in truth["robots"].items()]


def test_start_found_go_to_a_point_home_and_stop(tmp_path):
    fence = [[-6, -10], [13, -10], [13, 8], [-6, 8]]
    file = write_fleet(
        tmp_path / "fleet.yaml",
        {name: {"start": [*mark, 0]} for name, mark in MARKS.items()},
        heartbeat=30,
        scenario={"controller": {"guidance": "multilateration", "safety": {"geofence": fence}}},
        defaults={"limits": {"speed": 1.2, "turn_rate": 1.5}},
    )
    world = f"source.position={list(SOURCE)}", "world.obstacles=[{center: [3, 5], radius: 1}]"
    with Rehearsal(tmp_path, file, "--set", *world) as day, chromium(tmp_path) as driver:
        page = Page(driver, day.said(r"Open the console: (\S+)")[1], size=(900, 560))
        page.shows("h1", "REHEARSAL")
        page.shows(".state", "disarmed", 3)
        scan = page.wait(
            lambda: driver.execute_script("return CONSOLE.link.frame.robots[1].scan"), "a scan"
        )
        on_pillar = [abs(math.dist(point, (3, 5)) - 1) < 0.05 for point in scan]
        assert sum(on_pillar) >= 3
        assert max(distances(day.truth(), MARKS)) < 0.01

        page.start(3)
        page.shows("#find-title", "Found the source")
        x, y, radius = map(float, re.findall(r"(-?[\d.]+) m\b", page.text("#find")))
        assert math.dist((x, y), SOURCE) < radius + 0.1  # the page rounds to a decimetre
        day.truth(lambda truth: min(distances(truth, dict.fromkeys(MARKS, SOURCE))) < 3)

        def order(act, state):
            page.until(act, lambda: page.text(".state").count(state) == 3, state)

        order(lambda: page.drag(page.pixel(*POINT)), "go to")
        day.truth(lambda truth: max(distances(truth, dict.fromkeys(MARKS, POINT))) < 2.5)
        order(lambda: page.click("#home"), "home")
        day.truth(lambda truth: max(distances(truth, MARKS)) < 0.6)

        page.until(lambda: page.click("#resume"), lambda: "home" not in page.text(".state"), "it")
        day.truth(lambda truth: all(any(base["command"]) for base in truth["robots"].values()))
        page.click("#stop")
        page.shows(".detail", "the operator stopped it", 3)
        stopped = day.truth(lambda truth: all(b["zero_since"] for b in truth["robots"].values()))
        for name, base in stopped["robots"].items():
            later = day.base(name, lambda now, then=base: now["commands"] > then["commands"] + 5)
            assert (later["zero_since"], later["contacts"]) == (base["zero_since"], 0)

        day.type("fail cy nodes")
        page.shows("#silent", "cy")
        assert driver.get_log("browser") == []
        assert day.end() == 0
