"""Taking the user to one lead's segment, in any recording, ready to grade it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from cardiosift.labels.spans import SEGMENT_S
from cardiosift_app.state.selection import Span

if TYPE_CHECKING:
    from cardiosift_app.state.workspace import Workspace


class SegmentPointer(QObject):
    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._awaited: tuple[Path, int, float, str] | None = None
        workspace.opened.connect(self._arrive)

    def show(self, path: Path | None, channel: int, start_s: float, remark: str = "") -> None:
        """Select it in Label, so that a grade goes on that lead alone. None is the open recording."""
        workspace, session = self._workspace, self._workspace.session
        if workspace.view != "Label":
            workspace.set_view("Label")
        if session is None or (path is not None and path != session.stored.path):
            if path is not None:
                self._awaited = path, channel, start_s, remark
                workspace.opener.open(path, at_s=start_s)
            return
        recording = session.recording
        if channel >= len(recording.channels):
            return
        if channel not in workspace.viewport.leads:
            workspace.viewport.set_leads((*workspace.viewport.leads, channel))
        workspace.viewport.show(start_s, max(workspace.viewport.span_s, SEGMENT_S))
        stop = min(round((start_s + SEGMENT_S) * recording.fs), recording.samples)
        # With one channel, a grade for all leads reads better and means the same.
        only = channel if len(recording.channels) > 1 else None
        workspace.selection.select_span(Span(round(start_s * recording.fs), stop, only))
        if remark:
            workspace.notices.say(remark)

    def _arrive(self) -> None:
        awaited, self._awaited, session = self._awaited, None, self._workspace.session
        if awaited and session and session.stored.path == awaited[0]:
            self.show(*awaited)
