"""How good a link is, from the numbers of the messages that crossed it."""

from swarm_pso.wire.orders import STATUS_PERIOD

_WINDOW = 20  # messages: 10 s
_OVERDUE = 0.5  # periods by which a message may be late before it counts as lost


class LinkMeter:
    """For messages that are numbered in turn, and sent about once a `STATUS_PERIOD`."""

    def __init__(self) -> None:
        self._numbers: set[int] = set()
        self._sender, self._first, self._arrival = "", 0, 0.0

    def add(self, number: int, now: float, sender: str = "") -> None:
        """Count a message. Another `sender` has numbers of its own."""
        if sender != self._sender or not self._numbers:
            self._numbers, self._sender, self._first = set(), sender, number
        newest = max(self._numbers | {number})
        self._numbers = {each for each in self._numbers | {number} if each > newest - _WINDOW}
        self._first = min(self._first, number)
        if number == newest:
            self._arrival = now

    def share(self, now: float) -> float | None:
        """Of the last messages that were due, those that came. None before the first."""
        if not self._numbers:
            return None
        missed = max(int((now - self._arrival) / STATUS_PERIOD - _OVERDUE), 0)
        due = max(self._numbers) + missed
        came = sum(number > due - _WINDOW for number in self._numbers)
        return came / min(due - self._first + 1, _WINDOW)
