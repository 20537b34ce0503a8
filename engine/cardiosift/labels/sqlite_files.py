"""Opening and copying SQLite files safely, and putting their failures into words."""

import errno
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from cardiosift.errors import StoreError

LOCK_WAIT_S = 10.0
PART_PREFIX = ".cardiosift-part-"
DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class DamagedStoreError(StoreError):
    """A store's file is broken. `restore_backup(error.path)` brings back its newest backup."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.path = path

    def __str__(self) -> str:
        if self.path.suffix.lower() != ".sqlite":
            return f"{self.path} is not a label store, or is damaged. It was left as it is."
        return (
            f"{self.path} is damaged or is not a label store. It was left as it is; "
            "`cardiosift labels restore` brings back its newest backup."
        )


def connect(path: Path | None) -> sqlite3.Connection:
    """Connect to a file that exists, or with None to an empty database in memory."""
    address = "file::memory:" if path is None else f"file:{quote(os.fsencode(path))}?mode=rw"
    connection = sqlite3.connect(
        address, uri=True, timeout=LOCK_WAIT_S, isolation_level=None, check_same_thread=False
    )
    try:
        # The rollback journal is kept, not WAL: it works on network drives, and one file is the whole store.
        # Without spilling, a long edit shuts readers out only while it commits.
        for setting in ("synchronous = EXTRA", "fullfsync = ON", "cache_spill = OFF", "trusted_schema = OFF"):
            connection.execute(f"PRAGMA {setting}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def check_pages(connection: sqlite3.Connection, path: Path) -> None:
    """Read the whole database, and raise if any of it is broken."""
    if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise DamagedStoreError(path)


@contextmanager
def new_file(target: Path, source: sqlite3.Connection | None = None) -> Iterator[sqlite3.Connection]:
    """Yield a new database, empty or a copy, and name it `target` afterwards unless that exists by then."""
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f"{PART_PREFIX}{secrets.token_hex(6)}")
    temporary.touch(exist_ok=False)
    try:
        with closing(connect(temporary)) as connection:
            if source is not None:
                source.backup(connection)
            yield connection
        try:
            os.link(temporary, target)
        except OSError:  # It exists, or the file system (FAT, some shares) has no links.
            if not target.exists():
                temporary.rename(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn the failures of SQLite and of the file system into a `StoreError` about `path`."""
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0)
        if code & 0xFF in DAMAGE_CODES:
            raise DamagedStoreError(path) from error
        raise StoreError(f"{path} {_cause(code, error)}") from error
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise StoreError(f"{path} {_cause(sqlite3.SQLITE_FULL, error)}") from error
        raise StoreError(f"{path} cannot be used: {error.strerror or error}.") from error


def _cause(code: int, error: Exception) -> str:
    if code == sqlite3.SQLITE_READONLY_DBMOVED:
        return "was moved or deleted while it was open, so the change was not saved. Open its folder again."
    return {
        sqlite3.SQLITE_FULL: "cannot be written: the disk is full. The change was not saved, and earlier "
        "labels are safe. Free some space and try again.",
        sqlite3.SQLITE_IOERR: "cannot be read or written: the disk may be full or disconnected. "
        "Nothing was changed. Check the disk and try again.",
        sqlite3.SQLITE_BUSY: "is locked by another window or program. Nothing was changed; try again.",
        sqlite3.SQLITE_READONLY: "is read-only, so the change was not saved.",
        sqlite3.SQLITE_CANTOPEN: "cannot be opened or written: check its permissions and its disk.",
    }.get(code & 0xFF, f"cannot be used: {error}.")
