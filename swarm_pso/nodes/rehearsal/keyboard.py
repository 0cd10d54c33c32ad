"""Lines that the user types while a process goes on with its work."""

import os
import select
import signal

_STDIN = 0
_LONGEST = 4096  # bytes of one line


class Keyboard:
    """It never blocks, and needs no terminal."""

    def __init__(self) -> None:
        self._unfinished = b""
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)  # or reading would suspend a background job

    def lines(self) -> list[str]:
        """Those that were finished since the last call."""
        try:
            typed = os.read(_STDIN, _LONGEST) if select.select([_STDIN], [], [], 0)[0] else b""
        except OSError:
            return []
        *lines, rest = (self._unfinished + typed).split(b"\n")
        self._unfinished = rest[:_LONGEST]
        return [line.decode(errors="replace") for line in lines if line.strip()]
