"""Putting the labels of a file into a store."""

import glob
from dataclasses import replace
from pathlib import Path

import numpy as np

from cardiosift.errors import StoreError
from cardiosift.io.annotations import is_annotation_file, is_wfdb_annotation
from cardiosift.labels.clipping import one_to_a_sample
from cardiosift.labels.content import LabelSet
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.exchange.exporting import ANNOTATOR
from cardiosift.labels.exchange.label_set import FileLabels
from cardiosift.labels.exchange.reading import is_table, read_labels
from cardiosift.labels.exchange.table import LabelTable
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.sheet import LabelSheet, like_named, rater_name
from cardiosift.labels.spans import effective_spans, overlapping
from cardiosift.labels.store import LabelStore
from cardiosift.labels.undoable import Edit
from cardiosift.recording import Recording
from cardiosift.wording import counted

IMPORTED_RATER = "imported"
EXPORTED_TRACKS = ("maternal", "fetus1", "fetus2")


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
    raters = store.raters()
    for editor, labels in zip(editors, found.sets, strict=True):
        put_labels(editor, labels, path)
    names = [editor.rater for editor in editors]
    clashes = [
        f"{name} is now a rater beside {other}; `cardiosift labels rename` can make them one."
        for index, name in enumerate(names)
        if (other := like_named(name, [*raters, *names[:index]]))
    ]
    return replace(found, losses=[*found.losses, *clashes])


def with_raters(found: FileLabels, path: Path, rater: str | None = None) -> FileLabels:
    """Name each set: as asked, or as the file does, or after a WFDB file's ending, such as `atr`.

    A file of several raters keeps their names, or they would overwrite each other. One name gets one set.
    """
    usual = rater_name(rater or _rater_by_ending(path))
    keeps_names = not rater or sum(bool(labels.rater) for labels in found.sets) > 1
    groups: dict[str, list[LabelSet]] = {}
    for labels in found.sets:
        groups.setdefault(labels.rater if keeps_names and labels.rater else usual, []).append(labels)
    sets = [_as_one(parts, name) for name, parts in groups.items()]
    doubles = sum(labels.beat_count for labels in found.sets) - sum(labels.beat_count for labels in sets)
    losses = [f"Left out {counted(doubles, 'beat')} on the same sample as another."] if doubles else []
    return FileLabels(sets, [*found.losses, *losses])


def put_labels(editor: LabelEditor, labels: LabelSet, path: Path) -> Edit | None:
    """Make one set the editor's own, as one undo step."""
    return editor.take_in(labels, f"Import {path.name}", overwrite=True)


def would_replace(sheet: LabelSheet, labels: LabelSet) -> bool:
    """Say whether `put_labels` would take away or alter anything that the rater has."""
    for track, beats in labels.beats.items():
        own = sheet.beats(track=track, suggestions=False).beats
        kept = beats.take(np.isin(beats.samples, own.samples))
        if len(beats) and not np.array_equal(kept.symbols, own.symbols):
            return True
    own_spans = sheet.spans()
    for channel in {span.channel for span in labels.spans}:
        layer = [span for span in own_spans if span.channel == channel]
        for new in effective_spans([span for span in labels.spans if span.channel == channel], channel):
            covered = layer[overlapping(layer, new.start, new.stop)]
            if any(old.quality != new.quality or old.note not in ("", new.note) for old in covered):
                return True
    rhythms = [marker for marker in sheet.markers() if marker.is_rhythm]
    return any(
        old.text != new.text
        for new in labels.markers
        if new.is_rhythm
        for old in rhythms[overlapping(rhythms, new.start, new.stop)]
    )


def _rater_by_ending(path: Path) -> str:
    """A WFDB file's ending names its rater. One that names a track goes with the file of the other labels."""
    if is_table(path) or not path.suffix or not is_wfdb_annotation(path):
        return IMPORTED_RATER
    if path.suffix[1:] not in EXPORTED_TRACKS:
        return path.suffix[1:]
    beside = path.parent.glob(f"{glob.escape(path.stem)}.*")
    files = [other for other in beside if other.stem == path.stem and other.suffix[1:] not in EXPORTED_TRACKS]
    endings = [
        other.suffix[1:] for other in files if other.suffix[1:] == ANNOTATOR or is_annotation_file(other)
    ]
    return endings[0] if len(endings) == 1 else ANNOTATOR


def _as_one(parts: list[LabelSet], rater: str) -> LabelSet:
    tracks: dict[str, BeatMarks] = {}
    for part in parts:
        tracks |= {
            track: tracks[track].joined(marks) if track in tracks else marks
            for track, marks in part.marks.items()
        }
    spans = [span for part in parts for span in part.spans]
    return LabelSet(
        one_to_a_sample(tracks), spans, rater, [marker for part in parts for marker in part.markers]
    )
