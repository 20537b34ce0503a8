"""Bringing another store's labels into one's own, without losing either's.

The unit is a sheet, which is known by its history under any name. A copy that continues another replaces it.
Two of one name that have gone separate ways are both kept, the incoming one under a numbered name.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, count
from pathlib import Path
from typing import Literal

from cardiosift.errors import StoreError
from cardiosift.labels import catalogue
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.content import labels_in
from cardiosift.labels.database import Database
from cardiosift.labels.joining import joining
from cardiosift.labels.lineage import (
    are_related,
    continues,
    inherit,
    is_from_elsewhere,
    note_from_elsewhere,
    sheets_of,
)
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.sqlite_files import check_pages
from cardiosift.progress import Progress, no_progress

SHEET_TABLES = ("beats", "removed_beats", "quality_spans", "markers", "picks", "revisions", "history")
JUDGEMENTS = {
    "beats": "track, sample, symbol, origin",
    "quality_spans": "channel, start, stop, quality, note, origin",
    "markers": "symbol, start, stop, text",
}

MergeOutcome = Literal["added", "updated", "joined", "unchanged"]


@dataclass(frozen=True)
class MergedSheet:
    """What became of one rater's labels on one recording. `saved_as` is what they are called here."""

    recording: str
    rater: str
    saved_as: str
    outcome: MergeOutcome

    def __str__(self) -> str:
        return f"{self.recording}, {self.rater}: {self.result}"

    @property
    def result(self) -> str:
        told = {"unchanged": "already here", "joined": "joined with the labels made since"}.get(
            self.outcome, self.outcome
        )
        if self.saved_as == self.rater:
            return told
        return f"{told} as {self.saved_as}" + f", because {self.rater} has other labels here" * (
            self.outcome == "added"
        )


def merge_databases(
    target: Database,
    folder: Path,
    source: Database,
    *,
    fingerprint: str | None = None,
    same_people: bool = False,
    progress: Progress = no_progress,
) -> list[MergedSheet]:
    """Merge every recording, or the one with a fingerprint, in one transaction.

    `same_people` is for one's own earlier store: there a name is one person, whose two sheets are joined.
    """
    if target.path.exists() and source.path.exists() and target.path.samefile(source.path):
        raise StoreError(f"{source.path} is the store that is being merged into; choose another.")
    with source.reading() as incoming:
        recordings = catalogue.all_recordings(incoming, None)
        sheets = [
            (recordings[number], Rows(incoming, number, rater))
            for number, rater in incoming.execute(
                "SELECT DISTINCT recording, rater FROM history ORDER BY 1, 2"
            ).fetchall()
            if fingerprint in (None, recordings[number].fingerprint)
        ]
        with target.reading() as connection:
            planned = [plan_sheet(connection, recording, theirs, same_people) for recording, theirs in sheets]
        if all(sheet.outcome == "unchanged" for sheet in planned):
            return planned
        check_pages(incoming, source.path)
        target.back_up()
        merged = []
        with target.writing() as connection:
            for done, (recording, theirs) in enumerate(sheets):
                progress(done / len(sheets))
                merged.append(plan_sheet(connection, recording, theirs, same_people))
                if merged[-1].outcome != "unchanged":
                    number = catalogue.enrol(connection, replace(recording, path=None), folder)
                    ours = Rows(connection, number, merged[-1].saved_as)
                    if merged[-1].outcome == "joined":
                        absorb(ours, theirs, recording.fs, "Take in earlier labels")
                    else:
                        _copy(theirs, ours)
                        if not same_people:
                            note_from_elsewhere(ours)
    return merged


def absorb(ours: Rows, theirs: Rows, fs: float, action: str) -> None:
    """Add a sheet's labels to another's, which keeps its own unless they were only given in bulk."""
    for change in joining(ours, labels_in(theirs, fs), fs, stronger_wins=True):
        ours.apply(change)
    if not ours.select("picks", "1 LIMIT 1"):
        ours.apply(Change("picks", added=theirs.select("picks")))
    _copy_missing(theirs, ours, "revisions")
    inherit(ours, theirs)
    ours.log(action)


def drop(sheet: Rows) -> None:
    for table in SHEET_TABLES:
        sheet.connection.execute(
            f"DELETE FROM {table} WHERE recording = ? AND rater = ?", [sheet.recording, sheet.rater]
        )


def plan_sheet(
    connection: sqlite3.Connection, recording: StoredRecording, theirs: Rows, same_people: bool
) -> MergedSheet:
    """Say what bringing in a sheet would be, and under which name."""
    here = sheets_of(connection, catalogue.recording_id(connection, recording))
    here.sort(key=lambda ours: ours.rater != theirs.rater)
    namesakes = [ours for ours in here if _base(ours.rater) == _base(theirs.rater)]
    choices: dict[MergeOutcome, Iterator[Rows]] = {
        "unchanged": (ours for ours in here if continues(ours, theirs)),
        "updated": (ours for ours in here if continues(theirs, ours)),
        "joined": (ours for ours in here if same_people and _is_same_person(ours, theirs)),
    }
    for outcome, sheets in (
        *choices.items(),
        ("unchanged", (ours for ours in namesakes if _agree(ours, theirs))),
    ):
        for ours in sheets:
            return MergedSheet(recording.name, theirs.rater, ours.rater, outcome)
    taken = {ours.rater for ours in here}
    names = chain([theirs.rater], (f"{_base(theirs.rater)} ({copy})" for copy in count(2)))
    return MergedSheet(
        recording.name, theirs.rater, next(name for name in names if name not in taken), "added"
    )


def _base(rater: str) -> str:
    return re.sub(r"( \(\d{1,2}\))+$", "", rater)


def _agree(ours: Rows, theirs: Rows) -> bool:
    return all(
        set(theirs.select(table, what=what)) == set(ours.select(table, what=what))
        for table, what in JUDGEMENTS.items()
    )


def _is_same_person(ours: Rows, theirs: Rows) -> bool:
    """Say whether a sheet has the name of one in a backup, and is not somebody else's work."""
    if ours.rater != theirs.rater:
        return False
    relatives = [
        rows.rater for rows in sheets_of(theirs.connection, theirs.recording) if are_related(ours, rows)
    ]
    return theirs.rater in relatives if relatives else not is_from_elsewhere(ours)


def _copy_missing(theirs: Rows, ours: Rows, table: str) -> None:
    known = set(ours.select(table, what="track, name"))
    ours.apply(Change(table, added=[row for row in theirs.select(table) if row[:2] not in known]))


def _copy(theirs: Rows, ours: Rows) -> None:
    for other in sheets_of(ours.connection, ours.recording):
        if other.rater != ours.rater and continues(theirs, other):  # they have joined two sheets into one
            drop(other)
    for table in SHEET_TABLES:
        ours.apply(Change.between(table, ours.select(table), theirs.select(table)))
    for track in set(theirs.layers("suggestions")) - set(ours.layers("suggestions")):
        ours.apply(Change("suggestions", added=theirs.select("suggestions", "track = ?", track)))
    # Their revisions are of the derived data that they had; ours, where there is some, stays.
    _copy_missing(theirs, ours, "derived")
    for place in theirs.select("places", what="sample, finished, seen_at"):
        query = "INSERT OR REPLACE INTO places VALUES (?, ?, ?, ?, ?)"
        ours.connection.execute(query, [ours.recording, ours.rater, *place])
    files = theirs.connection.execute("SELECT path, stamp FROM files WHERE recording = ?", [theirs.recording])
    for path, stamp in files.fetchall():
        ours.connection.execute(
            "INSERT OR IGNORE INTO files VALUES (?, ?, ?, 0)", [path, ours.recording, stamp]
        )
    ours.announce()
