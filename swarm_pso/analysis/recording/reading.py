"""The run that some bags hold."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from swarm_pso.analysis.recording import findings, notes
from swarm_pso.analysis.recording.clocks import NAMES, align
from swarm_pso.analysis.recording.extraction import Extraction
from swarm_pso.analysis.recording.hints import Hints, known_robots
from swarm_pso.analysis.recording.inventory import Inventory, fleet_namespace
from swarm_pso.analysis.recording.paths import Paths, sensed_paths, true_paths
from swarm_pso.analysis.recording.reports import add_reports
from swarm_pso.analysis.recording.robots import Cast, cast_bags
from swarm_pso.analysis.recording.run_infos import RunInfo, RunInfos, read_run_infos
from swarm_pso.analysis.recording.series import RECEIVED, STAMP
from swarm_pso.analysis.recording.starts import Window, trial_windows
from swarm_pso.analysis.recording.tracks import Datum
from swarm_pso.analysis.recording.trials import cut_into_trials
from swarm_pso.analysis.run import Run, methods_of, shares_frame
from swarm_pso.bags.decoding import CLOCK
from swarm_pso.bags.reader import find_bags
from swarm_pso.errors import UserError
from swarm_pso.loading.scenarios import build_scenario
from swarm_pso.scenario.base import nearest
from swarm_pso.scenario.model import Faults, Scenario, Start
from swarm_pso.scenario.source import DistanceSource
from swarm_pso.sim.signals.base import make_signal
from swarm_pso.sim.start import source_path, source_turn
from swarm_pso.sim.trial import Trial
from swarm_pso.wire.run_info import REHEARSAL

__all__ = ["Hints", "Recording", "read_recording"]


@dataclass
class Recording:
    """All that was read from the bags of one run."""

    run: Run
    paths: Paths | None
    """From the first trial's start to the last one's end. None where the bags hold no pose."""
    trials: list[Paths]
    windows: list[Window]
    inventories: list[Inventory]
    casts: list[Cast]  # one for each bag
    infos: RunInfos


def read_recording(
    paths: Sequence[Path], hints: Hints, progress: Callable[[float], None] = lambda fraction: None
) -> Recording:
    """`progress` hears the fraction that has been read."""
    inventories = [Inventory(bag, hints.fleet_namespace) for bag in find_bags(paths)]
    prefix, infos = fleet_namespace(inventories), read_run_infos(inventories)
    info = infos.main
    given_datum = hints.datum or (info.datum if info else None)
    casts = cast_bags(inventories, known_robots(hints, infos, prefix, given_datum))
    _check_chosen(hints, casts)
    remarks = [note for inventory in inventories for note in notes.on_bag(inventory)] + infos.notes
    remarks += align(inventories, [c.robots_in(b) for b, c in zip(inventories, casts, strict=True)])
    events = (event for each in inventories for event in each.log.events(each.shift))
    is_simulation = any(inventory.count("truth") for inventory in inventories)
    windows, on_starts = trial_windows(() if is_simulation else events)

    def scenario_of(robot: str) -> Scenario | None:
        return hints.scenario_of(robot) or (own.scenario if (own := infos.of(robot)) else None)

    datum = given_datum or _first_fix(casts)
    extraction = Extraction(inventories, casts, scenario_of, windows, datum)
    total = sum(stream.received.count for each in inventories for stream in each.streams.values())
    extraction.read(lambda done: progress(done / total))
    found = _paths(extraction, inventories, info, hints)
    name = inventories[0].bag.path.resolve().name
    run = _run(name, info, hints, len(found.trial.names) if found else 1)
    run.notes[:0] = remarks + notes.on_messages(extraction)
    if any(topic.name == f"{prefix}/{REHEARSAL}" for each in inventories for topic in each.streams):
        run.notes.insert(0, "This was a rehearsal: the bases and the signal were simulated.")
    run.cut_short = any(inventory.bag.cut_short for inventory in inventories)
    whole, trials = cut_into_trials(found, windows) if found else (None, [])
    recording = Recording(run, whole, trials, windows, inventories, casts, infos)
    run.recording = _tables(recording, extraction, scenario_of)
    if whole is None:
        run.notes.append(notes.on_no_poses(inventories, run.recording["passed_over"]))
        return recording
    run.collisions_known, run.one_frame, run.datum = whole.true, whole.one_frame, given_datum
    run.scan_points = findings.scan_points(whole, extraction)
    run.notes += _check_movers(whole.trial, run.scenario) + whole.notes + on_starts
    run.notes += notes.on_sources(whole, hints, datum, is_given=bool(given_datum))
    run.notes += notes.on_paths(trials, scenario_of)
    for each in {id(paths): paths for paths in (whole, *trials)}.values():
        on_source = _add_truth(each, extraction, run.scenario, info, hints)
    run.notes += on_source
    return recording


def _check_chosen(hints: Hints, casts: list[Cast]) -> None:
    found = {robot for cast in casts for robot in cast.groups}
    for robot, topic in hints.poses.items():
        if topic is None and robot not in found:
            raise UserError(f"--pose: the bags have no robot '{robot}'. {nearest(robot, found)}")
        if topic and not any(robot in cast.sources for cast in casts):
            labels = {track.label for cast in casts for track in cast.tracks if track.start}
            raise UserError(f"--pose: the bags hold no pose on {topic}. {nearest(topic, labels)}")


def _first_fix(casts: list[Cast]) -> Datum | None:
    sources = (source for cast in casts for source in cast.sources.values())
    fixes = {(len(s.robot), s.robot): s.track.datum for s in sources if s.track.datum}
    return fixes[min(fixes)] if fixes else None


def _tables(
    recording: Recording, extraction: Extraction, scenario_of: Callable[[str], Scenario | None]
) -> dict[str, Any]:
    """`recording` in the summary."""
    whole, trials, world = recording.paths, recording.trials, recording.run.scenario.world

    def radius_of(robot: str) -> float:
        return own.robots.platform.radius if (own := scenario_of(robot)) else math.nan

    approaches = (
        row for each in trials for row in findings.approach_rows(each, extraction, world, radius_of)
    )
    return {
        "bags": [str(inventory.bag.path) for inventory in recording.inventories],
        "robots": whole.trial.names if whole else [],
        "poses": findings.plain_rows(findings.pose_rows(trials)) if trials else [],
        "passed_over": sorted({label for cast in recording.casts for label in cast.passed_over()}),
        "clock": NAMES[whole.clock.column if whole else RECEIVED],
        "starts": [round(each.begins - trials[0].begins, 6) for each in trials],
        "closest_approaches": findings.plain_rows(approaches),
        "commands": findings.plain_rows(findings.command_rows(extraction)),
        "topics": findings.plain_rows(findings.topic_rows(recording.inventories, whole)),
    }


def _paths(
    extraction: Extraction, inventories: list[Inventory], info: RunInfo | None, hints: Hints
) -> Paths | None:
    fleet = _fleet(info, hints)
    if extraction.truth:
        found = true_paths(extraction, fleet)
        if hints.poses or hints.starts:
            found.notes.append("The bag has true poses, so --pose and --start were not used.")
    elif extraction.own_poses or extraction.shared_poses:
        # Several bags may each have a clock of their own.
        simulated = len(inventories) == 1 and any(
            topic.type == CLOCK for topic in inventories[0].streams
        )
        fleet = list(dict.fromkeys([*fleet, *hints.others])) if fleet else []
        fleet = [name for name in fleet if hints.poses.get(name, name)]
        found = sensed_paths(extraction, fleet, hints.starts, hints.poses, simulated=simulated)
    else:
        return None
    if found.clock.note:
        found.notes.append(found.clock.note)
    if extraction.pose_stride > 1:
        found.notes.append(f"The bags are long, so one pose in {extraction.pose_stride} was used.")
    if isinstance(hints.source, str):
        _take_source(found.trial, hints.source)
    return found


def _fleet(info: RunInfo | None, hints: Hints) -> list[str]:
    return hints.fleet.fleet.names if hints.fleet else info.names if info else []


def _take_source(trial: Trial, carrier: str) -> None:
    if carrier not in trial.names or len(trial.names) < 2:
        others = nearest(carrier, trial.names) if len(trial.names) > 1 else ""
        raise UserError(f"--source: give X,Y, or one of several robots, not '{carrier}'. {others}")
    robot = trial.names.index(carrier)
    trial.names = [name for name in trial.names if name != carrier]
    trial.source = trial.position[:, robot]
    trial.position = np.delete(trial.position, robot, 1)
    trial.yaw = np.delete(trial.yaw, robot, 1)
    trial.collision_time = np.delete(trial.collision_time, robot)


def _run(name: str, info: RunInfo | None, hints: Hints, count: int) -> Run:
    known = hints.scenario_of(None) or (info.scenario if info else None)
    scenario = known or build_scenario(
        {"name": name[:200], "source": {}, "controller": {"motion": "dvc"}}
    )
    changes: dict[str, Any] = {"goal_radius": hints.goal_radius or scenario.goal_radius}
    if count != scenario.robots.count:
        robots = scenario.robots.model_copy(update={"count": count, "start": Start()})
        changes |= {"robots": robots, "faults": Faults()}
    run = Run(
        scenario.model_copy(update=changes), info.seed if info else None, scenario_known=bool(known)
    )
    run.collisions_known = False
    run.methods = methods_of(info.scenario) if info else None  # --scenario did not steer them
    run.versions = info.versions if info else run.versions
    try:
        make_signal(run.scenario)
    except UserError as error:
        run.scenario = run.scenario.model_copy(update={"source": DistanceSource()})
        run.scenario_known = False
        run.notes.append(f"The scenario's field was not used: {error}")
    return run


def _check_movers(trial: Trial, scenario: Scenario) -> list[str]:
    """The bag has the movers' places, and only the scenario has their sizes."""
    known = len(scenario.world.mover_radii)
    if trial.movers is None or (count := trial.movers.shape[1]) == known:
        return []
    trial.movers = None
    return [
        f"The bags hold {count} mover(s) and the scenario {known}, so they are left out. "
        "To count contacts, give the run's own scenario with --scenario."
    ]


def _add_truth(
    found: Paths, extraction: Extraction, scenario: Scenario, info: RunInfo | None, hints: Hints
) -> list[str]:
    """Give the trial its reports and its source, and return notes."""
    trial, on_stamps = found.trial, found.clock.column == STAMP and found.one_frame
    fleet = _fleet(info, hints) or [f"robot_{index}" for index in range(len(trial.names))]
    add_reports(found, extraction.reports, fleet)
    if not (shares_frame(scenario) or (found.true and trial.names == fleet)):
        # Such reports can only be judged against the whole fleet's true places.
        trial.reports = {name: v for name, v in trial.reports.items() if name == "value"}
    if isinstance(hints.source, complex):
        trial.source = np.full(len(trial.time), hints.source)
    elif hints.source is None and not found.true and info and info.simulated and on_stamps:
        turn = source_turn(info.scenario, info.seed, 0)
        trial.source = source_path(info.scenario, trial.time + found.zero[STAMP], turn)
    elif hints.source is None and not found.true and info and info.source_known:
        trial.source = info.scenario.source.path(trial.time)
        return ["The true source is the one in the fleet's scenario."]
    if hints.source is not None:
        return ["The true source is the one given with --source."]
    if not np.isfinite(trial.source).any():
        return ["The true source is unknown. Give it with --source=X,Y to judge arrival."]
    return []
