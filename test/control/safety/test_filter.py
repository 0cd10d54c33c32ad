import numpy as np
import pytest
from support import scenario_with

from benchmarks.safety import LAWS, cluttered
from swarm_pso import simulate
from swarm_pso.control.safety.bridge import Bridge
from swarm_pso.control.safety.filter import SafetyFilter
from swarm_pso.geometry.sectors import add_discs, centres, empty_view
from swarm_pso.resources import shipped
from swarm_pso.sim.batch import Batch
from swarm_pso.sim.bodies import Bodies
from swarm_pso.sim.obstacles import Obstacles
from swarm_pso.types import State, Twist

PLATFORMS = list(shipped("platforms"))
ONE_OF_A_KIND = ("summit_xl_steel", "summit_xl", "omnibot", "usv", "ideal")  # one for each drive


def collisions(scenario, trials):
    return sum(np.isfinite(each.collision_time).sum() for each in simulate(scenario, trials=trials))


def command_at_rest(request, near, platform="summit_xl_steel"):
    """On blocks, once the ramp is over."""
    scenario, zero = scenario_with(robots__platform=platform), np.zeros(1)
    bridge = Bridge(scenario.robots.platform, scenario.controller)
    request = request if isinstance(request, Twist) else np.array([request])
    states = (State(step / 10, zero + 0j, zero, zero + 0j, zero) for step in range(30))
    return [bridge.command(state, request, near) for state in states][-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("platform", "law"),
    [(name, law) for name in PLATFORMS for law in (LAWS if name in ONE_OF_A_KIND else ["direct"])],
)
def test_no_law_collides_in_random_clutter(platform, law):
    scenario = cluttered(platform, law, seed=99).model_copy(update={"duration": 20})
    assert collisions(scenario, 6) == 0


def test_the_same_clutter_does_wreck_robots_with_the_filter_off():
    scenario = cluttered("summit_xl_steel", "rpso", seed=99)
    safety = scenario.controller.safety.model_copy(update={"enabled": False})
    controller = scenario.controller.model_copy(update={"safety": safety})
    assert collisions(scenario.model_copy(update={"duration": 20, "controller": controller}), 6) > 6


# `ideal` spins to face each command, so a late one means nothing to it. This is as nimble.
NIMBLE = {"base": "summit_xl_steel", "acceleration": 1e3, "braking": 1e3, "lag": 0}


@pytest.mark.parametrize("platform", [*(name for name in PLATFORMS if name != "ideal"), NIMBLE])
def test_robots_that_charge_at_each_other_stop_though_their_commands_come_late(platform):
    scenario = scenario_with(
        robots={"platform": platform, "count": 2}, controller__safety__delay=0.3
    )
    body, pairs = scenario.robots.platform, 12
    # From head-on to a right angle, all timed to meet at the origin at top speed.
    yaw = np.column_stack([np.zeros(pairs), np.linspace(np.pi, np.pi / 2, pairs)]).reshape(-1)
    heading = np.exp(1j * yaw)
    bodies = Bodies(scenario, Obstacles(scenario.world), -7 * body.max_speed * heading, yaw)
    bridge, waiting, fastest = (
        Bridge(body, scenario.controller, len(yaw)),
        [Twist(0 * heading, 0 * yaw)] * 3,
        0,
    )
    for _ in range(150):
        waiting.append(bridge.command(bodies.state, body.max_speed * heading, bodies.sectors()))
        bodies.advance(waiting.pop(0))
        fastest = max(fastest, np.abs(bodies.state.velocity).max())
    assert fastest > 0.8 * body.max_speed
    assert not bodies.collided.any()


@pytest.mark.parametrize("late", [1, 4])
def test_the_filter_allows_for_commands_that_odometry_does_not_show_yet(late):
    scenario = scenario_with(
        robots={"platform": NIMBLE, "count": 4}, controller__safety__delay=late / 10
    )
    rng = np.random.default_rng(0)
    start = 1j ** np.arange(200) * rng.uniform(2, 8, 200) * np.exp(1j * rng.uniform(-0.5, 0.5, 200))
    bodies = Bodies(scenario, Obstacles(scenario.world), start, np.zeros(200))
    bridge = Bridge(scenario.robots.platform, scenario.controller, 200)
    waiting = [Twist(0 * start, np.zeros(200))] * late
    for step in range(120):
        inwards = 9 if step % 40 < 30 else -9
        request = -inwards * bodies.state.position
        waiting.append(bridge.command(bodies.state, request, bodies.sectors()))
        bodies.advance(waiting.pop(0))
    assert not bodies.collided.any()


def test_a_safe_request_passes_unchanged():
    assert command_at_rest(1 + 0.5j, empty_view(1, 8.0)).linear[0] == pytest.approx(1 + 0.5j)


def test_only_the_part_of_a_request_that_points_at_an_obstacle_is_taken_away():
    near = empty_view(1, 8.0)
    add_discs(near, np.zeros(1, int), np.array([0.6j]), np.array([0.05]))
    assert command_at_rest(0.2 + 0.5j, near).linear[0] == pytest.approx(0.2, abs=0.02)


def head_on_gap(platform, **robots):
    """The least gap between two robots that charge at each other, with commands 0.1 s late."""
    scenario = scenario_with(robots={"platform": platform, "count": 2, **robots})
    heading, body = np.array([1, -1 + 0j]), scenario.robots.platform
    bodies = Bodies(scenario, Obstacles(scenario.world), -14 * heading, np.angle(heading))
    bridge, waiting = Bridge(body, scenario.controller, 2), [Twist(0 * heading, np.zeros(2))]
    for _ in range(200):
        request = Twist(np.full(2, body.max_speed + 0j), np.zeros(2))
        waiting.append(bridge.command(bodies.state, request, bodies.sectors()))
        bodies.advance(waiting.pop(0))
    return abs(bodies.state.position[0] - bodies.state.position[1]) - 2 * body.radius


def test_the_filter_allows_for_wheels_that_lag():
    assert head_on_gap({"base": "summit_xl_steel", "lag": 0.8}) > 0.03


def test_the_filter_keeps_a_fifth_of_the_braking_for_worn_brakes():
    sluggish = {"base": "summit_xl_steel", "braking": 1, "lidar": {"range": 20}}
    assert head_on_gap(sluggish, braking_fraction=0.8) > 0.03
    assert head_on_gap(sluggish, braking_fraction=0.4) < 1e-6


@pytest.mark.parametrize(("platform", "pace"), [("summit_xl", 0.35), ("summit_xl_steel", 0.5)])
def test_a_robot_slows_for_a_wall_that_its_turn_will_swing_it_into(platform, pace):
    scenario, near = scenario_with(robots__platform=platform), empty_view(1, 8.0)
    add_discs(near, np.zeros(1, int), np.array([100.65j]), np.array([100.0]))
    safety = SafetyFilter(scenario.robots.platform, step=0.1, delay=0.1)
    limit = safety.brake_if_needed if scenario.robots.platform.holonomic else safety.limit_forward

    def speed(turn):
        ahead, rate = np.array([pace + 0j]), np.array([turn])
        return limit(State(0, 0 * ahead, 0 * rate, ahead, rate), Twist(ahead, rate), near).linear[0]

    assert speed(0.0) == speed(-1.0) == pace
    assert abs(speed(1.0)) < 0.75 * pace


@pytest.mark.parametrize("platform", ["summit_xl", "summit_xl_steel"])
def test_a_robot_turns_to_look_before_it_drives_where_no_lidar_sees(platform):
    near = empty_view(1, 8.0)
    near.seen = np.abs(centres())[None] < np.pi / 2
    backwards = command_at_rest(-1 + 0.1j, near, platform)
    assert abs(backwards.linear[0]) < 0.01 and backwards.angular[0] > 0
    assert command_at_rest(1 + 0j, near, platform).linear[0] == pytest.approx(1)


def test_a_differential_drive_does_not_back_into_unseen_sectors():
    near, back = empty_view(1, 8.0), Twist(np.array([-0.5 + 0j]), np.zeros(1))
    assert command_at_rest(back, near, "summit_xl").linear[0] == pytest.approx(-0.5)
    near.seen = np.abs(centres())[None] < 0.75 * np.pi
    assert abs(command_at_rest(back, near, "summit_xl").linear[0]) < 1e-5


def test_a_sidestep_needs_all_that_the_body_sweeps_to_be_seen():
    near = empty_view(1, 8.0)
    near.seen = np.abs(centres())[None] < 0.75 * np.pi
    assert abs(command_at_rest(1j, near).linear[0].imag) < 0.05  # though the lidar sees that way
    assert command_at_rest(1 + 0.3j, near).linear[0] == pytest.approx(1 + 0.3j)


@pytest.mark.slow
@pytest.mark.parametrize("law", ["pursuit", "rpso", "dvc_unicycle"])
@pytest.mark.parametrize("platform", ["summit_xl_steel", "summit_xl", "omnibot", "usv"])
def test_commands_stay_within_the_platforms_acceleration(platform, law):
    scenario = cluttered(platform, law, seed=3)
    batch, body, sent = Batch(scenario, 0, range(1)), scenario.robots.platform, []
    advance = batch.bodies.advance
    batch.bodies.advance = lambda command: (sent.append(command), advance(command))
    for _ in range(120):
        batch.step()
    linear, angular = np.array([t.linear for t in sent]), np.array([t.angular for t in sent])
    slowing = np.diff(np.abs(linear), axis=0) <= 0
    limit = 0.1 * np.where(slowing, body.braking, body.acceleration)
    change = np.abs(np.diff(linear, axis=0)) / limit
    assert 0.5 < change.max() < 1 + 1e-6
    assert np.abs(np.diff(angular, axis=0)).max() < 0.1 * body.turn_acceleration + 1e-6


def test_after_a_hold_the_commands_start_again_from_zero():
    scenario, zero = scenario_with(), np.zeros(1)
    bridge, near = Bridge(scenario.robots.platform, scenario.controller), empty_view(1, 8.0)
    for step in range(12):
        state = State(step / 10, zero + 0j, zero, zero + 0j, zero)
        command = bridge.command(state, zero + 1 + 0j, near, after_hold=step == 11)
    assert command.linear[0] == pytest.approx(0.15)


@pytest.mark.slow
def test_the_geofence_holds_a_swarm_whose_source_is_outside():
    fence = [[-6, -6], [10, -6], [10, 6], [-6, 6]]
    trials = list(
        simulate(scenario_with(duration=30, controller__safety__geofence=fence), trials=3)
    )
    position = np.concatenate([trial.position for trial in trials])
    assert 9 < position.real.max() <= 9.5
    assert np.abs(position.imag).max() <= 5.5


@pytest.mark.parametrize("platform", ["summit_xl_steel", "summit_xl"])
def test_a_distance_that_is_no_number_hides_no_other_and_is_not_driven_into(platform):
    near = empty_view(1, 10.0)
    assert command_at_rest(1 + 0j, near, platform).linear.real > 0.9
    near.distance[0, 24] = np.nan
    assert command_at_rest(1 + 0j, near, platform).linear.real < 0.05
    near.distance[0, 24], near.distance[0, 0] = 0.5, np.nan
    assert command_at_rest(1 + 0j, near, platform).linear.real < 0.05
