"""The real command, with no browser."""

import asyncio
import signal

import aiohttp
import pytest
from support import children_of, is_running, wait_for
from support.console_page import start_console
from support.rig import Rig, write_fleet
from support.scripted_fleet import ScriptedFleet

pytestmark = pytest.mark.ros


async def start_and_record(address, robot):
    origin, _, query = address.partition("/?")
    async with (
        aiohttp.ClientSession() as client,
        client.ws_connect(f"{origin}/live?{query}", origin=origin) as page,
    ):
        await page.send_json({"do": "record"})
        while True:
            await page.send_json({"do": "look"})
            frame = await page.receive_json()
            if robot.arming.armed and frame["recording"]["bag"]:
                return frame["recording"]["bag"]
            row = frame["robots"][0]
            if row["state"] == "disarmed" and "Sending" not in row["detail"]:
                await page.send_json({"do": "start", "robots": ["ada"], "seen": frame["time"]})
            await asyncio.sleep(0.2)


def test_ctrl_c_stops_what_the_console_started_and_closes_its_bag(tmp_path):
    robots = {"ada": {"start": [0, 0, 0]}, "bob": {"start": [0, 3, 0]}}
    file = write_fleet(tmp_path / "fleet.yaml", robots)
    with Rig(tmp_path, {}) as rig, ScriptedFleet(rig.probe, file).talking() as fleet:
        ada, bob = fleet.robots.values()
        bob.arming.armed = True  # by someone else
        server, address = start_console(rig, file)
        bag = asyncio.run(asyncio.wait_for(start_and_record(address, ada), 120))
        children = children_of(server.pid)
        server.send_signal(signal.SIGINT)
        assert server.wait(120) == 0, rig.log("console")
        assert (ada.arming.armed, bob.arming.armed) == (False, True)
        assert (tmp_path / bag / "metadata.yaml").is_file()
        assert children
        wait_for(lambda: not any(map(is_running, children)), "the recorder to end", 20)
        assert "Traceback" not in rig.log("console")
