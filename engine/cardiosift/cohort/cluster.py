"""The same jobs on a Dask cluster, whose workers see the recordings at the same paths."""

import time
import uuid
from collections.abc import Sequence
from typing import Any

from cardiosift.cohort.job import Failure, Job, Product, perform
from cardiosift.cohort.workers import REPORT_EVERY_S, JobProgress, Results
from cardiosift.errors import CardioSiftError
from cardiosift.version import __version__

CONNECT_TIMEOUT_S = 10


def run_on_cluster(jobs: Sequence[Job], progress: JobProgress, *, address: str) -> Results:
    """Do the jobs on the scheduler at `address`, which gives a lost worker's jobs to the others."""
    with _connect(address) as client:
        run = uuid.uuid4().hex
        waiting = {
            client.submit(
                _perform_remotely, job, __version__, key=f"cardiosift-{run}-{index}", priority=-index
            ): index
            for index, job in enumerate(jobs)
        }
        while waiting:
            progress(next(iter(waiting.values())), 0.0)
            if client.status != "running":
                raise CardioSiftError(f"The scheduler at {address} went away; run again to finish the rest.")
            time.sleep(REPORT_EVERY_S)
            for future in [future for future in waiting if future.done()]:
                yield waiting.pop(future), _result_of(future)
                future.release()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise CardioSiftError(
            "A scheduler needs Dask: install CardioSift with its extra, as in pip install '.[cluster]'."
        ) from None
    try:
        return Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CardioSiftError(f"No Dask scheduler answers at {address}: {error}") from error


def _perform_remotely(job: Job, version: str) -> Product | Failure:
    if version != __version__:
        return Failure(f"a worker has CardioSift {__version__}; install {version} there too.")
    return perform(job)


def _result_of(future: Any) -> Product | Failure:
    from distributed import KilledWorker

    try:
        result: Product | Failure = future.result()
    except KilledWorker:
        return Failure("every worker that tried it crashed.")
    except Exception as error:
        return Failure(f"the cluster could not run it ({type(error).__name__}: {error}).")
    return result
