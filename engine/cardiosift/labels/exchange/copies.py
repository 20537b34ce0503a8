"""Finding files that share a recording's labels though some of their samples differ.

A fingerprint looks at only some stretches of a long recording, so an edited copy can pass for its original.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cardiosift.errors import RecordingError
from cardiosift.labels import catalogue
from cardiosift.labels.exchange.reopening import reopen
from cardiosift.labels.identity import step_shapes
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording
from cardiosift.wording import format_time

CHUNK_VALUES = 2**21


@dataclass(frozen=True)
class NearCopy:
    """The file at `path` differs from the one at `of` in so many `seconds`, the first at `first_s`."""

    path: Path
    of: Path
    seconds: int
    first_s: int

    def __str__(self) -> str:
        return (
            f"{self.of.name} shares its labels with {self.path.name}, but {self.seconds} s of their "
            f"samples differ, from {format_time(self.first_s)}. Move one away to label them apart."
        )


def near_copies(
    store: LabelStore, recording: Recording, *, progress: Progress = no_progress
) -> list[NearCopy]:
    """Compare a recording with each other file in which the store has seen it."""
    known = store.identify(recording)
    with store.database.reading() as connection:
        paths = catalogue.files_of(connection, known, store.folder)
    found = []
    for path in paths:
        with suppress(RecordingError, OSError):
            if known.path and not path.samefile(known.path):
                seconds = _differing_seconds(
                    recording.whole, reopen(replace(known, path=path)).whole, progress
                )
                found += [NearCopy(path, known.path, len(seconds), min(seconds))] if seconds else []
    return found


def _differing_seconds(first: Recording, second: Recording, progress: Progress) -> set[int]:
    step, seconds = CHUNK_VALUES // len(first.channels), set()
    for start in range(0, first.samples, step):
        progress(start / first.samples)
        ours, theirs = (step_shapes(side.read(start, start + step + 1)) for side in (first, second))
        differing = start + 1 + np.flatnonzero((ours != theirs).any(axis=0))
        seconds.update(np.unique(differing // first.fs).astype(int).tolist())
    return seconds
