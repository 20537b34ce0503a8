"""Features kept on disk, found again by the samples they came from, so that they can never be stale."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.quality.extraction import FEATURE_VERSION, FEATURES, extract_features
from cardiosift.quality.judge.edition import judge_edition
from cardiosift.user_folders import user_folder

MOST_SEGMENTS = 500_000  # about 350 MB; the oldest go first
BUSY_TIMEOUT_S = 2.0
_STORED_TYPE = np.dtype("<f8")


def default_cache_path() -> Path:
    return user_folder("cache") / f"quality-features-{FEATURE_VERSION}.sqlite"


@dataclass(frozen=True)
class FeatureCache:
    """Safe to share between threads and processes. A cache that cannot be used only costs time."""

    path: Path = field(default_factory=default_cache_path)

    def features(self, segments: Floats, fs: float) -> Floats:
        """Return what `extract_features` does, computing only what has not been seen before."""
        keys = [_key(segment, fs) for segment in segments]
        known = self._read(keys)
        missing = [index for index, key in enumerate(keys) if key not in known]
        if missing:
            computed = extract_features(segments[missing], fs).astype(_STORED_TYPE)
            fresh = {keys[index]: row.tobytes() for index, row in zip(missing, computed, strict=True)}
            self._write(fresh)
            known |= fresh
        return np.frombuffer(b"".join(known[key] for key in keys), _STORED_TYPE).reshape(-1, len(FEATURES))

    def _read(self, keys: list[bytes]) -> dict[bytes, bytes]:
        known: dict[bytes, bytes] = {}
        with suppress(OSError, sqlite3.Error), self._connection() as connection:
            query = "SELECT key, row FROM features WHERE key = ? AND length(row) = ?"
            for key in keys:
                known.update(connection.execute(query, (key, len(FEATURES) * _STORED_TYPE.itemsize)))
        return known

    def _write(self, rows: dict[bytes, bytes]) -> None:
        with suppress(OSError, sqlite3.Error), self._connection() as connection:
            connection.executemany("INSERT OR REPLACE INTO features VALUES (?, ?)", rows.items())
            connection.execute(
                "DELETE FROM features WHERE rowid <= (SELECT max(rowid) FROM features) - ?", (MOST_SEGMENTS,)
            )

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(sqlite3.connect(self.path, timeout=BUSY_TIMEOUT_S)) as connection, connection:
                connection.execute("PRAGMA synchronous = OFF")
                connection.execute("CREATE TABLE IF NOT EXISTS features (key BLOB PRIMARY KEY, row BLOB)")
                yield connection
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                self.path.unlink(missing_ok=True)
            raise


def _key(segment: Floats, fs: float) -> bytes:
    context = f"{judge_edition()} {float(fs)!r}".encode()
    return hashlib.sha256(context + segment.astype(_STORED_TYPE).tobytes()).digest()[:16]
