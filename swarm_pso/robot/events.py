"""How the parts of one robot tell each other what has happened."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from swarm_pso.geometry.poses import Pose
from swarm_pso.types import Reading, Report, Request, State, Surroundings, Twist
from swarm_pso.wire.orders import Task
from swarm_pso.wire.trace import Call

T = TypeVar("T")


class Event(Generic[T]):
    """Calls its listeners at once, in the order in which they were connected."""

    __slots__ = ("_listeners",)

    def __init__(self) -> None:
        self._listeners: list[Callable[[T], object]] = []

    def connect(self, listener: Callable[[T], object]) -> None:
        """Call `listener` with each value from now on."""
        self._listeners.append(listener)

    def emit(self, value: T) -> None:
        """Returns once every listener has."""
        for listener in self._listeners:
            listener(value)


class Command(NamedTuple):
    """A twist for the base, and the state that it was made for, less any drift; None for a hold."""

    twist: Twist
    state: State | None


class Events:
    """Every event of a robot. A pair's float is the time at which the thing was measured."""

    __slots__ = (
        *("state", "shared_state", "reading", "report", "surroundings", "request", "command"),
        *("call", "tick", "reset", "new_agent", "alarm", "armed", "warning", "settings"),
        *("origin", "task"),
    )

    def __init__(self) -> None:
        self.state: Event[State] = Event()
        self.shared_state: Event[State] = Event()
        """A state that is due on `/all_pos`."""
        self.reading: Event[tuple[Reading, float]] = Event()
        self.report: Event[tuple[Report, float]] = Event()
        """The robot's own."""
        self.surroundings: Event[tuple[Surroundings, float]] = Event()
        self.request: Event[Request] = Event()
        self.command: Event[Command] = Event()
        self.call: Event[Call] = Event()
        """One call of the agent, for `trace`."""
        self.tick: Event[None] = Event()
        """It is time to look at the watchdogs."""
        self.reset: Event[None] = Event()
        """Time has jumped, or the origin has moved, so all that was heard is void."""
        self.new_agent: Event[None] = Event()
        self.alarm: Event[str] = Event()
        """A reason to disarm."""
        self.armed: Event[bool] = Event()
        self.warning: Event[str] = Event()
        self.settings: Event[dict[str, Any]] = Event()
        """The methods' settings, once a change has reached them."""
        self.origin: Event[Pose] = Event()
        """The new place at which the odometry reads zero."""
        self.task: Event[Task | None] = Event()
        """What a real robot is to do from now on. None while it is disarmed."""
