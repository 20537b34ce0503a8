"""Running a study on each of some records, so that a bad record does not stop the rest."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from cardiosift.errors import CardioSiftError
from cardiosift.io.paths import find_recordings, main_file, recording_name
from cardiosift.progress import Progress, step_of

T = TypeVar("T")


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


def study_each(
    paths: Sequence[Path], study: Callable[[Path, Progress], T], progress: Progress
) -> tuple[dict[str, T], list[str]]:
    """Return the results by name, or by path where two records share one, and a line for each failure."""
    names = [recording_name(path) for path in paths]
    results, failures = {}, []
    for index, (path, name) in enumerate(zip(paths, names, strict=True)):
        step = step_of(progress, index, len(paths))
        try:
            results[name if names.count(name) == 1 else str(path)] = study(path, step)
        except CardioSiftError as error:
            failures.append(str(error) if path.name in str(error) else f"{path}: {error}")
        step(1.0)
    return results, failures
