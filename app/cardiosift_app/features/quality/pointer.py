"""Taking the user to one lead's segment, in any recording, ready to grade it."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QObject

from cardiosift.labels.spans import SEGMENT_S
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.selection import Selection, Span
from cardiosift_app.state.viewport import Viewport


class SegmentPointer(QObject):
    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        viewport: Viewport,
        selection: Selection,
        opener: Opener,
        notices: Notices,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._desk, self._modes, self._viewport = desk, modes, viewport
        self._selection, self._opener, self._notices = selection, opener, notices
        self._awaited: tuple[Path, int, float, str] | None = None
        desk.opened.connect(self._arrive)

    def show(self, path: Path | None, channel: int, start_s: float, remark: str = "") -> None:
        """Select it in Label, so that a grade goes on that lead alone. None is the open recording."""
        session = self._desk.session
        if self._modes.view != "Label":
            self._modes.set_view("Label")
        if session is None or (path is not None and path != session.stored.path):
            if path is not None:
                self._awaited = path, channel, start_s, remark
                self._opener.open(path, at_s=start_s)
            return
        recording = session.recording
        if channel >= len(recording.channels):
            return
        if channel not in self._viewport.leads:
            self._viewport.set_leads((*self._viewport.leads, channel))
        self._viewport.show(start_s, max(self._viewport.span_s, SEGMENT_S))
        stop = min(round((start_s + SEGMENT_S) * recording.fs), recording.samples)
        # With one channel, a grade for all leads reads better and means the same.
        only = channel if len(recording.channels) > 1 else None
        self._selection.select_span(Span(round(start_s * recording.fs), stop, only))
        if remark:
            self._notices.say(remark)

    def _arrive(self) -> None:
        awaited, self._awaited, session = self._awaited, None, self._desk.session
        if awaited and session and session.stored.path == awaited[0]:
            self.show(*awaited)
