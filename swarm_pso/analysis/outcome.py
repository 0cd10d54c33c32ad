"""A run's outcome in a sentence or two."""

import math
from typing import Any

from swarm_pso.analysis.across_trials import percentile, ranked
from swarm_pso.analysis.goal import find_name, goal_name, who_must_converge
from swarm_pso.analysis.run import Run
from swarm_pso.scenario.model import Scenario

Entries = list[dict[str, Any]]
"""The `trials` of `summary.json`."""


def counted(count: int, noun: str) -> str:
    """Such as `no robot`, `1 robot` or `6 robots`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}" if count else f"no {noun}"


def outcome(run: Run, trials: Entries) -> str:
    """The headline. A real run's leads with its answer, and a simulation's with arrival."""
    cut_short = " The recording is cut short." * run.cut_short
    result = _result(run, trials) + _contacts(trials)
    if run.is_real:
        return _real_answer(run.scenario, trials) + result + cut_short
    return result + _answer(trials) + cut_short


def where(place: dict[str, float]) -> str:
    """From `x` and `y`, and `latitude` and `longitude` if it has them: to a decimetre."""
    metres = f"({place['x']:.1f}, {place['y']:.1f})"
    if "latitude" not in place:
        return metres
    return f"latitude {place['latitude']:.6f}, longitude {place['longitude']:.6f}, or {metres}"


def find_text(scenario: Scenario, found: dict[str, float], time: float | None) -> str:
    """What was found, where, how surely and, in seconds after the start, when."""
    when = "" if time is None else f", {time:,.0f} s after the start"
    radius = math.ceil(round(10 * found["radius"], 6)) / 10  # never surer than the swarm was
    return f"found {find_name(scenario)} within {radius:,.1f} m (95%) of {where(found)}{when}"


def warnings_about(trials: Entries) -> list[str]:
    """What makes the figures of these trials meaningless, with the remedy."""
    over = sum(
        trial.get("duration") == 0 and bool(trial.get("arrived") or trial.get("converged"))
        for trial in trials
    )
    if not over:
        return []
    which = "The run was" if len(trials) == 1 else f"{over:,} of {len(trials):,} trials were each"
    return [
        f"{which} over before it started, as the swarm began at its goal. "
        "Move the source, lower goal_radius, or set stop_when to never."
    ]


def _result(run: Run, trials: Entries) -> str:
    if not trials:
        return "The recording holds no robot's poses, so there is no run to judge."
    scenario, first = run.scenario, trials[0]
    robots = counted(scenario.robots.count, "robot")
    collisions = sum(trial["collisions"] or 0 for trial in trials)
    ending = f", with {counted(collisions, 'collision')}" if run.collisions_known else ""
    if scenario.source.silent:
        silent = "makes no sound" if scenario.source.kind == "acoustic" else "gives off nothing"
        return f"The source {silent}, so the swarm of {robots} had nothing to find{ending}."
    if first["arrived"] is None:
        distance, duration = (
            sum(trial[key] for trial in trials) for key in ("distance_travelled", "duration")
        )
        many = f"In {len(trials):,} trials, " * (len(trials) > 1)
        return (
            f"{many}{robots} travelled {distance:,.1f} m in {duration:,.1f} s"
            f"{ending}; the true source is unknown, so arrival is not judged."
        )
    detail = _escort(trials) if scenario.controller.standoff else _centre(scenario, trials)
    return f"{_arrival(scenario, trials)}{ending}.{detail}"


def _contacts(trials: Entries) -> str:
    """Movers do not yield, so the robot's own speed at a contact says whose doing it was."""
    if not any("contacts" in trial for trial in trials):
        return ""
    count = sum(trial["contacts"] for trial in trials)
    contacts = f" It had {counted(count, 'contact')} with people or vessels"
    if not count:
        return f"{contacts}."
    fastest = max(trial["closing_speed"] or 0 for trial in trials)
    return f"{contacts}, with a robot closing at {fastest:.2f} m/s{' at most' * (count > 1)}."


def _real_answer(scenario: Scenario, trials: Entries) -> str:
    """The latest find; or else the strongest reading, which claims no more than it is."""
    many = len(trials) > 1
    if finds := [trial for trial in trials if trial["found"]]:
        last = finds[-1]
        error = last["found_error"]
        who = f"In trial {last['trial']}, the swarm" if many else "The swarm"
        others = f"{len(finds):,} of {len(trials):,} trials ended with a find. " * many
        return (
            f"{who} {find_text(scenario, last['found'], last['found']['time'])}"
            + (". " if error is None else f"; the source was {error:,.1f} m from there. ")
            + others
        )
    text = "The swarm declared no find. " * any("time_to_find" in trial for trial in trials)
    measured = [trial for trial in trials if trial.get("strongest_reading")]
    if not measured:
        return text
    trial = max(measured, key=lambda trial: trial["strongest_reading"]["value"])
    best, which = trial["strongest_reading"], f" of trial {trial['trial']}" * many
    return (
        f"{text}The strongest reading, {best['value']:.4g}, was at {where(best)}, "
        f"{best['time']:,.0f} s after the start{which}. "
    )


def _answer(trials: Entries) -> str:
    """What the swarm itself declared, where its guidance can declare anything."""
    if not any("time_to_find" in trial for trial in trials):
        return ""
    finds = [trial for trial in trials if trial["found"]]
    if not finds:
        return " It declared no find."
    if len(trials) > 1:
        held = sum(bool(trial["found_holds_source"]) for trial in finds)
        return (
            f" It declared a find in {counted(len(finds), 'trial')}, with a median 95% radius of "
            f"{percentile(ranked('found_radius', finds)):,.1f} m; {held:,} held the source."
        )
    (trial,) = trials
    found = trial["found"]
    error = trial["found_error"]
    return (
        f" It declared a find after {trial['time_to_find']:,.1f} s, and last put it at "
        f"{where(found)}, within {found['radius']:,.1f} m (95%)"
    ) + ("." if error is None else f"; the source was {error:,.1f} m from there.")


def _arrival(scenario: Scenario, trials: Entries) -> str:
    count, standoff = scenario.robots.count, scenario.controller.standoff
    who = "the robot" if count == 1 else f"the swarm of {count:,} robots"
    goal = f"on the {standoff:g} m ring round" if standoff else _within(scenario)
    goal += f" {goal_name(scenario)}"
    if len(trials) > 1:
        return f"In {_how_many('arrived', trials)}, {who} arrived {goal}{_took(trials)}"
    (trial,) = trials
    if trial["arrived"]:
        return f"{who.capitalize()} arrived {goal} after {trial['time_to_arrive']:,.1f} s"
    return f"{who.capitalize()} did not arrive {goal} in {trial['duration']:,.1f} s"


def _took(trials: Entries) -> str:
    median = percentile(ranked("time_to_arrive", trials))
    if math.isfinite(median):
        return f", in a median of {median:,.1f} s"
    return ", too few for a median time" * any(trial["arrived"] for trial in trials)


def _centre(scenario: Scenario, trials: Entries) -> str:
    """The papers' rule, where it tells another story than `arrived`."""
    who, first = who_must_converge(scenario).capitalize(), trials[0]
    if any(trial["converged"] and not trial["arrived"] for trial in trials):
        many = len(trials) > 1
        when = (
            f"in {_how_many('converged', trials)}"
            if many
            else f"after {first['time_to_converge']:,.1f} s"
        )
        stopped = ", which ends a run here" * (scenario.stop_rule == "converged")
        return f" {who} came {_within(scenario)} it in a straight line {when}{stopped}."
    if len(trials) == 1 and not first["arrived"] and first["final_distance"] is not None:
        return f" {who} ended {first['final_distance']:,.1f} m from it."
    return ""


def _escort(trials: Entries) -> str:
    parts = []
    for key, phrase in (
        ("ring_error", "{:,.1f} m off the ring"),
        ("ring_gap", "largest gap {:.0f}°"),
        ("estimate_error", "error of the source's estimate {:,.1f} m"),
    ):
        if len(values := ranked(key, trials)):
            some = f" ({counted(len(values), 'trial')})" * (len(values) < len(trials))
            parts.append(phrase.format(percentile(values)) + some)
    return f" Medians: {', '.join(parts)}." if parts else ""


def _within(scenario: Scenario) -> str:
    return f"within {scenario.goal_radius:g} m of"


def _how_many(key: str, trials: Entries) -> str:
    return f"{sum(trial[key] for trial in trials):,} of {len(trials):,} trials"
