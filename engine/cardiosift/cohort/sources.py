"""From the files and folders that a user names to the recordings of a cohort, each once."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from cardiosift.cohort.summary import is_summary
from cardiosift.errors import CardioSiftError
from cardiosift.io.paths import find_recordings, main_file, recording_files


@dataclass(frozen=True)
class Source:
    """A recording by its absolute path, and the files that it is made of; or why there is none."""

    path: Path
    files: tuple[Path, ...] = ()
    size_bytes: int = 0
    problem: str = ""


def gather_sources(paths: Iterable[Path], *, ignore: Collection[Path]) -> list[Source]:
    """List the recordings. Files in `ignore`, and summaries, do not count as a folder's recordings."""
    sources: dict[Path, Source] = {}
    for given in paths:
        for source in _sources_at(given.absolute(), ignore):
            sources.setdefault(source.path, source)
    return list(sources.values())


def _sources_at(path: Path, ignore: Collection[Path]) -> list[Source]:
    try:
        if not main_file(path).is_dir():
            return [_source(path)]
        found = [
            file
            for file in find_recordings(path, recursive=True)
            if file.parent.resolve() / file.name not in ignore and not is_summary(file)
        ]
    except (CardioSiftError, OSError) as error:
        return [Source(path, problem=str(error))]
    return [_source(file) for file in found] or [Source(path, problem="this folder holds no recording.")]


def _source(path: Path) -> Source:
    try:
        # A link keeps its own name: in some data sets every file is a link to a nameless copy.
        path = main_file(path.parent.resolve() / path.name)
        if not path.exists():
            return Source(path, problem="there is no such file.")
        files = tuple(file for file in recording_files(path) if file.is_file())
        return Source(path, files, sum(file.stat().st_size for file in files))
    except (CardioSiftError, OSError) as error:
        return Source(path, problem=str(error))
