"""The real command and a real browser, with robots that only talk."""

import signal
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from pyproj import Proj
from support import wait_for
from support.browser import chromium
from support.console_page import LAPTOP, TABLET, UPRIGHT_TABLET, Page, start_console
from support.rig import Rig, write_fleet
from support.scripted_fleet import ScriptedFleet

from swarm_pso.wire.orders import Find

pytestmark = [pytest.mark.browser, pytest.mark.ros]
MARKUP = "</script><img src=x onerror=alert(1)>$name & <!--"
FENCE = [[-30, -20], [30, -20], [30, 20], [-30, 20]]
ROBOTS = {name: {"start": [0, 3 * n, 0]} for n, name in enumerate(("ada", "bob", "cy"))}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("console")
    scenario = {"source": {"kind": "acoustic"}, "controller": {"safety": {"geofence": FENCE}}}
    file = write_fleet(
        folder / "fleet.yaml", ROBOTS, name=MARKUP, heartbeat=30, datum=[-33.85, 151.2],
        scenario=scenario, defaults={"platform": "usv"},
    )  # fmt: skip
    with ExitStack() as stack:
        rig = stack.enter_context(Rig(folder, {"unused": (0, 0, 0, 1)}))
        fleet = stack.enter_context(ScriptedFleet(rig.probe, file).talking())
        server, address = start_console(rig, file)
        page = Page(stack.enter_context(chromium(folder)), address)
        yield SimpleNamespace(**locals())


@pytest.fixture
def day(running):
    """A fresh page, with every robot heard and none armed."""
    page = running.page
    for robot in running.fleet.robots.values():
        robot.is_dead, robot.changes = False, {}
    page.resize(LAPTOP)
    page.driver.refresh()
    page.wait_live()
    page.space()
    page.shows(".detail", "the operator stopped it", 3)
    page.wait(lambda: not page.text(".alarm") and "Sending" not in page.text("#robots"), "calm")
    time.sleep(0.1)  # the last copies of that stop
    running.fleet.orders.clear()
    page.driver.get_log("browser")
    return running


def settle(day):
    """Whatever the page has sent before this has arrived after it."""
    count = len(day.fleet.beats())
    wait_for(lambda: len(day.fleet.beats()) > count + 2, "heartbeats")


def test_names_and_messages_stay_text_and_the_page_loads_nothing(day):
    page = day.page
    find = Find(x=100, y=-50, radius=1.26, time=5, age=1)
    for robot in day.fleet.robots.values():
        robot.changes = {"problems": {"scan": MARKUP}, "find": find}
    page.shows(".detail", MARKUP, 3)
    page.shows("#find", "within 1.3 m (95%)")
    longitude, latitude = Proj(proj="aeqd", lat_0=-33.85, lon_0=151.2)(100, -50, inverse=True)
    shown = [float(degrees) for degrees in page.text("#find-place").replace("°", "").split(",")]
    assert shown == pytest.approx([latitude, longitude], abs=2e-7)
    assert page.text("h1") == MARKUP
    page.shows("#findings", "nothing publishes /ada/odom")
    assert not page.driver.find_elements("tag name", "img")
    loaded = page.driver.execute_script("return performance.getEntriesByType('resource')")
    assert [each["name"] for each in loaded if "/stop?" not in each["name"]] == []
    assert page.driver.get_log("browser") == []


def test_a_start_takes_a_confirmation_and_no_question_blocks_the_stop(day):
    page, fleet = day.page, day.fleet
    for size in (LAPTOP, TABLET, UPRIGHT_TABLET, (390, 750)):
        page.resize(size)
        page.until(lambda: page.click("#start"), lambda: page.text("#asked"), "the question")
        assert "Start all 3 robots?" in page.text("#asked")
        stops = len(fleet.heard("stop"))
        page.space() if size == LAPTOP else page.touch([page.centre("#stop")])
        wait_for(lambda n=stops: len(fleet.heard("stop")) > n, "the stop")
        assert not page.text("#asked")  # nor did the space press Start, which had the focus
    settle(day)
    assert len(fleet.heard("stop")) == 4
    assert not fleet.heard("start")
    page.resize(LAPTOP)
    page.start(3)
    assert all(robot.arming.armed for robot in fleet.robots.values())
    assert page.text("#tally") == "3 of 3 armed"


def test_each_order_goes_to_those_selected_and_a_stray_touch_is_none(day):
    page, fleet = day.page, day.fleet
    page.start(3)
    x, y = page.pixel(20, 15)
    page.drag((x, y), (x - 40, y), (x, y))
    page.touch([(x, y)], [(x - 30, y)], [(x - 60, y)])
    page.touch([(x, y), (x - 80, y)], [(x + 20, y), (x - 90, y)])
    assert page.pixel(20, 15) != [x, y]
    assert not page.text("#asked")
    page.click("#fit")
    page.until(lambda: page.touch([page.pixel(20, 15)]), lambda: page.text("#asked"), "a question")
    page.click("#cancel")
    settle(day)
    assert not fleet.heard("goto")

    def order(do, *acts):
        page.until(lambda: [act() for act in acts], lambda: fleet.heard(do), do)
        return fleet.heard(do)[-1]

    def press(name):
        return lambda: page.click(f"#{name}")

    goto = order("goto", lambda: page.touch([page.pixel(20, 15)]), page.confirm)
    assert (goto.robots, goto.point) == ([], pytest.approx((20, 15), abs=0.2))
    page.until(lambda: page.drag(page.pixel(32, 0)), lambda: page.text("#notice"), "a refusal")
    assert "outside the geofence" in page.text("#notice")
    page.click(".robot:nth-child(2)")
    for do in ("hold", "home", "resume"):
        assert order(do, press(do)).robots == ["bob"]
    escort = order("escort", press("escort"), lambda: page.drag(page.pixel(-20, -15)))
    assert (escort.robots, escort.point) == (["bob"], pytest.approx((-20, -15), abs=0.2))
    corners = page.pixel(-25, -10), page.pixel(5, 8)
    search = order("search", press("search"), lambda: page.drag(*corners), page.confirm)
    assert [*search.area[0], *search.area[2]] == pytest.approx([-25, -10, 5, 8], abs=0.2)
    assert order("stop", press("stop-some")).robots == ["bob"]
    page.click("#stop")  # for all, whoever is selected
    wait_for(lambda: not any(robot.arming.armed for robot in fleet.robots.values()), "the stop")
    assert page.driver.get_log("browser") == []


def test_a_dead_robot_is_shown_and_stays_flagged_until_it_confirms_the_stop(day):
    page, bob = day.page, day.fleet.robots["bob"]
    page.start(3)
    bob.is_dead = True
    page.shows("#silent", "bob")
    assert "ARMED, and may still be moving" in page.text(".robot:nth-child(2)")
    page.click("#stop")
    page.shows("#unstopped", "STOP NOT CONFIRMED by bob.")
    page.driver.refresh()
    page.shows("#unstopped", "STOP NOT CONFIRMED by bob.")
    assert bob.arming.armed
    bob.is_dead = False
    page.wait(lambda: not page.text(".alarm"), "the flag to go")
    assert not bob.arming.armed


def test_a_page_that_is_hidden_frozen_or_gone_is_no_heartbeat(day):
    driver, fleet = day.page.driver, day.fleet

    def falls_silent():
        wait_for(lambda: time.monotonic() - fleet.beats()[-1] > 1.5, "the heartbeat to end", 30)

    settle(day)
    console = driver.current_window_handle
    driver.switch_to.new_window("tab")
    falls_silent()
    driver.close()
    driver.switch_to.window(console)
    settle(day)
    driver.execute_script(
        "setTimeout(() => { for (const end = Date.now() + 3000; Date.now() < end;); })"
    )
    falls_silent()
    settle(day)
    driver.get("about:blank")
    falls_silent()
    driver.get(day.address)


def test_the_record_button_writes_a_bag(day):
    page = day.page
    page.until(lambda: page.click("#record"), lambda: "● Record" not in page.text("#record"), "it")
    wait_for(
        lambda: any(b.stat().st_size > 20_000 for b in day.folder.glob("runs/*/bag/*.mcap")), "data"
    )
    page.until(lambda: page.click("#record"), lambda: "● Record" in page.text("#record"), "its end")
    (bag,) = day.folder.glob("runs/*/bag")
    assert (bag / "metadata.yaml").read_text().count("/all_pos") == 1
    assert "_scan_preview" not in (bag / "metadata.yaml").read_text()
    assert bag.parent.name in page.text("#notice")


def test_a_frozen_or_dead_server_is_shown_and_so_is_a_stop_that_it_has_not_taken(day):
    """The last in this file, since it ends the server."""
    page, fleet = day.page, day.fleet
    page.start(3)
    day.server.send_signal(signal.SIGSTOP)
    try:
        page.shows("#stale", "NO LIVE DATA")
        assert not page.driver.find_element("id", "start").is_enabled()
        page.space()
        page.shows("#unsent", "THE STOP HAS NOT REACHED THE CONSOLE")
        assert not fleet.heard("stop")
    finally:
        day.server.send_signal(signal.SIGCONT)
    page.wait(lambda: not page.text("#stale, #unsent"), "the page to recover")
    wait_for(lambda: not any(robot.arming.armed for robot in fleet.robots.values()), "the stop")
    day.server.kill()
    page.shows("#stale", "Robots stop 30 s after their last heartbeat")
    assert page.driver.title.startswith("NOT LIVE")
    page.click("#stop")
    page.shows("#unsent", "THE STOP HAS NOT REACHED THE CONSOLE")
