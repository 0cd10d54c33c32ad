import numpy as np
import pytest
from pettingzoo.test import parallel_api_test, parallel_seed_test

import swarm_pso.notebook.environment  # noqa: F401  its method must outlive `forget_methods`
from swarm_pso import Policy, Robot, UserError, load_scenario, parallel_env, simulate

WALL = {
    "duration": 6,
    "robots": {"start": {"poses": [[0, 0, 0], [0, 3, 0]]}},
    "source": {"position": [40, 0]},
    "controller": {"motion": "direct"},
    "world": {"obstacles": [{"polygon": [[6, -20], [7, -20], [7, 20], [6, 20]]}]},
}


def play(env, policy, seed=0):
    """Each step's observations, rewards, terminations, truncations and infos."""
    observations, steps = env.reset(seed=seed)[0], []
    while env.agents:
        steps.append(env.step({name: policy(observations[name]) for name in env.agents}))
        observations = steps[-1][0]
    return steps


def ahead(_):
    return [1, 0]


def uphill(seen):
    """It suits one robot's observation, or many."""
    peers = seen["peers"].astype(float)
    way = (peers[..., 1:3] * peers[..., 3:4]).sum(axis=-2)
    return way / (np.linalg.norm(way, axis=-1, keepdims=True) + 1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("demo", {"duration": 3.5, "faults": {"killed": 1, "kill_time": 1}}),
        (WALL, {"controller.safety": False}),
    ],
)
def test_it_passes_pettingzoos_own_tests(name, changes):
    parallel_api_test(parallel_env(name, changes))
    parallel_seed_test(lambda: parallel_env(name, changes))


@pytest.mark.parametrize("name", ["people", "gas_leak", "marine_escort", "contour", "radio_hunt"])
def test_observations_fit_their_space_for_every_kind_of_source(name):
    env = parallel_env(name, {"duration": 1})
    observations, rewards, *_ = play(env, ahead)[-1]
    assert all(env.observation_space(robot).contains(seen) for robot, seen in observations.items())
    assert np.isfinite(list(rewards.values())).all()
    assert observations["robot_0"]["wind"].any() == (name == "gas_leak")


def test_a_policy_that_drives_at_a_wall_collides_only_without_the_safety_filter():
    env = parallel_env(WALL)
    *_, (seen, _, ended, truncated, infos) = steps = play(env, ahead)
    assert (len(steps), ended["robot_0"], truncated["robot_0"]) == (6, False, True)
    assert not any(info["collided"] for info in infos.values())
    assert 0.5 < seen["robot_0"]["ranges"].min() < 1
    reward = sum(step[1]["robot_0"] for step in steps)
    assert reward == pytest.approx(40 - abs(env.trial().position[-1, 0] - 40))

    *_, (_, rewards, ended, _, infos) = play(
        parallel_env(WALL, {"controller.safety": False}), ahead
    )
    assert infos["robot_0"]["collided"] and ended["robot_0"] and rewards["robot_0"] < -5


def test_an_observation_holds_only_own_sensors_and_messages_that_arrived():
    def last_seen(**changes):
        env = parallel_env(WALL, {"duration": 1, "world": {}} | changes)
        return play(env, lambda _: [0, 0])[-1][0]["robot_0"]

    def differing(one, other):
        return {name for name in one if not np.array_equal(one[name], other[name])}

    # The source is as far off in another direction, and the peer is out of the lidar's range.
    here = {"robots.start.poses": [[0, 0, 0], [0, 30, 0]]}
    there = {"robots.start.poses": [[0, 0, 0], [20, 0, 0]], "source.position": [0, -40]}
    deaf = {"comms.loss": 1}
    assert differing(last_seen(**here | deaf), last_seen(**there | deaf)) == set()
    assert not last_seen(**here | deaf)["peers"].any()
    assert differing(last_seen(**here), last_seen(**there)) == {"peers"}
    assert last_seen(**here)["peers"][0] == pytest.approx([1, 0, 30, -10, 0])


@pytest.mark.usefixtures("forget_methods")
@pytest.mark.parametrize("timestep", [1, 5])
def test_a_trained_policy_drives_in_the_simulator_as_in_the_environment(timestep):
    type("Trained", (Policy,), {"name": "trained", "act": staticmethod(uphill)})
    changes = {"duration": 15, "world": {}, "controller.timestep": timestep, "comms.loss": 0.1}
    changes |= {"source.position": [15, 0], "goal_radius": 5}
    env = parallel_env("demo", changes)
    steps = play(env, uphill, seed=3)
    trial = simulate("demo", changes | {"controller.guidance": "trained"}, seed=3)[0]
    assert np.allclose(env.trial().position, trial.position, atol=1e-6)
    assert trial.to_frame("trials")["arrived"].all()
    assert all(steps[-1][2].values()) and not any(steps[-1][3].values())


@pytest.mark.usefixtures("forget_methods")
def test_a_trained_policy_drives_a_robot():
    type("Left", (Policy,), {"name": "left", "act": lambda _, seen: [[0, 0.2]]})
    robot = Robot(load_scenario(WALL, {"controller.guidance": "left"}), index=0, seed=0)
    for time in np.arange(20) / 10:
        robot.on_pose(time, 0, 0, 1, 0, 0.6, 0)
        robot.on_scan(time, np.full(360, np.inf), -np.pi, np.pi / 180, 8)
        robot.on_reading(time, -40)
        out = robot.step(time)
    assert (out.vx, out.vy) == pytest.approx((0, 0.6), abs=1e-6)


def test_each_reset_gives_the_seeds_next_trial():
    env = parallel_env(load_scenario("demo"))
    starts = []
    for seed in (4, None, 4):
        env.reset(seed=seed)
        starts.append(env.trial().position[0])
    trials = simulate("demo", {"duration": 0.1}, trials=2, seed=4)
    assert np.array_equal(starts, [trials[number].position[0] for number in (0, 1, 0)])


@pytest.mark.parametrize(
    ("actions", "cause"),
    [
        ({"robot_0": [1, 0]}, "robot_1 has no action"),
        ({"robot_0": [1, 0, 0], "robot_1": [0, 0]}, r"shape \(2,\), not \(3,\)"),
        ({"robot_0": [np.nan, 0], "robot_1": [0, 0]}, "NaN"),
        ({"robot_0": 1j, "robot_1": [0, 0]}, "real numbers"),
        ({"robot0": [1, 0]}, "Did you mean 'robot_0'"),
        (np.zeros((2, 2)), "as a dict"),
    ],
)
def test_a_bad_action_is_named(actions, cause):
    env = parallel_env(WALL)
    with pytest.raises(UserError, match="Call `reset` first"):
        env.step(actions)
    env.reset()
    with pytest.raises(UserError, match=cause):
        env.step(actions)


def test_the_environments_scenario_does_not_run_without_it():
    with pytest.raises(UserError, match="subclass of Policy"):
        simulate(parallel_env(WALL).scenario)[0]
