"""The console: from a click to zero at the base, and an hour of twenty robots' data."""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.figure import Figure

TARGET = 0.1
CLICKS = 10
ROBOTS = 20
HOUR = 3600.0
SETTLED = 1200.0  # seconds of data, by which the trails and the readings have filled up
REMEMBERED = 64  # orders. The server keeps the last of them, with the statuses that answered each
SPEED_UP = 20.0
GROWTH = 2.0  # MB
# Milliseconds: how old the frame on show may be.
WATCH = """
window.ages = [];
setInterval(() => ages.push(performance.now() - CONSOLE.link.freshAt), 100);
"""


def measure() -> Iterator[Figure]:
    sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
    yield from click_to_zero()
    yield from long_day()


def click_to_zero() -> Iterator[Figure]:
    """With one real robot on a rehearsal's base."""
    from support.browser import chromium
    from support.console_page import Page
    from support.rehearsal import Rehearsal
    from support.rig import write_fleet

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.callback(os.chdir, Path.cwd())
        file = write_fleet(folder / "fleet.yaml", {"ada": {"start": [0, 0, 0]}})
        os.environ["PYTHONPATH"] = str(Path(__file__).resolve().parents[1])
        os.chdir(folder)  # for the recording
        day = stack.enter_context(Rehearsal(folder, file, "--set", "source.position=[99, 0]"))
        page = Page(stack.enter_context(chromium(folder)), day.said(r"the console: (\S+)")[1])

        def delay(*, busy: bool) -> float:
            page.start(1)
            day.base("ada", lambda base: any(base["command"]))
            if busy:
                page.shows("#verdict", "ago")  # a click is ignored while the last check runs
                page.click("#examine")
                page.shows("#verdict", "listening")
            time.sleep(0.3 + time.monotonic() % 0.2)  # out of step with the frames
            day.base("ada", lambda base: any(base["command"]))
            clicked = _click_stop(page)
            zero = day.base("ada", lambda base: base["zero_since"])["zero_since"]
            page.shows(".detail", "the operator stopped it")
            if zero < clicked:
                raise RuntimeError("the robot stopped before the click")
            return float(zero - clicked)

        page.shows("#verdict", "ago")
        yield _worst(
            "from the click to zero at the base", [delay(busy=False) for _ in range(CLICKS)]
        )
        page.click("#record")
        page.shows("#record", "Rec ")
        delays = [delay(busy=True) for _ in range(CLICKS)]
        yield _worst("the same, while the doctor and the recorder run", delays)


def long_day() -> Iterator[Figure]:
    """With robots that only talk, over DDS."""
    import psutil
    from support.browser import chromium
    from support.console_page import Page, start_console
    from support.rig import Rig, write_fleet
    from support.scripted_fleet import STEP, ScriptedFleet

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        robots = {f"robot_{n}": {"start": [0, 2 * n, 0]} for n in range(ROBOTS)}
        file = write_fleet(folder / "fleet.yaml", robots)
        rig = stack.enter_context(Rig(folder, {}))
        fleet = stack.enter_context(ScriptedFleet(rig.probe, file).talking())
        child, address = start_console(rig, file)
        server, page = (
            psutil.Process(child.pid),
            Page(stack.enter_context(chromium(folder)), address),
        )
        page.shows("#verdict", "ago")
        page.driver.execute_script(WATCH)
        browser = psutil.Process(page.driver.service.process.pid)

        def sizes() -> dict[str, float]:
            page.driver.execute_cdp_cmd("HeapProfiler.collectGarbage", {})
            heap = page.driver.execute_cdp_cmd("Runtime.getHeapUsage", {})
            return {
                "the server, resident": server.memory_info().rss / 1e6,
                "the page's heaps": (heap["usedSize"] + heap.get("embedderHeapUsedSize", 0)) / 1e6,
                "all of Chromium, proportional": sum(
                    each.memory_full_info().pss / 1e6 for each in browser.children(recursive=True)
                ),
            }

        ages, links, stops = [], [], []

        def stop() -> None:
            count = len(fleet.orders)
            clicked = _click_stop(page)
            page.wait(lambda: fleet.orders[count:], "the stop")
            stops.append(fleet.orders[count][0] - clicked)

        def run_until(seconds: float) -> None:
            while fleet.steps * STEP < seconds:
                time.sleep(5)
                ages.extend(page.driver.execute_script("return ages.splice(0)"))
                links.extend(float(share.rstrip("%")) for share in page.text(".link").split())
                stop()

        fleet.speed_up, began, first = SPEED_UP, time.monotonic(), fleet.steps
        for _ in range(REMEMBERED):
            stop()
        run_until(SETTLED)
        settled = sizes()
        run_until(HOUR)
        speed_up = (fleet.steps - first) * STEP / (time.monotonic() - began)
        fleet.speed_up, final = 1.0, sizes()
        note = f"{ROBOTS} robots at {speed_up:.1f} times real time; load {os.getloadavg()[0]:.1f}"
        yield Figure("the oldest data on show", max(ages) / 1000, "s", at_most=1, note=note)
        yield Figure("statuses that the server took in", statistics.mean(links), "%", at_least=95)
        yield _worst("from the click to the order on DDS, under that flood", stops, None)
        for what, size in final.items():
            target = None if "Chromium" in what else GROWTH
            growth, note = size - settled[what], f"{size:.1f} MB at the end"
            yield Figure(f"{what}: growth from minute 20 to 60", growth, "MB", None, target, note)
        server.cpu_percent()
        time.sleep(10)
        yield Figure("the server in real time", server.cpu_percent(), "% of a core")
        if errors := page.driver.get_log("browser"):
            raise RuntimeError(f"the page logged {errors[0]}")


def _click_stop(page: Any) -> float:
    """Returns when, on this computer's steady clock: just before the browser is told of it."""
    pixel = page.centre("#stop")
    clicked = time.monotonic()
    page.drag(pixel)
    return clicked


def _worst(what: str, delays: list[float], target: float | None = TARGET) -> Figure:
    note = f"worst of {len(delays)}; median {statistics.median(delays):.3f} s"
    return Figure(what, max(delays), "s", None, target, f"{note}; load {os.getloadavg()[0]:.1f}")
