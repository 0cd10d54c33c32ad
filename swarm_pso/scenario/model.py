"""A scenario: the swarm, the source, the controller and the world. SI units throughout."""

from logging import getLogger
from typing import Annotated, Any, Literal

from pydantic import Field, SerializeAsAny, ValidationInfo, field_validator, model_validator

from swarm_pso.scenario.base import Datum, Fraction, Model, NonNegative, Point, Positive
from swarm_pso.scenario.platform import Platform
from swarm_pso.scenario.source import Source, build_source
from swarm_pso.scenario.world import World, check_outline

MAX_ROBOTS = 2000
MAX_STEPS = 1_000_000


class Start(Model):
    """Where the robots stand when a run begins."""

    center: Point = (0.0, 0.0)
    radius: NonNegative = 4.0
    """Robots start at random within this of `center`, clear of obstacles and of each other."""
    circle: bool = False
    """Instead, evenly spaced at `radius`, on a circle that is turned at random."""
    poses: tuple[tuple[float, ...], ...] = Field(default=(), max_length=MAX_ROBOTS)
    """Instead, one [x, y] or [x, y, yaw] for each robot."""

    @field_validator("poses")
    @classmethod
    def _planar(cls, poses: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
        if any(len(pose) not in (2, 3) for pose in poses):
            raise ValueError("write each pose as [x, y] or [x, y, yaw].")
        return poses


_Lateness = Annotated[float, Field(ge=0, le=0.4)]  # data any older would hold the robot


class Latency(Model):
    """Seconds from a measurement to its arrival, and from a command to the wheels."""

    pose: _Lateness = 0.0
    scan: _Lateness = 0.0
    reading: _Lateness = 0.0
    command: float = Field(default=0.0, ge=0, le=10)


class Robots(Model):
    """The `robots` section: the swarm, and the errors of its own sensors."""

    count: int = Field(default=6, ge=1, le=MAX_ROBOTS)
    platform: Platform
    start: Start = Start()
    collide: bool = True
    """False lets robots pass through each other unseen, as in the thesis's chapter 7."""
    position_noise: NonNegative = 0.0
    """Standard deviation of each position fix, per axis."""
    compass_bias_deg: NonNegative = 0.0
    """Standard deviation of each robot's constant heading error."""
    odometry_drift: float = Field(default=0.0, ge=0, le=0.3)
    """Standard deviation of the fraction by which each robot miscounts its distance."""
    heading_drift_deg: float = Field(default=0.0, ge=0, le=10)
    """Standard deviation of the heading error that each robot gains in a metre."""
    braking_fraction: float = Field(default=1.0, ge=0.05, le=1)
    """The true braking, over the profile's."""
    latency: Latency = Latency()

    @property
    def true_platform(self) -> Platform:
        """The body as it is, where the controller knows only its profile."""
        braking = self.braking_fraction * self.platform.braking
        return self.platform.model_copy(update={"braking": braking})

    @property
    def names(self) -> list[str]:
        """Each robot's name, which is also its ROS namespace."""
        return [f"robot_{index}" for index in range(self.count)]

    @model_validator(mode="after")
    def _a_pose_each(self) -> "Robots":
        if self.start.poses and len(self.start.poses) != self.count:
            raise ValueError(
                f"count is {self.count}, with {len(self.start.poses)} start.poses. Make them equal."
            )
        return self


class Safety(Model):
    """`safety: false` is short for `safety: {enabled: false}`."""

    enabled: bool = True
    delay: float = Field(default=0.1, ge=0, le=10)
    """Seconds from a command to the wheels obeying it. The age of its data comes on top."""
    mover_speed: float = Field(default=0.0, ge=0, le=20)
    """The speed at which someone may step out from behind any obstacle or blind spot."""
    geofence: tuple[Point, ...] = Field(default=(), max_length=1000)
    """Corners of the area that robots stay inside."""

    @model_validator(mode="before")
    @classmethod
    def _switch(cls, data: Any) -> Any:
        return {"enabled": data} if isinstance(data, bool) else data

    @field_validator("geofence")
    @classmethod
    def _encloses(cls, corners: tuple[Point, ...]) -> tuple[Point, ...]:
        if corners:
            check_outline(corners)
        return corners


class Controller(Model):
    """Loading fills in `guidance`, `motion` and `step` where the file is silent."""

    guidance: str = ""
    motion: str = ""
    standoff: NonNegative = 0.0
    """Metres to keep from the source."""
    after_found: Literal["carry_on", "rest", "stop"] = "carry_on"
    """`rest` stands still until the find is withdrawn; `stop` makes the find final."""
    timestep: float = Field(default=1.0, ge=0.01, le=3600)
    """Δt: seconds between readings, reports and PSO updates."""
    step: float = Field(default=0.1, ge=0.001, le=3600)
    """Seconds between commands, and the simulator's step. It divides `timestep`."""
    beta: float = Field(default=0.9, gt=0, le=1)
    """The sensitivity factor β. The inertia is 1 - β."""
    alpha: float = Field(default=0.9, gt=0, le=1)
    """The fraction α of a gap that DVC may cover in one timestep."""
    squash: Literal["sgn", "random_sgn", "tanh"] = "sgn"
    """What bounds each axis of a pull. `random_sgn` is sgn, but 1 or -1 at random for 0."""
    sensing_range: Positive = 3.0
    """The widest gap that the PSO motion laws react to."""
    safety: Safety = Safety()

    @property
    def steps_per_timestep(self) -> int:
        """How many commands go to one reading."""
        return round(self.timestep / self.step)


class Comms(Model):
    """The `comms` section: the network between robots, and how far they trust it."""

    loss: Fraction = 0.0
    delay: float = Field(default=0.0, ge=0, le=600)
    range: Positive | None = None
    pose_period: float = Field(default=0.2, ge=0.01, le=60)
    """Seconds between a robot's messages on `/all_pos`."""
    silence: float = Field(default=5.0, ge=1, le=1e6)
    """Timesteps without a report after which a peer leaves the swarm's best."""
    vet_readings: bool = True
    """Ignore a peer whose readings look stuck or wild, where the guidance method allows it."""
    max_peers: int = Field(default=48, ge=1, le=256)
    """In larger simulated swarms a robot hears only this many, the nearest."""


class Partition(Model):
    """For a while, even-numbered and odd-numbered robots do not hear each other."""

    start: NonNegative
    duration: Positive


class Faults(Model):
    """Trouble to simulate. Killed and lying robots are left out of the swarm's centre."""

    killed: int = Field(default=0, ge=0)
    """This many of the last robots brake and fall silent at `kill_time`."""
    kill_time: NonNegative = 5.0
    liar: Literal["stuck", "wild"] | None = None
    """The first robot's sensor gives one value better than any true one, or random values."""
    partition: Partition | None = None


class Scenario(Model):
    """A whole scenario file. docs/scenarios.md gives the keys."""

    version: Literal[1] = 1
    name: str = Field(default="scenario", max_length=200)
    description: str = Field(default="", max_length=2000)
    duration: Positive = 600.0
    goal_radius: Positive = 5.0
    stop_when: Literal["arrived", "converged", "found", "never"] = "arrived"
    """What ends a run before `duration`."""
    stop_when_converged: bool | None = None
    """Where given, it decides `stop_when`: true is `converged`, and false is `never`."""
    robots: Robots
    source: SerializeAsAny[Source]
    controller: Controller = Controller()
    methods: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Each guidance or motion method's own settings, under its name."""
    comms: Comms = Comms()
    faults: Faults = Faults()
    world: World = World()
    datum: Datum | None = None
    """Latitude and longitude, in degrees, of the origin. x is east and y is north."""
    notes: tuple[str, ...] = Field(default=(), max_length=1000)
    """Repeated in the results. Loading adds its warnings."""

    @property
    def steps(self) -> int:
        """How many control steps fill `duration`."""
        return max(1, round(self.duration / self.controller.step))

    @property
    def steps_per_pose(self) -> int:
        """How many control steps pass between a robot's messages on `/all_pos`."""
        return max(1, round(self.comms.pose_period / self.controller.step))

    @property
    def counted(self) -> slice:
        """The robots that make up the swarm's centre."""
        return slice(int(self.faults.liar is not None), self.robots.count - self.faults.killed)

    @property
    def stop_rule(self) -> str:
        """What ends a run, by whichever key says so. `model_copy` may have set the older one."""
        if self.stop_when_converged is None:
            return self.stop_when
        return "converged" if self.stop_when_converged else "never"

    @field_validator("notes", mode="before")
    @classmethod
    def _one_or_several(cls, notes: Any) -> Any:
        return [notes] if isinstance(notes, str) else notes or ()

    @field_validator("source", mode="before")
    @classmethod
    def _of_its_kind(cls, data: Any, info: ValidationInfo) -> Source:
        return build_source(data, info.context)

    @model_validator(mode="wrap")
    @classmethod
    def _one_stop_rule(cls, data: Any, build: Any) -> "Scenario":
        """Both keys are no error, as a script may set the older one in a stored scenario."""
        scenario: Scenario = build(data)
        rule = scenario.stop_rule
        if rule == scenario.stop_when:
            return scenario
        if "stop_when" in scenario.model_fields_set:
            getLogger(__name__).warning(
                "stop_when_converged makes stop_when %s, not %s. Remove one of the two keys.",
                rule,
                scenario.stop_when,
            )
        return scenario.model_copy(update={"stop_when": rule})

    @model_validator(mode="after")
    def _consistent(self) -> "Scenario":
        if self.counted.start >= self.counted.stop:
            raise ValueError("faults: no healthy robot is left. Kill fewer, or raise robots.count.")
        if self.steps > MAX_STEPS:
            raise ValueError(f"duration: over the limit of {MAX_STEPS:,} steps. Shorten it.")
        return self
