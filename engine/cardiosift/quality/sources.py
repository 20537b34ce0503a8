"""Labelled recordings that are yet to be opened, and those of a label store."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.io.remembered import remembered_options
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.store import QualityLabels
from cardiosift.recording import Recording

RatersSpans = Sequence[Sequence[QualitySpan]]


@dataclass(frozen=True, eq=False)
class LabelledRecording:
    """A recording that is not open yet. `spans` gives each rater's spans on it, once it is.

    An `optional` one is left out, with a note, if it cannot be read: a store outlives its recordings.
    """

    name: str
    path: Path | None
    open: Callable[[], Recording]
    spans: Callable[[Recording], RatersSpans]
    optional: bool = False
    subject: str = ""


def from_store(
    labels: Sequence[QualityLabels], options: ReadOptions | None = None, *, opened: Recording | None = None
) -> list[LabelledRecording]:
    """Group a store's labels by recording. `opened` spares opening one again, and may have no file."""
    by_recording: dict[StoredRecording, list[Sequence[QualitySpan]]] = defaultdict(list)
    for sheet in labels:
        by_recording[sheet.recording].append(sheet.spans)
    return [
        LabelledRecording(
            stored.name,
            stored.path,
            partial(_open_stored, stored, options, opened),
            partial(_stored_spans, stored, raters),
            optional=True,
        )
        for stored, raters in by_recording.items()
    ]


def _open_stored(stored: StoredRecording, options: ReadOptions | None, opened: Recording | None) -> Recording:
    if opened is not None and opened.whole.name == stored.name and _is_same(opened, stored):
        return opened
    if stored.path is None:
        raise RecordingError(f"{stored.name} has no file.")
    options = options_for(stored.path, options)
    try:
        return open_recording(stored.path, options)
    except RecordingError:
        # The rate may have been given on the command line when the recording was labelled.
        return open_recording(stored.path, replace(options, fs=options.fs or stored.fs))


def _stored_spans(stored: StoredRecording, raters: RatersSpans, recording: Recording) -> RatersSpans:
    if not _is_same(recording, stored):
        raise RecordingError(f"{stored.path} has changed since it was labelled.")
    return raters


def _is_same(recording: Recording, stored: StoredRecording) -> bool:
    return StoredRecording.of(recording).fingerprint == stored.fingerprint


def options_for(path: Path, given: ReadOptions | None) -> ReadOptions:
    """Return the options that were given, or else those that the user chose when importing the file."""
    return given if given is not None and given != ReadOptions() else remembered_options(path)
