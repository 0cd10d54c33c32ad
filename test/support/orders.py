"""Orders at random from two operators, judged by what the robots really did."""

from collections import Counter
from functools import partial

from support.real_swarm import RealSwarm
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
