"""Where a rehearsal puts the robots and the source, and what it refuses."""

import itertools

import pytest
import shapely
from support import ROOT
from support.rig import write_fleet

from swarm_pso.cli.main import main
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.rehearsal.site import load_site
from swarm_pso.resources import shipped

TEMPLATES = ROOT / "config" / "templates"
LAB = str(TEMPLATES / "fleet.yaml")


@pytest.mark.parametrize("file", [*shipped("fleets"), LAB])
def test_every_example_has_room_for_its_robots_and_a_source_to_drive_to(file):
    deployment = load_fleet(file)
    site, members = load_site(deployment), deployment.fleet.robots
    source, fence = (
        complex(*site.scenario.source.position),
        site.scenario.controller.safety.geofence,
    )
    places = [pose.position for pose in site.starts.values()]
    for name, pose in site.starts.items():
        assert members[name].start in (None, (pose.position.real, pose.position.imag, pose.yaw))
        assert 1.5 * site.scenario.goal_radius < abs(pose.position - source) < 60
    for one, other in itertools.combinations(places, 2):
        assert abs(one - other) > 2 * site.scenario.robots.platform.radius
    for place in (source, *places) if fence else ():
        assert shapely.contains_xy(shapely.Polygon(fence), place.real, place.imag)


def test_another_world_is_true_and_the_robots_are_not_told():
    deployment = load_fleet(LAB)
    changes = ["source={kind: field, position: [9, 2]}"]
    site = load_site(deployment, str(TEMPLATES / "scenario.yaml"), changes)
    assert (len(site.scenario.world.obstacles), site.scenario.source.position) == (6, (9, 2))
    assert not deployment.scenarios["ada"].world.obstacles


def test_robots_with_no_mark_stand_in_a_fence_that_is_far_from_the_origin(tmp_path):
    fence = {"safety": {"geofence": [[100, 0], [110, 0], [110, 10], [100, 10]]}}
    robots = {"ada": {"start": [105, 5]}, "bob": None, "cyd": None}
    file = write_fleet(tmp_path / "fleet.yaml", robots, scenario={"controller": fence})
    ada, *others = (pose.position for pose in load_site(load_fleet(file)).starts.values())
    assert all(1 < abs(place - ada) < 5 for place in others)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "controller.standoff=3"], "no part of the world. Change it in the fleet file"),
        (["--set", "robots.count=9"], "no part of the world"),
        (["--set", "source.positon=[1, 1]"], "Did you mean 'position'"),
        (["--world", "demo"], "source is of kind distance, and the fleet seeks one of kind field"),
        (["--set", "world.obstacles=[{center: [2, 3], radius: 1}]"], "ada's `start` is in an obst"),
    ],
)
def test_a_world_that_makes_no_sense_is_refused_at_once(tmp_path, capsys, options, message):
    assert main(["rehearse", LAB, "--out", str(tmp_path / "out"), *options]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_zenoh_is_refused_since_its_router_may_lead_to_real_robots(monkeypatch, capsys):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_zenoh_cpp")
    assert main(["rehearse", LAB]) == 2
    assert "could reach real robots" in capsys.readouterr().err
