"""The folder that a run's results go to. Earlier results are never replaced unasked."""

import itertools
import json
import os
import re
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from swarm_pso.analysis.figure_files import VECTOR_FORMATS
from swarm_pso.errors import UserError

GEOJSON = "results.geojson"
PICTURES = ("png", *VECTOR_FORMATS, "gif")
RESULT_FILES = (
    "summary.json", "trajectory.csv", GEOJSON, "report.html",
    *(f"report.{kind}" for kind in PICTURES),
)  # fmt: skip
BAG = "bag"
_BAG_FILE = re.compile(r"metadata\.yaml|bag_\d+\.mcap")


def claim_folder(
    out: Path | None, name: str, *, force: bool | None, files: Sequence[str] = (*RESULT_FILES, BAG)
) -> Path:
    """Make `out`, or a new folder in `runs/`, and check that it can be written.

    `files` are the names that count as earlier results. With `force`, only they are removed.
    It is None for a command that has no `--force`.
    """
    folder = out.expanduser() if out else Path("runs")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        folder = folder if out else _new_folder(folder, name)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"\0")
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise UserError(f"cannot write to {folder}: {cause}. Choose another --out.") from None
    earlier = [folder / file for file in files if os.path.lexists(folder / file)]
    if earlier and not force:
        remedy = "" if force is None else ", or add --force to replace them"
        raise UserError(
            f"{folder} already holds results ({earlier[0].name}). Choose another --out{remedy}."
        )
    for path in [path for entry in earlier for path in _own_files(entry)]:
        if _is_folder(path):
            path.rmdir()
        else:
            path.unlink()
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which becomes `path` only once it is whole."""
    partial = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield partial
        partial.replace(path)
    except OSError as error:
        raise UserError(
            f"cannot write {path}: {error.strerror}. Free some space, or choose another --out."
        ) from None
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8, so that the file is never left half written."""
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", errors="replace")


def write_json(path: Path, data: dict[str, Any]) -> None:
    """Write strict JSON, so that the file is never left half written."""
    write_text(path, json.dumps(data, indent=2, allow_nan=False) + "\n")


def _new_folder(parent: Path, name: str) -> Path:
    safe = re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:60] or "run"
    stem = f"{safe}-{time.strftime('%Y%m%d-%H%M%S')}"
    for attempt in itertools.count(1):
        folder = parent / (stem if attempt == 1 else f"{stem}-{attempt}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        break
    return folder


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _own_files(entry: Path) -> list[Path]:
    if not _is_folder(entry):
        return [entry]
    inside = sorted(entry.iterdir())
    for path in inside:
        if not _BAG_FILE.fullmatch(path.name) or _is_folder(path):
            raise UserError(
                f"swarm-pso did not write {path}, so --force leaves it. "
                "Move it, or choose another --out."
            )
    return [*inside, entry]
