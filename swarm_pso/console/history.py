"""The day's trails and readings, in bounded memory. A page asks only for the rows that it lacks."""

from collections.abc import Callable
from typing import Any

import numpy as np

Row = tuple[float, float, float]
"""x, y, and a robot's place in the fleet or a reading."""

MOST_TRAIL_POINTS = 8000
MOST_READINGS = 3000
_ROWS_A_FRAME = 1000  # about 25 kB, so that a new page neither fills the radio nor delays a stop
_FINEST_CELL = 0.05  # metres


class History:
    """When it is full, `thin` makes room, and a new edition begins."""

    def __init__(self, most: int, thin: Callable[[list[Row]], list[Row]]) -> None:
        self.rows: list[Row] = []
        self._most, self._thin, self._edition = most, thin, 0

    def add(self, place: complex, value: float) -> None:
        """Keep a value at a place, to the centimetre."""
        if len(self.rows) >= self._most:
            self.rows, self._edition = self._thin(self.rows), self._edition + 1
        self.rows.append((round(place.real, 2), round(place.imag, 2), value))

    def since(self, edition: int, count: int) -> dict[str, Any]:
        """What follows the first `count` rows of that edition; or else this one's first rows."""
        first = count if edition == self._edition else 0
        rows = self.rows[first : first + _ROWS_A_FRAME]
        is_whole = first + len(rows) >= len(self.rows)
        return {"edition": self._edition, "rows": rows, "is_whole": is_whole}


def trails() -> History:
    """When full, it forgets the oldest quarter."""
    return History(MOST_TRAIL_POINTS, lambda rows: rows[len(rows) // 4 :])


def readings() -> History:
    """When full, it keeps the newest reading in each cell of a grid, so that no place is lost."""
    return History(MOST_READINGS, _newest_in_each_cell)


def _newest_in_each_cell(rows: list[Row]) -> list[Row]:
    """On the finest grid that frees a third of the room."""
    places, cell = np.array(rows)[::-1, :2] @ np.array([1, 1j]), _FINEST_CELL
    while True:
        newest = np.unique(np.round(places / cell), return_index=True)[1]
        if 3 * len(newest) <= 2 * len(rows):
            return [rows[-1 - back] for back in sorted(newest.tolist(), reverse=True)]
        cell *= 1.5
