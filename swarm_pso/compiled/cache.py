"""Where machine code is kept between runs: a folder for each kernel."""

import fcntl
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def cache_folder() -> Path | None:
    """The first place that can be written. With none, each process compiles for itself."""
    for folder in _places():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "lock").open("a").close()
            return folder
    return None


def is_filled(folder: Path) -> bool:
    """Whether a kernel's folder holds its code."""
    return any(folder.glob("*/*.nbc"))


@contextmanager
def locked(cache: Path) -> Iterator[None]:
    """Of many processes that start at once, one compiles and the others wait."""
    with (cache / "lock").open("a") as lock:
        with suppress(OSError):  # on a file system without locks, each compiles
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "swarm_pso")
    yield Path(__file__).parent / "__pycache__" / "kernels"
    if home := os.environ.get("HOME"):
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path(home, ".cache"), "swarm_pso", "kernels")
    with suppress(OSError):
        private = Path(tempfile.gettempdir(), f"swarm_pso-kernels-{os.getuid()}")
        private.mkdir(mode=0o700, exist_ok=True)
        status = private.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:  # what it holds will run
            yield private
