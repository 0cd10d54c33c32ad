"""A sweep's folder. Each finished batch is a file there, so a killed sweep resumes."""

import io
import json
import zipfile
import zlib
from pathlib import Path

import numpy as np

from swarm_pso import __version__
from swarm_pso.analysis.figure_files import VECTOR_FORMATS
from swarm_pso.analysis.folder import claim_folder, replacing
from swarm_pso.errors import UserError
from swarm_pso.studies.jobs import Job, Results, code_digest, digest, jobs_of, joined
from swarm_pso.studies.sweep import Sweep

_RECORD = "sweep.json"
_OLD_DEFAULTS = (
    " Release 0.1 wrote it, with other defaults. To reopen it, name those that the sweep leaves "
    "out: --set stop_when=converged, and for a distance source controller.guidance=pso."
)
_OUTPUTS = (
    "trials.csv", "summary.csv", "curves.csv", "occupancy.csv", "table.md",
    *(f"{plot}-*.{kind}" for plot in ("metric", "curve", "occupancy")
      for kind in ("png", *VECTOR_FORMATS)),
)  # fmt: skip


def write_whole(path: Path, content: bytes) -> None:
    """After a kill or a full disk, `path` holds the old content or the new, never a part."""
    with replacing(path) as draft:
        draft.write_bytes(content)


class Store:
    """Without `folder`, the same work on the same code always gets the same folder in runs/."""

    def __init__(self, sweep: Sweep, folder: Path | None = None) -> None:
        self.sweep = sweep
        self.jobs = [jobs_of(sweep, point) for point in sweep.points]
        self.work = digest([[job.key for job in jobs] for jobs in self.jobs])
        self.folder = folder or Path(
            "runs", f"{sweep.name}-{digest([self.work, code_digest()]):.8}"
        )

    def check(self) -> None:
        """Refuse a folder in which this sweep would replace the results of other work."""
        hint = ""
        try:
            record = json.loads((self.folder / _RECORD).read_bytes())
            recorded = record["work"]
            hint = _OLD_DEFAULTS if str(record.get("swarm_pso")).startswith("0.1.") else ""
        except (FileNotFoundError, NotADirectoryError):
            recorded = None if self._outputs() else self.work
        except (ValueError, KeyError, TypeError):
            recorded = None
        if recorded != self.work:
            raise UserError(
                f"{self.folder} holds the results of a different sweep. Choose another --out, or "
                "replace them: --extend keeps the batches that still apply, and --force none."
                + hint
            )

    def open(self, *, afresh: bool = False) -> None:
        """Record the sweep, and remove its earlier tables and plots; `afresh`, its batches too."""
        claim_folder(self.folder / "batches", self.sweep.name, force=False, files=())
        for path in self.folder.glob(f"batches/{'[0-9a-f]' * 24}.npz") if afresh else ():
            path.unlink()
        for path in self._outputs():
            path.unlink()
        sweep = self.sweep
        record = {
            "work": self.work,
            "swarm_pso": __version__,
            "quick": sweep.quick,
            "overrides": sweep.overrides,
            "definition": sweep.definition.model_dump(),
        }
        write_whole(self.folder / _RECORD, json.dumps(record, indent=1, default=repr).encode())

    def save(self, job: Job, results: Results) -> None:
        """Keep a finished batch."""
        text = json.dumps([results.figures, results.code, *results.notes]).encode()
        arrays = {"text": np.frombuffer(text, np.uint8), "occupancy": results.occupancy}
        for index, name in enumerate(job.curves):
            arrays |= {f"time{index}": results.times[name], f"curve{index}": results.curves[name]}
        content = io.BytesIO()
        np.savez_compressed(content, **arrays)  # type: ignore[arg-type]
        write_whole(self._path(job), content.getvalue())

    def load(self, job: Job) -> Results | None:
        """None if the batch has not run, or if its file is damaged."""
        try:
            with self._path(job).open("rb") as file, np.load(file) as arrays:
                figures, code, *notes = json.loads(arrays["text"].tobytes())
                times, curves = (
                    {name: arrays[f"{kind}{index}"] for index, name in enumerate(job.curves)}
                    for kind in ("time", "curve")
                )
                return Results(figures, times, curves, arrays["occupancy"], code, notes)
        except (FileNotFoundError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            return None

    def results(self) -> list[Results]:
        """For each point, once every batch has run."""
        found = []
        for jobs in self.jobs:
            parts = [part for part in map(self.load, jobs) if part]
            if len(parts) < len(jobs):
                raise UserError(f"batches vanished from {self.folder}. Run the sweep again.")
            found.append(joined(parts))
        return found

    def _path(self, job: Job) -> Path:
        return self.folder / "batches" / f"{job.key}.npz"

    def _outputs(self) -> list[Path]:
        return [path for pattern in _OUTPUTS for path in self.folder.glob(pattern)]
