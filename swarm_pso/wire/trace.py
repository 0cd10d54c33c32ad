"""One call of an agent's stage, with its exact inputs and outputs, as a record for `trace`."""

import zlib
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from swarm_pso.control.errands import Duty, Orders
from swarm_pso.types import (
    Floats,
    Movers,
    Peers,
    Reading,
    Report,
    Request,
    State,
    Surroundings,
    Twist,
)
from swarm_pso.wire.clouds import as_reading
from swarm_pso.wire.orders import Task

STAGES = ("report", "request", "command")


@dataclass(slots=True)
class Call:
    """What each stage fills in, with its output last:

    - report: `reading`, `peers`, `orders`, then `report`
    - request: `near`, `report`, `peers`, `orders`, then `request` and `global_best`
    - command: `request`, `near`, `after_hold`, then `command`
    """

    stage: str
    state: State
    reading: Reading = field(default_factory=dict)
    report: Report = field(default_factory=dict)
    peers: Peers | None = None
    peer_stamps: Floats | None = None  # (1, M): each peer's own time on the report that is held
    near: Surroundings | None = None
    request: Request | None = None
    global_best: np.ndarray | None = None
    command: Twist | None = None
    after_hold: bool = False
    orders: Orders = field(default_factory=dict)


def as_orders(task: Task | None) -> Orders:
    """A task in numbers. None stands for a robot that is disarmed."""
    if task is None:
        return {"duty": np.array([float(Duty.STOPPED)])}
    duty = {"search": Duty.SEARCH, "hold": Duty.HOLD}.get(task.do, Duty.TRAVEL)
    numbers: dict[str, Any] = {"duty": duty}
    if task.point:
        numbers["x"], numbers["y"] = task.point
    if task.pick:
        numbers["pick_x"], numbers["pick_y"] = task.pick
    if task.area:
        numbers["area_x"], numbers["area_y"] = zip(*task.area, strict=True)
        numbers["area_id"] = zlib.crc32(task.area_order.encode())
    return {name: np.array(value, float, ndmin=1) for name, value in numbers.items()}


def call_to_record(call: Call) -> dict[str, Any]:
    """Complex arrays get `.x` and `.y`, and parts of a value get dotted names."""
    record: dict[str, Any] = {"stage": STAGES.index(call.stage)}

    def add(name: str, value: Any) -> None:
        if isinstance(value, np.ndarray) and value.dtype.kind == "c":
            record[f"{name}.x"], record[f"{name}.y"] = value.real, value.imag
        elif isinstance(value, np.ndarray | float | int):
            record[name] = value
        elif isinstance(value, dict):
            for key, part in value.items():
                add(f"{name}.{key}", part)
        elif value is not None:
            for key in value.__slots__:
                add(f"{name}.{key}", getattr(value, key))

    for part in fields(call)[1:]:
        add(part.name, getattr(call, part.name))
    return record


def call_from_record(record: dict[str, Floats]) -> Call:
    """The reverse of `call_to_record`."""

    def section(name: str) -> dict[str, Floats]:
        start = name + "."
        return {key[len(start) :]: value for key, value in record.items() if key.startswith(start)}

    def points(name: str) -> Any:
        if f"{name}.x" not in record:
            return None
        return np.column_stack([record[f"{name}.x"], record[f"{name}.y"]]).view(complex)[:, 0]

    def twist(name: str) -> Twist | None:
        angular = record.get(f"{name}.angular")
        return None if angular is None else Twist(points(f"{name}.linear"), angular)

    def row(name: str, kind: type = float) -> Any:
        return record[name][None].astype(kind) if name in record else None

    state = State(
        float(record["state.time"][0]),
        points("state.position"),
        record["state.yaw"],
        points("state.velocity"),
        record["state.yaw_rate"],
    )
    call = Call(STAGES[int(record["stage"][0])], state, as_reading(section("reading")))
    call.report, call.peer_stamps = section("report"), row("peer_stamps")
    call.orders = section("orders")
    call.request = twist("request") or points("request")
    call.global_best, call.command = points("global_best"), twist("command")
    if "near.distance" in record:
        call.near = Surroundings(
            row("near.distance"),
            row("near.angle"),
            row("near.is_peer", bool),
            row("near.seen", bool),
            row("near.clear"),
            age=float(record.get("near.age", [0])[0]),
        )
        if "near.movers.speed" in record:
            motion = (points(f"near.movers.{name}")[None] for name in ("position", "velocity"))
            call.near.movers = Movers(next(motion), next(motion), row("near.movers.speed"))
    call.after_hold = bool(record.get("after_hold", [0])[0])
    if "peers.index" in record:
        call.peers = Peers(
            index=row("peers.index", int),
            radius=row("peers.radius"),
            position=points("peers.position")[None],
            velocity=points("peers.velocity")[None],
            pose_age=row("peers.pose_age"),
            reports={name: values[None] for name, values in section("peers.reports").items()},
            report_age=row("peers.report_age"),
            active=row("peers.active", bool),
        )
    return call
