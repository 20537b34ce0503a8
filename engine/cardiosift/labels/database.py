"""Transactions on one store's file, from any thread.

The file is made by the first label. Until then suggestions and places go to a draft in the user's cache,
so that looking at a folder leaves nothing in it.
"""

import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift.labels.backups import back_up, set_aside_backups, set_aside_if_ahead
from cardiosift.labels.schema import checked_version, current_version, migrate
from cardiosift.labels.sqlite_files import DamagedStoreError, check_pages, connect, explained, new_file

BACKUP_EVERY_S = 600.0
CHECKED_ON_OPENING_BYTES = 2_000_000  # a larger store is checked in a thread, so that opening stays quick
CHECK_DELAY_S = 1.0  # the first page comes first; a write starts the check at once and waits for it


class Database:
    """A pool of connections to `path`. `backup_problem` says why the last backup failed, if it did."""

    def __init__(self, path: Path, *, draft: Path | None = None, read_only: bool = False) -> None:
        self.path = path
        self.read_only = read_only
        self.backup_problem = ""
        self._draft = draft
        self._file: Path | None = None
        self._idle: list[tuple[Path | None, sqlite3.Connection]] = []
        self._lock = threading.RLock()
        self._backing_up = threading.Lock()
        self._cleanup = ExitStack()
        self._closed = self._damaged = self._changed_since_backup = False
        self._backup: threading.Thread | None = None
        self._check: threading.Thread | None = None
        self._check_now = threading.Event()
        self._backup_due = 0.0
        with explained(path):
            self._current_file()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Yield a connection that sees one state of the store throughout."""
        with explained(self.path), self._connection() as connection:
            connection.execute("BEGIN")
            with connection:
                yield connection

    @contextmanager
    def writing(self, *, labels: bool = True) -> Iterator[sqlite3.Connection]:
        """Yield a transaction that is on disk when the block ends, or else has changed nothing.

        `labels=False` marks what can be made again, which is no reason to create the store or back it up.
        """
        if self.read_only:
            raise StoreError(f"{self.path} was opened for reading only.")
        if self._check is not None:
            self._check_now.set()
            self._check.join()
        if self._damaged:
            raise DamagedStoreError(self.path)
        with explained(self.path):
            self._create(self.path if labels or self._draft is None else self._draft)
            with self._connection() as connection:
                connection.execute("BEGIN IMMEDIATE")
                with connection:
                    checked_version(connection, self.path)
                    yield connection
        if labels:
            self._back_up_when_due()

    def back_up(self) -> None:
        """Make a backup now, if there is a store to back up."""
        if self.path.exists():
            self._back_up()

    def lost_backups(self) -> list[Path]:
        """Return the newest backup of each lost store, whose work this one may lack."""
        with self._backing_up, self.reading() as connection:
            set_aside_if_ahead(self.path, connection)
            return set_aside_backups(self.path)

    def close(self) -> None:
        """Back up what has changed, and let go of the file."""
        self._closed = True
        self._check_now.set()
        for thread in filter(None, (self._check, self._backup)):
            thread.join()
        if self._changed_since_backup:
            self.back_up()
        with self._lock:
            self._drop_connections()
            self._cleanup.close()

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            file = self._current_file()
            if any(other != file for other, _ in self._idle):
                self._drop_connections()
            connection = self._idle.pop()[1] if self._idle else None
        if connection is None:
            connection = connect(file)
            if file is None:
                migrate(connection)
        try:
            yield connection
        finally:
            with self._lock:
                if self._closed or connection.in_transaction:
                    connection.close()
                else:
                    self._idle.append((file, connection))

    def _drop_connections(self) -> None:
        while self._idle:
            self._idle.pop()[1].close()

    def _current_file(self) -> Path | None:
        """Return the store once it exists, whoever made it; before that the draft, or None."""
        if self._file in (None, self._draft):
            if self.path.exists():
                self._file = self._prepared(self.path)
            elif self._draft is None or not self._draft.exists():
                self._file = None
            elif self._file is None:
                try:
                    self._file = self._prepared(self._draft)
                except StoreError:
                    self._draft.unlink(missing_ok=True)
        return self._file

    def _prepared(self, file: Path) -> Path:
        """Check a file, and return it, or a copy if it is old and may not be changed, at today's version."""
        size_bytes = file.stat().st_size
        if size_bytes == 0:
            raise DamagedStoreError(file)
        with explained(file), closing(connect(file)) as connection:
            version = checked_version(connection, file)
            if size_bytes <= CHECKED_ON_OPENING_BYTES:
                check_pages(connection, file)
            elif file == self.path and version == current_version() and not self.read_only:
                self._check = threading.Thread(
                    target=self._check_pages, name="label store check", daemon=True
                )
                self._check.start()
            if version < current_version():
                if self.read_only:
                    file = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory())) / file.name
                    with new_file(file, connection) as copy:
                        migrate(copy)
                else:
                    back_up(file, connection)
                    migrate(connection)
        return file

    def _check_pages(self) -> None:
        self._check_now.wait(CHECK_DELAY_S)
        if self._closed:
            return
        try:
            with explained(self.path), closing(connect(self.path)) as connection:
                check_pages(connection, self.path)
        except StoreError as error:
            self._damaged = isinstance(error, DamagedStoreError)

    def _create(self, target: Path) -> None:
        with self._lock:
            if self._current_file() in (self.path, target):
                return
            with self._connection() as source, new_file(target, source):
                pass
            self._drop_connections()
            if self._draft is not None and target == self.path:
                with suppress(OSError):
                    self._draft.unlink()

    def _back_up_when_due(self) -> None:
        with self._lock:
            self._changed_since_backup = True
            if time.monotonic() >= self._backup_due and not self._closed:
                self._backup_due = time.monotonic() + BACKUP_EVERY_S
                self._backup = threading.Thread(target=self._back_up, name="label store backup")
                self._backup.start()

    def _back_up(self) -> None:
        self._changed_since_backup = False
        try:
            with self._backing_up, explained(self.path), self._connection() as connection:
                back_up(self.path, connection)
            self.backup_problem = ""
        except StoreError as error:
            self._damaged |= isinstance(error, DamagedStoreError)
            self.backup_problem = f"No backup was made: {error}"
