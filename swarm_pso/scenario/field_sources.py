"""Sources that are a scalar field over the plane. docs/fields.md describes each."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from swarm_pso.scenario.base import Datum, FilePath, Fraction, Model, NonNegative, Point, Positive
from swarm_pso.scenario.source import Source

IMAGE_SUFFIXES = (".png", ".pgm", ".bmp", ".tif", ".tiff", ".jpg", ".jpeg")
FILE_SHAPES = ("samples", "grid", "image")
LANDSCAPES = ("features", "metzger")
"""The built-in shapes that have a lowest point."""

Decibels = Annotated[float, Field(ge=0, le=100)]
Length = Annotated[float, Field(ge=1e-4, le=1e7)]
Value = Annotated[float, Field(ge=-1e100, le=1e100)]


def _one_cell(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("should be a number or a text. Put a text in quotes.")
    return value


def _column(value: Any) -> Any:
    if not isinstance(value, str) and (value < 1 or value != int(value)):
        raise ValueError("columns are counted 1, 2, 3 and so on. Give such a number, or a name.")
    return value if isinstance(value, str) else int(value)


Cell = Annotated[int | float | str, BeforeValidator(_one_cell)]
Column = Annotated[Cell, AfterValidator(_column)]
"""A name in the header, or a number from 1."""


class RfSource(Source):
    """A radio transmitter. A reading is the received power in dBm."""

    kind: Literal["rf"] = "rf"
    power: float = Field(default=-42.0, ge=-300, le=300)
    """dBm received at 1 m."""
    exponent: float = Field(default=2.0, gt=0, le=10)
    """The path-loss exponent."""
    height: Length = 0.2
    """Of the transmitter above the robots' antennas."""
    shadowing: Decibels = 3.0
    """Standard deviation of the slow variation from place to place."""
    shadowing_distance: Length = 2.0
    """Metres over which shadowing's correlation falls to 1/e."""
    fading: Fraction = 0.2
    """The fraction of the power that arrives scattered: 1/(K + 1) for Rice's K; 1 is Rayleigh."""
    wavelength: Length = 0.125
    wall_loss: Decibels = 0.0
    """dB lost in each wall or other obstacle on the straight line from the transmitter."""
    noise: Decibels = 1.0
    """Standard deviation of each reading, on top of the fixed field."""
    resolution: Decibels = 0.0
    """Readings are rounded to a multiple of this. Many radios give whole dBm."""
    sensitivity: float = Field(default=-200.0, ge=-1000, le=300)
    """Below this many dBm there is no reading."""
    seed: int = Field(default=0, ge=0)
    """Picks the shadowing and fading, which all trials share."""


class Columns(Model):
    """Which columns of a table of samples to read."""

    x: Column = "x"
    y: Column = "y"
    value: Column = "value"
    latitude: Column | None = None
    """With `longitude`, in the place of x and y."""
    longitude: Column | None = None

    @model_validator(mode="after")
    def _one_pair(self) -> "Columns":
        degrees = (self.latitude, self.longitude)
        if any(degrees) and (not all(degrees) or (self.x, self.y) != ("x", "y")):
            raise ValueError("give either x and y, or latitude and longitude.")
        return self


class RowFilter(Model):
    """Keeps the rows of a table that have one value in one column."""

    column: Column
    equals: Cell


class FieldSource(Source):
    """A built-in shape with its highest point at `position`, or a user's file."""

    kind: Literal["field"] = "field"
    shape: Literal[
        "diffusion", "features", "metzger",
        "ackley", "griewank", "line", "plane", "rastrigin", "rosenbrock", "sphere",
        "samples", "grid", "image",
    ] = "diffusion"  # fmt: skip
    """With a `file`, the default is `image` or `samples`, by its suffix."""
    goal: Literal["maximum", "minimum", "contour"] = "maximum"
    """What the swarm must reach."""
    level: Value | None = None
    """The contour's value."""
    noise: NonNegative = 0.0
    """Standard deviation of each reading, in the field's unit."""

    rate: Positive = 1.0
    """diffusion: μ, kg/s."""
    diffusivity: Length = 1.0
    """diffusion: κ, m²/s."""
    age: Positive | None = None
    """diffusion: seconds of release before the run starts. Left out, the cloud is steady."""
    height: Length = 0.2
    """diffusion: of the source above the sensors."""
    size: Length = 60.0
    """features: the field's width."""
    scale: Length = 1.0
    """Benchmark functions: metres to one unit of their argument."""

    file: FilePath | None = None
    columns: Columns = Columns()
    only: RowFilter | None = None
    """samples: keep only the rows that match."""
    datum: Datum | None = None
    """samples: loading copies the scenario's, about which degrees become metres."""
    fade: Length | None = None
    """samples: metres over which the field fades outside them. Left out, half their extent."""
    decimal: Literal["auto", "point", "comma"] = "auto"
    cell: Length = 1.0
    """grid, image: metres from one value to the next."""
    origin: Point = (0.0, 0.0)
    """grid, image: where the bottom left value lies."""
    black_white: tuple[Value, Value] = (0.0, 1.0)
    """image: the values of black and of white."""

    @model_validator(mode="before")
    @classmethod
    def _from_the_other_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if data.get("level") is not None:
            data = {"goal": "contour"} | data
        if isinstance(data.get("file"), str):
            if "position" not in data:
                raise ValueError(
                    "add `position`: where the source stands in the file's coordinates. "
                    "It only serves to judge the swarm."
                )
            is_image = Path(data["file"]).suffix.lower() in IMAGE_SUFFIXES
            data = {"shape": "image" if is_image else "samples"} | data
        return data

    @model_validator(mode="after")
    def _consistent(self) -> "FieldSource":
        if (self.shape in FILE_SHAPES) != (self.file is not None):
            raise ValueError(f"`file` goes with shape {', '.join(FILE_SHAPES)}. Give both or none.")
        if self.goal == "contour" and self.level is None:
            raise ValueError("goal contour needs the contour's value. Add `level`.")
        if self.goal == "contour" and self.age is not None:
            raise ValueError("a spreading cloud has no fixed contour. Remove `age`.")
        if self.goal == "minimum" and self.shape not in (*LANDSCAPES, *FILE_SHAPES):
            raise ValueError(f"shape {self.shape} has no lowest point. Use goal maximum.")
        return self
