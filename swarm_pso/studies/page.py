"""A Markdown page in which each sweep owns one marked section. The rest is left as it is."""

import fcntl
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from swarm_pso.errors import UserError
from swarm_pso.scenario.text import read_text
from swarm_pso.studies.store import write_whole

VERDICTS = "verdicts"
"""The section that opens a page."""
_LEADING = (VERDICTS, "thesis", "zou", "metzger", "slo")  # then our own studies
_MAX_BYTES = 2**24
_BEGIN = re.compile(r"^<!-- begin ([\w.-]+) -->$", re.MULTILINE)


def natural_order(name: str) -> list[str]:
    """Sorts `table_5` before `table_10`."""
    return [part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def page_order(name: str) -> tuple[int, list[str]]:
    """The verdicts, the thesis, the other papers, and then the rest."""
    paper = name.partition("_")[0]
    rank = _LEADING.index(paper) if paper in _LEADING else len(_LEADING)
    return rank, natural_order(name.replace("_tables_", "_table_"))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The lock is on the folder, because each update puts a new file in the old one's place."""
    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def update_page(path: Path, name: str, section: str) -> None:
    """Replace the section `name`, or add it in order. Several processes may do so at once."""
    name, path = re.sub(r"[^\w.-]", "_", name), path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    with locked(path.parent):
        page = read_text(path, max_bytes=_MAX_BYTES) if path.exists() else "# Results\n"
        write_whole(path, _with_section(path, page, name, section).encode())


def _with_section(path: Path, page: str, name: str, section: str) -> str:
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    marked = f"{begin}\n{section}{end}"
    if begin in page or end in page:
        before, _, rest = page.partition(begin)
        old, closed, after = rest.partition(end)
        if not closed or _BEGIN.search(old):
            raise UserError(f"{path} needs {begin} and then {end}. Restore them, or remove both.")
        return before + marked + after
    for other in _BEGIN.finditer(page):
        if page_order(other[1]) > page_order(name):
            return f"{page[: other.start()]}{marked}\n\n{page[other.start() :]}"
    return f"{page.rstrip()}\n\n{marked}\n"
