"""Bringing another store's labels into one's own, without losing either's.

The unit is a sheet: one rater's work on one recording. Its history tells whether one copy merely continues
the other. Two that have gone separate ways are both kept, the incoming one under a numbered name.
"""

from __future__ import annotations

import sqlite3
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Literal

from cardiosift.errors import StoreError
from cardiosift.labels import catalogue
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.database import Database
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.sqlite_files import check_pages
from cardiosift.progress import Progress, no_progress

SHEET_TABLES = ("beats", "removed_beats", "quality_spans", "markers", "picks", "revisions", "history")
JUDGEMENTS = {
    "beats": "track, sample, symbol",
    "quality_spans": "channel, start, stop, quality, note",
    "markers": "symbol, start, stop, text",
}

MergeOutcome = Literal["added", "updated", "unchanged"]


@dataclass(frozen=True)
class MergedSheet:
    """What became of one rater's labels on one recording. `saved_as` differs from `rater` after a clash."""

    recording: str
    rater: str
    saved_as: str
    outcome: MergeOutcome

    def __str__(self) -> str:
        return f"{self.recording}, {self.rater}: {self.result}"

    @property
    def result(self) -> str:
        told: str = "already here" if self.outcome == "unchanged" else self.outcome
        if self.saved_as != self.rater:
            told += f" as {self.saved_as}, because {self.rater} has other labels here"
        return told


def merge_databases(
    target: Database,
    folder: Path,
    source: Database,
    *,
    fingerprint: str | None = None,
    progress: Progress = no_progress,
) -> list[MergedSheet]:
    """Merge every recording, or the one with a fingerprint, in one transaction."""
    if target.path.exists() and source.path.exists() and target.path.samefile(source.path):
        raise StoreError(f"{source.path} is the store that is being merged into; choose another.")
    with source.reading() as incoming:
        recordings = catalogue.all_recordings(incoming, None)
        sheets = [
            (recordings[number], Rows(incoming, number, rater))
            for number, rater in incoming.execute("SELECT DISTINCT recording, rater FROM history").fetchall()
            if fingerprint in (None, recordings[number].fingerprint)
        ]
        with target.reading() as connection:
            planned = [_plan(connection, recording, theirs) for recording, theirs in sheets]
        if all(sheet.outcome == "unchanged" for sheet in planned):
            return planned
        check_pages(incoming, source.path)
        target.back_up()
        merged = []
        with target.writing() as connection:
            for done, (recording, theirs) in enumerate(sheets):
                progress(done / len(sheets))
                merged.append(_plan(connection, recording, theirs))
                if merged[-1].outcome != "unchanged":
                    number = catalogue.enrol(connection, replace(recording, path=None), folder)
                    _copy(theirs, Rows(connection, number, merged[-1].saved_as))
    return merged


def _plan(connection: sqlite3.Connection, recording: StoredRecording, theirs: Rows) -> MergedSheet:
    number = catalogue.recording_id(connection, recording)
    names = (theirs.rater if copy == 1 else f"{theirs.rater} ({copy})" for copy in count(1))
    outcomes = ((name, _outcome(Rows(connection, number, name), theirs)) for name in names)
    return next(
        MergedSheet(recording.name, theirs.rater, name, outcome) for name, outcome in outcomes if outcome
    )


def _outcome(ours: Rows, theirs: Rows) -> MergeOutcome | None:
    """Say what copying their sheet over ours would be, or None if it would lose something."""
    if not ours.select("history", "1 LIMIT 1"):
        return "added"
    if _continues(ours, theirs):
        return "unchanged"
    if _continues(theirs, ours):
        return "updated"
    if all(
        set(theirs.select(table, what=what)) == set(ours.select(table, what=what))
        for table, what in JUDGEMENTS.items()
    ):
        return "unchanged"
    return None


def _continues(later: Rows, earlier: Rows) -> bool:
    step, token = earlier.select("history", "1 ORDER BY step DESC LIMIT 1", what="step, token")[0]
    return bool(later.select("history", "step = ? AND token = ?", step, token))


def _copy(theirs: Rows, ours: Rows) -> None:
    for table in SHEET_TABLES:
        ours.apply(Change.between(table, ours.select(table), theirs.select(table)))
    for track in set(theirs.layers("suggestions")) - set(ours.layers("suggestions")):
        ours.apply(Change("suggestions", added=theirs.select("suggestions", "track = ?", track)))
    # Their revisions are of the derived data that they had; ours, where there is some, stays.
    known = set(ours.select("derived", what="track, name"))
    ours.apply(Change("derived", added=[row for row in theirs.select("derived") if row[:2] not in known]))
    for place in theirs.select("places", what="sample, finished, seen_at"):
        query = "INSERT OR REPLACE INTO places VALUES (?, ?, ?, ?, ?)"
        ours.connection.execute(query, [ours.recording, ours.rater, *place])
    files = theirs.connection.execute("SELECT path, stamp FROM files WHERE recording = ?", [theirs.recording])
    for path, stamp in files.fetchall():
        ours.connection.execute(
            "INSERT OR IGNORE INTO files VALUES (?, ?, ?, 0)", [path, ours.recording, stamp]
        )
    ours.announce()
