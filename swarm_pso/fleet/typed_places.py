"""Places as an operator types or pastes them."""

import math
from collections.abc import Sequence

from swarm_pso.errors import UserError
from swarm_pso.loading.degrees import is_bare_degrees, place_in_metres
from swarm_pso.scenario.base import Datum
from swarm_pso.wire.orders import Place


def read_places(
    words: Sequence[str], datum: Datum | None, option: str, *, degrees: bool
) -> list[Place]:
    """Pairs of numbers, parted by commas or spaces, as metres. Raises `UserError`."""
    text = " ".join(words).replace("\N{MINUS SIGN}", "-")
    try:
        numbers = [float(word.strip("()[]°")) for word in text.replace(",", " ").split()]
    except ValueError:
        numbers = [math.nan]
    if len(numbers) % 2 or not all(map(math.isfinite, numbers)):
        raise UserError(
            f"{option}: {text!r:.80} will not do. Write each place as 12.5,-3, after any names."
        )
    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    if degrees:
        places = ({"latitude": north, "longitude": east} for north, east in pairs)
        return [tuple(place_in_metres(place, datum, option)) for place in places]
    if datum and any(is_bare_degrees(pair, datum) for pair in pairs):
        raise UserError(f"{option} looks like degrees. Add --degrees, with the latitude first.")
    return pairs
