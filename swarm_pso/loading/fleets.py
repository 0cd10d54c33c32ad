"""From a fleet file to a checked fleet, and the scenario that each of its robots runs."""

import copy
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from swarm_pso.control.drive import WHEEL_NAMES
from swarm_pso.control.plugins import method_class
from swarm_pso.control.safety.geofence import Geofence
from swarm_pso.errors import Faults, UserError
from swarm_pso.loading.degrees import convert_fleet_degrees, is_bare_degrees, place_in_metres
from swarm_pso.loading.scenarios import build_scenario, find_file
from swarm_pso.scenario.base import nearest, validate
from swarm_pso.scenario.fleet import MAX_FLEET, Fleet, LidarInput, Member, PoseInput
from swarm_pso.scenario.model import Safety, Scenario
from swarm_pso.scenario.platform import load_platform
from swarm_pso.scenario.yaml_input import apply_overrides, merged, read_mapping
from swarm_pso.wire.inputs.base import FixInput, ScanInput, input_kinds

_LONGEST_STEP = 0.1  # bases time out, so commands go at 10 Hz or more
# Robotnik limits each of the Steel's wheels to 10 rad/s², which is less than its body's limits.
_ON_REAL_FLOORS = {"summit_xl_steel": {"acceleration": 1.27, "braking": 1.27}}


@dataclass(frozen=True)
class Deployment:
    """A fleet, with all that its robots need to run. `real` robots start disarmed."""

    fleet: Fleet
    scenarios: dict[str, Scenario]
    """Each robot's own: it holds that robot's platform, limits and delay."""
    real: bool
    folder: Path = Path()
    """Where the paths in the fleet's scenario start."""


def load_fleet(name: str | Path, overrides: Sequence[str] = ()) -> Deployment:
    """Load a shipped fleet or a file. `overrides` change its scenario. Raises `UserError`."""
    path, origin = find_file("fleets", name), str(name)
    data = read_mapping(path)
    if (version := data.pop("version", 1)) not in (1, "1"):
        raise UserError(f"{origin}: version: this swarm_pso reads version 1, not {version!r:.40}.")
    if data.get("namespace") is None:  # left blank
        data.pop("namespace", None)
    faults = Faults()
    for key in [key for key in data if key not in Fleet.model_fields]:
        remedy = "A fleet file keeps it under `scenario`."
        if key not in Scenario.model_fields:
            remedy = nearest(key, Fleet.model_fields)
        faults.messages.append(f"{origin}: unknown key {key!r:.80}. {remedy}")
        del data[key]
    data["robots"] = _members(data, origin, path.parent, faults)
    with faults.gathered():
        folder = path.parent
        if isinstance(data.get("scenario"), str):
            beside = folder / Path(data["scenario"]).expanduser()
            file = beside if beside.is_file() else find_file("scenarios", data["scenario"])
            data["scenario"], folder = read_mapping(file), file.parent
        fleet = validate(Fleet, data, origin)
        scenarios = _scenarios(fleet, overrides, origin, folder, faults)
    faults.raise_any()
    shares_positions = _guidance(scenarios[fleet.names[0]]).shares_position
    if problem := _shared_topic(fleet) or (shares_positions and _shared_start(fleet)):
        raise UserError(f"{origin}: {problem}")
    return Deployment(fleet, scenarios, real=True, folder=folder)


def simulated_fleet(scenario: Scenario, seed: int) -> Deployment:
    """A scenario's robots, on the default topics and with their platform's full limits."""
    robots = scenario.robots
    pose = PoseInput(max_jump=min(1 + 10 * robots.position_noise, 1e7))
    lidar = robots.platform.lidar
    lidars = (LidarInput(mount=lidar.mount),) if lidar.enabled else ()
    members = dict.fromkeys(
        robots.names, Member(platform=robots.platform, pose=pose, lidars=lidars)
    )
    fleet = validate(Fleet, {"scenario": {}, "seed": seed, "robots": members}, "parameters")
    return Deployment(fleet, dict.fromkeys(robots.names, scenario), real=False)


def _members(data: dict[str, Any], origin: str, folder: Path, faults: Faults) -> dict[str, Member]:
    """Those that are free of faults."""
    robots = data.get("robots")
    if not isinstance(robots, dict) or not robots:
        example = "`robots: {ada: {platform: usv}}`"
        faults.messages.append(f"{origin}: robots: list them by name, as in {example}.")
        return {}
    if len(robots) > MAX_FLEET:
        raise UserError(f"{origin}: robots: over the limit of {MAX_FLEET}. Split the fleet.")
    members = {}
    for name, given in robots.items():
        keys, earlier = merged(data.get("defaults") or {}, given), len(faults.messages)
        if isinstance(keys, dict) and "platform" in keys:
            choice, place = keys["platform"], f"{origin}: robots.{name}"
            try:
                keys["platform"] = load_platform(choice, place, folder, _ON_REAL_FLOORS)
            except UserError as error:
                faults.messages.append(str(error))
                keys["platform"] = load_platform("usv", place, folder)  # so the rest can be checked
            if not keys["platform"].lidar.enabled:
                keys.setdefault("lidars", [])
        with faults.gathered():
            if isinstance(keys, dict) and "home" in keys:
                key = f"{origin}: robots.{str(name)[:80]}.home"
                keys["home"] = place_in_metres(keys["home"], data.get("datum"), key)
            member = validate(Member, keys, origin, under=("robots", str(name)[:80]))
            if len(faults.messages) == earlier:
                members[name] = member
    return members


def _scenarios(
    fleet: Fleet, overrides: Sequence[str], origin: str, folder: Path, faults: Faults
) -> dict[str, Scenario]:
    built: dict[Any, Scenario] = {}
    scenarios = {}
    for robot, member in fleet.robots.items():
        alike = member.platform, member.limits, member.timeouts, bool(member.lidars)
        if alike not in built:
            built[alike] = _scenario(fleet, member, overrides, f"{origin}: scenario", folder)
        scenarios[robot] = built[alike]
        if problem := _member_problem(fleet, member, built[alike]):
            faults.messages.append(f"{origin}: robots.{robot}: {problem}")
    return scenarios


def _scenario(
    fleet: Fleet, member: Member, overrides: Iterable[str], origin: str, folder: Path
) -> Scenario:
    data = copy.deepcopy(fleet.scenario)
    apply_overrides(data, overrides)
    platform, limits = member.platform, member.limits
    capped = platform.model_dump(mode="json") | {
        "max_speed": min(platform.max_speed, limits.speed),
        "max_turn_rate": min(platform.max_turn_rate, limits.turn_rate),
        "lidar": platform.lidar.model_dump(mode="json") | {"enabled": bool(member.lidars)},
    }
    data["robots"] = {"count": len(fleet.robots), "platform": capped, "collide": True}
    data["faults"] = {}
    convert_fleet_degrees(data, fleet.datum, origin, folder)
    controller = data["controller"] = data.get("controller") or {}
    if isinstance(controller, dict):
        safety = validate(Safety, controller.get("safety"), origin, under=("controller", "safety"))
        if not safety.enabled:
            raise UserError(
                f"{origin}: real robots keep the safety filter. Remove `safety: false`."
            )
        # The robot drives on until its data time out, so the filter must allow for data that old.
        delay = safety.delay + max(member.timeouts.scan, member.timeouts.pose)
        controller["safety"] = safety.model_dump(mode="json") | {"delay": delay}
    scenario = build_scenario({"name": fleet.name or "fleet"} | data, origin=origin, folder=folder)
    if scenario.controller.step > _LONGEST_STEP + 1e-9:
        raise UserError(f"{origin}: controller.step is over {_LONGEST_STEP} s. Leave it out.")
    return scenario


def _member_problem(fleet: Fleet, member: Member, scenario: Scenario) -> str | None:
    drive, command = member.platform.drive, member.command
    if drive == "ideal":
        return "platform: no real robot stops at once, as `ideal` does. Describe the real one."
    if problem := _input_problem(fleet, member):
        return problem
    if command.type == "thrusters" and drive != "thrusters":
        return f"command: a {drive} drive has no thrusters. Change the type or the platform."
    if command.type == "mavros" and member.platform.holonomic:
        return f"command: mavros cannot move a {drive} drive sideways. Change the platform."
    wheels = {wheel.removeprefix("-") for wheel in command.wheels}
    if wheels and wheels != set(WHEEL_NAMES[drive]):
        return f"command.wheels: name each of {', '.join(WHEEL_NAMES[drive])}, and no other."
    if member.home and fleet.datum and is_bare_degrees(member.home, fleet.datum):
        return "home looks like degrees. Write {latitude: ..., longitude: ...}."
    fence = Geofence(scenario.controller.safety)
    if member.home and not fence.holds(np.array([complex(*member.home)]))[0]:
        return "home is outside the geofence. Choose a place inside it."
    guidance = _guidance(scenario)
    if not guidance.shares_position and member.reading.field:
        return (
            f"reading: guidance {guidance.name} needs ranges to the other robots too. "
            "Publish a record with `value` and `ranges`, and remove `field`."
        )
    return None


def _input_problem(fleet: Fleet, member: Member) -> str | None:
    fixes, scans, pose = input_kinds(FixInput), input_kinds(ScanInput), member.pose
    for place, lidar in enumerate(member.lidars):
        if lidar.type not in scans:
            return f"lidars.{place}.type: unknown {lidar.type!r:.80}. {nearest(lidar.type, scans)}"
    fix = None if pose.is_odometry else fixes.get(pose.type)
    if pose.type not in (*fixes, "tf"):
        return f"pose.type: unknown {pose.type!r:.80}. {nearest(pose.type, [*fixes, 'tf'])}"
    if bool(fix and fix.needs_heading) != (pose.heading is not None):
        kinds = " or ".join(name for name, kind in fixes.items() if kind.needs_heading)
        return f"pose: type {kinds} and `heading` go together. Give both, or neither."
    if member.start and not pose.is_odometry:
        return f"`start` is for odometry alone, and pose has fixes ({pose.type}). Remove it."
    if fix and fix.needs_datum and fleet.datum is None:
        return "GNSS needs the map's origin. Add `datum: [LATITUDE, LONGITUDE]` at the top."
    return None


def _guidance(scenario: Scenario) -> Any:
    return method_class("guidance", scenario.controller.guidance)


def _shared_topic(fleet: Fleet) -> str | None:
    owners: dict[str, str] = {}
    for name, member in fleet.robots.items():
        scans = (lidar.topic for lidar in member.lidars)
        pose = member.pose.topic
        if member.pose.type == "tf":  # robots may share the topic, but not the frame
            child = f"of {fleet.topic(name, member.pose.odometry)}" if member.pose.odometry else ""
            pose += f" with the `tf.base_frame` {member.tf.base_frame or child or 'base_link'}"
        for topic in (*member.command.topics, pose, *scans):
            full = fleet.topic(name, topic)
            if full in owners:
                return (
                    f"{full} is used twice, by {owners[full]} and by {name}. "
                    "Give each its own topic: a relative one, or one with {name} in it."
                )
            owners[full] = name
    return None


def _shared_start(fleet: Fleet) -> str | None:
    for (name, one), (other, two) in itertools.combinations(fleet.robots.items(), 2):
        radii = one.platform.radius, two.platform.radius
        if one.start and two.start and on_one_spot(math.dist(one.start[:2], two.start[:2]), *radii):
            return f"{name} and {other} start on one spot. Give each its own `start`."
    return None


def on_one_spot(apart: Any, radius: float, other_radius: Any) -> Any:
    """Nearer than two bodies can be. Their discs may overlap, since a disc is more than a body."""
    return apart < (radius + other_radius) / 2
