"""One rater's rows for one recording, and the reversible changes that edits make to them."""

from __future__ import annotations

import json
import secrets
import sqlite3
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cardiosift.arrays import Ints

Row = tuple[Any, ...]

ALL_CHANNELS = -1
RHYTHM_SYMBOL = "+"
SHARED_TABLES = ("suggestions", "derived")
COLUMNS = {
    "beats": ("track", "sample", "symbol", "origin", "made_at"),
    "removed_beats": ("track", "sample", "made_at", "origin"),
    "markers": ("symbol", "start", "stop", "text", "origin", "made_at"),
    "quality_spans": ("channel", "start", "stop", "quality", "note", "origin", "made_at", "of_segment"),
    "picks": (
        "track",
        "start",
        "stop",
        "samples",
        "symbols",
        "confidence",
        "component",
        "settings",
        "made_at",
    ),
    "history": ("step", "token", "action", "made_at"),
    "suggestions": ("track", "start", "stop", "samples", "symbols", "confidence", "method", "made_at"),
    "derived": ("track", "name", "version", "basis", "data", "made_at"),
    "revisions": ("track", "name", "version", "basis", "data", "made_at"),
}
"""Each table's columns after `recording` and `rater`. The first names a layer, the second a position."""


class Conflict(Exception):
    """The rows are no longer as a change expects them."""


@dataclass(frozen=True)
class Change:
    """Rows to take out of a table, and rows to put in."""

    table: str
    removed: Sequence[Row] = ()
    added: Sequence[Row] = ()

    @classmethod
    def between(cls, table: str, before: Sequence[Row], after: Sequence[Row]) -> Change:
        kept = set(before) & set(after)
        return cls(
            table, [row for row in before if row not in kept], [row for row in after if row not in kept]
        )

    def __bool__(self) -> bool:
        return bool(self.removed or self.added)

    def reversed(self) -> Change:
        return type(self)(self.table, self.added, self.removed)


class Overwrite(Change):
    """A change to derived data. It replaces whatever is there by now, and so never holds up an undo."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Beats or removed beats that are alike but for their samples, changed by one statement.

    `before` and `after` are the columns after `sample`, or None where the rows do not exist.
    """

    table: str
    track: str
    samples: Ints
    before: Row | None
    after: Row | None

    def __bool__(self) -> bool:
        return bool(len(self.samples))

    def reversed(self) -> Batch:
        return Batch(self.table, self.track, self.samples, self.after, self.before)


AnyChange = Change | Batch


@dataclass(frozen=True)
class Rows:
    """Access within one transaction. `recording` is None for one that the store has never seen."""

    connection: sqlite3.Connection
    recording: int | None
    rater: str

    def select(self, table: str, where: str = "1", *values: object, what: str = "") -> list[Row]:
        owner, key = self._owner(table)
        query = f"SELECT {what or ', '.join(COLUMNS[table])} FROM {table} WHERE {owner} AND {where}"
        return self.connection.execute(query, [*key, *values]).fetchall()

    def points(self, table: str, track: str, start: int, stop: int, *, what: str = "") -> list[Row]:
        """Return the beats or removed beats in a range."""
        return self.select(table, "track = ? AND sample >= ? AND sample < ?", track, start, stop, what=what)

    def samples(self, table: str, track: str, start: int, stop: int) -> Ints:
        """Return the sorted positions of the beats or removed beats in a range."""
        (listed,) = self.points(table, track, start, stop, what="group_concat(sample)")[0]
        return np.sort(np.fromstring(listed or "", dtype=np.int64, sep=","))

    def ranges(self, table: str, layer: str | int, start: int, stop: int) -> list[Row]:
        """Return the rows of one layer that reach into a range, in order.

        A layer's rows never overlap, so the index alone finds the first, however many there are.
        """
        column = COLUMNS[table][0]
        earlier = self.select(table, f"{column} = ? AND start <= ?", layer, start, what="max(start)")[0][0]
        where = f"{column} = ? AND start >= ? AND start < ? AND stop > ? ORDER BY start"
        return self.select(table, where, layer, start if earlier is None else earlier, stop, start)

    def layers(self, table: str) -> list[Any]:
        """Return the tracks or channels in use, by jumping through the index from one to the next."""
        column = COLUMNS[table][0]
        found = [self.select(table, what=f"min({column})")[0][0]]
        while found[-1] is not None:
            found.append(self.select(table, f"{column} > ?", found[-1], what=f"min({column})")[0][0])
        return found[:-1]

    def apply(self, change: AnyChange) -> None:
        """Make a change, or raise `Conflict` if that would disturb rows that it does not know of."""
        try:
            if isinstance(change, Batch):
                self._apply_batch(change)
            else:
                self._apply_rows(change)
        except sqlite3.IntegrityError as error:
            raise Conflict from error

    def _apply_rows(self, change: Change) -> None:
        table, columns = change.table, COLUMNS[change.table]
        owner, key = self._owner(table)
        if isinstance(change, Overwrite):
            entries = {key + row[:2] for row in (*change.removed, *change.added)}
            self.connection.executemany(
                f"DELETE FROM {table} WHERE {owner} AND track = ? AND name = ?", entries
            )
        elif change.removed:
            same = " AND ".join(f"{column} = ?" for column in columns)
            deleted = self.connection.executemany(
                f"DELETE FROM {table} WHERE {owner} AND {same}", (key + row for row in change.removed)
            )
            if deleted.rowcount != len(change.removed):
                raise Conflict
        if "stop" in columns and any(self._is_taken(table, *row[:3]) for row in change.added):
            raise Conflict
        self.connection.executemany(
            f"INSERT INTO {table} VALUES ({', '.join('?' * (len(key) + len(columns)))})",
            (key + row for row in change.added),
        )

    def _apply_batch(self, batch: Batch) -> None:
        owner, key = self._owner(batch.table)
        columns, listed = COLUMNS[batch.table][2:], json.dumps(batch.samples.tolist())
        if batch.before is None:
            details = ", ".join("?" * len(columns))
            query = f"INSERT INTO {batch.table} SELECT ?, ?, ?, value, {details} FROM json_each(?)"
            values = [*key, batch.track, *(batch.after or ()), listed]
        else:
            assignments = ", ".join(f"{column} = ?" for column in columns)
            verb = f"UPDATE {batch.table} SET {assignments}" if batch.after else f"DELETE FROM {batch.table}"
            same = " AND ".join(
                "abs(made_at - ?) < 1e-6" if column == "made_at" else f"{column} = ?" for column in columns
            )
            query = f"""{verb} WHERE {owner} AND track = ? AND {same}
                AND sample IN (SELECT value FROM json_each(?))"""
            values = [*(batch.after or ()), *key, batch.track, *batch.before, listed]
        if self.connection.execute(query, values).rowcount != len(batch.samples):
            raise Conflict

    def log(self, action: str) -> None:
        """Add a step to the history. Its random token lets a merge tell which of two copies is ahead."""
        step = (self.select("history", what="max(step)")[0][0] or 0) + 1
        self.apply(Change("history", added=[(step, secrets.token_hex(8), action, time.time())]))

    def revision(self) -> int:
        query = "SELECT revision FROM recordings WHERE id = ?"
        row = self.connection.execute(query, [self.recording]).fetchone()
        return row[0] if row else 0

    def announce(self) -> None:
        """Let other windows know that something about the recording has changed."""
        self.connection.execute(
            "UPDATE recordings SET revision = revision + 1 WHERE id = ?", [self.recording]
        )

    def _is_taken(self, table: str, layer: str | int, start: int, stop: int) -> bool:
        if table == "markers" and layer != RHYTHM_SYMBOL:
            return False
        where = f"{COLUMNS[table][0]} = ? AND start < ? ORDER BY start DESC LIMIT 1"
        return any(end > start for (end,) in self.select(table, where, layer, stop, what="stop"))

    def _owner(self, table: str) -> tuple[str, Row]:
        if table in SHARED_TABLES:
            return "recording = ?", (self.recording,)
        return "recording = ? AND rater = ?", (self.recording, self.rater)
