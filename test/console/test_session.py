import math

import numpy as np
import pytest
from support.real_robot import RealRobot

from swarm_pso.console import history
from swarm_pso.wire.orders import Battery, Find, Task
from swarm_pso.wire.peers import PoseMessage, ReportMessage


@pytest.fixture
def ada(bench, tmp_path):
    """A real robot's stages, which hear the bench while `ada.in_reach`. Bob never speaks."""
    robot = RealRobot(tmp_path, heartbeat=2)
    robot.in_reach = True

    def relay():
        bench.now = 100 + robot.steady
        bench.session.tend()
        while bench.sent:
            order = bench.sent.pop(0)
            if robot.in_reach:
                robot.supervisor.on_order(order.model_dump_json())

    def hear(status):
        if robot.in_reach:
            bench.dispatcher.hear_status(status, bench.now)

    robot.between_inputs = relay
    robot.supervisor.status.connect(hear)
    robot.run(0.6)
    return robot


def row(bench):
    return bench.frame()["robots"][0]


def start(bench, ada):
    assert bench.ask("start", robots=["ada"]) == ""
    ada.run(1.9)
    assert ada.armed


def test_a_row_says_why_a_robot_is_held_and_a_lost_order_is_flagged(bench, ada):
    assert [each["state"] for each in bench.frame()["robots"]] == ["disarmed", "NO ANSWER"]
    start(bench, ada)
    assert (row(bench)["tone"], row(bench)["flag"]) == ("good", "")
    ada.muted.add("scan")
    ada.run(1.1)
    assert row(bench)["state"] == "HELD"
    assert "/ada/scan" in row(bench)["detail"]
    ada.in_reach = False
    bench.ask("home")
    assert row(bench)["detail"].startswith("Sending home")
    ada.run(2)
    assert row(bench)["state"] == "SILENT"
    ada.run(9)
    assert row(bench)["flag"].startswith("home not confirmed")
    assert row(bench)["poor"] == ["link"]


def test_no_later_order_takes_the_flag_off_a_robot_that_missed_a_stop(bench, ada):
    start(bench, ada)
    ada.in_reach = False
    bench.ask("stop")
    assert not row(bench)["is_unstopped"]  # it has not had the time
    ada.run(0.6)
    for do in ("stop", "hold", "start"):
        assert bench.ask(do) == ""
        assert row(bench)["is_unstopped"]
        ada.run(0.1)
    ada.in_reach = True
    bench.ask("stop")
    ada.run(0.6)
    assert [each["is_unstopped"] for each in bench.frame()["robots"]] == [False, True]


def test_a_late_order_is_refused_and_a_late_stop_is_not(bench):
    seen = bench.now
    bench.now += 0.1
    bench.ask("stop", press="one")
    bench.now += 0.1
    assert "a stop came after" in bench.ask("start", seen=seen)
    bench.now += 2
    for do in ("start", "resume"):
        assert "too long on its way" in bench.ask(do, seen=seen + 0.15)
    assert bench.dispatcher.latest["ada"].order.do == "stop"
    bench.ask("stop", press="one")  # the same press, by the other way
    assert len(bench.sent) == 1
    bench.ask("stop", press="two", seen=seen, robots=["misspelt"])
    assert (bench.sent[-1].do, bench.sent[-1].robots) == ("stop", [])
    assert bench.sent[-1].id != bench.sent[0].id


def test_only_a_look_at_a_fresh_frame_is_a_heartbeat(bench):
    for seen in (None, bench.now - 2.1, bench.now + 5):
        bench.ask("look", seen=seen)
        bench.session.tend()
    assert not bench.sent
    bench.ask("look")
    bench.now += 0.2
    bench.session.tend()
    assert [order.do for order in bench.sent] == ["beat"]


def test_a_find_outlasts_its_search_and_says_so(bench, ada):
    def hear(**changes):
        bench.dispatcher.hear_status(ada.statuses[-1].model_copy(update=changes), bench.now)
        return bench.frame()

    assert bench.frame()["find"] is None
    assert hear(find=Find(x=3, y=4, radius=0.5, time=9, age=2))["find"]["stands"]
    home = Task(do="home", point=(0, 0), cause="low battery")
    frame = hear(armed=True, task=home, battery=Battery(charge=0.14, low=True))
    assert (frame["find"]["x"], frame["find"]["stands"]) == (3, False)
    shown = [frame["robots"][0][part] for part in ("state", "battery", "poor")]
    assert shown == ["home", "14%", ["battery"]]
    assert "for a low battery" in frame["robots"][0]["detail"]


def test_the_map_leaves_out_strangers_and_what_is_no_number(bench):
    live_map, tag = bench.session.map, bench.dispatcher.fleet.tag

    def report(sender=0, tag=tag, **changes):
        fields = {"at_x": 1, "at_y": 2, "value": 3, "source_x": 4, "source_y": 5} | changes
        arrays = {name: np.array([value], float) for name, value in fields.items()}
        live_map.hear_report(ReportMessage(sender, 0, arrays, tag), bench.now)

    for name, place in (("ada", 1 + 2j), ("eve", 0j), ("ada", complex(math.nan)), ("ada", 1e300)):
        live_map.hear_pose(PoseMessage(name, 0, place, 0, 0j), bench.now)
    for changes in (
        {"sender": 2},
        {"sender": -1},
        {"tag": 1},
        {"value": math.inf},
        {"at_x": 1e300},
    ):
        report(**changes)
    report(cov_xx=math.inf)
    frame = bench.frame()
    assert (frame["trails"]["rows"], frame["readings"]["rows"]) == ([[1, 2, 0]], [[1, 2, 3]])
    assert (row(bench)["x"], row(bench)["estimate"]["source_x"]) == (1, 4)
    assert not row(bench)["is_lost"]
    bench.now += 2
    assert (row(bench)["is_lost"], row(bench)["estimate"]) == (True, None)


def test_a_page_can_follow_the_readings_which_stay_few_and_lose_no_place():
    readings, edition, copy = history.readings(), -1, []
    places = np.random.default_rng(0).uniform(0, 100, (20_000, 2)) @ [1, 1j]
    for count, place in enumerate([500 + 500j, *places]):
        readings.add(complex(place), count)
        if count % 250 == 0:
            news = readings.since(edition, len(copy))
            copy = (copy if news["edition"] == edition else []) + news["rows"]
            edition = news["edition"]
            assert copy == readings.rows[: len(copy)]
            assert news["is_whole"] == (copy == readings.rows)
    assert edition > 3
    assert len(readings.rows) <= history.MOST_READINGS
    assert (readings.rows[0], readings.rows[-1][2]) == ((500, 500, 0), 20_000)
