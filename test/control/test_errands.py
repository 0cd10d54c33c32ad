"""What orders do to guidance. `test/robot/test_orders.py` drives them."""

import dataclasses

import numpy as np
import pytest

from swarm_pso import load_scenario
from swarm_pso.control.answer import Answer, SearchState
from swarm_pso.control.errands import AreaSearch, Duty, among
from swarm_pso.control.guidance.sweep import Sweep
from swarm_pso.control.plugins import Setup
from swarm_pso.geometry.vectors import capped, or_zero
from swarm_pso.robot.inbox import Inbox
from swarm_pso.types import State
from swarm_pso.wire.orders import Task
from swarm_pso.wire.trace import as_orders

FENCE = [(0, 0), (60, 0), (60, 36), (0, 36)]
SCENARIO = load_scenario("demo", ["robots.count=3", "world={}", "goal_radius=5"])
SPACING = 6.0


def peers_of(index, reports):
    inbox = Inbox(SCENARIO, index, [0.5] * len(reports))
    for sender, report in enumerate(reports):
        if sender != index:
            inbox.add_report(
                sender, {k: np.ravel(v).astype(float) for k, v in report.items()}, 0, 0
            )
    return inbox.peers(0)


def point_at(time, place):
    return State(time, np.array([place]), np.zeros(1), np.zeros(1, complex), np.zeros(1))


def widest_hole(step, duty_at):
    """The farthest that a place in the fence is from the tracks of three points at 2 m/s."""
    places, reports, tracks = np.array([3 + 3j, 3 + 18j, 3 + 33j]), [{}] * 3, []
    for time in range(300):
        duties = [duty_at(index, time) for index in range(3)]
        results = [
            step(index, point_at(time, places[index]), duties[index], peers_of(index, reports))
            for index in range(3)
        ]
        reports = [report for report, _ in results]
        lanes = np.concatenate([lane for _, lane in results])
        places = places + capped(or_zero(lanes - places), 2.0)
        tracks.append(places)
        if time > 90 and np.isnan(lanes).all():
            break
    assert np.isnan(lanes).all()
    grid = np.arange(3, 58, 2)[:, None] + 1j * np.arange(3, 34, 2)
    return np.abs(grid.reshape(-1, 1) - np.unique(tracks)).min(axis=1).max()


def one_pass(*, told=True):
    safety = SCENARIO.controller.safety.model_copy(update={"geofence": FENCE})
    controller = SCENARIO.controller.model_copy(update={"safety": safety})
    scenario = SCENARIO.model_copy(update={"controller": controller})
    sweeps = [Sweep(scenario, np.array([index]), SPACING) for index in range(3)]

    def step(index, state, duty, peers):
        sweeping, peers = sweeps[index].passes == 0, among(peers, duty, Duty.SEARCH)
        if not told:
            peers = dataclasses.replace(peers, away=None)
        lane = sweeps[index].place(state, peers, sweeping & (duty == Duty.SEARCH))
        return {"duty": duty, "sweep_x": lane.real}, lane

    return step


def area_search():
    orders = as_orders(Task(area=FENCE, area_order="a"))
    setups = [Setup(SCENARIO, np.array([index]), None) for index in range(3)]
    searches = [AreaSearch(setup, orders, SPACING) for setup in setups]

    def step(index, state, duty, peers):
        report = searches[index].report(state, duty, {}, peers)
        return report | {"duty": duty}, report["lane_x"] + 1j * report["lane_y"]

    return step


def away(robots, begin, end=np.inf):
    return lambda index, time: Duty.HOLD if index in robots and begin <= time < end else Duty.SEARCH


@pytest.mark.parametrize("sweep", [one_pass, area_search])
@pytest.mark.parametrize(
    "duty_at",
    [away([1], 0), away([1], 15), away([1], 15, 70), away([0, 1, 2], 20, 90), away([0, 2], 50)],
    ids=["never starts", "leaves", "returns", "all hold", "two leave late"],
)
def test_a_sweep_has_no_hole_whoever_leaves(sweep, duty_at):
    assert widest_hole(sweep(), duty_at) < SPACING


def test_it_has_one_if_the_others_are_not_told():
    assert widest_hole(one_pass(told=False), away([1], 15)) > 1.3 * SPACING


def estimate(x=7.0):
    numbers = {"source_x": x, "source_y": 0, "cov_xx": 0.1, "cov_xy": 0, "cov_yy": 0.1}
    return {name: np.array([float(value)]) for name, value in numbers.items()}


def declared(answer, own, duty, others):
    peers = among(peers_of(0, [{}, *others]), duty, Duty.SWEEP)
    return [answer.update(own, peers) for _ in range(8)][-1]


@pytest.mark.parametrize(("duty", "found"), [(Duty.TRAVEL, True), (Duty.SEARCH, False)])
def test_only_robots_that_search_count_towards_the_majority(duty, found):
    others = [estimate(np.nan) | {"duty": duty}] * 2
    report = declared(Answer(SCENARIO, 1), estimate(), Duty.SEARCH, others)
    assert (report["search_state"] == SearchState.FOUND) == found


def test_a_robot_that_has_left_repeats_the_searchers_find_and_keeps_the_last():
    answer, blind = Answer(SCENARIO, 1), estimate(np.nan)
    find = {"found_x": 7, "found_y": 1, "found_radius": 2}
    for duty in (Duty.SEARCH, Duty.STOPPED):
        report = declared(answer, blind, Duty.HOLD, [find | {"duty": duty}] * 2)
        assert {name: report[name][0] for name in find} == find
    report = declared(answer, estimate(), Duty.HOLD, [estimate() | {"duty": Duty.SEARCH}] * 2)
    assert np.isnan(report["found_x"])
