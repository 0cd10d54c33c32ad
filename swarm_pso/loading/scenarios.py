"""From a name, a file or a dict to a scenario that is complete and known to make sense."""

import copy
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from logging import getLogger
from pathlib import Path
from typing import Any

import shapely

from swarm_pso.control.plugins import method_class, stage_of
from swarm_pso.errors import Faults, UserError
from swarm_pso.loading.degrees import convert_degrees
from swarm_pso.resources import shipped
from swarm_pso.scenario.base import nearest, validate
from swarm_pso.scenario.field_sources import FieldSource
from swarm_pso.scenario.model import Scenario
from swarm_pso.scenario.notes import noting
from swarm_pso.scenario.platform import load_platform
from swarm_pso.scenario.source import Source, source_kinds
from swarm_pso.scenario.world import World, walls_round
from swarm_pso.scenario.yaml_input import (
    Overrides,
    apply_overrides,
    assignments,
    merged,
    plain,
    read_mapping,
)

_CONTROL_STEP = 0.1
_SMALL_SWARM = 12

ScenarioLike = str | Path | Mapping[str, Any] | Scenario


def find_file(kind: str, name: str | Path) -> Path:
    """A file's path, or else the shipped file of that name in `config/<kind>/`."""
    if not isinstance(name, str | os.PathLike):
        raise UserError(f"{name!r:.60} is none of the {kind}. Give a name, a path or a dict.")
    path, files = Path(name).expanduser(), shipped(kind)
    if not path.is_file() and str(name) in files:
        return files[str(name)]
    if not path.exists():
        raise UserError(
            f"'{name}' is no file, and none of the shipped {kind}. {nearest(name, files)}"
        )
    return path


def load_scenario(name: ScenarioLike, overrides: Overrides = ()) -> Scenario:
    """A checked scenario from a shipped name, a path, or a dict of a file's keys.

    `overrides` is a dict by dotted key, or `KEY=VALUE` texts. Raises `UserError`.
    """
    if isinstance(name, Scenario):
        if assignments(overrides):
            raise UserError(
                "a loaded scenario takes no overrides, as its defaults would not follow them. "
                "Give its name, path or dict instead."
            )
        return name
    if isinstance(name, Mapping):
        data = plain(name, "scenario")
        apply_overrides(data, overrides)
        return build_scenario(data)
    path = find_file("scenarios", name)
    data = {"name": path.stem} | read_mapping(path)
    apply_overrides(data, overrides)
    return build_scenario(data, origin=str(name), folder=path.parent)


def build_scenario(
    data: dict[str, Any], *, origin: str = "scenario", folder: Path = Path()
) -> Scenario:
    """The same from plain data. A scenario's `model_dump(mode="json")` builds it again."""
    notes: list[str] = []
    faults = Faults()
    with noting(notes):
        with faults.gathered():
            data = _with_defaults(copy.deepcopy(data), origin, folder, faults)
            notes += convert_degrees(data, origin, folder)
            _check_methods(data, origin, folder, faults)
            scenario = validate(Scenario, data, origin, folder=folder)
        faults.raise_any()
        scenario = _built(scenario, origin)
        if "datum" not in data["source"]:  # a stored scenario has it, and has its notes already
            notes += _grid_notes(scenario.source)
    return scenario.model_copy(update={"notes": tuple(dict.fromkeys([*scenario.notes, *notes]))})


def _grid_notes(source: Source) -> tuple[str, ...]:
    """A fault in the file is left for the simulator to name, as robots need not have the file."""
    if isinstance(source, FieldSource) and source.shape == "grid":
        from swarm_pso.scenario.importers.field_files import read_field

        with suppress(UserError):
            return read_field(source).notes
    return ()


def _check_methods(data: dict[str, Any], origin: str, folder: Path, faults: Faults) -> None:
    """Their names and settings. What has the wrong shape is left to the model."""
    controller, methods = (
        each if isinstance(each, dict) else {} for each in map(data.get, ("controller", "methods"))
    )
    for stage in ("guidance", "motion"):
        if (name := controller.get(stage)) and isinstance(name, str):
            with faults.gathered(), _naming(f"{origin}: controller"):
                method_class(stage, name)
    for name, given in methods.items():
        if isinstance(name, str) and isinstance(given, dict):
            with faults.gathered():
                _check_settings(name, given, origin, folder)


def _check_settings(name: str, given: dict[str, Any], origin: str, folder: Path) -> None:
    with _naming(f"{origin}: methods"):
        method = method_class(stage_of(name), name)
    settings = validate(method.Settings, given, origin, under=("methods", name), folder=folder)
    for key, value in settings:  # a path starts at the file's folder, wherever it is read later
        if isinstance(given.get(key), str) and isinstance(value, str):
            given[key] = value


def _built(scenario: Scenario, origin: str) -> Scenario:
    with _naming(origin):
        scenario = scenario.model_copy(update={"world": _expanded(scenario.world)})
        _warn_if_off_the_map(scenario)
        scenario = _with_pose_period(_with_methods(scenario))
    scenario = validate(Scenario, dict(scenario), origin)
    problem = _problem(scenario)
    if problem:
        raise UserError(f"{origin}: {problem}")
    return scenario


@contextmanager
def _naming(origin: str) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise UserError(f"{origin}: {error}") from None


def _with_defaults(
    data: dict[str, Any], origin: str, folder: Path, faults: Faults
) -> dict[str, Any]:
    version = data.get("version", 1)
    if version not in (1, "1"):
        raise UserError(f"{origin}: version: this swarm_pso reads version 1, not {version!r:.40}.")
    for key in [key for key in data if key not in Scenario.model_fields]:
        remedy = nearest(key, Scenario.model_fields)
        faults.messages.append(f"{origin}: unknown key {key!r:.80}. {remedy}")
        del data[key]
    kinds = source_kinds()
    if problem := _source_problem(data.get("source")):
        faults.messages.append(f"{origin}: {problem}")
        data["source"] = {"position": [1, 0]}  # so that the rest can be checked
    kind = data["source"].get("kind", "distance")
    defaults = merged({"robots": {"platform": "summit_xl_steel"}}, kinds[kind].scenario_defaults)
    given = data.get("robots")
    data = merged(copy.deepcopy(defaults), data)
    robots = data["robots"]
    if isinstance(robots, dict):
        choice = robots["platform"]
        if isinstance(choice, dict) and "base" not in choice and "drive" not in choice:
            choice = {"base": defaults["robots"]["platform"]} | choice
        try:
            robots["platform"] = load_platform(choice, origin, folder)
        except UserError as error:
            faults.messages.append(str(error))
            robots["platform"] = load_platform("summit_xl_steel", origin, folder)
        start = robots.get("start")
        if isinstance(start, dict) and isinstance(start.get("poses"), list) and start["poses"]:
            robots["count"] = (given or {}).get("count", len(start["poses"]))
    return data


def _source_problem(source: Any) -> str | None:
    if not isinstance(source, dict):
        return "source: add one, such as `source: {position: [65, 0]}`."
    kind, kinds = source.get("kind", "distance"), source_kinds()
    if not isinstance(kind, str) or kind not in kinds:
        return f"source.kind: unknown kind {kind!r:.80}. {nearest(kind, kinds)}"
    return None


def _expanded(world: World) -> World:
    obstacles, edge = list(world.obstacles), world.edge
    if world.forest:
        obstacles += world.forest.plant()
    if world.sdf:
        from swarm_pso.scenario.importers.sdf import read_sdf_obstacles

        obstacles += read_sdf_obstacles(Path(world.sdf))
    if world.map:
        from swarm_pso.scenario.importers.nav2_map import read_map

        cells, edge = read_map(Path(world.map))
        obstacles += [*cells, *walls_round(edge)]
    rest = world.model_dump(exclude={"obstacles", "forest", "sdf", "map"})
    return validate(World, rest | {"obstacles": obstacles, "edge": edge}, "world")


def _warn_if_off_the_map(scenario: Scenario) -> None:
    edge, source = scenario.world.edge, scenario.source
    places = shapely.multipoints([source.position, *source.waypoints])
    if edge and not shapely.Polygon(edge).covers(places):
        getLogger(__name__).warning("The source is beyond the map's edge, where no robot can go.")


def _default_guidance(scenario: Scenario) -> str:
    if scenario.source.kind == "acoustic" and len(scenario.robots.platform.hydrophones) >= 2:
        return "fusion"
    if scenario.source.kind == "plume":
        return "upwind"
    if _goal(scenario) != "maximum":
        return "behaviours"
    if scenario.source.kind != "distance":
        return "survey"
    if scenario.controller.standoff:
        return "multilateration"
    # A law that follows the bests is half of a PSO, so naming it alone gives the whole.
    motion = scenario.controller.motion
    return "pso" if motion and not method_class("motion", motion).uses_velocity else "gradient"


def _goal(scenario: Scenario) -> str:
    return getattr(scenario.source, "goal", "maximum")


def _with_methods(scenario: Scenario) -> Scenario:
    controller = scenario.controller
    with _naming("controller"):
        guidance = controller.guidance or _default_guidance(scenario)
        default_motion = method_class("guidance", guidance).default_motion
        motion = method_class("motion", controller.motion or default_motion)
    step = controller.step
    if "step" not in controller.model_fields_set:
        particles = scenario.robots.platform.drive == "ideal" and not controller.safety.enabled
        longest = (motion.period or controller.timestep) if particles else _CONTROL_STEP
        step = controller.timestep / math.ceil(controller.timestep / longest - 1e-9)
    chosen = {"guidance": guidance, "motion": motion.name, "step": step}
    return scenario.model_copy(update={"controller": controller.model_copy(update=chosen)})


def _with_pose_period(scenario: Scenario) -> Scenario:
    """`/all_pos` costs N² deliveries, so a large swarm sends on it half as often."""
    comms = scenario.comms
    if scenario.robots.count <= _SMALL_SWARM or "pose_period" in comms.model_fields_set:
        return scenario
    slower = comms.model_copy(update={"pose_period": 2 * comms.pose_period})
    return scenario.model_copy(update={"comms": slower})


def _problem(scenario: Scenario) -> str | None:
    controller, kind = scenario.controller, scenario.source.kind
    guidance = method_class("guidance", controller.guidance)
    motion = method_class("motion", controller.motion)
    if not math.isclose(controller.steps_per_timestep * controller.step, controller.timestep):
        return "controller.step must divide controller.timestep. Change one, or leave step out."
    if {kind, scenario.source.reads_like}.isdisjoint(guidance.source_kinds):
        kinds = " or ".join(guidance.source_kinds)
        return f"guidance {guidance.name} needs a source of kind {kinds}, not {kind}. Change one."
    if _goal(scenario) not in guidance.goals:
        return f"guidance {guidance.name} cannot seek a {_goal(scenario)}. Use behaviours."
    if motion.needs_velocity and not guidance.gives_velocity:
        return (
            f"motion {motion.name} follows a velocity, and guidance {guidance.name} gives none. "
            f"Use motion {guidance.default_motion}."
        )
    if controller.standoff and not guidance.estimates_source:
        return (
            f"guidance {guidance.name} does not estimate where the source is, so it cannot "
            "keep a standoff from it. Leave guidance out, or use no standoff."
        )
    if 0 < controller.standoff <= scenario.robots.platform.radius:
        return "controller.standoff is inside the robot's own radius. Make it larger, or 0."
    if not scenario.robots.platform.lidar.enabled and not guidance.shares_position:
        return (
            f"guidance {guidance.name} shares no positions, so robots with no lidar could not "
            "avoid each other. Give them one, or use another guidance."
        )
    if any(scenario.world.current) and scenario.robots.platform.drive != "thrusters":
        return "world.current moves only boats. Remove it, or use a platform such as usv."
    if scenario.robots.latency.reading > controller.timestep - 0.75 * controller.step > 0:
        return "robots.latency.reading must be under controller.timestep. Change one."
    problem: str | None = guidance.scenario_problem(scenario) or motion.scenario_problem(scenario)
    return problem
