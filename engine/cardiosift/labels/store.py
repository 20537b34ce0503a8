"""The label store of a folder: one SQLite file with every rater's labels on every recording in it."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift.labels import catalogue, earlier, location
from cardiosift.labels.backups import (
    has_lost_work,
    list_backups,
    note_restored,
)
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.database import Database
from cardiosift.labels.earlier import EarlierLabels
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.location import STORE_NAME
from cardiosift.labels.merging import MergedSheet, merge_databases
from cardiosift.labels.relocation import bring_home, bring_in, stranded_stores
from cardiosift.labels.renaming import rename
from cardiosift.labels.sheet import LabelSheet, rater_name
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.worklist import LabelProgress, progress_by_file
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording


@dataclass(frozen=True)
class QualityLabels:
    """One rater's quality spans on one recording."""

    recording: StoredRecording
    rater: str
    spans: tuple[QualitySpan, ...]


class LabelStore:
    """Get one from `LabelStore.for_folder` or `LabelStore.at`, and close it, or use it in a `with` block.

    `relocated` says that the labels are kept in the user's data folder. `notice` is what the user should
    be told about where they are, or empty.
    """

    def __init__(
        self, database: Database, folder: Path, *, relocated: bool = False, notice: str = ""
    ) -> None:
        self.database = database
        self.path = database.path
        self.folder = folder
        self.relocated = relocated
        self.notice = notice

    @classmethod
    def for_folder(cls, folder: str | Path) -> LabelStore:
        """Open the store of a folder of recordings. Its file appears with the first label."""
        folder = Path(folder).resolve()
        if not folder.is_dir():
            raise StoreError(f"{folder} is not a folder.")
        own, spare, draft = (
            folder / STORE_NAME,
            location.relocated_store(folder),
            location.draft_store(folder),
        )
        if not location.can_write(folder):
            database = Database(spare, draft=draft)
            notice = f"{folder} is read-only, so your labels are saved in {spare}. "
            return cls(
                database, folder, relocated=True, notice=(notice + bring_in(database, folder, own)).strip()
            )
        database = Database(own, draft=draft)
        notice = bring_home(database, folder)
        if not own.exists() and list_backups(own):
            notice = f"{own} is missing, but it has backups: `cardiosift labels restore` brings it back."
        elif has_lost_work(own):
            notice = (
                f"An earlier store of {folder} was lost: `cardiosift labels restore` brings its labels back."
            )
        return cls(database, folder, notice=notice)

    @classmethod
    def at(cls, path: str | Path, *, read_only: bool = False) -> LabelStore:
        """Open a store by its file, or by its folder. A read-only one must exist, and is never changed."""
        path = Path(path).resolve()
        if path.is_dir():
            if not read_only:
                return cls.for_folder(path)
            path = location.store_of(path)
        if read_only and not path.exists():
            raise StoreError(f"There is no label store at {path}.")
        store = cls(Database(path, read_only=read_only), path.parent)
        with store.database.reading() as connection:
            for (folder,) in connection.execute(
                "SELECT value FROM settings WHERE name = 'folder'"
            ).fetchall():
                if location.relocated_store(Path(folder)).resolve() == path:
                    store.folder, store.relocated = Path(folder), True
        return store

    def __enter__(self) -> LabelStore:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.close()

    @property
    def has_lost_work(self) -> bool:
        """Whether there are backups of a lost store, which `restore_lost` brings in."""
        return has_lost_work(self.path)

    @property
    def backup_problem(self) -> str:
        """Why the last backup failed, or empty."""
        return self.database.backup_problem

    def identify(self, recording: Recording | StoredRecording) -> StoredRecording:
        """Know a recording by its content, and note its new name if it has been renamed."""
        if isinstance(recording, StoredRecording):
            return recording
        found = StoredRecording.of(recording)
        if not self.database.read_only:
            for stranded in list(stranded_stores(found.fingerprint)):
                bring_in(self.database, self.folder, stranded, fingerprint=found.fingerprint)
        with self.database.reading() as connection:
            if catalogue.recording_id(connection, found) is None:
                twin = catalogue.renamed_twin(connection, found, self.folder)
                if twin is None:
                    return found
            elif catalogue.is_current(connection, found, self.folder):
                return found
            else:
                twin = found.fingerprint
        # Labels must stay readable when the store is full or read-only; the name is noted another time.
        with suppress(StoreError), self.database.writing(labels=False) as connection:
            query = "UPDATE recordings SET fingerprint = ? WHERE fingerprint = ?"
            connection.execute(query, [found.fingerprint, twin])
            catalogue.update(connection, found, self.folder)
            twin = found.fingerprint
        return replace(found, fingerprint=twin)

    def editor(self, recording: Recording | StoredRecording, rater: str) -> LabelEditor:
        return LabelEditor(self.database, self.identify(recording), rater, self.folder)

    def sheet(self, recording: Recording | StoredRecording, rater: str) -> LabelSheet:
        """Return a rater's labels for reading."""
        return LabelSheet(self.database, self.identify(recording), rater)

    def recordings(self) -> list[StoredRecording]:
        with self.database.reading() as connection:
            return list(catalogue.all_recordings(connection, self.folder).values())

    def raters(self, recording: Recording | StoredRecording | None = None) -> list[str]:
        """Return who has beats, quality labels or markers, on one recording or on any."""
        known = None if recording is None else self.identify(recording)
        with self.database.reading() as connection:
            if known is None:
                return catalogue.raters_of(connection)
            number = catalogue.recording_id(connection, known)
            return [] if number is None else catalogue.raters_of(connection, number)

    def rename_rater(self, old: str, new: str) -> None:
        """Rename a rater in every recording. Labels of both names are joined, unless they disagree."""
        old, new = rater_name(old), rater_name(new)
        if old not in self.raters():
            raise StoreError(f"{self.path} has no labels by {old}.")
        if new != old:
            self.database.back_up()
            with self.database.writing() as connection:
                rename(connection, old, new)

    def quality_labels(self, rater: str | None = None) -> list[QualityLabels]:
        """Return all quality labels, or one rater's, by recording and rater."""
        found = [
            QualityLabels(recording, name, tuple(self.sheet(recording, name).spans()))
            for recording in self.recordings()
            for name in (self.raters(recording) if rater is None else [rater_name(rater)])
        ]
        return [labels for labels in found if labels.spans]

    def merge(self, other: str | Path, *, progress: Progress = no_progress) -> list[MergedSheet]:
        """Bring in all the labels of another store or folder, which stays as it is. Nothing here is lost."""
        with LabelStore.at(other, read_only=True) as source:
            return merge_databases(self.database, self.folder, source.database, progress=progress)

    def earlier_labels(self, recording: Recording) -> list[EarlierLabels]:
        """Return the labels that a recording's file had before it changed or came to this folder."""
        known = self.identify(recording)
        with self.database.reading() as connection:
            return [
                *earlier.earlier_versions(connection, self.path, self.folder, recording, known),
                *earlier.left_behind(connection, self.folder, known),
            ]

    def carry_over(self, found: EarlierLabels, recording: Recording) -> list[str]:
        """Copy earlier labels to a recording, and return what is worth telling. The old ones stay."""
        known = self.identify(recording)
        if found.has_moved:
            with LabelStore.at(found.store, read_only=True) as source:
                merged = merge_databases(
                    self.database,
                    self.folder,
                    source.database,
                    fingerprint=known.fingerprint,
                    same_people=True,
                )
            self.identify(recording)
            return [str(sheet) for sheet in merged if sheet.saved_as != sheet.rater]
        self.database.back_up()
        with self.database.writing() as connection:
            return earlier.carry(connection, found.recording, known, self.folder)

    def restore_lost(self) -> list[MergedSheet]:
        """Bring in the backups of the stores that stood in this one's place before."""
        merged = []
        for backup in self.database.lost_backups():
            with LabelStore.at(backup, read_only=True) as source:
                merged += merge_databases(self.database, self.folder, source.database, same_people=True)
            note_restored(backup)
        return merged

    def progress(self, rater: str, paths: Iterable[Path]) -> dict[Path, LabelProgress]:
        """Return a rater's progress on each of the given files, without opening them as recordings."""
        with self.database.reading() as connection:
            return progress_by_file(connection, self.folder, rater_name(rater), paths)

    def last_recording(self, rater: str) -> Path | None:
        """Return the file that a rater was at last, if it is still there."""
        query = "SELECT recording FROM places WHERE rater = ? ORDER BY seen_at DESC LIMIT 1"
        with self.database.reading() as connection:
            row = connection.execute(query, [rater_name(rater)]).fetchone()
            path = catalogue.all_recordings(connection, self.folder)[row[0]].path if row else None
        return path if path and path.exists() else None
