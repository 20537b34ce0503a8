"""Running a task over files and folders."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cardiosift.cohort.cluster import run_on_cluster
from cardiosift.cohort.fingerprint import Fingerprint, digest_of, digest_of_files
from cardiosift.cohort.job import Failure, Job, Product
from cardiosift.cohort.ledger import Ledger, Receipt
from cardiosift.cohort.naming import assign_names
from cardiosift.cohort.results_folder import ResultsFolder
from cardiosift.cohort.sources import Source, gather_sources
from cardiosift.cohort.summary import Outcome, Status, write_summary
from cardiosift.cohort.task import Figures, Task
from cardiosift.cohort.workers import JobProgress, Results, run_here, run_in_workers, usable_cores
from cardiosift.errors import CardioSiftError, SettingError
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import recording_name
from cardiosift.progress import Progress, no_progress
from cardiosift.version import __version__
from cardiosift.writing import excel_tables, marked_for_excel


@dataclass(frozen=True)
class CohortResult:
    """What became of each recording, in the order given, and where the table of it is."""

    outcomes: tuple[Outcome, ...]
    summary: Path

    def count(self, status: Status) -> int:
        return sum(outcome.status == status for outcome in self.outcomes)

    @property
    def tally(self) -> str:
        """The counts in words, such as "46 done, 2 failed"."""
        words: dict[Status, str] = {"done": "done", "skipped": "already done", "failed": "failed"}
        return ", ".join(
            f"{self.count(status)} {word}" for status, word in words.items() if self.count(status)
        )


def run_cohort(
    task: Task,
    paths: Iterable[str | os.PathLike[str]],
    out: str | os.PathLike[str],
    *,
    options: ReadOptions | Callable[[Path], ReadOptions] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    isolate: bool = False,
    progress: Progress = no_progress,
    on_outcome: Callable[[Outcome], None] = lambda outcome: None,
) -> CohortResult:
    """Run `task` on recordings and folders of them, and write the results and `summary.csv` into `out`.

    A recording that fails is reported in its outcome, and one finished earlier with the same content,
    settings and version is skipped. `jobs` worker processes are spawned (by default one per core), so a
    script must make this call under `if __name__ == "__main__":`. A lone recording is done in this
    process, unless `isolate` is set. `scheduler` is the address of a Dask cluster to use instead.
    """
    if jobs is not None and jobs < 1:
        raise SettingError(f"The number of jobs must be at least 1, not {jobs}.")
    task.check()
    run = _Run(
        task, [paths] if isinstance(paths, str | os.PathLike) else paths, Path(out), options, on_outcome
    )
    try:
        pending = run.skip_finished(progress)
        work = [run.job(source) for source in pending]
        shares = [0.0] * len(work)
        weights = [source.size_bytes + 1 for source in pending]
        total, done = sum(weights), 0.0

        def advance(index: int, share: float) -> None:
            nonlocal done
            done += weights[index] * max(share - shares[index], 0)
            shares[index] = max(share, shares[index])
            progress(min(done / total, 1.0))

        with closing(_start(work, advance, jobs, scheduler, isolate)) as results:
            for index, result in results:
                run.finish(pending[index], result)
                advance(index, 1.0)
    finally:
        cohort = run.close()
    return cohort


def _start(
    work: Sequence[Job], progress: JobProgress, jobs: int | None, scheduler: str | None, isolate: bool
) -> Results:
    if scheduler and work:
        return run_on_cluster(work, progress, address=scheduler)
    if len(work) == 1 and not isolate:
        return run_here(work, progress)
    return run_in_workers(work, progress, count=jobs or usable_cores())


class _Run:
    """The books of one run: who is called what, what is left to do, and what became of the rest."""

    def __init__(
        self,
        task: Task,
        paths: Iterable[str | os.PathLike[str]],
        out: Path,
        options: ReadOptions | Callable[[Path], ReadOptions] | None,
        on_outcome: Callable[[Outcome], None],
    ) -> None:
        self._task, self._options, self._on_outcome = task, options, on_outcome
        self._task_digest = digest_of_files(task.files())
        self._ledger = Ledger(out)
        self._ledger.create()
        self._ledger.forget_deleted()
        own_files = {out.resolve() / file for receipt in self._ledger.receipts() for file in receipt.outputs}
        self.sources = gather_sources(map(Path, paths), ignore=own_files)
        inputs = [*task.files(), *(file for source in self.sources for file in source.files)]
        self._folder = ResultsFolder(out, inputs)
        self._withdraw_renamed()
        self._names = self._ledger.owners() | assign_names(
            [source.path for source in self.sources if not source.problem], self._ledger
        )
        self._jobs: dict[Source, Job] = {}
        self._stamps: dict[Source, str] = {}
        self._outcomes: dict[Source, Outcome] = {}

    def job(self, source: Source) -> Job:
        """Ask for a recording's options and stamp once, so that its receipt has the ones it began with."""
        if source not in self._jobs:
            options = self._options(source.path) if callable(self._options) else self._options
            self._jobs[source] = Job(self._task, source.path, options or ReadOptions())
            self._stamps[source] = self._task.stamp(source.path)
        return self._jobs[source]

    def skip_finished(self, progress: Progress) -> list[Source]:
        """Return what is left to do, largest first, so that no worker is alone with a long one at the end."""
        for source in self.sources:
            progress(0.0)
            if source.problem:
                self.finish(source, Failure(source.problem))
            elif receipt := self._valid_receipt(source):
                self._settle(source, "skipped", receipt.figures)
        pending = [source for source in self.sources if source not in self._outcomes]
        return sorted(pending, key=lambda source: -source.size_bytes)

    def finish(self, source: Source, result: Product | Failure) -> None:
        if isinstance(result, Product):
            try:
                notes = self._store(source, result)
            except (CardioSiftError, OSError) as error:
                result = Failure(str(error))
            else:
                self._settle(source, "done", result.figures, " ".join([*result.notes, *notes]))
                return
        notes = []
        if source.path in self._names and (
            stale := self._ledger.receipt(self._names[source.path], self._task.name)
        ):
            # Without its recording, a result cannot be made again.
            notes = self._withdraw(stale, keep=bool(source.problem))
        self._settle(source, "failed", {}, " ".join([*result.reason.splitlines(), *notes]), result.question)

    def close(self) -> CohortResult:
        outcomes = tuple(
            self._outcomes.get(source) or self._outcome(source, "cancelled", {}, "")
            for source in self.sources
        )
        for outcome in outcomes:
            if outcome.status in ("failed", "cancelled") and outcome.path in self._names:
                self._ledger.release_if_unused(outcome.name)
        return CohortResult(outcomes, write_summary(self._folder, self._ledger, outcomes))

    def _withdraw(self, receipt: Receipt, *, keep: bool = False) -> list[str]:
        try:
            notes = self._folder.withdraw(receipt, keep=keep)
        except OSError as error:
            return [f"Its earlier result is out of date, and cannot be removed: {error.strerror}."]
        self._ledger.forget(receipt)
        return notes

    def _withdraw_renamed(self) -> None:
        """Remove the results of recordings that are gone, if the same content has come under a new name."""
        owners = self._ledger.owners()
        gone = [
            self._ledger.receipt(name, self._task.name) for path, name in owners.items() if not path.exists()
        ]
        orphans = list(filter(None, gone))
        digests: set[str] = set()
        for source in self.sources:
            if orphans and source.files and source.path not in owners:
                with suppress(OSError):
                    found = Fingerprint.of(source.files)
                    digests |= {found.digest, found.largest}
        for receipt in orphans:
            if digests & {receipt.source.digest, receipt.source.largest}:
                self._withdraw(receipt)

    def _valid_receipt(self, source: Source) -> Receipt | None:
        receipt = self._ledger.receipt(self._names[source.path], self._task.name)
        if receipt is None or receipt.recipe != self._recipe(source):
            return None
        try:
            return receipt if receipt.source.matches(source.files) and self._folder.holds(receipt) else None
        except OSError:
            return None

    def _store(self, source: Source, product: Product) -> list[str]:
        name, task = self._names[source.path], self._task.name
        contents = {
            ending: marked_for_excel(content) if ending.endswith(".csv") else content
            for ending, content in product.contents.items()
        }
        notes = self._folder.store(name, contents, self._ledger.receipt(name, task))
        outputs = {name + ending: digest_of(content) for ending, content in contents.items()}
        recipe = self._recipe(source)
        self._ledger.record(
            Receipt(name, task, str(source.path), recipe, product.source, outputs, product.figures)
        )
        if name != recording_name(source.path):
            notes.insert(0, f"Another recording has the same name, so these results are called {name}.")
        return notes

    def _recipe(self, source: Source) -> str:
        recipe: dict[str, object] = {
            "cardiosift": __version__,
            "settings": self._task.settings(),
            "files": self._task_digest,
            "reading": self.job(source).options.to_json(),
        }
        extras = {"excel": excel_tables(), "stamp": self._stamps[source]}
        recipe |= {key: value for key, value in extras.items() if value}
        return json.dumps(recipe, sort_keys=True, default=str)

    def _settle(
        self, source: Source, status: Status, figures: Figures, message: str = "", question: str = ""
    ) -> None:
        self._outcomes[source] = replace(self._outcome(source, status, figures, message), question=question)
        self._on_outcome(self._outcomes[source])

    def _outcome(self, source: Source, status: Status, figures: Figures, message: str) -> Outcome:
        return Outcome(
            self._names.get(source.path, ""), self._task.name, status, source.path, figures, message
        )
