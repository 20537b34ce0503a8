"""Telling the same work in two stores by its history, whatever it is called in each.

A sheet is one rater's work on one recording. Each step of its history has a random token, so a sheet that
holds another's last token holds all of that one's work.
"""

import sqlite3

from cardiosift.labels.rows import Change, Rows


def continues(later: Rows, earlier: Rows) -> bool:
    ((token,),) = earlier.select("history", "1 ORDER BY step DESC LIMIT 1", what="token")
    return bool(later.select("history", "token = ? LIMIT 1", token))


def are_related(first: Rows, second: Rows) -> bool:
    """Say whether two sheets began as one."""
    return not set(first.select("history", what="token")).isdisjoint(second.select("history", what="token"))


def sheets_of(connection: sqlite3.Connection, recording: int | None) -> list[Rows]:
    query = "SELECT rater FROM history WHERE recording = ? AND step = 1 ORDER BY rater"
    return [Rows(connection, recording, rater) for (rater,) in connection.execute(query, [recording])]


def is_held_by(sheets: list[Rows], others: list[Rows]) -> bool:
    """Say whether each of some sheets is continued by one of the others."""
    return all(any(continues(other, sheet) for other in others) for sheet in sheets)


def inherit(ours: Rows, theirs: Rows) -> None:
    """Record that a sheet now holds another's work too."""
    known = ours.select("history", what="token")
    tokens = set(known)
    new = [row for row in theirs.select("history", "1 ORDER BY step") if row[1:2] not in tokens]
    ours.apply(Change("history", added=[(step, *row[1:]) for step, row in enumerate(new, len(known) + 1)]))
    ours.announce()


def note_from_elsewhere(sheet: Rows) -> None:
    """Remember that a sheet came by a merge, so that its name says nothing of who here made it."""
    sheet.connection.execute("INSERT OR IGNORE INTO settings VALUES (?, '')", [_merged(sheet)])


def is_from_elsewhere(sheet: Rows) -> bool:
    return bool(
        sheet.connection.execute("SELECT 1 FROM settings WHERE name = ?", [_merged(sheet)]).fetchall()
    )


def _merged(sheet: Rows) -> str:
    return f"merged {sheet.select('history', 'step = 1', what='token')[0][0]}"


def holds_all_of(store: sqlite3.Connection, other: sqlite3.Connection) -> bool:
    """Say whether a store holds all the work in another. Either may be of any version."""
    last = other.execute("SELECT token, max(step) FROM history GROUP BY recording, rater").fetchall()
    return {token for token, _ in last} <= {token for (token,) in store.execute("SELECT token FROM history")}
