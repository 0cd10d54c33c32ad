"""Orders between operators and real supervisors, over a network that the test spoils."""

import json

import pytest
from support.orders import storm
from support.real_swarm import Network, RealSwarm

from swarm_pso.errors import UserError
from swarm_pso.wire.orders import Order, read_order

FENCED = {"controller": {"safety": {"geofence": [[-9, -9], [20, -9], [20, 9], [-9, 9]]}}}


@pytest.fixture
def swarm(tmp_path):
    return RealSwarm(tmp_path, [0, 3j], drives=False, operators=2, scenario=FENCED).start()


def intercepted(swarm, do, *names, **options):
    """An order's first copy, which reaches nobody. Its operator then falls silent."""
    delivery = swarm.give(do, *names, operator=1, **options)
    (copy,) = swarm.operators[1].due(swarm.now)
    delivery.give_up(delivery.pending)
    return copy.model_dump_json()


def tasks(swarm):
    return [robot.task.do if robot.armed else None for robot in swarm.robots.values()]


@pytest.mark.parametrize("seed", range(3))
def test_in_a_storm_each_order_is_taken_in_turn_or_shown_as_unconfirmed(tmp_path, seed):
    tally = storm(tmp_path, Network(seed, loss=0.3, delay=1.5, twice=0.2), orders=40)
    assert tally["confirmed"] > tally["unconfirmed"] > 0
    faults = ("pending", "falsely confirmed", "out of turn", "armed by no start")
    assert {fault: tally[fault] for fault in faults} == dict.fromkeys(faults, 0)


def test_an_order_is_for_those_that_it_names(swarm):
    assert swarm.order("goto", "bob", point=(4, 5)) == {}
    assert tasks(swarm) == ["search", "goto"] and swarm["bob"].task.point == (4, 5)


def test_a_delayed_order_does_not_override_a_later_one(swarm):
    late = intercepted(swarm, "goto", point=(4, 5))
    swarm.order("hold", "ada")
    swarm.send_order(late)
    swarm.run(0.2)
    assert tasks(swarm) == ["hold", "goto"]


def test_nor_does_one_whose_operator_was_out_of_reach_when_it_was_given(tmp_path):
    swarm = RealSwarm(tmp_path, [0], drives=False).start()
    away = type(swarm.operators[0])(swarm.deployment)
    early = away.give("goto", [], swarm.now, point=(4, 5))
    swarm.run(1)
    swarm.order("hold")
    swarm.operators.append(away)
    swarm.run(10)
    assert tasks(swarm) == ["hold"] and "another task meanwhile" in early.missing["ada"]


def test_of_one_operators_quick_orders_the_last_stands(swarm):
    swarm.network.delay = 1.0
    first = swarm.give("goto", point=(4, 5))
    swarm.run(0.3)
    assert swarm.order("hold") == {} and not first.pending
    swarm.run(2)
    assert tasks(swarm) == ["hold", "hold"]


@pytest.mark.parametrize("between", ["stop", "restart"])
def test_an_order_does_not_outlast_a_stop_or_a_restart_and_arms_nothing(swarm, between):
    swarm.order("hold")
    late = intercepted(swarm, "goto", point=(4, 5))
    if between == "stop":
        swarm.order("stop", "ada")
    else:
        swarm.restart("ada")
    swarm.run(1)
    ticket = swarm["ada"].supervisor.arming.ticket
    for quoted in (ticket, swarm["ada"].supervisor.tasks.ticket):
        swarm.send_order(Order(do="home", id="x", tickets={"ada": quoted}).model_dump_json())
    assert "Only a start arms it" in swarm.order("home", "ada")["ada"]
    assert tasks(swarm) == [None, "hold"]
    swarm.start().send_order(late)
    swarm.run(0.2)
    assert tasks(swarm) == ["search", "goto"]


def test_a_start_leaves_an_armed_robots_task_alone(swarm):
    swarm.order("hold")
    assert tasks(swarm.start()) == ["hold", "hold"]


def test_a_start_is_not_confirmed_by_an_old_status(swarm):
    old = swarm.status("ada")
    swarm.order("stop")
    start = swarm.operators[1].give("start", ["ada"], swarm.now)
    swarm.operators[1].hear_status(old, swarm.now)
    assert start.pending == ["ada"]


@pytest.mark.parametrize("operator", [0, 1])
def test_anyones_stop_ends_an_attempt_to_start(swarm, operator):
    swarm.order("stop")
    start = swarm.give("start")
    swarm.give("stop", "bob", operator=operator)
    swarm.run(3)
    assert tasks(swarm) == [None, None] and "stop" in start.missing["ada"]


def test_a_stop_that_timed_out_stays_flagged_and_goes_out_when_the_robot_is_back(swarm):
    swarm.network.loss = 1
    stop = swarm.give("stop", timeout=1)
    swarm.give("hold", timeout=1)
    swarm.run(2)
    assert swarm.operators[0].latest["ada"] is stop
    assert stop.receipts["ada"].state == "unconfirmed" and not swarm.operators[0].due(swarm.now)
    swarm.network.loss = 0
    swarm.run(1.5)
    assert tasks(swarm) == [None, None] and not stop.missing


def test_a_stop_that_a_dead_robot_never_confirms_does_not_block_the_others_start(swarm):
    swarm["bob"].supervisor.status._listeners.clear()
    stop = swarm.give("stop")
    swarm.run(1)
    assert swarm.order("start", "ada") == {} and list(stop.missing) == ["bob"]
    swarm.run(1)
    assert tasks(swarm) == ["search", None]


def test_resume_keeps_the_area_and_a_search_of_everywhere_drops_it(swarm):
    swarm.order("search", area=[(0, 0), (4, 2)])
    swarm.order("hold")
    swarm.order("resume")
    assert swarm["ada"].task.area == [(0, 0), (4, 0), (4, 2), (0, 2)]
    swarm.order("search")
    assert swarm["ada"].task.area == []


@pytest.mark.parametrize(
    ("do", "options", "message"),
    [
        ("goto", {"point": (30, 0)}, "outside the geofence"),
        ("goto", {"point": (1e300, 0)}, "km away"),
        ("goto", {"point": (float("nan"), 0)}, "as x and y"),
        ("goto", {}, "take a point"),
        ("search", {"area": [(0, 0), (30, 5)]}, "outside the geofence"),
        ("search", {"area": [(0, 0), (3, 3), (3, 0), (0, 3)]}, "edges cross"),
        ("search", {"area": [(0, 0), (0, 3)]}, "flat"),
        ("search", {"area": [(0, 0)]}, "no area"),
        ("search", {"area": [(0, 0)] * 65}, "64 corners"),
        ("escort", {"point": (1, 1)}, "cannot choose between sources"),
    ],
)
def test_an_impossible_order_is_refused_before_it_is_sent(swarm, do, options, message):
    with pytest.raises(UserError, match=message):
        swarm.give(do, **options)
    assert not swarm.operators[0].due(swarm.now)


def test_the_robot_checks_the_geofence_too(swarm):
    order = json.loads(intercepted(swarm, "goto", point=(4, 5)))
    swarm.send_order(json.dumps(order | {"point": [30, 0]}))
    swarm.run(0.2)
    assert tasks(swarm) == ["search", "search"]
    assert "outside the geofence" in swarm.status("ada").refused[order["id"]]


@pytest.mark.parametrize("text", ['{"do": "goto"}', '{"do": "goto", "point": [NaN, 0]}'])
def test_half_an_order_is_a_stop(text):
    assert read_order(text) == Order(do="stop")


def test_a_robot_of_an_earlier_release_is_named_and_its_stop_reaches_all(swarm):
    """Such a robot knows four orders, and reads any other as a stop for all."""
    old = swarm["bob"].supervisor
    known, on_order = ("start", "stop", "beat", "mark"), old.on_order
    old.on_order = lambda text: on_order(text if json.loads(text)["do"] in known else "?")
    status = swarm.status("bob").model_copy(update={"task": None, "digest": 1})
    hold = swarm.give("hold")
    swarm.operators[0].hear_status(status, swarm.now)
    swarm.run(1)
    assert tasks(swarm) == [None, None] and "older swarm_pso" in hold.missing["bob"]


def test_links_show_the_share_of_messages_that_arrive(swarm):
    swarm.beating = True
    swarm.run(10)
    links, roster = swarm.status("ada").links, swarm.operators[0].roster
    assert (links.peers, links.operator, roster.link("ada", swarm.now)) == (1, 1, 1)
    swarm.network.loss, shares = 0.3, []
    for _ in range(6):
        swarm.run(10)
        shares += [swarm.status("ada").links.peers, roster.link("ada", swarm.now)]
    assert sum(shares) / len(shares) == pytest.approx(0.7, abs=0.1)
    swarm.network.loss = 1
    swarm.run(11)
    swarm.network.loss, swarm.beating = 0, False
    assert roster.link("ada", swarm.now) == 0
    swarm.run(0.7)
    assert swarm.status("ada").links.operator == 0
