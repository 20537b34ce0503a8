"""Labelled recordings that are yet to be opened, and those of a label store."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cardiosift.io.options import ReadOptions
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.exchange.reopening import reopen
from cardiosift.labels.identity import fingerprint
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
            partial(_stored_spans, raters),
            optional=True,
        )
        for stored, raters in by_recording.items()
    ]


def _open_stored(stored: StoredRecording, options: ReadOptions | None, opened: Recording | None) -> Recording:
    if opened is not None and opened.whole.name == stored.name and fingerprint(opened) == stored.fingerprint:
        return opened
    return reopen(stored, options)


def _stored_spans(raters: RatersSpans, recording: Recording) -> RatersSpans:
    return raters
