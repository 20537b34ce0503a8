"""The recordings that a store knows, and the files in which they were last seen."""

from __future__ import annotations

import json
import sqlite3
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cardiosift.labels.identity import FEATURELESS, file_stamp, fingerprint, storable
from cardiosift.recording import Recording


@dataclass(frozen=True)
class StoredRecording:
    """What a store knows of a recording. `path` is its file, or where that was last seen."""

    fingerprint: str
    name: str
    fs: float
    samples: int
    channels: tuple[str, ...]
    path: Path | None = None

    @classmethod
    def of(cls, recording: Recording) -> StoredRecording:
        whole = recording.whole
        names = tuple(storable(channel.name) for channel in whole.channels)
        path = whole.path and whole.path.parent.resolve() / whole.path.name
        return cls(fingerprint(whole), storable(whole.name), whole.fs, whole.samples, names, path)


def recording_id(connection: sqlite3.Connection, recording: StoredRecording) -> int | None:
    query = "SELECT id FROM recordings WHERE fingerprint = ?"
    row = connection.execute(query, [recording.fingerprint]).fetchone()
    return row[0] if row else None


def enrol(connection: sqlite3.Connection, recording: StoredRecording, folder: Path) -> int:
    """Return a recording's id, adding the recording if it is new."""
    known = recording_id(connection, recording)
    return update(connection, recording, folder) if known is None else known


def update(connection: sqlite3.Connection, recording: StoredRecording, folder: Path) -> int:
    """Add a recording, or note its present name, rate and file. Return its id."""
    channels = json.dumps(recording.channels, ensure_ascii=False)
    connection.execute(
        """INSERT INTO recordings (fingerprint, name, fs, samples, channels) VALUES (?, ?, ?, ?, ?)
        ON CONFLICT (fingerprint) DO UPDATE
        SET name = excluded.name, fs = excluded.fs, channels = excluded.channels""",
        [recording.fingerprint, recording.name, recording.fs, recording.samples, channels],
    )
    number = recording_id(connection, recording)
    assert number is not None
    if recording.path is not None:
        connection.execute(
            "INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?)",
            [stored_path(recording.path, folder), number, file_stamp(recording.path), time.time()],
        )
    connection.execute("INSERT OR REPLACE INTO settings VALUES ('folder', ?)", [storable(str(folder))])
    return number


def is_current(connection: sqlite3.Connection, recording: StoredRecording, folder: Path) -> bool:
    """Say whether `update` would change nothing that matters."""
    query = """SELECT name, fs, channels, path, stamp FROM recordings LEFT JOIN files ON id = recording
        WHERE fingerprint = ? ORDER BY seen_at DESC"""
    name, fs, channels, path, stamp = connection.execute(query, [recording.fingerprint]).fetchone()
    if (name, fs, tuple(json.loads(channels))) != (recording.name, recording.fs, recording.channels):
        return False
    file = recording.path
    return file is None or (path, stamp) == (stored_path(file, folder), file_stamp(file))


def renamed_twin(connection: sqlite3.Connection, recording: StoredRecording, folder: Path) -> str | None:
    """For a featureless recording, return the fingerprint of a like one whose file has gone."""
    if not recording.fingerprint.startswith(FEATURELESS):
        return None
    shape = FEATURELESS + recording.fingerprint.split(":")[1]
    query = """SELECT fingerprint, path, max(seen_at) FROM recordings JOIN files ON id = recording
        WHERE fingerprint LIKE ? GROUP BY id"""
    gone = [key for key, path, _ in connection.execute(query, [f"{shape}:%"]) if not (folder / path).exists()]
    return gone[0] if len(gone) == 1 else None


def files_of(connection: sqlite3.Connection, recording: StoredRecording, folder: Path) -> list[Path]:
    """Return every file in which a recording has been seen."""
    query = "SELECT path FROM files JOIN recordings ON id = recording WHERE fingerprint = ?"
    return [folder / path for (path,) in connection.execute(query, [recording.fingerprint])]


def raters_of(connection: sqlite3.Connection, recording: int | None = None) -> list[str]:
    """Return who has beats, quality labels or markers, on one recording or on any."""
    has_labels = " OR ".join(
        f"EXISTS (SELECT 1 FROM {table} WHERE recording = sheet.recording AND rater = sheet.rater)"
        for table in ("beats", "quality_spans", "markers")
    )
    query = f"""SELECT DISTINCT rater FROM (
            SELECT recording, rater FROM recordings CROSS JOIN history ON id = recording AND step = 1
            WHERE :id IS NULL OR id = :id) AS sheet
        WHERE {has_labels}"""
    return sorted((rater for (rater,) in connection.execute(query, {"id": recording})), key=str.casefold)


def all_recordings(
    connection: sqlite3.Connection, folder: Path | None, only: Collection[int] | None = None
) -> dict[int, StoredRecording]:
    """Return the recordings by id, in order of name; given their folder, each with its present file."""

    @cache
    def files_by_stamp(folder: Path) -> dict[str, Path]:
        return {file_stamp(path): path for path in _files_in(folder)}

    def locate(number: int) -> Path | None:
        if folder is None:
            return None
        query = "SELECT path, stamp FROM files WHERE recording = ? ORDER BY seen_at DESC"
        seen = [(folder / path, stamp) for path, stamp in connection.execute(query, [number]).fetchall()]
        for path, stamp in seen:
            if file_stamp(path) == stamp:
                return path
        moved = (files_by_stamp(folder).get(stamp) for _, stamp in seen if stamp)
        return next(filter(None, moved), seen[0][0] if seen else None)

    query = "SELECT id, fingerprint, name, fs, samples, channels FROM recordings ORDER BY name, id"
    return {
        number: StoredRecording(key, name, fs, samples, tuple(json.loads(channels)), locate(number))
        for number, key, name, fs, samples, channels in connection.execute(query).fetchall()
        if only is None or number in only
    }


def stored_path(path: Path, folder: Path) -> str:
    """Return a path as the store holds it: relative where it can be, so that the folder may move."""
    return storable((path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix())


def _files_in(folder: Path) -> Iterator[Path]:
    with suppress(OSError):
        # Closing a descriptor of a store would drop this process's locks on it.
        yield from (path for path in folder.iterdir() if path.is_file() and ".sqlite" not in path.name)
