"""Real robots' stages drive the simulator's bodies under orders, judged by true poses."""

import json
from argparse import ArgumentParser

import numpy as np
import pytest
from support.orders import boat_in_a_current, ring_of_four, there_and_back
from support.real_swarm import RealSwarm, least_gap

from swarm_pso.analysis.live.briefing import describe_find, robot_as_json, robot_as_text
from swarm_pso.cli import fleet
from swarm_pso.control.guidance.fusion_tracks import Following
from swarm_pso.errors import UserError
from swarm_pso.fleet.typed_places import read_places
from swarm_pso.geometry.geodesy import east_north

DATUM = (-33.9, -70.6)


@pytest.mark.slow
def test_a_boat_that_holds_keeps_its_place_and_one_that_is_stopped_drifts(tmp_path):
    assert boat_in_a_current(tmp_path, "hold", 20)[1] < 1
    assert boat_in_a_current(tmp_path, "stop", 20)[1] > 5


def test_the_planner_leads_it_round_a_wall_whatever_its_motion_law(tmp_path):
    scenario = {"controller": {"guidance": "pso", "motion": "dvc"}}
    swarm, there, back = there_and_back(tmp_path, 1, scenario=scenario)
    assert max(*there, *back) < 0.3 and not swarm.bodies.collided.any()
    assert np.abs(np.imag(swarm.track)).max() > 3


@pytest.mark.system
def test_three_share_a_goal_and_each_finds_its_own_home(tmp_path):
    swarm, there, back = there_and_back(tmp_path, 3)
    assert there.max() < 2.5 and back.max() < 0.3
    assert least_gap(swarm) > 0.1 and not swarm.bodies.collided.any()


@pytest.mark.slow
def test_the_ring_closes_when_one_goes_home_and_status_still_gives_the_find(tmp_path):
    before, after, swarm = ring_of_four(tmp_path, "home", datum=list(DATUM))
    assert before > 170 and after < 130
    swarm.order("stop")
    swarm.run(7)
    roster = swarm.operators[0].roster
    found = json.loads(json.dumps(robot_as_json(roster, "di", swarm.now)))["found"]
    assert abs(east_north(found["latitude"], found["longitude"], DATUM)) < found["radius"] < 5
    find = roster.find(swarm.now)
    assert find.time + find.age == pytest.approx(swarm.now - 1.2, abs=0.3)
    assert "(95%) of latitude -33." in describe_find(find, swarm.scenario)


def test_a_search_forgets_sweeps_its_area_and_then_follows_the_signal(tmp_path):
    swarm = RealSwarm(tmp_path, [0]).start()
    swarm.run(2)
    agent = swarm["ada"].core.methods._agent
    learnt = agent.reporter, agent.goal_setter
    swarm.order("search", area=[(-6, 1), (0, 5)])
    swarm.run(2)
    assert agent.reporter not in learnt and agent.goal_setter not in learnt
    lines = robot_as_text(swarm.operators[0].roster, "ada", swarm.now)
    assert lines[1].startswith("  task: search the given area")
    assert swarm.run(30, until=lambda: not swarm.status("ada").task.area)
    assert np.real(swarm.track).min() < -3
    assert swarm.run(30, until=lambda: swarm.places[0].real > 1)


def test_an_escorts_pick_reaches_fusion_and_lasts_until_the_next_search(tmp_path, monkeypatch):
    picks, report = [], Following.report

    def spy(self, state, peers, pick, deaf):
        picks.append(pick)
        return report(self, state, peers, pick, deaf)

    monkeypatch.setattr(Following, "report", spy)
    changes = {"scenario": {"source": {"kind": "acoustic"}}, "defaults": {"platform": "usv"}}
    swarm = RealSwarm(tmp_path, [100j], **changes).start()
    for do, options, pick in (
        ("escort", {"point": (50, 60)}, (50, 60)),
        ("hold", {}, (50, 60)),
        ("search", {}, None),
    ):
        assert not swarm.order(do, **options)
        swarm.run(1.1)
        assert picks[-1] == pick


def typed(*words):
    parser = ArgumentParser()
    fleet.add_arguments(parser)
    args = parser.parse_args(["search", "lab.yaml", "ada", "--area", *words])
    return read_places(args.area, DATUM, "--area", degrees=args.degrees)


@pytest.mark.parametrize(
    "words",
    [["-3,4", "-.5,-6"], ["-3", "4", "-0.5", "-6"], ["(-3,", "4)", "\N{MINUS SIGN}0.5, -6"]],
)
def test_places_are_read_as_they_are_typed_or_pasted(words):
    assert typed(*words) == [(-3, 4), (-0.5, -6)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["3,4", "bob"], "after any names"),
        (["3"], "will not do"),
        (["nan,1"], "will not do"),
        (["-33.9001,-70.6"], "Add --degrees"),
        (["-70.6,-33.9", "--degrees"], "order of latitude and longitude"),
    ],
)
def test_a_place_that_cannot_be_meant_is_refused(words, message):
    with pytest.raises(UserError, match=message):
        typed(*words)
