"""Keeping the labels of a read-only folder with that folder, as it changes, moves or becomes writable."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift.labels import location
from cardiosift.labels.database import Database
from cardiosift.labels.merging import merge_databases


def bring_in(database: Database, folder: Path, other: Path, *, fingerprint: str | None = None) -> str:
    """Merge a store if it exists. Return what went wrong, which must not keep the user from working."""
    try:
        if other.exists():
            with closing(Database(other, read_only=True)) as source:
                merge_databases(database, folder, source, fingerprint=fingerprint)
    except StoreError as error:
        return f"The labels in {other} could not be brought in: {error}"
    return ""


def bring_home(database: Database, folder: Path) -> str:
    """Move the labels made while a folder was read-only into its own store. Return what to tell the user."""
    spare = location.relocated_store(folder)
    if not spare.exists():
        return ""
    if problem := bring_in(database, folder, spare):
        return problem
    with suppress(OSError):
        spare.parent.rename(spare.parent.with_name(f"{spare.parent.name}.merged-{time.time_ns()}"))
    return f"{folder} can be written now, so the labels that you made while it was read-only are saved in it."


def stranded_stores(fingerprint: str) -> Iterator[Path]:
    """Yield the stores that know a recording and belong to a read-only folder that is no longer there."""
    query = """SELECT value FROM settings WHERE name = 'folder'
        AND EXISTS (SELECT 1 FROM recordings WHERE fingerprint = ?)"""
    for path in location.relocated_stores():
        with suppress(StoreError), closing(Database(path, read_only=True)) as database:
            with database.reading() as connection:
                folders = [Path(folder) for (folder,) in connection.execute(query, [fingerprint])]
            if folders and not any(folders[0].glob("*")):
                yield path
