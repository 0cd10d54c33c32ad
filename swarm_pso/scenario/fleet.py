"""A fleet file: real robots, and the topics through which each senses and drives. SI units."""

import json
import math
import re
import zlib
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from swarm_pso.errors import UserError
from swarm_pso.scenario.base import (
    Angle,
    Coordinate,
    Model,
    Point,
    Pose,
    Positive,
    in_radians,
    nearest,
)
from swarm_pso.scenario.platform import Platform

FARTHEST_MOUNT = 1.5  # radii from the centre; a sensor beyond is off the body
MAX_FLEET = 100
_WORD = "[A-Za-z][A-Za-z0-9_]{0,63}"


def _matching(pattern: str, remedy: str) -> AfterValidator:
    def check(text: str) -> str:
        if len(text) > 120 or not re.fullmatch(pattern, text):
            raise ValueError(f"{text!r:.80} will not do. {remedy}")
        return text

    return AfterValidator(check)


def _as_mount(numbers: tuple[float, ...]) -> tuple[float, ...]:
    if len(numbers) not in (2, 3, 6):
        raise ValueError("write [x, y, yaw], or [x, y, z, roll, pitch, yaw].")
    for angle in numbers[3:] or numbers[2:]:
        in_radians(angle)
    return (*numbers, 0.0) if len(numbers) == 2 else numbers


_WITHOUT_PACKAGE = BeforeValidator(lambda name: str(name).rpartition("/")[2])
InputType = Annotated[str, _WITHOUT_PACKAGE]
"""One of those in `wire/inputs/`, which loading checks."""
Name = Annotated[str, _matching(_WORD, "Use letters, digits and _, starting with a letter.")]
Topic = Annotated[
    str,
    _matching(
        r"/?([A-Za-z_]|\{name\})([A-Za-z0-9_]|\{name\}|/([A-Za-z_]|\{name\}))*",
        "Write a topic such as base/odom or /{name}/odom.",
    ),
]
MessageType = Annotated[
    str, _matching(rf"{_WORD}(/msg)?/{_WORD}", "Write a type such as std_msgs/msg/Float32.")
]
FieldPath = Annotated[
    str, _matching(rf"{_WORD}(\.{_WORD}|\[[0-9]{{1,6}}\])*", "Write it as data, or a.b[2].c.")
]
Frame = Annotated[
    str, _matching(r"([A-Za-z0-9_/.-]|\{name\})+", "Write a frame such as {name}/base_link.")
]
Mount = Annotated[
    Annotated[tuple[Coordinate, ...], AfterValidator(_as_mount), Tag("<numbers>")]
    | Annotated[Literal["tf"], Tag("<tf>")],
    Discriminator(lambda mount: "<tf>" if isinstance(mount, str) else "<numbers>"),
]
Timeout = Annotated[float, Field(ge=0.05, le=5)]


class PoseInput(Model):
    """Where a robot's pose comes from."""

    type: InputType = "Odometry"
    topic: Topic = "odom"
    """With `type: tf` it is `tf` unless given."""
    odometry: Topic | None = None
    """An `Odometry` topic that gives the velocity, and carries the pose between slow fixes."""
    heading: Topic | None = None
    """With `NavSatFix`: an `Imu` topic whose yaw is zero to the east."""
    mount: Pose = (0.0, 0.0, 0.0)
    """The marker's pose in the body frame; or the antenna's place and the compass's yaw."""
    max_sigma: Positive = 1.0
    """A fix whose own standard deviation is over this is no fix."""
    max_jump: Positive = 1.0
    """How far a pose may move beyond what the commands explain."""
    max_heading_jump: Annotated[Angle, Field(gt=0)] = 0.35
    """The same for its heading."""
    max_dead_reckoning: Positive = 2.0
    """With `odometry`: how far the robot may drive without a fix."""
    trust_stamps: bool = True
    """False if the sender has another clock. Age then counts from arrival."""

    @property
    def has_mount(self) -> bool:
        """Whether the file gives it. Otherwise tf may give the antenna's and the compass's."""
        return "mount" in self.model_fields_set

    @property
    def is_odometry(self) -> bool:
        """Whether there are no fixes."""
        return self.type == "Odometry" and not self.odometry

    @model_validator(mode="before")
    @classmethod
    def _topic_of_tf(cls, data: Any) -> Any:
        return (
            {"topic": "tf"} | data if isinstance(data, dict) and data.get("type") == "tf" else data
        )

    @model_validator(mode="after")
    def _fits_its_type(self) -> "PoseInput":
        if self.is_odometry and any(self.mount):
            raise ValueError("`mount` is for fixes. Remove it, or change `type`.")
        if self.odometry == self.topic:
            raise ValueError("`topic` gives the fixes, and `odometry` is another. Change one.")
        return self


class LidarInput(Model):
    """One lidar's topic, and its place on the body."""

    type: InputType = "LaserScan"
    topic: Topic = "scan"
    mount: Mount = (0.0, 0.0, 0.0)
    """[x, y, yaw], or [x, y, z, roll, pitch, yaw]. Left out, tf may give it; with `tf`, it must."""
    upside_down: bool = False
    no_return: Literal["unknown", "free"] = "unknown"
    """What 0 and NaN mean; in a cloud, a direction with no point."""
    heights: tuple[Coordinate, Coordinate] | None = None
    """A cloud's points between these heights in the body frame are obstacles."""
    field_of_view: Annotated[Angle, Field(gt=0)] | None = None
    """A cloud's, from side to side. `no_return: free` holds only within it."""
    ignore: tuple[tuple[Angle, Angle], ...] = Field(default=(), max_length=32)
    """Spans of the scan's own angles, each anticlockwise, that a mast or the chassis blocks."""
    trust_stamps: bool = True

    @property
    def has_mount(self) -> bool:
        """Whether the file gives it in numbers."""
        return "mount" in self.model_fields_set and self.mount != "tf"

    @model_validator(mode="after")
    def _fits_its_type(self) -> "LidarInput":
        if self.type == "LaserScan" and (self.heights or self.field_of_view):
            raise ValueError("`heights` and `field_of_view` are for `type: PointCloud2`. Add that.")
        if self.heights and self.heights[0] >= self.heights[1]:
            raise ValueError("heights: write the lower first, as in [0.1, 0.8].")
        if self.type == "PointCloud2":
            if self.no_return == "free" and not self.field_of_view:
                raise ValueError(
                    "a cloud does not say where it looked, so `no_return: free` needs "
                    "`field_of_view`. Add it, in radians: 6.2832 is all round."
                )
            if self.upside_down or (self.has_mount and len(self.mount) == 3):
                raise ValueError("write a cloud's `mount` as [x, y, z, roll, pitch, yaw].")
        return self


class WindInput(Model):
    """An anemometer's topic, which gives the air's velocity: where it blows to, in m/s."""

    topic: Topic = "wind"
    type: MessageType = "geometry_msgs/msg/Vector3Stamped"
    field: FieldPath | Literal[""] = "vector"
    """The part of the message that has `x` and `y`; empty for the message itself."""
    frame: Literal["body", "map"]
    """`body`: as felt on the moving robot, x forward. `map`: the true wind."""


class ReadingInput(Model):
    """With no `field`, the topic carries one of our records."""

    topic: Topic = "reading"
    type: MessageType = "sensor_msgs/msg/PointCloud2"
    field: FieldPath | None = None
    scale: float = 1.0
    """Multiplies the field. Higher must mean nearer, so give -1 for a distance."""
    wind: WindInput | None = None

    @model_validator(mode="after")
    def _has_a_number(self) -> "ReadingInput":
        if self.field is None and (not self.type.endswith("/PointCloud2") or self.scale != 1):
            raise ValueError("say which number to read, such as `field: data`.")
        if self.scale == 0:
            raise ValueError("a scale of 0 hides the signal. Use 1 or -1.")
        return self


class BatteryInput(Model):
    """A `sensor_msgs/BatteryState` topic."""

    topic: Topic = "battery_state"
    volts: tuple[Positive, Positive] | None = None
    """Empty and full. With these, the charge comes from the voltage."""
    home_below: float | None = None
    """The charge, from 0 to 1, under which the robot goes home."""

    @model_validator(mode="after")
    def _makes_sense(self) -> "BatteryInput":
        if self.volts and self.volts[0] >= self.volts[1]:
            raise ValueError("volts: write [empty, full], as in [22.0, 25.2].")
        if self.home_below is not None and not 0 < self.home_below < 1:
            raise ValueError("home_below: write a charge between 0 and 1, such as 0.25 for 25%.")
        return self


class CommandOutput(Model):
    """How the base takes commands."""

    type: Annotated[
        Literal["auto", "Twist", "TwistStamped", "wheels", "thrusters", "mavros"], _WITHOUT_PACKAGE
    ] = "auto"
    """`auto` is whichever twist the base subscribes to."""
    topic: Topic = "cmd_vel"
    """For `mavros`: the start of its topics, which is `mavros` unless given."""
    wheels: tuple[str, ...] = Field(default=(), max_length=16)
    """For `wheels`: the wheel in each place of the array. `-left` turns the other way."""
    left: Topic = "thrusters/left/thrust"
    right: Topic = "thrusters/right/thrust"
    max_thrust: Positive | None = None
    """Newtons from each thruster at the platform's top speed."""
    release: bool = False
    """Fall silent soon after a stop, so that a joystick can have the base."""

    @model_validator(mode="before")
    @classmethod
    def _topic_of_mavros(cls, data: Any) -> Any:
        is_mavros = isinstance(data, dict) and data.get("type") == "mavros"
        return {"topic": "mavros"} | data if is_mavros else data

    @model_validator(mode="after")
    def _is_complete(self) -> "CommandOutput":
        if self.type == "thrusters" and self.max_thrust is None:
            raise ValueError("thrusters need `max_thrust`, in newtons each. Add it.")
        if self.type == "wheels" and self.topic in ("cmd_vel", "wheel_speeds"):
            raise ValueError("wheels need the controller's own `topic`, such as wheels/commands.")
        if self.type == "mavros" and "setpoint_" in self.topic:
            raise ValueError("`topic` is only the start of MAVROS's topics. Write mavros.")
        return self

    @property
    def topics(self) -> tuple[str, ...]:
        """Those that the base listens to."""
        if self.type == "mavros":
            return (f"{self.topic}/setpoint_raw/local",)
        return (self.left, self.right) if self.type == "thrusters" else (self.topic,)

    @property
    def takes_twists(self) -> bool:
        """Whether the base is sent a twist as it is."""
        return self.type not in ("wheels", "thrusters", "mavros")

    @property
    def state_topic(self) -> str | None:
        """Where an autopilot says whether it obeys."""
        return f"{self.topic}/state" if self.type == "mavros" else None


class TfSettings(Model):
    """A robot's frames."""

    map_frame: Frame = "map"
    base_frame: Frame | None = None
    """Unless given, the odometry's child frame, or else `base_link`."""
    publish: bool = False
    """Put the robot's place in the map on tf."""


class Limits(Model):
    """Caps on the platform's own limits."""

    speed: Positive = 0.3
    turn_rate: Positive = 0.6


class Timeouts(Model):
    """Seconds after which a robot holds still, and then disarms."""

    pose: Timeout = 0.5
    scan: Timeout = 0.5
    request: Timeout = 0.5
    """How late `pso_vel` may be, on top of one and a half of its periods."""
    disarm: Positive = 5.0
    """A robot that has been held this long needs a new start."""


class Member(Model):
    """One real robot."""

    platform: Platform
    start: Pose | None = None
    """Where the robot stands when its odometry reads zero. Leave out if the frame is shared."""
    home: Point | None = None
    """Where `home` leads. Unless given, the place of its first start."""
    battery: BatteryInput | None = None
    pose: PoseInput = PoseInput()
    lidars: tuple[LidarInput, ...] = Field(default=(LidarInput(),), max_length=8)
    reading: ReadingInput = ReadingInput()
    audio: Topic = "audio"
    command: CommandOutput = CommandOutput()
    tf: TfSettings = TfSettings()
    limits: Limits = Limits()
    timeouts: Timeouts = Timeouts()

    @model_validator(mode="after")
    def _consistent(self) -> "Member":
        if len({lidar.topic for lidar in self.lidars}) < len(self.lidars):
            raise ValueError("lidars: two have one topic. Give each its own.")
        for lidar in self.lidars:
            if (
                not isinstance(lidar.mount, str)
                and math.hypot(*lidar.mount[:2]) > FARTHEST_MOUNT * self.platform.radius
            ):
                raise ValueError(f"lidars: {lidar.topic} is mounted off the body. Write metres.")
        return self


class Fleet(Model):
    """A whole fleet file."""

    version: Literal[1] = 1
    name: str = Field(default="", max_length=200)
    description: str = Field(default="", max_length=2000)
    namespace: Annotated[
        str,
        _matching(rf"/?({_WORD}(/{_WORD})*)?", "Use letters, digits and _, such as blue."),
    ] = ""
    """Put before every topic of this swarm, so that another can share the network."""
    scenario: dict[str, Any]
    """A scenario's keys, or its name or path. Its `robots` and `faults` are not used."""
    seed: int = Field(default=0, ge=0, lt=2**32)
    use_sim_time: bool = False
    heartbeat: Annotated[float, Field(ge=0.5, le=600)] | None = None
    """Seconds without the operator's heartbeat after which a robot stops."""
    on_lost_operator: Literal["disarm", "home"] = "disarm"
    """What it does then."""
    datum: (
        tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
        | None
    ) = None
    """Latitude and longitude, in degrees, of the map's origin. x is east and y is north."""
    defaults: dict[str, Any] | None = None
    """Keys for every robot that does not give its own."""
    robots: dict[Name, Member]

    @model_validator(mode="after")
    def _can_lose_its_operator(self) -> "Fleet":
        if self.on_lost_operator == "home" and not self.heartbeat:
            raise ValueError("`on_lost_operator: home` needs a heartbeat. Add `heartbeat: 10`.")
        return self

    @property
    def names(self) -> list[str]:
        """In the file's order, which gives each robot its place in the fleet."""
        return list(self.robots)

    @property
    def tag(self) -> int:
        """Equal among robots that agree on who is who, and on where the origin is."""
        return zlib.crc32(repr((self.name, self.names, self.datum)).encode())

    def digest(self, name: str) -> int:
        """Changes with any setting that bears on one robot."""
        shared = self.model_dump(mode="json", exclude={"description", "defaults", "robots"})
        member = self.robots[name]
        own = member.model_dump(mode="json")
        own["mounts"] = [member.pose.has_mount, *(each.has_mount for each in member.lidars)]
        return zlib.crc32(json.dumps([shared, own], sort_keys=True).encode(), self.tag)

    def shared(self, topic: str) -> str:
        """The full name of a topic of the whole swarm."""
        return "/" + f"{self.namespace}/{topic}".lstrip("/")

    def topic(self, name: str, topic: str) -> str:
        """The full name of one robot's topic."""
        topic = topic.replace("{name}", name)
        return topic if topic.startswith("/") else self.shared(f"{name}/{topic}")

    def require(self, name: str) -> None:
        """Raise `UserError` for a name that is not in the fleet."""
        if name not in self.robots:
            raise UserError(f"there is no robot {name!r:.80}. {nearest(name, self.robots)}")
