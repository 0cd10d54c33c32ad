"""Orders over real DDS: from the command line, through a bad link, and in a replay."""

import json
import time

import pytest
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String
from support import command, wait_for
from support.bags import analyze
from support.real_swarm import Network
from support.rig import Desk, Rig, write_fleet

from swarm_pso.bags.reader import Bag
from swarm_pso.cli.main import main
from swarm_pso.fleet.dispatcher import Dispatcher
from swarm_pso.geometry.geodesy import latitude_longitude
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.launch import launcher
from swarm_pso.wire.orders import read_status

pytestmark = [pytest.mark.ros, pytest.mark.system]

DATUM = (-33.9, -70.6)
SCENARIO = {"controller": {"guidance": "pso", "motion": "dvc"}}
ADA = {"start": [0, 0, 0], "limits": {"speed": 0.8}, "battery": {"home_below": 0.2}}


def through_a_bad_link(rig, desk, file, orders):
    """30% of the orders and of the statuses are lost, and the rest take up to 0.4 s."""
    dispatcher, link = Dispatcher(load_fleet(file)), Network(loss=0.3, delay=0.4, twice=0.2)
    heard = rig.collect(String, "/fleet_status")

    def receive(text):
        dispatcher.hear_status(read_status(text), time.monotonic())

    for do, options in orders:
        delivery = dispatcher.give(do, [], time.monotonic(), timeout=100, **options)
        while delivery.pending:
            link.deliver(time.monotonic())
            while heard:
                link.send(receive, heard.pop(0).data)
            for order in dispatcher.due(time.monotonic()):
                link.send(desk.say, order.model_dump_json())
            time.sleep(0.02)
        assert not delivery.missing
        assert desk.status("ada").task.order == delivery.order.id


def test_a_day_of_orders_is_obeyed_and_replays_exactly(tmp_path):
    file = write_fleet(tmp_path / "f.yaml", {"ada": ADA}, scenario=SCENARIO, datum=list(DATUM))
    bag = tmp_path / "run" / "bag"
    with Rig(tmp_path, {"ada": (0, 0, 0, 0.5)}) as rig:
        desk = Desk(rig, file)
        rig.base("ada")
        rig.robot(file, "ada")
        recorder = rig.spawn("recorder", command("record", "--out", bag.parent))
        battery = rig.publisher(BatteryState, "/ada/battery_state")

        def is_recorded():
            topics = {each[0].name for each in Bag(bag).messages()} if bag.is_dir() else set()
            return {"/ada/trace", "/run_info", "/fleet_status"} <= topics

        wait_for(is_recorded, "a trace")
        desk.start("ada")
        started = time.monotonic()
        box = [(-3, -3), (-1, -1)]
        orders = [("hold", {}), ("search", {"area": box}), ("home", {}), ("resume", {})] * 2
        through_a_bad_link(rig, desk, file, [*orders, ("hold", {})])

        place = "{:.8f},{:.8f}".format(*latitude_longitude(-1 + 2j, DATUM))
        result = rig.run("fleet", "goto", file, "ada", "--degrees", "--at", place, "--timeout", 100)
        assert (result.returncode, result.stdout) == (0, "ada: going to the point\n")
        wait_for(lambda: abs(rig.place("ada") - (-1 + 2j)) < 0.4, "ada to get there")

        low = BatteryState(percentage=12.0, voltage=22.5)
        desk.status("ada", lambda status: battery.publish(low) or status.task.cause)
        wait_for(lambda: battery.publish(low) or abs(rig.place("ada")) < 0.4, "ada to get home")
        desk.status("ada", lambda status: desk.say("stop") or not status.armed)
        driven = time.monotonic() - started
        assert desk.status("ada").battery.charge == 0.12
        launcher.stop([recorder])

    (trial,) = analyze(tmp_path / "analysis", bag)["trials"]
    assert trial["duration"] == pytest.approx(driven, abs=3)
    assert main(["replay", str(bag), "--out", str(tmp_path)]) == 0
    (robot,) = json.loads((tmp_path / "replay.json").read_text())["robots"]
    assert robot["commands"] > 30 and robot["commands_that_differ"] == 0
