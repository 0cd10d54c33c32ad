"""A robot's body: its drive, limits and sensors."""

import math
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, model_validator

from swarm_pso.errors import UserError
from swarm_pso.resources import shipped
from swarm_pso.scenario.base import (
    WORD,
    Fraction,
    Model,
    NonNegative,
    Point,
    Pose,
    Positive,
    nearest,
    validate,
)
from swarm_pso.scenario.yaml_input import merged, read_mapping


class Lidar(Model):
    """How far a robot looks, and its simulated lidar. `lidar: false` is `{enabled: false}`."""

    enabled: bool = True
    """Without one, a robot avoids only its peers, the geofence and the scenario's obstacles."""
    range: Positive = 10.0
    """Metres from the robot's centre."""
    beams: int = Field(default=360, ge=48, le=10_000)
    """In a whole turn. This and the keys below describe a simulated lidar."""
    field_of_view_deg: float = Field(default=360.0, ge=45, le=360)
    mount: Pose = (0.0, 0.0, 0.0)
    """x, y and yaw on the body."""
    noise: float = Field(default=0.0, ge=0, le=1)
    """Standard deviation of each range."""
    dropout: Fraction = 0.0
    """The fraction of beams that give no reading."""
    dust: Fraction = 0.0
    """The fraction of beams that return early, from nothing."""

    @property
    def is_perfect(self) -> bool:
        """It sees all round from the centre, and truly."""
        flaws = (*self.mount, self.noise, self.dropout, self.dust)
        return self.field_of_view_deg == 360 and not any(flaws)


class Platform(Model):
    """SI units throughout. For avoidance every body is the disc that holds it."""

    version: Literal[1] = 1
    name: str = Field(default="custom", pattern=WORD, max_length=64)
    drive: Literal["mecanum", "omni3", "differential", "thrusters", "ideal"]
    radius: Positive
    length: Positive = 0.7
    width: Positive = 0.6
    height: Positive = 0.4
    mass: Positive = 50.0
    max_speed: Positive
    max_turn_rate: Positive
    acceleration: Positive
    braking: Positive
    turn_acceleration: Positive
    lag: NonNegative = 0.0
    """Time constant of the wheels' or thrusters' response."""
    min_turning_radius: NonNegative = 0.0
    margin: NonNegative = 0.05
    """The gap that the safety filter keeps."""
    wheel_radius: Positive = 0.1
    track: Positive = 0.5
    """Between left and right wheels or thrusters; for omni3, the wheel circle's diameter."""
    wheelbase: NonNegative = 0.0
    leeway: Fraction = 0.03
    """A boat's drift over the speed of the wind."""
    lidar: Lidar = Lidar()
    hydrophones: tuple[Point, ...] = Field(default=(), max_length=16)
    """Positions in the body frame."""

    @property
    def holonomic(self) -> bool:
        """Whether it can move sideways."""
        return self.drive in ("mecanum", "omni3", "ideal")

    @model_validator(mode="after")
    def _sees_past_its_body(self) -> "Platform":
        if self.lidar.range <= self.radius + self.margin:
            raise ValueError("lidar.range ends inside the radius and margin. Make it longer.")
        if math.hypot(*self.lidar.mount[:2]) > self.radius:
            raise ValueError("lidar.mount is outside the radius. Write it in metres.")
        return self


def load_platform(choice: Any, origin: str, folder: Path, amended: Any = None) -> Platform:
    """A shipped name, a profile's path, or a mapping that may change the profile in its `base`.

    `amended` maps shipped profiles' names to keys that replace theirs, but not the user's.
    """
    profile = _profile(choice, origin, folder, 0, amended or {})
    return validate(Platform, profile, f"{origin}: platform")


def _profile(choice: Any, origin: str, folder: Path, depth: int, amended: Any) -> Any:
    if depth > 8:
        raise UserError(f"{origin}: platform profiles name each other as `base`. Break the loop.")
    if isinstance(choice, str):
        profiles = shipped("platforms")
        places = (profiles.get(choice), folder / Path(choice).expanduser(), Path(choice))
        path = next((place for place in places if place and place.is_file()), None)
        if path is None:
            raise UserError(
                f"{origin}: platform '{choice}' is no shipped profile and no file. "
                + nearest(choice, profiles)
            )
        profile = _profile(read_mapping(path), str(path), path.parent, depth + 1, amended)
        validate(Platform, profile, str(path))
        return profile | amended.get(choice, {})
    if isinstance(choice, dict) and isinstance(choice.get("lidar"), bool):
        choice = choice | {"lidar": {"enabled": choice["lidar"]}}  # keeps its base's range
    if isinstance(choice, dict) and "base" in choice:
        changes = {key: value for key, value in choice.items() if key != "base"}
        return merged(_profile(choice["base"], origin, folder, depth + 1, amended), changes)
    return choice
