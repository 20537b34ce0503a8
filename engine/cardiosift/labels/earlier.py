"""Labels that a file has left behind: on its content before it changed, or in the folder that it was in."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from cardiosift.errors import StoreError
from cardiosift.labels import catalogue, location
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.clipping import within
from cardiosift.labels.content import LabelSet, labels_in
from cardiosift.labels.database import Database
from cardiosift.labels.identity import file_stamp, fingerprint
from cardiosift.labels.joining import joining
from cardiosift.labels.lineage import inherit, is_held_by, sheets_of
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.merging import plan_sheet
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.sqlite_files import connect, explained
from cardiosift.recording import Recording
from cardiosift.wording import format_time

PARENTS_SEARCHED = 3
NEIGHBOURS_SEARCHED = 50  # a cohort may have a folder, and a store, for each of thousands of patients


@dataclass(frozen=True)
class EarlierLabels:
    """The labels of `raters` on `recording`, in the store at `store`.

    `has_moved` tells a file from another folder from one that has changed. `fits` says that the samples
    which were labelled are still the file's first.
    """

    store: Path
    recording: StoredRecording
    raters: tuple[str, ...]
    has_moved: bool
    fits: bool

    def __str__(self) -> str:
        name, who = self.recording.name, ", ".join(self.raters)
        if self.has_moved:
            return f"{name} has labels by {who} in {self.store.parent}, the folder that it was in."
        length = format_time(self.recording.samples / self.recording.fs)
        said = f"An earlier version of {name}, {length} long, has labels by {who}."
        if self.fits:
            return f"{said} The file has only grown, so they still fit."
        return f"{said} Its samples have changed, so they may no longer fit."


def earlier_versions(
    connection: sqlite3.Connection, store: Path, folder: Path, recording: Recording, known: StoredRecording
) -> Iterator[EarlierLabels]:
    """Yield what the file held before, newest first, where that has work which no later version has."""
    query = """SELECT id FROM files JOIN recordings ON id = recording
        WHERE path = ? AND fingerprint != ? ORDER BY seen_at DESC"""
    if known.path is None:
        return
    place = catalogue.stored_path(known.path, folder)
    numbers = [number for (number,) in connection.execute(query, [place, known.fingerprint])]
    recordings = catalogue.all_recordings(connection, folder, numbers)
    later = sheets_of(connection, catalogue.recording_id(connection, known))
    for number in numbers:
        old, sheets = recordings[number], sheets_of(connection, number)
        was_renamed = (
            old.path is not None and old.path != known.path and _is_there(connection, number, old.path)
        )
        if (
            (raters := catalogue.raters_of(connection, number))
            and not was_renamed
            and not is_held_by(sheets, later)
        ):
            has_grown = old.samples < known.samples and fingerprint(recording, old.samples) == old.fingerprint
            yield EarlierLabels(store, old, tuple(raters), has_moved=False, fits=has_grown)
            later += sheets


def left_behind(
    connection: sqlite3.Connection, folder: Path, known: StoredRecording
) -> Iterator[EarlierLabels]:
    """Yield a recording's work that this store lacks, from nearby folders that no longer hold its file."""
    ours = sheets_of(connection, catalogue.recording_id(connection, known))
    for other, path in _stores_near(folder):
        with suppress(StoreError):
            # A glance at the file as it is, since opening an older store copies all of it.
            with explained(path), closing(connect(path)) as theirs:
                number = catalogue.recording_id(theirs, known)
                if is_held_by(sheets_of(theirs, number), ours):
                    continue
            with closing(Database(path, read_only=True)) as database, database.reading() as theirs:
                assert number is not None
                old = catalogue.all_recordings(theirs, other, [number])[number]
                raters = catalogue.raters_of(theirs, number)
                if raters and not (old.path and _is_there(theirs, number, old.path)):
                    yield EarlierLabels(path, old, tuple(raters), has_moved=True, fits=True)


def carry(
    connection: sqlite3.Connection, old: StoredRecording, new: StoredRecording, folder: Path
) -> list[str]:
    """Copy every rater's labels to a file's new content, around any that it has. Say what was left out."""
    source, target = catalogue.recording_id(connection, old), catalogue.enrol(connection, new, folder)
    losses = []
    for theirs in sheets_of(connection, source):
        planned = plan_sheet(connection, new, theirs, same_people=True)
        if planned.outcome == "unchanged":
            continue
        labels, lost = within(_as_of(labels_in(theirs, old.fs), old, new), new)
        ours, sets = Rows(connection, target, planned.saved_as), [labels]
        if planned.outcome == "updated":  # theirs are the newer, so ours only fill their gaps
            sets.append(labels_in(ours, new.fs))
            for table in ("beats", "removed_beats", "quality_spans", "markers"):
                ours.apply(Change(table, ours.select(table)))
        for each in sets:
            for change in joining(ours, each, new.fs, stronger_wins=each is labels):
                ours.apply(change)
        inherit(ours, theirs)
        if planned.outcome == "joined":
            ours.log("Carry over the labels of an earlier version")
        losses += [f"{theirs.rater}: {loss}" for loss in lost]
    return losses


def _as_of(labels: LabelSet, old: StoredRecording, new: StoredRecording) -> LabelSet:
    """Put labels at the same times, or if only the rate was corrected the same samples, on the same leads."""
    scale = 1.0 if old.samples == new.samples else new.fs / old.fs

    def moved(marks: BeatMarks) -> BeatMarks:
        samples = np.rint(marks.beats.samples * scale).astype(np.int64)
        return replace(marks, beats=replace(marks.beats, samples=samples, fs=new.fs))

    def lead(channel: int | None) -> int | None:
        if channel is None or new.channels[channel : channel + 1] == (name := old.channels[channel],):
            return channel
        if name in new.channels:
            return new.channels.index(name)
        was_renamed = len(old.channels) == len(new.channels) and new.channels[channel] not in old.channels
        return channel if was_renamed else len(new.channels)

    return LabelSet(
        {track: moved(marks) for track, marks in labels.marks.items()},
        [
            replace(
                span,
                start=round(span.start * scale),
                stop=round(span.stop * scale),
                channel=lead(span.channel),
            )
            for span in labels.spans
        ],
        labels.rater,
        [
            replace(each, start=round(each.start * scale), stop=round(each.stop * scale))
            for each in labels.markers
        ],
        {track: moved(marks) for track, marks in labels.removed.items()},
    )


def _stores_near(folder: Path) -> Iterator[tuple[Path, Path]]:
    """Yield the folders above, below and beside one that have a store, each with it."""
    around = list(islice(folder.parents, PARENTS_SEARCHED))
    for parent in (folder, folder.parent):
        with suppress(OSError):
            stores = list(islice(parent.glob(f"*/{location.STORE_NAME}"), NEIGHBOURS_SEARCHED + 1))
            around += [store.parent for store in stores] if len(stores) <= NEIGHBOURS_SEARCHED else []
    for other in dict.fromkeys(around):
        with suppress(OSError):
            if other != folder and (path := location.store_of(other)).exists():
                yield other, path


def _is_there(connection: sqlite3.Connection, recording: int, path: Path) -> bool:
    query = "SELECT 1 FROM files WHERE recording = ? AND stamp = ? AND stamp != ''"
    return connection.execute(query, [recording, file_stamp(path)]).fetchone() is not None
