"""Putting the labels of a file into a store."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cardiosift.errors import StoreError
from cardiosift.io.paths import EDF_ENDINGS
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.exchange.label_set import FileLabels, LabelSet
from cardiosift.labels.exchange.reading import is_table, read_labels
from cardiosift.labels.exchange.table import LabelTable
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import effective_spans, overlapping
from cardiosift.labels.store import LabelStore
from cardiosift.labels.undoable import Edit
from cardiosift.recording import Recording

IMPORTED_RATER = "imported"


class WouldReplaceError(StoreError):
    """An import would replace labels that the rater already has."""


def import_labels(
    store: LabelStore,
    recording: Recording,
    source: str | Path | LabelTable,
    *,
    rater: str | None = None,
    track: str | None = None,
    overwrite: bool = False,
) -> FileLabels:
    """Import a WFDB, CSV or EDF+ file, and return what was imported, for whom, and what was left out.

    Only with `overwrite` do its beats replace a rater's other beats, or its grades their other grades.
    """
    path = source.path if isinstance(source, LabelTable) else Path(source)
    found = read_labels(source if isinstance(source, LabelTable) else path, recording, track=track)
    found = with_raters(found, path, rater)
    known = store.identify(recording)
    editors = [store.editor(known, labels.rater) for labels in found.sets]
    for editor, labels in zip(editors, found.sets, strict=True):
        if not overwrite and would_replace(editor, labels):
            raise WouldReplaceError(
                f"{path} would replace labels that {editor.rater} has on {known.name}; "
                "import it under another name with --rater, or replace them with --force."
            )
    for editor, labels in zip(editors, found.sets, strict=True):
        put_labels(editor, labels, path)
    return found


def with_raters(found: FileLabels, path: Path, rater: str | None = None) -> FileLabels:
    """Name each set: as asked, or as the file does, or after a WFDB file's ending, such as `atr`.

    A file of several raters keeps their names, or they would overwrite each other.
    """
    is_wfdb = not is_table(path) and path.suffix.lower() not in EDF_ENDINGS
    usual = rater or (is_wfdb and path.suffix[1:]) or IMPORTED_RATER
    if rater and len(found.sets) == 1:
        return replace(found, sets=[replace(found.sets[0], rater=rater)])
    return replace(found, sets=[replace(labels, rater=labels.rater or usual) for labels in found.sets])


def put_labels(editor: LabelEditor, labels: LabelSet, path: Path) -> Edit | None:
    """Make one set the editor's own, as one undo step."""
    return editor.put(labels.beats, labels.spans, origin="imported", action=f"Import {path.name}")


def would_replace(sheet: LabelSheet, labels: LabelSet) -> bool:
    """Say whether `put_labels` would take away or alter anything that the rater has."""
    for track, beats in labels.beats.items():
        own = sheet.beats(track=track, suggestions=False).beats
        kept = beats.take(np.isin(beats.samples, own.samples))
        if not np.array_equal(kept.symbols, own.symbols):
            return True
    own_spans = sheet.spans()
    for channel in {span.channel for span in labels.spans}:
        layer = [span for span in own_spans if span.channel == channel]
        for new in effective_spans([span for span in labels.spans if span.channel == channel], channel):
            covered = layer[overlapping(layer, new.start, new.stop)]
            if any(old.quality != new.quality or old.note not in ("", new.note) for old in covered):
                return True
    return False
