import math
from types import SimpleNamespace

import pytest
from support.real_swarm import RealSwarm

from swarm_pso.errors import UserError
from swarm_pso.robot.battery import BatteryGauge
from swarm_pso.scenario.fleet import BatteryInput

NAN = math.nan
CAREFUL = {"battery": {"home_below": 0.2}}


def state(percentage=NAN, voltage=24.0, charge=NAN, capacity=NAN):
    return SimpleNamespace(percentage=percentage, voltage=voltage, charge=charge, capacity=capacity)


@pytest.mark.parametrize(
    ("messages", "volts", "charge"),
    [
        ([state(0.42)], None, 0.42),
        ([state(1.03)], None, 1.0),
        ([state(42.0)], None, 0.42),
        ([state(3.0), state(0.9)], None, 0.009),
        ([state(0.1), state(0.0)], None, 0.0),
        ([state(0.0, charge=0.0, capacity=0.0)], None, None),
        ([state(-0.01)], None, None),
        ([state(math.inf, math.inf)], None, None),
        ([state(charge=3.0, capacity=12.0)], None, 0.25),
        ([state(0.0)], (22, 26), 0.5),
        ([state(voltage=21.0)], (22, 26), 0.0),
        ([state(voltage=0.0)], (22, 26), None),
    ],
)
def test_the_charge_is_read_as_drivers_give_it(messages, volts, charge):
    gauge = BatteryGauge(BatteryInput(volts=volts, home_below=0.2))
    for message in messages:
        gauge.add(message, 0)
    assert gauge.battery(0).charge == charge
    assert (gauge.warning(0) is None) == (charge is not None)
    assert gauge.battery(31) is None and "silent" in gauge.warning(31)


def drain(swarm, *charges):
    """A second at each."""
    for charge in charges:
        swarm["ada"].supervisor.gauge.add(state(charge), swarm["ada"].core.now)
        swarm.run(1)


def test_a_low_battery_sends_it_home_once_and_a_surge_does_not(tmp_path):
    swarm = RealSwarm(tmp_path, [1 + 2j, 5j], drives=False, defaults=CAREFUL).start()
    drain(swarm, *[0.1, 0.1, 0.1, 0.3] * 3)
    assert swarm["ada"].task.do == "search"
    drain(swarm, *[0.19] * 7, 0.3, 0.3)
    task, battery = swarm.status("ada").task, swarm.status("ada").battery
    assert (task.do, task.point, task.cause, battery.low) == ("home", (1, 2), "low battery", True)
    assert swarm["bob"].task.do == "search"
    assert "battery is low" in swarm.order("resume")["ada"]
    assert swarm.order("hold") == {}
    drain(swarm, *[0.19] * 7)
    assert swarm["ada"].task.do == "hold"


@pytest.mark.parametrize(("charge", "task"), [(0.9, "search"), (0.1, "home")])
def test_a_new_start_judges_the_battery_afresh(tmp_path, charge, task):
    swarm = RealSwarm(tmp_path, [0], drives=False, defaults=CAREFUL).start()
    drain(swarm, *[0.1] * 7)
    swarm.order("stop")
    drain(swarm, 0.1, charge)
    assert not swarm["ada"].armed
    swarm.start().run(0.5)
    assert swarm["ada"].task.do == task


def test_a_lost_operator_disarms_it_unless_the_file_says_home(tmp_path):
    plain = RealSwarm(tmp_path, [0], drives=False, heartbeat=2).start()
    plain.run(3)
    assert not plain["ada"].armed
    changes = {"heartbeat": 2, "on_lost_operator": "home", "defaults": {"home": [4, 5]}}
    swarm = RealSwarm(tmp_path, [0], drives=False, **changes).start()
    swarm.run(3)
    assert "no heartbeat" in swarm.order("resume")["ada"]
    swarm.beating = True
    swarm.run(3)
    task = swarm["ada"].task
    assert (task.do, task.point, task.cause) == ("home", (4, 5), "lost operator")
    assert swarm.order("resume") == {}
    swarm.beating = False
    swarm.run(3)
    assert swarm["ada"].task.do == "home"
    swarm.order("stop")
    swarm.run(3)
    assert not swarm["ada"].armed


def test_home_may_be_in_degrees(tmp_path):
    home = {"home": {"lat": -33.8999, "lon": 151.2}}
    swarm = RealSwarm(tmp_path, [0], drives=False, datum=[-33.9, 151.2], defaults=home)
    assert swarm.deployment.fleet.robots["ada"].home == pytest.approx((0, 11.09), abs=0.01)


FENCE = {"controller": {"safety": {"geofence": [[-9, -9], [20, -9], [20, 9]]}}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"on_lost_operator": "home"}, "needs a heartbeat"),
        ({"defaults": {"battery": {"home_below": 20}}}, "0.25 for 25%"),
        ({"defaults": {"battery": {"volts": [25, 22]}}}, "empty, full"),
        ({"defaults": {"home": [0, 8]}, "scenario": FENCE}, "home is outside the geofence"),
        ({"defaults": {"home": {"lat": 1, "lon": 2}}}, "Add `datum"),
        ({"defaults": {"home": [59.91, 10.7]}, "datum": [59.9, 10.7]}, "looks like degrees"),
    ],
)
def test_a_fault_in_the_file_is_named(tmp_path, changes, message):
    with pytest.raises(UserError, match=message):
        RealSwarm(tmp_path, [0], drives=False, **changes)
