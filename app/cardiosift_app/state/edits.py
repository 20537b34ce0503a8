"""Making the rater's edits. Each is saved before it is shown, and is one undo step."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.errors import StoreError
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.undoable import Edit
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices

LONG_EDIT_S = 1800.0  # an edit over more of the recording than this runs in a worker
WATCH_MS = 1000


class Edits(QObject):
    """`changed`: labels or suggested beats, by anyone. `touched` comes first, with the samples or None."""

    touched = Signal(object)
    changed = Signal()
    saving_changed = Signal()

    def __init__(self, desk: Desk, jobs: Jobs, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._desk, self._jobs, self._notices = desk, jobs, notices
        self._lanes = count()
        self.last_editor: LabelEditor | None = None
        self.saving = 0
        self.save_problem = ""
        self.watch = QTimer(self, interval=WATCH_MS)
        self.watch.timeout.connect(self._look_for_changes)
        self.watch.start()
        desk.opened.connect(self._reset)

    def edit(
        self, change: Callable[[LabelEditor], Edit | None], *, long: bool = False, then: str = ""
    ) -> Edit | None:
        """Make an edit, and show whether it was saved. A `long` one runs in a worker, and returns None."""
        editor = self._desk.editor
        if editor is None:
            return None
        self.saving, self.last_editor = self.saving + 1, editor
        if long:
            self._jobs.submit(
                f"edit {next(self._lanes)}",
                "",
                lambda _: change(editor),
                lambda made: self._saved(made, then, None),
                failed=self._not_saved,
                lasting=True,
            )
            self.saving_changed.emit()
            return None
        try:
            made = change(editor)
        except Exception as error:
            self._not_saved(error)
            return None
        self._saved(made, then, (made.start, made.stop) if made else None)
        return made

    def is_long(self, start: int, stop: int) -> bool:
        return self._desk.editor is not None and stop - start > LONG_EDIT_S * self._desk.editor.recording.fs

    def announce(self, stretch: tuple[int, int] | None = None) -> None:
        """Say that the store has changed, in some samples or anywhere. `edit` does so itself."""
        self.touched.emit(stretch)
        self.changed.emit()

    def _reset(self) -> None:
        self.save_problem = ""

    def _saved(self, made: Edit | None, remark: str, stretch: tuple[int, int] | None) -> None:
        self.saving -= 1
        self.save_problem = ""
        if remark:
            self._notices.say(remark if made else "There was nothing to change.")
        self.saving_changed.emit()
        self.announce(stretch)

    def _not_saved(self, error: Exception) -> None:
        self.saving -= 1
        self.save_problem = str(error) or type(error).__name__
        self._notices.report(error)
        self.saving_changed.emit()
        self.announce()

    def _look_for_changes(self) -> None:
        with suppress(StoreError):  # the next edit reports it
            if self._desk.editor and not self.saving and self._desk.editor.changed_elsewhere():
                self.announce()
