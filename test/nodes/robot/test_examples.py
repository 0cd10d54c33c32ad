"""Each shipped fleet, against stand-ins that speak as its robots' drivers do.

Two things are changed. The time-outs are longer, for a loaded machine. And the source is of the
kind `distance`, since the search for a field takes minutes. Places are the stand-ins' true ones.
"""

import cmath
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import pytest
import yaml
from sensor_msgs.msg import PointCloud2
from support import command, interfaces, wait_for
from support.drivers import EXAMPLES
from support.rig import PATIENT, PLAIN, Desk, Rig

from swarm_pso.loading.fleets import load_fleet
from swarm_pso.resources import shipped
from swarm_pso.scenario.yaml_input import merged, read_mapping
from swarm_pso.wire.scans import dated_surroundings

pytestmark = [pytest.mark.ros, pytest.mark.system]


class Site(NamedTuple):
    source: tuple[float, float]
    goal_radius: float
    pillar: tuple[float, float, float]
    """In the way of a robot that drives straight. With no lidar, it is the one on the map."""
    places: dict = {}  # noqa: RUF012
    """Of the robots that have no `start`."""
    doctor_says: str = ""


SITES = {
    "boat": Site(
        (20, 0), 12, (9, 4.5, 0.5), {"boat_1": (0, 5, -0.4), "boat_2": (0, -5, 0.3)}, "Hz"
    ),
    "blueboat": Site(
        (14, 0),
        6,
        (8, 1, 0.5),
        {"blueboat_1": (1, 2.5, -1), "blueboat_2": (1, -3, 0.5)},
        "it is armed and in GUIDED",
    ),
    "summit": Site((6, 0), 3, (1.5, -1.5, 0.2), doctor_says="at (0.00, 0.00, 0.60)"),
    "ros2_control": Site(
        (5, 0), 2.5, (2, 1, 0.2), {"mecanumbot": (0, 1.5, 2.5)}, "amcl_pose comes"
    ),
    "turtlebot3": Site((2.8, 0), 1, (1.3, -0.4, 0.1), doctor_says="at (-0.03, 0.00, 0.18)"),
    "turtlebot4": Site(
        (7, 3), 1.2, (5, 2.4, 0.15), {"tb4_1": (4, 2, 1), "tb4_2": (4, 4, -2)}, "yaw 90 degrees"
    ),
    "jackal": Site(
        (6, 0),
        2,
        (2.5, -0.8, 0.2),
        {"j100_0001": (0, 1.5, -1), "j100_0002": (0, -1.5, 0.3)},
        "roll",
    ),
    "omnibot": Site(
        (3.5, 0),
        1.2,
        (1.5, 0.3, 0.2),
        {"omni_1": (0, 0.5, 1), "omni_2": (0, -1, 3), "omni_3": (0.7, 1.5, -2)},
        "it has no lidar, and avoids only peers",
    ),
}
NEED_ONLY_STANDARD_MESSAGES = ("ros2_control", "omnibot", "boat")
ON_TF = {"summit": "{name}_base_footprint", "turtlebot3": "{name}/base_footprint"}


def patient_copy(example, folder):
    data = read_mapping(shipped("fleets")[example])
    data["defaults"]["timeouts"] = PATIENT
    data["scenario"] = merged(data["scenario"], PLAIN["scenario"])
    if "heartbeat" in data:
        data["heartbeat"] = 30
    (folder / "fleet.yaml").write_text(yaml.safe_dump(data, sort_keys=False))
    return folder / "fleet.yaml"


def check_what_each_believes(rig, desk, site):
    """A wrong frame or mount would put the robot, or the pillar, somewhere else."""
    for name in desk.fleet.names:
        status, yaw = desk.ready(name), rig[name]["yaw"]
        assert abs(complex(*status.position) - rig.place(name)) < 0.02
        assert abs(cmath.rect(1, status.heading) - cmath.rect(1, yaw)) < 0.01
        heard = rig.collect(PointCloud2, f"/{name}/avoid_agents")
        near, _ = dated_surroundings(wait_for(lambda heard=heard: heard, "surroundings")[-1])
        pairs = zip(near.distance[0], near.angle[0] + yaw, strict=True)
        points = [rig.place(name) + cmath.rect(*pair) for pair in pairs]
        nearest = min(abs(point - complex(*site.pillar[:2])) for point in points)
        half_a_beam = 0.01 * abs(rig.place(name) - rig.place("pillar"))
        assert nearest == pytest.approx(site.pillar[2], abs=0.03 + half_a_beam), name


def check_the_doctor(rig, file, site):
    for seconds in (3, 15, 40):  # discovery may take any of these, on a loaded machine
        result = rig.run("doctor", file, "--listen", seconds)
        if result.returncode == 0 and site.doctor_says in result.stdout:
            return
    pytest.fail(result.stdout + result.stderr)


def check_tf(rig, names, frame):
    frames = [each.format(name=name) for name in names for each in (frame, "{name}/base_link")]
    frames = frames[::2] if frame.startswith("{name}/") else frames  # its URDF has the other
    found = rig.transforms(*(("/tf", "map", each) for each in frames))
    for each, (x, y, yaw) in zip(frames, found, strict=True):
        (true,) = (rig[name] for name in names if each.startswith(name))
        assert (x, y, yaw) == pytest.approx((true["x"], true["y"], true["yaw"]), abs=0.01)


def check_a_pilots_takeover(rig, desk, name):
    rig.driven(name)
    rig[name]["manual"] = 1
    assert "is in 'MANUAL'. Switch it to GUIDED" in desk.held(name, "autopilot")
    rig.halted(name)
    rig[name]["manual"] = 0


def drive(example, folder, environment):
    site, file = SITES[example], patient_copy(example, folder)
    robots = load_fleet(file).fleet.robots
    bodies = {n: (*(r.start or site.places[n]), r.platform.radius) for n, r in robots.items()}
    bodies["pillar"] = (*site.pillar[:2], 0, site.pillar[2])
    with Rig(folder, bodies, source=site.source) as rig:
        if example not in NEED_ONLY_STANDARD_MESSAGES:
            rig.environment |= environment
        desk, bases = Desk(rig, file), rig.bases(file, EXAMPLES[example])
        # The bases come first, so that what they have latched is all that a robot gets of it.
        wait_for(lambda: rig.world["closest"][0] < 1e9 or bases.poll(), "the stand-ins")
        assert bases.poll() is None, rig.log("bases")
        check_the_doctor(rig, file, site)
        for name in robots:
            rig.robot(file, name)
        check_what_each_believes(rig, desk, site)
        if example in ON_TF:
            check_tf(rig, robots, ON_TF[example])
        assert all(rig[name]["top_effort"] == 0 for name in robots)
        assert all(rig[name]["nearest"] > 1.25 * site.goal_radius for name in robots)

        if desk.fleet.heartbeat:
            rig.spawn("start", command("fleet", "start", file, "--timeout", 100))
            wait_for(lambda: all(desk.statuses[name].armed for name in robots), "arming")
        else:
            desk.start(*robots)
        if example == "blueboat":
            check_a_pilots_takeover(rig, desk, "blueboat_1")

        def all_are_there():
            assert all(desk.statuses[name].armed for name in robots), desk.statuses
            return all(rig[name]["nearest"] < site.goal_radius for name in robots)

        wait_for(all_are_there, "every robot to reach the source", timeout=300)
        assert all(rig[name]["closest"] > 0 for name in robots)


@pytest.fixture(scope="module")
def runs(request, tmp_path_factory):
    """They spend most of their time waiting for wheels, so a few run at once."""
    chosen = [
        item.callspec.params["example"]
        for item in request.session.items
        if item.module is request.module
    ]
    environment = interfaces.environment()
    with ThreadPoolExecutor(3) as pool:
        yield {
            each: pool.submit(drive, each, tmp_path_factory.mktemp(each), environment)
            for each in chosen
        }


@pytest.mark.parametrize("example", SITES)
def test_every_robot_of_the_example_arms_and_arrives(runs, example):
    runs[example].result()
