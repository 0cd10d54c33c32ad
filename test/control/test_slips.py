import numpy as np
import pytest

from swarm_pso import Goal, Guidance, Motion, Twist, UserError, simulate
from swarm_pso.control.plugins import method_names

pytestmark = pytest.mark.usefixtures("forget_methods")

OPEN = {"duration": 2, "robots": {"count": 3}, "source": {"position": [30, 0]}}


def run(update=None, goal=None, request=None, motion="pursuit", **changes):
    """A trial under methods that are made of these functions."""
    members = {"name": "mine", "gives_velocity": True, "update": staticmethod(update or nothing)}
    type("Mine", (Guidance,), members | ({"goal": staticmethod(goal)} if goal else {}))
    if request:
        type("Law", (Motion,), {"name": "law", "request": staticmethod(request)})
    controller = {"guidance": "mine", "motion": "law" if request else motion}
    return simulate(OPEN, {"controller": controller} | changes)[0]


def nothing(*_):
    return {}


def stay(*_):
    return Goal()


def reporting(*names):
    return lambda state, *_: dict.fromkeys(names, state.yaw)


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ({"update": lambda *_: None}, "guidance mine: `update` must return a dict .* not None"),
        ({"update": lambda *_: {"a": np.zeros((3, 2))}}, r"'a' has the shape \(3, 2\).*two fields"),
        ({"update": lambda s, r, p: {"a": r["value"].max()}}, r"\(\), .* \(3,\).*axis=1"),
        ({"update": lambda *_: {"a": [1, [2, 3], 4]}}, "'a' must be an array of numbers"),
        ({"update": lambda s, r, p: {"a": r["vaule"]}}, "`reading` .* Did you mean 'value'"),
        ({"update": lambda s, *_: {} if s.time else {"a": s.yaw}, "goal": stay}, "no longer .*'a'"),
        ({"update": reporting("best_x", "best_y", "best_vlaue")}, "'best_vlaue' a misspelling"),
        ({}, "Report best_x, best_y and best_value from `update`, or write your own `goal`"),
        (
            {"update": reporting("course"), "goal": lambda s, own, p: own["cuorse"]},
            "`goal`: `own` has no field 'cuorse'. Did you mean 'course'",
        ),
        ({"goal": lambda state, *_: state.position}, "must return a Goal"),
        ({"goal": lambda *_: Goal(velocity=np.ones((3, 2)))}, r"Goal.velocity .* x \+ 1j \* y"),
        (
            {"goal": lambda *_: Goal(global_best=np.ones((3, 1)))},
            "Goal.global_best .* leading axis",
        ),
        ({"goal": lambda *_: Goal(velocity=1, distance=1j)}, "Goal.distance must be real"),
        ({"goal": lambda s, *_: Goal(terms=[s.position])}, r"\(weight, direction\) pairs"),
        ({"goal": stay, "motion": "direct"}, "gave no velocity, which motion direct follows"),
        ({"goal": stay, "request": lambda *_: None}, "motion law: `request`: .* not None"),
        ({"goal": stay, "request": lambda *_: Twist(1, np.ones(4))}, r"Twist.angular .* \(4,\)"),
    ],
)
def test_a_slip_that_cannot_work_is_an_error_that_names_it(methods, cause):
    with pytest.raises(UserError, match=cause):
        run(**methods)


@pytest.mark.parametrize(
    ("update", "cause"),
    [
        (reporting("sorce_x", "source_y"), "reports 'sorce_x', and no 'source_x'"),
        (lambda s, r, peers: {"course": peers.get("corse")[:, 0]}, "Did you mean 'course'"),
        (lambda state, *_: {"place": state.position}, "Report place_x and place_y"),
        (lambda state, *_: {"a": state.yaw} if state.time else {}, "did not report 'a' at first"),
    ],
)
def test_a_slip_that_would_pass_unseen_is_one_warning(update, cause, caplog):
    run(update, stay)
    (message,) = caplog.messages
    assert cause in message


def test_a_sound_method_gets_no_warning(caplog):
    def update(state, reading, peers):
        with pytest.raises(KeyError):
            reading["wind_x"]
        heard = peers.get("last_value")[:, 0], peers.get("at_x")[:, 0], peers.get("source_x")[:, 0]
        return dict(zip(("last_value", "course_x", "last_x"), heard, strict=True))

    run(update, stay)
    assert caplog.messages == []


@pytest.mark.parametrize("motion", method_names("motion"))
def test_a_goal_of_a_velocity_alone_moves_every_law(motion):
    start = {"robots.start.poses": [[0, 0, 1], [10, 0, 1], [20, 0, 1]], "duration": 5}
    trial = run(goal=lambda *_: Goal(velocity=2j), motion=motion, **start)
    moved = trial.position[-1] - trial.position[0]
    assert (moved.imag > np.maximum(np.abs(moved.real), 0.5)).all()


@pytest.mark.parametrize("best", ["personal_best", "global_best"])
def test_one_best_stands_for_both(best):
    one, both = (
        run(goal=lambda *_, g=goal: g).position for goal in (Goal(**{best: 9j}), Goal(9j, 9j))
    )
    assert np.array_equal(one, both) and (one[-1].imag > one[0].imag).any()
