"""Keeping the rater's place, and the worklist's progress, up to date."""

from contextlib import suppress

from PySide6.QtCore import QTimer

from cardiosift.errors import StoreError
from cardiosift.labels.editor import LabelEditor
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.state.worklist import Worklist

QUIET_MS = 700


class Bookmark(QTimer):
    def __init__(self, desk: Desk, viewport: Viewport, edits: Edits, worklist: Worklist) -> None:
        super().__init__(desk, singleShot=True, interval=QUIET_MS)
        self._desk, self._viewport, self._worklist = desk, viewport, worklist
        self._editor: LabelEditor | None = None
        self.timeout.connect(self._note)
        desk.leaving.connect(self._note)
        desk.rater_changed.connect(self._follow_rater)
        for signal in (desk.opened, viewport.moved, edits.changed):
            signal.connect(self._wait)

    def _wait(self) -> None:
        self._editor = self._desk.editor
        self.start()

    def _follow_rater(self) -> None:
        self._note()
        self._wait()
        if self._desk.session:
            self._worklist.refresh(self._desk.session.store, self._desk.rater)

    def _note(self) -> None:
        self.stop()
        if (session := self._desk.session) and self._editor:
            recording = session.recording
            with suppress(StoreError):  # the place is no label; an edit that fails is reported
                self._editor.remember_position(self._viewport.samples(recording.fs)[0])
            if recording.path and recording.path.parent == self._worklist.folder:
                self._worklist.refresh(session.store, self._desk.rater, only=recording.path)
