"""Running a study on records that have reference beats."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from cardiosift.beats import Beats
from cardiosift.errors import RecordingError
from cardiosift.io.annotations import annotation_files, read_beats
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording
from cardiosift.studies.records import record_paths, study_each

T = TypeVar("T")


@dataclass(frozen=True)
class Studied(Generic[T]):
    """By record: what the study found and the file of reference beats. `failures` has a line for the rest."""

    results: Mapping[str, T]
    references: Mapping[str, Path]
    failures: tuple[str, ...]


def study_records(
    inputs: Sequence[str | Path],
    study: Callable[[Recording, Beats, Progress], T],
    *,
    options: ReadOptions | None = None,
    annotator: str | None = None,
    progress: Progress = no_progress,
) -> Studied[T]:
    """Call `study` with each record among the files and folders, and with its reference beats.

    `annotator` is the ending of the reference's file; by default the most trusted one beside the record.
    """

    def study_one(path: Path, step: Progress) -> tuple[T, Path]:
        recording = open_recording(path, options)
        reference_file, reference = _reference(recording, path, annotator)
        return study(recording, reference, step), reference_file

    paths, unusable = record_paths(inputs)
    found, failures = study_each(paths, study_one, progress)
    return Studied(
        {name: result for name, (result, _) in found.items()},
        {name: file for name, (_, file) in found.items()},
        (*unusable, *failures),
    )


def _reference(recording: Recording, path: Path, annotator: str | None) -> tuple[Path, Beats]:
    files = annotation_files(recording)
    if annotator is not None:
        files = [file for file in files if file.suffix.lower() == f".{annotator.lstrip('.').lower()}"]
    for file in files:
        beats = read_beats(file, 0, recording.samples, recording=recording)
        if len(beats):
            return file, beats
    wanted = f"{recording.name}.{(annotator or 'atr').lstrip('.')}"
    raise RecordingError(f"{path} has no reference beats; put them beside it as {wanted}.")
