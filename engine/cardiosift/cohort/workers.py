"""Worker processes on this machine. Each holds one job at a time, so a crash has one known victim."""

import multiprocessing
import os
import signal
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from cardiosift.cohort.job import Failure, Job, Product, perform
from cardiosift.errors import Cancelled

Results = Generator[tuple[int, Product | Failure], None, None]
"""Each job's index and result, as they finish. Closing it stops the work."""

JobProgress = Callable[[int, float], None]
"""Called with a job's index and its share done. It cancels by raising."""

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
REPORT_EVERY_S = 0.1
ATTEMPTS = 2  # a worker may die through no fault of its recording, as when memory runs short


def usable_cores() -> int:
    """Return the cores that this process may use, which a batch system may have cut down."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_here(jobs: Sequence[Job], progress: JobProgress) -> Results:
    """Do the jobs in this process, one after another."""
    for index, job in enumerate(jobs):
        yield index, perform(job, lambda share: progress(index, share))  # noqa: B023


def run_in_workers(jobs: Sequence[Job], progress: JobProgress, *, count: int) -> Results:
    """Do the jobs, in their order, in up to `count` processes."""
    waiting = deque(range(len(jobs)))
    attempts = [0] * len(jobs)
    workers: list[_Worker] = []

    def keep_busy(worker: _Worker) -> None:
        if waiting:
            index = waiting.popleft()
            attempts[index] += 1
            worker.begin(index, jobs[index])
        else:
            worker.stop()
            workers.remove(worker)

    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                workers.append(_Worker())
                keep_busy(workers[-1])
            ready = wait([worker.pipe for worker in workers], timeout=REPORT_EVERY_S)
            for worker in list(workers):
                index = worker.index
                try:
                    message = worker.pipe.recv() if worker.pipe in ready else worker.share
                except (EOFError, OSError):
                    workers.remove(worker)
                    cause = worker.cause_of_death()
                    if attempts[index] < ATTEMPTS:
                        waiting.append(index)
                    else:
                        yield index, Failure(f"the worker process crashed on it twice ({cause}).")
                    continue
                if isinstance(message, float):
                    worker.share = message
                    progress(index, message)
                else:
                    keep_busy(worker)
                    yield index, message
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    def __init__(self) -> None:
        # Forking is missing on Windows, and unsafe beside the threads of Qt and BLAS.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()
        self.index = -1
        self.share = 0.0

    def begin(self, index: int, job: Job) -> None:
        self.index, self.share = index, 0.0
        with suppress(OSError):  # a dead worker shows itself at the next read
            self.pipe.send(job)

    def stop(self) -> None:
        """End the process at once: it holds nothing that needs saving."""
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def cause_of_death(self) -> str:
        self._process.join(timeout=1)
        self.stop()
        status = self._process.exitcode or 0
        return f"signal {-status}" if status < 0 else f"exit status {status}"


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which stops its workers
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    reported_at = 0.0

    def report(share: float) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at >= REPORT_EVERY_S:
            reported_at = time.monotonic()
            try:
                pipe.send(float(share))
            except OSError:
                raise Cancelled from None

    with suppress(EOFError, OSError, Cancelled):  # the parent is gone
        while True:
            pipe.send(perform(pipe.recv(), report))
