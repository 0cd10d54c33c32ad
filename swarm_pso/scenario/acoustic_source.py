"""A sound source and the sea round it. The defaults are the thesis's Table 7.1."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator, model_validator

from swarm_pso.scenario.base import FilePath, Fraction, Model, Point, Positive
from swarm_pso.scenario.source import Moving, Source
from swarm_pso.types import Bools, Floats

MAX_WINDOW_SAMPLES = 1_000_000
Decibels = Annotated[float, Field(ge=-50, le=300)]
Depth = Annotated[float, Field(ge=0, le=11_000)]
Seconds = Annotated[float, Field(ge=1e-5, le=86_400)]
_HYDROPHONE_DEPTH = 2.0  # metres


class Echoes(Model):
    """Images of each source in the surface and the bottom."""

    water_depth: float = Field(default=30.0, gt=0, le=11_000)
    depth: Positive = 5.0
    """Of the hydrophones and the source, unless they have their own."""
    surface: float = Field(default=-0.7, ge=-1, le=1)
    """Pressure reflection coefficient. The surface inverts the wave."""
    bottom: Annotated[float, Field(ge=-1, le=1)] | Literal["silt", "sand", "gravel"] = 0.4
    """The same; or a sediment, whose coefficient depends on the angle."""
    images: int = Field(default=2, ge=2, le=200)
    """Those with the fewest bounces."""

    @field_validator("bottom", mode="wrap")
    @classmethod
    def _one_message(cls, given: Any, check: Any) -> Any:
        try:
            return check(given)
        except ValueError:
            raise ValueError("give a coefficient from -1 to 1, or silt, sand or gravel.") from None

    @model_validator(mode="after")
    def _in_the_water(self) -> "Echoes":
        if self.depth >= self.water_depth:
            raise ValueError("depth is at or below the bottom. Make it less than water_depth.")
        return self


class Weather(Model):
    """What Wenz's curves of ambient noise depend on."""

    wind_speed: float = Field(default=5.0, ge=0, le=60)
    shipping: Fraction = 0.5
    """From 0, none, to 1, heavy."""


class Pulse(Model):
    """A ping, click or call of `duration` seconds."""

    duration: Seconds
    interval: tuple[Seconds, Seconds]
    """Seconds from one's start to the next's, at random between these. One number fixes it."""

    @field_validator("interval", mode="before")
    @classmethod
    def _fixed(cls, given: Any) -> Any:
        return given if isinstance(given, list | tuple) else (given, given)

    @model_validator(mode="after")
    def _apart(self) -> "Pulse":
        if not self.duration < self.interval[0] <= self.interval[1]:
            raise ValueError("give an interval longer than duration, as S or [SHORTEST, LONGEST].")
        return self


class OtherSource(Moving):
    """A further source, such as a ship. It is not the goal."""

    position: Point
    sound: Literal["band", "tone", "sweep"] = "band"
    level_db: Decibels = 140.0
    depth: Depth | None = None
    pulse: Pulse | None = None


class Shrimp(Model):
    """Snaps from the sea bed round each robot."""

    rate: float = Field(default=30.0, gt=0, le=1000)
    """Snaps a second."""
    level_db: Decibels = 70.0
    """Their mean density at the hydrophones, in dB re 1 µPa²/Hz."""


SEA_KEYS = ("depth", "pulse", "others", "wind_share", "shrimp", "thruster_db", "rocking_deg")


class AcousticSource(Source):
    """A sound under water, and the sea that it is heard in. docs/acoustics.md gives the keys."""

    scenario_defaults: ClassVar[dict[str, Any]] = {
        "goal_radius": 50,
        "robots": {"count": 10, "platform": "usv", "start": {"radius": 50}},
    }
    untold: ClassVar[tuple[str, ...]] = SEA_KEYS

    kind: Literal["acoustic"] = "acoustic"
    position: Point = (316.0, 0.0)
    sound: Literal["band", "tone", "sweep", "recording", "none"] = "band"
    recording: FilePath | None = None
    """An audio file, whose first channel the source plays in a loop."""
    level_db: Decibels = 120.0
    """PSD_s, in dB re 1 µPa²/Hz at 1 m. A tone or a recording has the same power in the band."""
    frequency: float = Field(default=1000.0, ge=1, le=500_000)
    """The centre f_c of the band that the source fills and the robots listen to, Hz."""
    q: float = Field(default=1.5, gt=0.5, le=10_000)
    """Q = f_c / B (7.13)."""
    noise: Decibels | Weather = 60.0
    """PSD_n, in dB re 1 µPa²/Hz, or `{wind_speed, shipping}`."""
    sound_speed: float = Field(default=1500.0, ge=100, le=10_000)
    spreading: Literal["spherical", "cylindrical", "mixed"] = "spherical"
    transition_range: float = Field(default=100.0, ge=1, le=1e6)
    """R_1 of 6.6: where mixed spreading turns cylindrical, m."""
    absorption: Annotated[float, Field(ge=0, le=1000)] | Literal["thorp"] = 0.0
    """dB/km, or `thorp` for that of sea water at each frequency."""
    echoes: Echoes | None = None
    """`true` is short for the defaults."""
    time_bandwidth: int = Field(default=100, ge=16, le=20_000)
    """The length of one window times B: its number of independent frequency bins."""
    sample_rate: int = Field(default=16_000, ge=100, le=2_000_000)
    """Of the hydrophones' audio, Hz."""
    phat: bool = False
    """Give all parts of the band equal weight, so that a loud tone does not take the bearing."""
    peak: Literal["sampled", "interpolated"] | None = None
    """A pair's correlation peak: the highest sample at any lag, or the highest point among the lags
    that the pair allows. By default the first for the thesis's methods, and else the second."""
    depth: Depth | None = None
    """Of the source; by default that of the hydrophones."""
    hydrophone_depth: Depth | None = None
    """By default `echoes.depth`, or else 2 m."""
    pulse: Pulse | None = None
    others: tuple[OtherSource, ...] = Field(default=(), max_length=8)
    wind_share: Fraction = 0.0
    """The part of the noise that comes from the surface, and so is coherent between hydrophones."""
    shrimp: Shrimp | None = None
    """`true` is short for the defaults."""
    thruster_db: Decibels | None = None
    """Each of a boat's two thrusters at full thrust, in dB re 1 µPa²/Hz at 1 m."""
    rocking_deg: float = Field(default=0.0, ge=0, le=45)
    """The amplitude of each boat's roll and pitch in waves."""

    @property
    def listening_depth(self) -> float:
        """That of the hydrophones."""
        if self.hydrophone_depth is not None:
            return self.hydrophone_depth
        return self.echoes.depth if self.echoes else _HYDROPHONE_DEPTH

    @property
    def silent(self) -> bool:
        """With `sound: none`, the robots hear only the sea."""
        return self.sound == "none"

    @property
    def bandwidth(self) -> float:
        """The band's width in Hz."""
        return self.frequency / self.q

    @property
    def window(self) -> float:
        """Seconds of audio in one reading."""
        return self.time_bandwidth / self.bandwidth

    def holds(self, frequency: Floats) -> Bools:
        """Which of these frequencies are in the band."""
        return abs(frequency - self.frequency) <= self.bandwidth / 2

    @field_validator("echoes", "shrimp", mode="before")
    @classmethod
    def _switch(cls, given: Any) -> Any:
        return ({} if given else None) if isinstance(given, bool) else given

    @field_validator("noise", "absorption", mode="wrap")
    @classmethod
    def _one_message(cls, given: Any, check: Any, info: Any) -> Any:
        """A union's own errors name its branches, which mean nothing to a user."""
        if info.field_name == "noise" and isinstance(given, dict):
            return Weather.model_validate(given)
        try:
            if not isinstance(given, bool):
                return check(given)
        except ValueError:
            pass
        if info.field_name == "noise":
            raise ValueError("give -50 to 300 dB, or {wind_speed: 5, shipping: 0.5}.")
        raise ValueError("give 0 to 1000 dB/km, or thorp.")

    @model_validator(mode="before")
    @classmethod
    def _plays_its_recording(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("recording"):
            return {"sound": "recording"} | data
        return data

    @model_validator(mode="after")
    def _above_the_bottom(self) -> "AcousticSource":
        depths = {"depth": self.depth, "hydrophone_depth": self.hydrophone_depth}
        depths |= {f"others.{number}.depth": each.depth for number, each in enumerate(self.others)}
        for key, depth in depths.items():
            if self.echoes and (depth or 0) >= self.echoes.water_depth:
                raise ValueError(f"{key} is at or below the bottom. Raise echoes.water_depth.")
        return self

    @model_validator(mode="after")
    def _can_be_sampled(self) -> "AcousticSource":
        sounds = [(self.sound, self.pulse), *((each.sound, each.pulse) for each in self.others)]
        if ("sweep", None) in sounds:
            raise ValueError("a sweep crosses the band in each pulse. Add `pulse`.")
        if self.sound == "recording" and not self.recording:
            raise ValueError("sound is recording, but no file is named. Add `recording: FILE`.")
        top = self.frequency + self.bandwidth / 2
        if top + 2 / self.window >= self.sample_rate / 2:
            raise ValueError(
                f"the band reaches {top:g} Hz, too high for a sample_rate of {self.sample_rate}. "
                f"Raise that to {2.5 * top:.0f} or more."
            )
        if self.window * self.sample_rate > MAX_WINDOW_SAMPLES:
            raise ValueError(
                f"one window is over the limit of {MAX_WINDOW_SAMPLES:,} samples. "
                "Lower time_bandwidth, q or sample_rate."
            )
        return self
