"""What the operator and the robots say to each other, as JSON in `std_msgs/String`."""

import secrets
from typing import Annotated, Literal

from pydantic import BaseModel, Field, ValidationError, model_validator

from swarm_pso.scenario.fleet import MAX_FLEET

STATUS = "fleet_status"
STATUS_PERIOD = 0.5  # seconds
MAX_STOPS = 32
MAX_CORNERS = 64
TASK_ORDERS = ("hold", "goto", "home", "resume", "search", "escort")
"""The orders that change what an armed robot does. Earlier releases take them as a stop."""
_MAX_TEXT = 2**18

Word = Annotated[str, Field(max_length=64)]
Names = Annotated[list[Word], Field(max_length=MAX_FLEET)]
Number = Annotated[float, Field(allow_inf_nan=False)]
Place = tuple[Number, Number]
"""Metres, in the map."""
Area = Annotated[list[Place], Field(max_length=MAX_CORNERS)]
Cause = Literal["low battery", "lost operator"]
Verb = Literal[
    "start", "stop", "beat", "mark", "hold", "goto", "home", "resume", "search", "escort"
]


def new_id() -> str:
    """A word that no other machine will pick."""
    return secrets.token_hex(6)


class Order(BaseModel):
    """A message on `/fleet_orders`."""

    do: Verb
    id: Word = ""
    robots: Names = []
    """Those that it is for. Empty means all."""
    tag: int = 0
    """For a beat: the fleet's tag."""
    tickets: dict[Word, Word] = {}
    """For a start or a mark: each robot's `ticket`. For a task: its `task_ticket`."""
    lifts: list[Word] = []
    """For a start: the stops that the operator knew of."""
    point: Place | None = None
    """Where to go, or where the source to escort is."""
    area: Area = []
    """For a search: its corners. Empty means everywhere."""

    @model_validator(mode="after")
    def _is_complete(self) -> "Order":
        if self.do in ("goto", "escort") and self.point is None:
            raise ValueError(f"{self.do} needs a point.")
        return self


class Task(BaseModel):
    """What a robot does while it is armed."""

    do: Literal["search", "hold", "goto", "home"] = "search"
    point: Place | None = None
    """Where `goto` or `home` leads."""
    area: Area = []
    """What the search has still to sweep. It and `pick` outlast a hold, a goto or a home."""
    area_order: Word = ""
    """The id of the order that gave the area. Robots with the same one share the sweep."""
    pick: Place | None = None
    """The search escorts the source nearest this place."""
    order: Word = ""
    """The id of the order that gave it. Empty if the robot chose it, for this `cause`."""
    cause: Cause | Literal[""] = ""


class Estimate(BaseModel):
    """Where a source is, with a 95% radius if the method gives one."""

    x: Number
    y: Number
    radius: Number | None = None


class Find(Estimate):
    """The swarm's find, as one robot sees it."""

    radius: Number
    time: Number
    """Seconds from the robot's start until it declared the find."""
    age: Number
    """Seconds since then."""


class Battery(BaseModel):
    """None for what the driver does not tell."""

    charge: Number | None = None
    """From 0 to 1."""
    voltage: Number | None = None
    low: bool = False
    """It has been under `battery.home_below` since the robot's start."""


class Links(BaseModel):
    """The share of the last 10 s of messages that reached a robot. None before the first."""

    peers: Number | None = None
    """Of its peers' statuses."""
    operator: Number | None = None
    """Of the half seconds: those with a heartbeat."""


class Status(BaseModel):
    """A message on `/fleet_status`."""

    robot: Word
    process: Word
    """New each time that the robot's nodes start."""
    digest: int
    time: float
    armed: bool
    ticket: Word
    reason: str
    """Why it is disarmed."""
    stops: dict[Word, Names] = Field(max_length=MAX_STOPS)
    """The stops that it passes on: each one's id, and whom it is for."""
    problems: dict[str, str]
    """What holds it still, by the name of the check."""
    position: tuple[float, float] | None
    peers: int
    dropped: dict[str, int]
    heading: float | None = None
    """Radians, anticlockwise from x."""
    warnings: list[str] = []
    marked: Word = ""
    """The id of the last mark that it took."""
    number: int = 0
    """Counts the process's statuses, from 1."""
    task: Task | None = None
    """None from a release that takes no tasks."""
    task_ticket: Word = ""
    """New whenever the task changes, and at each start and stop."""
    task_age: Number = 0.0
    """Seconds since then."""
    taken: list[Word] = []
    """The ids of the last few starts and task orders that it took, the newest last."""
    refused: dict[Word, str] = {}
    """The last few task orders that it would not take, each with the reason."""
    search_state: Word | None = None
    """`searching`, `closing`, `found` or `lost`. None with a method that declares no finds."""
    estimate: Estimate | None = None
    """Its own."""
    find: Find | None = None
    battery: Battery | None = None
    """None if it has no battery topic, or that is silent."""
    links: Links = Links()


def read_order(text: str) -> Order:
    """Whatever cannot be understood is a stop."""
    try:
        return Order.model_validate_json(text[:_MAX_TEXT])
    except ValidationError:
        return Order(do="stop")


def read_status(text: str) -> Status | None:
    """None for text that is no status."""
    try:
        return Status.model_validate_json(text[:_MAX_TEXT])
    except ValidationError:
        return None
