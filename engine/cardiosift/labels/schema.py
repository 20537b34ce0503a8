"""The tables of a label store, and the steps that bring an older store up to date.

A released step never changes: a new version appends one. docs/label-store.md describes the tables
that hold labels. The others are:

- `files`: where a recording was seen, relative to the folder. `stamp` digests a few of its bytes.
- `removed_beats`: where a rater said that there is no beat.
- `suggestions`: blocks of up to 512 beats, as little-endian int64, one character each, and float64.
- `picks`: a chosen component and its beats, packed likewise.
- `derived`: families and the like, without pickle. Another `version` or `basis` is worked out again.
- `revisions`: a rater's own form of those.
- `history`: one row per edit, undo and redo. A merge compares the random tokens.
- `places`: where a rater stopped.
- `settings`: `folder` is where the recordings were last seen.

`recordings.revision` rises with each change, and the spans of one `channel` never overlap.
"""

import sqlite3
from pathlib import Path

from cardiosift.errors import StoreError

APPLICATION_ID = int.from_bytes(b"CSft", "big")

VERSION_1 = (
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
    """CREATE TABLE recordings (
        id INTEGER PRIMARY KEY, fingerprint TEXT NOT NULL UNIQUE, name TEXT NOT NULL,
        fs REAL NOT NULL, samples INTEGER NOT NULL, channels TEXT NOT NULL,
        revision INTEGER NOT NULL DEFAULT 0)""",
    """CREATE TABLE files (
        path TEXT NOT NULL, recording INTEGER NOT NULL REFERENCES recordings,
        stamp TEXT NOT NULL, seen_at REAL NOT NULL,
        PRIMARY KEY (recording, path)) WITHOUT ROWID""",
    """CREATE TABLE beats (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, track TEXT NOT NULL,
        sample INTEGER NOT NULL, symbol TEXT NOT NULL CHECK (length(symbol) = 1),
        origin TEXT NOT NULL CHECK (origin = 'hand' OR origin = 'accepted' OR origin = 'imported'),
        made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, track, sample)) WITHOUT ROWID""",
    """CREATE TABLE removed_beats (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, track TEXT NOT NULL,
        sample INTEGER NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, track, sample)) WITHOUT ROWID""",
    """CREATE TABLE quality_spans (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, channel INTEGER NOT NULL,
        start INTEGER NOT NULL, stop INTEGER NOT NULL CHECK (stop > start),
        quality TEXT NOT NULL CHECK (quality IN ('good', 'usable', 'bad')),
        note TEXT NOT NULL, origin TEXT NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, channel, start)) WITHOUT ROWID""",
    """CREATE TABLE suggestions (
        recording INTEGER NOT NULL REFERENCES recordings, track TEXT NOT NULL,
        start INTEGER NOT NULL, stop INTEGER NOT NULL CHECK (stop > start),
        samples BLOB NOT NULL, symbols TEXT NOT NULL, confidence BLOB NOT NULL,
        method TEXT NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, track, start))""",
    """CREATE TABLE picks (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, track TEXT NOT NULL,
        start INTEGER NOT NULL, stop INTEGER NOT NULL CHECK (stop > start),
        samples BLOB NOT NULL, symbols TEXT NOT NULL, confidence BLOB NOT NULL,
        component INTEGER NOT NULL, settings TEXT NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, track, start))""",
    """CREATE TABLE history (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, step INTEGER NOT NULL,
        token TEXT NOT NULL, action TEXT NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, step)) WITHOUT ROWID""",
    """CREATE TABLE places (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL,
        sample INTEGER NOT NULL DEFAULT 0, finished INTEGER NOT NULL DEFAULT 0, seen_at REAL NOT NULL,
        PRIMARY KEY (recording, rater)) WITHOUT ROWID""",
)

VERSION_2 = (
    "ALTER TABLE beats RENAME TO beats_1",
    """CREATE TABLE beats (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, track TEXT NOT NULL,
        sample INTEGER NOT NULL, symbol TEXT NOT NULL CHECK (length(symbol) = 1),
        origin TEXT NOT NULL CHECK (
            origin = 'family' OR origin = 'accepted' OR origin = 'hand' OR origin = 'imported'),
        made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, track, sample)) WITHOUT ROWID""",
    "INSERT INTO beats SELECT * FROM beats_1",
    "DROP TABLE beats_1",
    "ALTER TABLE removed_beats ADD COLUMN origin TEXT NOT NULL DEFAULT 'hand'",
    "ALTER TABLE quality_spans ADD COLUMN of_segment INTEGER NOT NULL DEFAULT 0",
    """CREATE TABLE markers (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL, symbol TEXT NOT NULL,
        start INTEGER NOT NULL, stop INTEGER NOT NULL CHECK (stop >= start),
        text TEXT NOT NULL, origin TEXT NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, symbol, start, stop, text)) WITHOUT ROWID""",
    """CREATE TABLE derived (
        recording INTEGER NOT NULL REFERENCES recordings, track TEXT NOT NULL, name TEXT NOT NULL,
        version INTEGER NOT NULL, basis TEXT NOT NULL, data BLOB NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, track, name))""",
    """CREATE TABLE revisions (
        recording INTEGER NOT NULL REFERENCES recordings, rater TEXT NOT NULL,
        track TEXT NOT NULL, name TEXT NOT NULL,
        version INTEGER NOT NULL, basis TEXT NOT NULL, data BLOB NOT NULL, made_at REAL NOT NULL,
        PRIMARY KEY (recording, rater, track, name))""",
)

MIGRATIONS: list[tuple[str, ...]] = [VERSION_1, VERSION_2]
"""The statements at index `n` take a store from version `n` to `n + 1`."""


def current_version() -> int:
    return len(MIGRATIONS)


def checked_version(connection: sqlite3.Connection, path: Path) -> int:
    """Return a store's version. Refuse another program's database, and a store from a newer release."""
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise StoreError(f"{path} is not a CardioSift label store. It was left as it is.")
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > current_version():
        raise StoreError(
            f"{path} was written by a newer CardioSift (store version {version}; this one reads up to "
            f"{current_version()}). It was left as it is; update CardioSift to use it."
        )
    return version


def migrate(connection: sqlite3.Connection) -> None:
    """Bring an empty or older database to the current version, wholly or not at all."""
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        for reached, statements in enumerate(MIGRATIONS[version:], start=version + 1):
            for statement in statements:
                connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {reached}")
