"""One recording's share of the work, as it is done in this process, in a worker or on a cluster."""

import importlib
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from cardiosift.cohort.fingerprint import Fingerprint
from cardiosift.cohort.task import Figures, Task
from cardiosift.errors import Cancelled, CardioSiftError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import recording_files
from cardiosift.progress import Progress, no_progress, part_of

OPENING_SHARE = 0.05


@dataclass(frozen=True)
class Job:
    task: Task
    path: Path
    options: ReadOptions


@dataclass(frozen=True)
class Product:
    """A result's files by ending. They travel as bytes, so that a killed worker leaves nothing half done."""

    contents: Mapping[str, bytes]
    figures: Figures
    source: Fingerprint
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Failure:
    """`question` is what an answer about the file would settle, in words that name no flag."""

    reason: str
    question: str = ""


def perform(job: Job, progress: Progress = no_progress) -> Product | Failure:
    """Do the job on one core. Only cancellation escapes, so that one recording cannot stop the others."""
    try:
        return _produce(job, progress)
    except Cancelled:
        raise
    except AmbiguousFileError as error:
        return Failure(str(error), error.plain_question)
    except CardioSiftError as error:
        return Failure(str(error))
    except MemoryError:
        return Failure("there is not enough memory; use fewer jobs or fewer channels.")
    except OSError as error:
        return Failure(f"{error.filename or 'a file'} cannot be used: {error.strerror or error}.")
    except Exception as error:
        return Failure(f"unexpected {type(error).__name__}: {error}")


def _produce(job: Job, progress: Progress) -> Product:
    source = Fingerprint.of([file for file in recording_files(job.path) if file.is_file()])
    recording = open_recording(job.path, job.options, progress=part_of(progress, 0, OPENING_SHARE))
    # SciPy brings a BLAS of its own, and the limit reaches only libraries that are already loaded.
    importlib.import_module("scipy.linalg")
    with threadpool_limits(1):
        findings = job.task.analyse(recording, part_of(progress, OPENING_SHARE, 1))
    contents = {}
    with tempfile.TemporaryDirectory(prefix="cardiosift-") as folder:
        for ending, write in findings.writers.items():
            file = Path(folder) / f"result{ending}"
            write(file)
            contents[ending] = file.read_bytes()
    figures = {"duration_s": round(recording.duration_s, 3), **findings.figures}
    return Product(contents, figures, source, (*recording.notes, *findings.notes))
