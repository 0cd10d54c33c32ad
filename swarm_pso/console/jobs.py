"""The doctor and the recorder. Each is its own command in its own process, so it delays no stop."""

import asyncio
import json
import re
import signal
import sys
import time
from contextlib import suppress
from typing import Any

_GRACE = 20.0  # seconds for a recorder to close its bag
# The child asks for SIGTERM at the console's death, which a threaded parent cannot do for it.
# It leaves the terminal's group, so that the stop which follows a Ctrl-C is still recorded.
_RUN = (
    "import ctypes, os, signal, sys; ctypes.CDLL(None).prctl(1, signal.SIGTERM); os.setpgrp(); "
    "from swarm_pso.cli.main import main; sys.exit(main())"
)


class Job:
    """One `swarm-pso` command, of which one copy runs at a time."""

    def __init__(self, *arguments: str) -> None:
        self._arguments = arguments
        self._task: asyncio.Task[None] | None = None
        self._ending = asyncio.Event()
        self.output = self.error = ""
        self.changed: float | None = None
        """When it last began or ended, on the steady clock."""

    @property
    def is_running(self) -> bool:
        """From `begin` until the process has ended."""
        return self._task is not None and not self._task.done()

    def begin(self) -> None:
        """Start it, unless it runs."""
        if not self.is_running:
            self.output = self.error = ""
            self.changed = time.monotonic()
            self._ending.clear()
            self._task = asyncio.create_task(self._run())

    def end(self) -> None:
        """Ask it to end in good order."""
        self._ending.set()

    async def close(self) -> None:
        """End it, and wait for that."""
        self.end()
        if self._task:
            await self._task

    def view(self) -> dict[str, Any]:
        """For the page."""
        age = None if self.changed is None else int(time.monotonic() - self.changed)
        return {"running": self.is_running, "age": age, "error": self.error}

    async def _run(self) -> None:
        try:
            process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-c", _RUN, *self._arguments),
                stdin=asyncio.subprocess.DEVNULL,
                stdout=asyncio.subprocess.PIPE,
                stderr=asyncio.subprocess.PIPE,
            )
        except OSError as error:
            self.error = f"it could not start: {error.strerror}."
            return
        assert process.stdout is not None and process.stderr is not None
        ending = asyncio.create_task(self._end_when_asked(process))
        log, _, status = await asyncio.gather(
            process.stderr.read(), self._follow(process.stdout), process.wait()
        )
        ending.cancel()
        said = re.findall(r"^(?:error|warning): (.*)", log.decode(errors="replace"), re.MULTILINE)
        self.error, self.changed = self._error(status, " ".join(said)), time.monotonic()

    def _error(self, status: int, said: str) -> str:
        return said or (f"it ended with status {status}." if status else "")

    async def _follow(self, stream: asyncio.StreamReader) -> None:
        while chunk := await stream.read(2**16):
            self.output += chunk.decode(errors="replace")

    async def _end_when_asked(self, process: asyncio.subprocess.Process) -> None:
        await self._ending.wait()
        with suppress(ProcessLookupError):
            process.send_signal(signal.SIGTERM)
            await asyncio.sleep(_GRACE)
            process.kill()


class Doctor(Job):
    """`swarm-pso doctor`. It listens to every sensor over the radio, so it is not repeated."""

    def __init__(self, file: str) -> None:
        super().__init__("doctor", "--json", "--", file)
        self.findings: list[dict[str, str]] = []

    def view(self) -> dict[str, Any]:
        """The faults and warnings of the last run, and how many checks passed."""
        troubles = [each for each in self.findings if each["level"] != "ok"]
        return super().view() | {"findings": troubles, "passed": len(self.findings) - len(troubles)}

    def _error(self, status: int, said: str) -> str:
        self.findings = []
        for line in self.output.splitlines():  # a middleware may log there too
            with suppress(ValueError):
                self.findings = json.loads(line)
        return "" if self.findings else super()._error(status, said)


class Recording(Job):
    """`swarm-pso record`, into a new folder in `runs/` each time."""

    def __init__(self) -> None:
        super().__init__("record")

    def view(self) -> dict[str, Any]:
        """With the bag's folder, once that is open."""
        bag = re.search(r"^recording into (.*)\. Ctrl-C", self.output, re.MULTILINE)
        return super().view() | {"bag": bag and bag[1]}
