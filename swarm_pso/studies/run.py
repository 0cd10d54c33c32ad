"""Run the batches that sweeps still lack, and write each sweep's files as it finishes."""

import logging
from collections.abc import Callable, Iterator, Sequence

from swarm_pso.analysis.outcome import warnings_about
from swarm_pso.errors import UserError
from swarm_pso.studies.csv_files import write_csv_files
from swarm_pso.studies.jobs import Job, code_digest
from swarm_pso.studies.plots import write_plots
from swarm_pso.studies.store import Store, write_whole
from swarm_pso.studies.summary import Summary
from swarm_pso.studies.tables import section
from swarm_pso.studies.workers import run_jobs


class Study:
    """Opened stores, whose batches share one set of workers. Equal batches run once.

    The plots are written in `formats` too, besides PNG.
    """

    def __init__(self, stores: Sequence[Store], formats: Sequence[str] = ()) -> None:
        self.stores, self.formats = stores, formats
        self.jobs: dict[str, Job] = {}
        self._lacking: dict[Store, dict[str, str]] = {store: {} for store in stores}
        for store in stores:
            for point, jobs in zip(store.sweep.points, store.jobs, strict=True):
                for job in jobs:
                    if store.load(job) is None:
                        self.jobs[job.key] = job
                        self._lacking[store][job.key] = point.name

    @property
    def trials_to_run(self) -> int:
        """How many trials no folder holds yet."""
        return sum(len(job.numbers) for job in self.jobs.values())

    def run(
        self,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Callable[[float], None] = lambda _: None,
    ) -> Iterator[tuple[Store, Summary]]:
        """Yield each sweep as it finishes, with its files written."""
        for store in self.stores:
            if not self._lacking[store]:
                yield store, _written(store, self.formats)
        jobs = list(self.jobs.values())
        for job, results in run_jobs(jobs, workers=workers, scheduler=scheduler, progress=progress):
            for store, lacking in self._lacking.items():
                if job.key not in lacking:
                    continue
                point = lacking.pop(job.key)
                if isinstance(results, UserError):
                    raise UserError(
                        ": ".join(filter(None, (store.sweep.name, point, str(results))))
                    )
                store.save(job, results)
                if not lacking:
                    yield store, _written(store, self.formats)


def summary_of(store: Store) -> Summary:
    """Of a folder that holds every batch. What a reader should doubt is logged."""
    results = store.results()
    if any(found.code != [code_digest()] for found in results):
        logging.warning(
            "%s: some batches were run by code that differs from this swarm_pso. "
            "--force runs them again.",
            store.folder,
        )
    summary = Summary(store.sweep, results)
    for row in summary.rows:
        for warning in warnings_about(row.results.figures):
            logging.warning("%s: %s", row.point.name or store.sweep.name, warning)
    return summary


def _written(store: Store, formats: Sequence[str]) -> Summary:
    summary = summary_of(store)
    write_csv_files(summary, store.folder)
    write_whole(store.folder / "table.md", section(summary).encode())
    write_plots(summary, store.folder, formats)
    return summary
