"""The base of every settings model, and validation errors in plain language."""

import difflib
import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails

from swarm_pso.errors import all_of

MAX_COORDINATE = 1e7


def nearest(word: object, choices: Iterable[str]) -> str:
    """A remedy for a name that is not among `choices`."""
    names = sorted(choices)
    close = difflib.get_close_matches(str(word).lower()[:80], names, n=1, cutoff=0.5)
    if close:
        return f"Did you mean '{close[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "Remove it."


def _beside_the_file(value: str, info: ValidationInfo) -> str:
    folder = (info.context or {}).get("folder", Path())
    return str((folder / Path(value).expanduser()).absolute())


def in_radians(angle: float) -> float:
    """The angle, unless it is too large to be one."""
    if abs(angle) > 2 * math.pi + 0.01:
        raise ValueError(f"{angle:g} looks like degrees. Write radians: {math.radians(angle):.4f}.")
    return angle


def _with_yaw(pose: Any) -> Any:
    return (*pose, 0.0) if isinstance(pose, list | tuple) and len(pose) == 2 else pose


Coordinate = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Point = tuple[Coordinate, Coordinate]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]
Datum = tuple[Latitude, Longitude]
Angle = Annotated[float, AfterValidator(in_radians)]
Pose = Annotated[tuple[Coordinate, Coordinate, Angle], BeforeValidator(_with_yaw)]
WORD = r"^[A-Za-z][A-Za-z0-9_]*$"
"""The pattern of a name that ROS and Gazebo take."""
Positive = Annotated[float, Field(gt=0, le=MAX_COORDINATE)]
NonNegative = Annotated[float, Field(ge=0, le=MAX_COORDINATE)]
Fraction = Annotated[float, Field(ge=0, le=1)]
FilePath = Annotated[str, AfterValidator(_beside_the_file)]
"""A path that, when relative, starts at the folder of the file that names it."""


_LABELS = ("name", "description")  # left blank, these are left out


@dataclass(frozen=True)
class _Refused:
    """Takes a bad value's place. No field accepts it, and its neighbours are still checked."""

    why: str


class Model(BaseModel):
    """Frozen settings that refuse unknown keys and numbers that are not finite."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True,
        defer_build=True,
    )  # fmt: skip

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if data is None:  # a section with every line commented out
            return {}
        if not isinstance(data, dict):
            return data
        data = {
            key: value for key, value in data.items() if value is not None or key not in _LABELS
        }
        refused = {}
        for key, value in data.items():
            if key not in cls.model_fields:
                remedy = nearest(key, cls.model_fields)
                refused[key] = _Refused(f"unknown key '{str(key)[:80]}'. {remedy}")
            elif isinstance(value, bool) and cls.model_fields[key].annotation in (int, float):
                refused[key] = _Refused(f"{key} must be a number, not {str(value).lower()}.")
        data = {str(key): value for key, value in (data | refused).items()}
        return data | {"version": 1} if data.get("version") == "1" else data


M = TypeVar("M", bound=BaseModel)


def validate(
    model: type[M], data: Any, origin: str, *, under: Sequence[str] = (), folder: Path | None = None
) -> M:
    """Build a model, or raise an error with a line for each fault: file, key and remedy."""
    try:
        return model.model_validate(data, context={"folder": folder or Path()})
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A list whose items fail is also "too short", which would only mislead.
    parents = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
    raise all_of(
        _explained(error, origin, under) for error in errors if error["loc"] not in parents
    )


def _explained(error: ErrorDetails, origin: str, under: Sequence[str]) -> str:
    kind, value, place = error["type"], error["input"], error["loc"]
    if isinstance(value, _Refused):
        message, place = value.why, place[:-1]
    elif kind == "value_error":
        message = error["msg"].removeprefix("Value error, ")
    elif kind == "missing":
        message = "this is required. Add it."
    elif value is None:
        message = "has no value. Give one, or remove the key."
    elif kind == "model_type":
        message = f"should hold `key: value` lines, not {reprlib.repr(value)}."
    elif kind == "string_pattern_mismatch" and error["ctx"]["pattern"] == WORD:
        message = f"use A to Z, digits and _, starting with a letter, not {reprlib.repr(value)}."
    elif kind == "too_long":
        message = f"has more than the limit of {error['ctx']['max_length']:,} items. Use fewer."
    else:
        rule = error["msg"].removeprefix("Input ").replace("valid tuple", "list such as [1, 2]")
        message = f"{rule}, not {reprlib.repr(value)}."
        if kind == "float_parsing" and "," in value:
            message += " Write decimals with a point."
    key = ".".join(str(part) for part in (*under, *place) if not str(part).startswith("<"))
    return f"{origin}: {key}: {message}" if key else f"{origin}: {message}"
