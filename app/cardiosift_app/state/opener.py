"""Opening files, folders and demos in the background, and saying what to do when that fails."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QSignalBlocker, Signal

from cardiosift.errors import RecordingError
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import find_recordings, main_file
from cardiosift.io.remembered import remembered_options
from cardiosift.labels.backups import list_backups, restore_backup
from cardiosift.labels.sqlite_files import DamagedStoreError
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress
from cardiosift_app.state.catalogue import Demo
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.session import Session, open_demo, open_file
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.state.worklist import Worklist

RECENT_KEPT = 8
MOST_LEADS_AT_FIRST = 16


class Opener(QObject):
    """`options_needed` asks for the import dialog, with a path and the options tried."""

    options_needed = Signal(object, object)
    failed = Signal(object)

    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        viewport: Viewport,
        selection: Selection,
        worklist: Worklist,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
    ) -> None:
        super().__init__(desk)
        self._desk, self._modes, self._viewport = desk, modes, viewport
        self._selection, self._worklist, self._jobs = selection, worklist, jobs
        self._notices, self._preferences = notices, preferences
        self._wanted: Path | None = None

    @property
    def recent(self) -> list[Path]:
        return [Path(str(text)) for text in self._preferences.get("recent", list[str]())]

    def open(self, path: Path, options: ReadOptions | None = None, *, at_s: float | None = None) -> None:
        """Open a recording, or a folder at the recording where the rater stopped."""
        path = path.absolute()
        if path.is_dir():
            self._open_folder(path.resolve(), options)
        else:
            path = main_file(path.parent.resolve() / path.name)
            self._open_file(path, options, at_s, remember=path.parent != self._worklist.folder)

    def open_demo(self, demo: Demo) -> None:
        def done(session: Session) -> None:
            self._worklist.set(None, [])
            self._enter(session, 0.0, demo.view)

        self._jobs.submit("open", "Simulating", lambda _: open_demo(demo), done, failed=self._fail)

    def open_neighbour(self, step: int) -> None:
        """Open the worklist's next or previous recording, counting from one that failed to open too."""
        if path := self._worklist.neighbour(self._wanted, step):
            self.open(path)
        else:
            self._notices.say(f"That was the {'last' if step > 0 else 'first'} recording.")

    def _open_folder(self, folder: Path, options: ReadOptions | None) -> None:
        rater = self._desk.rater

        def work(progress: Progress) -> tuple[list[Path], Path]:
            paths = find_recordings(folder)
            if not paths:
                raise RecordingError(f"{folder} holds no recordings; open the folder that they lie in.")
            with LabelStore.for_folder(folder) as store:
                last = store.last_recording(rater)
            return paths, last if last and last in paths else paths[0]

        def done(found: tuple[list[Path], Path]) -> None:
            self._worklist.set(folder, found[0])
            self._remember(folder)
            later = found[0][found[0].index(found[1]) + 1 :]
            self._open_file(found[1], options, None, remember=False, otherwise=later)

        self._jobs.submit(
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
        options = given
        store = self._desk.session.store if self._desk.session else None
        self._wanted = path

        def work(progress: Progress) -> Session:
            nonlocal options
            options = given or remembered_options(path)
            return open_file(path, options, store, progress)

        def done(session: Session) -> None:
            if self._worklist.folder != path.parent:
                self._worklist.set(path.parent, [path])
            if remember:
                self._remember(path)
            self._enter(session, at_s)
            self._worklist.note_problem(path, "")

        def failed(error: Exception) -> None:
            if otherwise and isinstance(error, RecordingError) and not isinstance(error, AmbiguousFileError):
                self._worklist.note_problem(path, str(error))
                self._notices.say(str(error))
                self._open_file(otherwise[0], given, None, remember=False, otherwise=otherwise[1:])
            else:
                self._fail(error, path, options or ReadOptions())

        self._jobs.submit(
            "open",
            f"Opening {path.name}",
            work,
            done,
            failed=failed,
        )

    def _enter(self, session: Session, at_s: float | None, view: str | None = None) -> None:
        """Make an opened recording the current one."""
        previous, recording, viewport = self._desk.session, session.recording, self._viewport
        start_s = self._desk.editor_of(session).position / recording.fs if at_s is None else at_s
        self._desk.leaving.emit()
        self._jobs.drop_passing()
        self._desk.lay_out(session)
        self._modes.view = view or self._modes.view
        if previous is None or _layout(previous) != _layout(session):
            viewport.leads = session.chosen.whole_indices[:MOST_LEADS_AT_FIRST]
        viewport.duration_s = recording.duration_s
        with QSignalBlocker(viewport):  # nobody may hear of the move before they hear of the recording
            viewport.show(start_s)
        self._selection.reset(recording)
        self._desk.opened.emit()
        for note in session.notes:
            self._notices.post(note, problem=False)
        if previous is None or previous.store is not session.store:
            if previous:
                previous.store.close()
            if session.store.notice and not session.store.has_lost_work:  # that gets a notice with a remedy
                self._notices.post(session.store.notice, problem=False)
            self._worklist.refresh(session.store, self._desk.rater)

    def _fail(self, error: Exception, path: Path | None = None, options: ReadOptions | None = None) -> None:
        notices = self._notices
        if path:
            self._worklist.note_problem(path, str(error))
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
        self._preferences.set("recent", list(recent)[:RECENT_KEPT])


def _layout(session: Session) -> tuple[object, ...]:
    return (*(channel.name for channel in session.recording.channels), session.chosen.whole_indices)
