"""Opening files, folders and demos in the background, and saying what to do when that fails."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from cardiosift.errors import RecordingError
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import find_recordings, main_file
from cardiosift.io.remembered import remembered_options
from cardiosift.labels.backups import list_backups, restore_backup
from cardiosift.labels.sqlite_files import DamagedStoreError
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress
from cardiosift_app.state.demos import DEMOS
from cardiosift_app.state.session import Session, open_demo, open_file

if TYPE_CHECKING:
    from cardiosift_app.state.workspace import Workspace

RECENT_KEPT = 8


class Opener(QObject):
    """`options_needed` asks for the import dialog, with a path and the options tried."""

    options_needed = Signal(object, object)
    failed = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._wanted: Path | None = None

    @property
    def recent(self) -> list[Path]:
        return [Path(str(text)) for text in self._workspace.preferences.get("recent", list[str]())]

    def open(self, path: Path, options: ReadOptions | None = None, *, at_s: float | None = None) -> None:
        """Open a recording, or a folder at the recording where the rater stopped."""
        path = path.absolute()
        if path.is_dir():
            self._open_folder(path.resolve(), options)
        else:
            path = main_file(path.parent.resolve() / path.name)
            self._open_file(path, options, at_s, remember=path.parent != self._workspace.worklist.folder)

    def open_demo(self, name: str) -> None:
        def done(session: Session) -> None:
            self._workspace.worklist.set(None, [])
            self._workspace.enter(session, at_s=0.0, view=DEMOS[name].view)

        self._workspace.jobs.submit("open", "Simulating", lambda _: open_demo(name), done, failed=self._fail)

    def open_neighbour(self, step: int) -> None:
        """Open the worklist's next or previous recording, counting from one that failed to open too."""
        if path := self._workspace.worklist.neighbour(self._wanted, step):
            self.open(path)
        else:
            self._workspace.notices.say(f"That was the {'last' if step > 0 else 'first'} recording.")

    def _open_folder(self, folder: Path, options: ReadOptions | None) -> None:
        workspace = self._workspace
        rater = workspace.rater

        def work(progress: Progress) -> tuple[list[Path], Path]:
            paths = find_recordings(folder)
            if not paths:
                raise RecordingError(f"{folder} holds no recordings; open the folder that they lie in.")
            with LabelStore.for_folder(folder) as store:
                last = store.last_recording(rater)
            return paths, last if last and last in paths else paths[0]

        def done(found: tuple[list[Path], Path]) -> None:
            workspace.worklist.set(folder, found[0])
            self._remember(folder)
            later = found[0][found[0].index(found[1]) + 1 :]
            self._open_file(found[1], options, None, remember=False, otherwise=later)

        workspace.jobs.submit(
            "open", f"Opening {folder.name}", work, done, failed=lambda error: self._fail(error, folder)
        )

    def _open_file(
        self,
        path: Path,
        given: ReadOptions | None,
        at_s: float | None,
        *,
        remember: bool,
        otherwise: Sequence[Path] = (),
    ) -> None:
        """Open a file or, if it is unreadable, the first of `otherwise` that is not."""
        workspace = self._workspace
        options = given or remembered_options(path)
        store = workspace.session.store if workspace.session else None
        self._wanted = path

        def done(session: Session) -> None:
            if workspace.worklist.folder != path.parent:
                workspace.worklist.set(path.parent, [path])
            if remember:
                self._remember(path)
            workspace.enter(session, at_s=at_s)
            workspace.worklist.note_problem(path, "")

        def failed(error: Exception) -> None:
            if otherwise and isinstance(error, RecordingError) and not isinstance(error, AmbiguousFileError):
                workspace.worklist.note_problem(path, str(error))
                workspace.notices.say(str(error))
                self._open_file(otherwise[0], given, None, remember=False, otherwise=otherwise[1:])
            else:
                self._fail(error, path, options)

        workspace.jobs.submit(
            "open",
            f"Opening {path.name}",
            lambda progress: open_file(path, options, store, progress),
            done,
            failed=failed,
        )

    def _fail(self, error: Exception, path: Path | None = None, options: ReadOptions | None = None) -> None:
        notices = self._workspace.notices
        if path:
            self._workspace.worklist.note_problem(path, str(error))
        if isinstance(error, DamagedStoreError) and path and list_backups(error.path):
            notices.post(str(error), remedy="Restore the backup", act=lambda: self._restore(error.path, path))
        elif isinstance(error, RecordingError) and path and path.is_file():
            text = f"{error.question}." if isinstance(error, AmbiguousFileError) else str(error)
            notices.post(text, remedy="Import options…", act=lambda: self.options_needed.emit(path, options))
        else:
            notices.report(error)
        self.failed.emit(error)
        if isinstance(error, AmbiguousFileError):
            self.options_needed.emit(path, options)

    def _restore(self, store: Path, path: Path) -> None:
        restore_backup(store)
        self.open(path)

    def _remember(self, path: Path) -> None:
        recent = dict.fromkeys(map(str, [path, *self.recent]))
        self._workspace.preferences.set("recent", list(recent)[:RECENT_KEPT])
