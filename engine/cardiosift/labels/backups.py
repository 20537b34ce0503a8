"""Rolling backups of a store: the last few, and the last of each recent day of work.

Backups that hold work which the store lacks, as after it was deleted, are set aside and never dropped.
"""

import sqlite3
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift.labels.lineage import holds_all_of
from cardiosift.labels.schema import checked_version
from cardiosift.labels.sqlite_files import (
    PART_PREFIX,
    DamagedStoreError,
    check_pages,
    connect,
    explained,
    new_file,
)

BACKUP_FOLDER = ".cardiosift-backups"
LOST, RESTORED = "lost-", "restored-"
RECENT_KEPT = 3
DAYS_KEPT = 5
ABANDONED_AFTER_S = 3600  # a copy that is still unfinished by then belonged to a process that was killed
TIME_LAYOUT = "%Y%m%d-%H%M%S-%f"


def list_backups(store: Path) -> list[Path]:
    """Return a store's backups, newest first."""
    return _backups_in(store.parent / BACKUP_FOLDER, store)


def has_lost_work(store: Path) -> bool:
    """Say whether there are backups of a store that is missing, or of one that stood in its place."""
    return bool(not store.exists() and list_backups(store)) or any(_lost_series(store))


def set_aside_backups(store: Path) -> list[Path]:
    """Return the newest sound backup of each earlier store that stood in this one's place, newest first."""
    return list(filter(None, map(_newest_sound, _lost_series(store))))


def set_aside_if_ahead(store: Path, connection: sqlite3.Connection) -> None:
    """Take the backups out of the rotation if they hold work that the store lacks."""
    backups = list_backups(store)
    for backup in backups:
        with suppress(StoreError):
            with explained(backup), closing(connect(backup)) as copy:
                if holds_all_of(connection, copy):
                    return
            break
    else:
        return
    folder = store.parent / BACKUP_FOLDER / f"{LOST}{_now()}"
    with explained(store):
        folder.mkdir()
        for backup in backups:
            with suppress(FileNotFoundError):
                backup.rename(folder / backup.name)


def note_restored(backup: Path) -> None:
    """Stop offering a backup that was set aside. It is kept."""
    with explained(backup):
        backup.parent.rename(backup.parent.with_name(RESTORED + backup.parent.name.removeprefix(LOST)))


def backup_time(backup: Path) -> datetime:
    return datetime.strptime(_parts(backup)[0], TIME_LAYOUT).replace(tzinfo=UTC)


def back_up(store: Path, connection: sqlite3.Connection) -> None:
    """Copy a store, check the copy, and only then drop the backups that are no longer needed."""
    set_aside_if_ahead(store, connection)
    with (
        explained(store),
        new_file(store.parent / BACKUP_FOLDER / f"{_now()}.{store.name}", connection) as copy,
    ):
        check_pages(copy, store)
    backups = list_backups(store)
    last_of_day = {path.name.partition("-")[0]: path for path in reversed(backups)}
    for path in set(backups[RECENT_KEPT:]) - set(list(last_of_day.values())[-DAYS_KEPT:]):
        with suppress(OSError):
            path.unlink()
    for part in (store.parent / BACKUP_FOLDER).glob(f"{PART_PREFIX}*"):
        with suppress(OSError):
            if time.time() - part.stat().st_mtime > ABANDONED_AFTER_S:
                part.unlink()


def restore_backup(store: Path) -> Path:
    """Put the newest sound backup in place of a damaged or missing store, and return that backup.

    The damaged file is kept beside it, with `.damaged-` and the time after its name.
    """
    if is_sound(store):
        raise StoreError(f"{store} is not damaged, so it was left as it is.")
    backup = _newest_sound(list_backups(store)) or next(iter(set_aside_backups(store)), None)
    if backup is None:
        raise StoreError(f"{store} has no usable backup. Move it out of its folder to start a new store.")
    with explained(store), closing(connect(backup)) as source, new_file(store, source):
        aside = f"{store.name}.damaged-{_now()}"
        for ending in ("", "-journal"):
            with suppress(FileNotFoundError):
                store.with_name(store.name + ending).rename(store.with_name(aside + ending))
    return backup


def _lost_series(store: Path) -> list[list[Path]]:
    folders = sorted((store.parent / BACKUP_FOLDER).glob(f"{LOST}*"), reverse=True)
    return [_backups_in(folder, store) for folder in folders]


def _backups_in(folder: Path, store: Path) -> list[Path]:
    return sorted((path for path in folder.glob("*-*-*.*") if _parts(path)[1] == store.name), reverse=True)


def _newest_sound(backups: list[Path]) -> Path | None:
    return next(filter(is_sound, backups), None)


def is_sound(path: Path) -> bool:
    if not path.exists():
        return False
    try:
        with explained(path), closing(connect(path)) as connection:
            check_pages(connection, path)
            return path.stat().st_size > 0 and checked_version(connection, path) > 0
    except DamagedStoreError:
        return False


def _parts(backup: Path) -> tuple[str, str]:
    moment, _, name = backup.name.partition(".")
    return moment, name


def _now() -> str:
    return datetime.now(UTC).strftime(TIME_LAYOUT)
