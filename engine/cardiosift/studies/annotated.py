"""Running a study on each annotated record, so that a bad record does not stop the rest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from cardiosift.beats import Beats
from cardiosift.errors import CardioSiftError, RecordingError
from cardiosift.io.annotations import annotation_files, read_beats
from cardiosift.io.opening import ReadOptions, find_recordings, open_recording, recording_name
from cardiosift.io.paths import main_file
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording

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
    paths, failures = record_paths(inputs)
    results: dict[str, T] = {}
    references: dict[str, Path] = {}
    names = [recording_name(path) for path in paths]
    for index, (path, name) in enumerate(zip(paths, names, strict=True)):
        step = part_of(progress, index / len(paths), (index + 1) / len(paths))
        label = name if names.count(name) == 1 else str(path)
        try:
            recording = open_recording(path, options)
            reference_file, reference = _reference(recording, path, annotator)
            results[label], references[label] = study(recording, reference, step), reference_file
        except CardioSiftError as error:
            failures.append(str(error) if path.name in str(error) else f"{path}: {error}")
        step(1.0)
    return Studied(results, references, tuple(failures))


def record_paths(inputs: Sequence[str | Path]) -> tuple[list[Path], list[str]]:
    """Return the records among files and folders, each once, and a line for each input that gives none."""
    paths: dict[Path, Path] = {}
    failures = []
    for given in map(Path, inputs):
        try:
            found = find_recordings(given) if given.is_dir() else [main_file(given)]
        except CardioSiftError as error:
            failures.append(str(error))
            continue
        if not found:
            failures.append(f"{given} holds no recordings.")
        for path in found:
            paths.setdefault(path.resolve(), path)
    return list(paths.values()), failures


def _reference(recording: Recording, path: Path, annotator: str | None) -> tuple[Path, Beats]:
    files = annotation_files(recording)
    if annotator is not None:
        files = [file for file in files if file.suffix.lower() == f".{annotator.lstrip('.').lower()}"]
    for file in files:
        beats = read_beats(file, 0, recording.samples, fs=recording.fs)
        if len(beats):
            return file, beats
    wanted = f"{recording.name}.{(annotator or 'atr').lstrip('.')}"
    raise RecordingError(f"{path} has no reference beats; put them beside it as {wanted}.")
