import codecs
from fnmatch import fnmatch

import pytest
import yaml
from support import run_command, scenario_with
from support.drivers import DRIVERS, EXAMPLES

from swarm_pso.errors import UserError
from swarm_pso.fleet.graph_snapshot import needs
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.launch.robot_process import command_line, robot_process
from swarm_pso.resources import shipped
from swarm_pso.robot.actuators import command_types
from swarm_pso.scenario.yaml_input import read_mapping, set_key
from swarm_pso.wire.address import namespace_in


def edited(tmp_path, **dotted):
    data = read_mapping(shipped("fleets")["summit"])
    for key, value in dotted.items():
        set_key(data, key.replace("__", "."), value)
    path = tmp_path / "lab.yaml"
    path.write_text(yaml.safe_dump(data, sort_keys=False))
    return path


@pytest.mark.parametrize("name", shipped("fleets"))
def test_each_example_loads_with_cautious_limits(name):
    for scenario in load_fleet(name).scenarios.values():
        assert scenario.robots.platform.max_speed <= 0.8
        assert scenario.controller.safety.enabled


@pytest.mark.parametrize("example", shipped("fleets"))
def test_each_example_has_its_drivers_topics_and_time_for_two_of_their_periods(example):
    deployment = load_fleet(example)
    fleet = deployment.fleet
    for name, member in fleet.robots.items():
        hardware, topics = DRIVERS[EXAMPLES[example][name]]
        types = {fleet.topic(name, topic): kind for topic, kind in topics.items()}
        for need in needs(deployment, name):
            assert need.role == "reading" or need.type.endswith(f"/{types[need.topic]}")
        for topic in member.command.topics:
            taken = [kind.rpartition("/")[2] for kind in command_types(member.command)]
            assert all(fnmatch(kind, types[fleet.topic(name, topic)]) for kind in taken)
        assert member.timeouts.pose > 2 / hardware.pose_rate
        assert all(member.timeouts.scan > 2 / each.rate for each in hardware.scanners.values())


def test_robots_may_share_tf_but_not_a_frame(tmp_path):
    shared = {
        "robots": {"ada": None, "bob": None},
        "defaults__pose": {"type": "tf", "topic": "/tf"},
    }
    with pytest.raises(UserError, match=r"`tf\.base_frame` base_link is used twice"):
        load_fleet(edited(tmp_path, **shared))
    load_fleet(edited(tmp_path, defaults__tf__base_frame="{name}/base_link", **shared))


def test_each_robot_of_a_mixed_fleet_gets_its_own_platform_limits_and_delay(tmp_path):
    own = {"robots__summit_c__limits": {"speed": 5}, "robots__summit_c__timeouts": {"scan": 1.5}}
    scenarios = load_fleet(edited(tmp_path, **own)).scenarios
    steel, skid = scenarios["summit_a"], scenarios["summit_c"]
    assert (steel.robots.platform.drive, steel.robots.platform.max_speed) == ("mecanum", 0.3)
    assert (skid.robots.platform.drive, skid.robots.platform.max_speed) == ("differential", 1)
    assert [each.controller.safety.delay for each in (steel, skid)] == [0.6, 1.6]


def test_a_scenario_may_be_named_and_loses_its_simulated_robots(tmp_path):
    (tmp_path / "mine.yaml").write_text(
        "source: {position: [9, 0]}\nrobots: {count: 9, collide: false}\nfaults: {killed: 4}\n"
    )
    scenario = load_fleet(edited(tmp_path, scenario="mine.yaml")).scenarios["summit_a"]
    assert (scenario.robots.count, scenario.robots.collide, scenario.faults.killed) == (3, True, 0)


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("version", 2, "reads version 1, not 2"),
        ("hartbeat", 2, "unknown key 'hartbeat'. Did you mean 'heartbeat'"),
        ("controller", {}, "keeps it under `scenario`"),
        ("defaults__limits__sped", 1, "robots.summit_a.limits: unknown key 'sped'. Did you mean"),
        ("robots", ["ada"], "list them by name"),
        ("robots", {f"r{n}": None for n in range(101)}, "over the limit of 100"),
        ("robots", {"my-robot": None}, "'my-robot' will not do"),
        ("robots__summit_b__start", [0.2, -2], "summit_a and summit_b start on one spot"),
        ("robots__summit_b__start", [0, 2, 90], "looks like degrees. Write radians: 1.5708"),
        ("defaults__command__topic", "/cmd_vel", "used twice, by summit_a and by summit_b"),
        ("defaults__pose__topic", "base//odom", "Write a topic such as"),
        ("defaults__pose__type", "PoseStamped", "`start` is for odometry"),
        ("defaults__pose__type", "NavSatFix", "`heading` go together"),
        ("defaults__lidars__0__mount", "urdf", "should be 'tf'"),
        ("defaults__pose", {"type": "tf"}, "`start` is for odometry"),
        ("defaults__pose__odometry", "robotnik_base_control/odom", "`odometry` is another"),
        ("defaults__command", {"type": "mavros"}, "cannot move a mecanum drive sideways"),
        ("defaults__command", {"type": "mavros", "topic": "mavros/setpoint_raw"}, "Write mavros"),
        ("defaults__lidars__0__mount", [36, -28, 0], "mounted off the body"),
        ("defaults__reading__field", None, "say which number to read"),
        ("defaults__command", {"type": "thrusters", "max_thrust": 9}, "has no thrusters"),
        ("defaults__command", {"type": "wheels", "topic": "w", "wheels": ["left"]}, "front_left"),
        ("defaults__platform", "ideal", "no real robot stops at once"),
        ("scenario__controller__safety", False, "real robots keep the safety filter"),
        ("scenario__controller__step", 0.5, "controller.step is over 0.1 s"),
        ("scenario__controller", {"guidance": "slo"}, "needs ranges to the other robots"),
    ],
)
def test_a_bad_fleet_gets_one_message_with_the_file_and_the_remedy(tmp_path, key, value, expected):
    path = edited(tmp_path, **{key: value})
    with pytest.raises(UserError) as error:
        load_fleet(path)
    assert str(error.value).startswith(str(path))
    assert expected in str(error.value)


def test_a_name_that_is_given_twice_is_named(tmp_path):
    path = tmp_path / "twice.yaml"
    path.write_text(shipped("fleets")["summit"].read_text().replace("summit_b:", "summit_a:"))
    with pytest.raises(UserError, match="the key 'summit_a' is given twice"):
        load_fleet(path)


def test_a_copy_saved_on_windows_is_the_same_fleet(tmp_path):
    text = shipped("fleets")["boat"].read_text().replace("\n", "\r\n")
    (tmp_path / "copy.yaml").write_bytes(codecs.BOM_UTF16_LE + text.encode("utf-16-le"))
    copy, original = load_fleet(tmp_path / "copy.yaml").fleet, load_fleet("boat").fleet
    assert copy.digest("boat_1") == original.digest("boat_1")


def test_quoted_numbers_and_blank_labels_change_nothing(tmp_path):
    typed = {"version": "1", "description": None, "namespace": None}
    fleet = load_fleet(edited(tmp_path, defaults__limits__speed="0.3", **typed)).fleet
    assert fleet.digest("summit_a") == load_fleet("summit").fleet.digest("summit_a")


def test_the_digest_follows_only_what_bears_on_a_robot(tmp_path):
    before = load_fleet("summit").fleet
    after = load_fleet(edited(tmp_path, robots__summit_b__limits={"speed": 1})).fleet
    assert [before.digest(name) == after.digest(name) for name in before.names] == [1, 0, 1]
    fenceless = load_fleet(edited(tmp_path, scenario__controller={})).fleet
    assert fenceless.digest("summit_a") != before.digest("summit_a")


def test_the_digest_follows_a_scenario_file_and_not_the_order_of_keys(tmp_path):
    def digest(text):
        (tmp_path / "mine.yaml").write_text(text)
        return load_fleet(edited(tmp_path, scenario="mine.yaml")).fleet.digest("summit_a")

    first = digest("source: {kind: rf}\ncomms: {silence: 4}\n")
    assert digest("comms: {silence: 4}\nsource: {kind: rf}\n") == first
    assert digest("comms: {silence: 9}\nsource: {kind: rf}\n") != first


def test_a_namespace_goes_before_all_but_absolute_topics(tmp_path):
    path = edited(tmp_path, namespace="blue")
    fleet = load_fleet(path).fleet
    assert fleet.shared("p_best") == "/blue/p_best"
    assert fleet.topic("summit_a", "scan") == "/blue/summit_a/scan"
    assert fleet.topic("summit_a", "/mocap/{name}") == "/mocap/summit_a"
    assert "__ns:=/blue/summit_a" in command_line(robot_process(str(path), "summit_a"))
    path.write_text(path.read_text() + "\n\t[")
    assert namespace_in(path) == "/blue"
    path.write_text('{"namespace": "red"}')
    assert (namespace_in(path), namespace_in("summit"), namespace_in("none")) == ("/red", "/", None)


@pytest.mark.parametrize("argv", [("robot", "summit", "sumit_a"), ("doctor", "summit", "sumit_a")])
def test_an_unknown_robot_is_one_message(argv):
    result = run_command(*argv)
    assert result.returncode == 2
    assert result.stderr.startswith("error: there is no robot 'sumit_a'. Did you mean 'summit_a'?")


@pytest.mark.parametrize(
    ("platform", "acceleration", "braking"),
    [
        ("summit_xl_steel", 1.27, 1.27),
        ({"base": "summit_xl_steel", "mass": 130}, 1.27, 1.27),
        ("mine.yaml", 1.27, 1.27),
        ({"base": "mine.yaml", "braking": 3}, 1.27, 3),
    ],
)
def test_a_real_steel_gets_its_wheels_limit_unless_it_has_its_own_figure(
    tmp_path, platform, acceleration, braking
):
    (tmp_path / "mine.yaml").write_text("base: summit_xl_steel\nname: mine")
    scenarios = load_fleet(edited(tmp_path, defaults__platform=platform)).scenarios
    real = scenarios["summit_a"].robots.platform
    assert (real.acceleration, real.braking) == (acceleration, braking)
    assert scenario_with(robots__platform="summit_xl_steel").robots.platform.braking == 3
