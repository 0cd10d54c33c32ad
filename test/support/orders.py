"""Orders at random from two operators, judged by what the robots really did."""

from collections import Counter
from functools import partial

import numpy as np

from support.real_swarm import STEP, Network, RealSwarm
from swarm_pso.scenario.yaml_input import merged
from swarm_pso.wire.orders import Order

ORDERS = ["hold", "goto", "home", "resume", "search"] * 2 + ["start"] * 4 + ["stop"]


def storm(folder, network, orders, *, pause=2.0, upsets=True):
    """Counts receipts and faults. `pause` is the mean time between orders, in seconds.

    Without `upsets`, nothing stops or restarts a robot, and each order waits for the last.
    """
    swarm = RealSwarm(folder, [0, 3j, 6j], network, drives=False, operators=2)
    rng, tally, given = network.rng, Counter(), {}
    took = {name: [] for name in swarm.names}  # the ids of the orders that changed each robot

    obeyed = set()  # (name, id)

    def watch(name):
        supervisor = swarm[name].supervisor
        supervisor.status.connect(partial(note_stops, name))
        supervisor.on_order = partial(observed, name, supervisor.on_order)

    def note_stops(name, _):
        if not swarm[name].armed:  # a peer may have brought the stop
            obeyed.update((name, stop) for stop in swarm[name].supervisor.arming.stops)

    def observed(name, on_order, text):
        robot, order = swarm[name], Order.model_validate_json(text)
        before = robot.armed, robot.task
        on_order(text)
        if order.do == "start" and robot.armed:
            obeyed.add((name, order.id))
        tally["armed by no start"] += robot.armed > before[0] and order.do != "start"
        if order.do not in ("start", "stop") and robot.task != before[1]:
            # A task that was given before the robot's last order or start must not be taken.
            tally["out of turn"] += any(
                given[each].given > given[order.id].given for each in took[name]
            )
            took[name].append(order.id)
            obeyed.add((name, order.id))
        elif robot.armed != before[0]:
            took[name].append(order.id)

    for name in swarm.names:
        watch(name)
    for number in range(orders + 1):
        do = rng.choice(ORDERS if upsets else ORDERS[:5]) if number else "start"
        names = [name for name in swarm.names if number and rng.random() < 0.4]
        point = tuple(rng.uniform(-9, 9, 2)) if do == "goto" else None
        delivery = swarm.give(str(do), *names, operator=rng.integers(2), point=point)
        given[delivery.order.id] = delivery
        if not (upsets and number):
            swarm.run(12, until=lambda delivery=delivery: not delivery.pending)
        swarm.run(0.1 + rng.exponential(pause))
        if upsets and rng.random() < 0.05:
            swarm.restart(name := str(rng.choice(swarm.names)))
            watch(name)
    swarm.run(12)
    for key, delivery in given.items():
        for name, receipt in delivery.receipts.items():
            tally[receipt.state] += 1
            tally["falsely confirmed"] += receipt.state == "confirmed" and (name, key) not in obeyed
    return tally


def boat_in_a_current(folder, order, seconds, seed=0, noise=0.0):
    """How far a boat gets from where it is 10 s after an order, in a current of 0.3 m/s."""
    scenario = {"source": {"position": [300, 0]}, "world": {"current": [0.18, 0.24]}}
    swarm = RealSwarm(folder, [0], Network(seed), scenario=scenario, defaults={"platform": "usv"})
    if noise:
        robots = swarm.scenario.robots.model_copy(update={"position_noise": noise})
        swarm.sensors.scenario = swarm.scenario.model_copy(update={"robots": robots})
    swarm.start().run(8)
    assert not swarm.order(order)
    ordered = swarm.places[0]
    swarm.run(10 + seconds)
    track = np.array(swarm.track)[-round(seconds / STEP) :, 0]
    return abs(track[0] - ordered), np.abs(track - track[0]).max()


def there_and_back(folder, count, seed=0, scale=1, **changes):
    """To a point behind a wall and home again. Returns the swarm, and how far off each ended."""
    starts, point = 2j * scale * (np.arange(count) - (count - 1) / 2), (8 * scale, 0)
    wall = {"polygon": (scale * np.array([[3, -2.5], [3.4, -2.5], [3.4, 2.5], [3, 2.5]])).tolist()}
    changes = merged({"scenario": {"world": {"obstacles": [wall]}}}, changes)
    swarm, misses = RealSwarm(folder, starts, Network(seed, loss=0.3), **changes).start(), []
    for order, goal in (
        ({"do": "goto", "point": point}, complex(*point)),
        ({"do": "home"}, starts),
    ):
        assert not swarm.order(**order)
        swarm.run(8)
        swarm.run(90, until=lambda: np.abs(swarm.track[-1] - swarm.track[-20]).max() < 0.02)
        misses.append(np.abs(swarm.places - goal))
    return swarm, *misses


def widest_gap(places, source):
    """In degrees, between neighbours on a ring."""
    angles = np.sort(np.angle(places - source, deg=True))
    return np.diff(angles, append=angles[0] + 360).max()


def ring_of_four(folder, order, **changes):
    """The widest gap among three robots before and after the fourth leaves, and the swarm."""
    scenario = {
        "source": {"position": [0, 0]},
        "controller": {"guidance": "multilateration", "standoff": 4},
    }
    places = 4 * np.exp(1j * np.radians([0, 90, 180, 270]))
    robots = {"di": {"home": [0, -12]}}
    swarm = RealSwarm(folder, places, scenario=scenario, robots=robots, **changes).start()
    swarm.run(10)
    before = widest_gap(swarm.places[:3], 0)
    assert not swarm.order(order, "di")
    swarm.run(20)
    return before, widest_gap(swarm.places[:3], 0), swarm
