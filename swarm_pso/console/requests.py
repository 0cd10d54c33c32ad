"""What a page may ask of the console, as JSON on its websocket."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from swarm_pso.wire.orders import Area, Names, Number, Place, Word

MAX_BYTES = 2**15
Cursor = tuple[int, Annotated[int, Field(ge=0)]]
"""The edition of a history that the page has, and how many of its rows."""


class Look(BaseModel):
    """Asks for a frame, and shows that the page is open and has drawn the one of time `seen`."""

    do: Literal["look"]
    seen: Number | None = None
    trails: Cursor = (-1, 0)
    readings: Cursor = (-1, 0)


class Command(BaseModel):
    """An order other than a stop, given while the frame of time `seen` was on show."""

    do: Literal["start", "hold", "goto", "home", "resume", "search", "escort"]
    seen: Number
    robots: Names = []
    point: Place | None = None
    area: Area = []


class Stop(BaseModel):
    """Copies of one press of the button have the same `press`."""

    do: Literal["stop"]
    robots: Names = []
    press: Word = ""


class Errand(BaseModel):
    """Runs the doctor, or turns the recorder on or off."""

    do: Literal["doctor", "record"]
    on: bool = True


Request = Look | Command | Stop | Errand
_READER: TypeAdapter[Request] = TypeAdapter(Annotated[Request, Field(discriminator="do")])


def read_request(text: str | bytes) -> Request | None:
    """None for text that is no request."""
    try:
        return _READER.validate_json(text)
    except ValidationError:
        return None
