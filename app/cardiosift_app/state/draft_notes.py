"""Notes that were typed before their grade. The store has no place for one, so the preferences keep them."""

from PySide6.QtCore import QObject, QTimer

from cardiosift_app.state.desk import Desk
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.selection import Span

KEY = "draft_notes"
TYPING_PAUSE_MS = 1000


class DraftNotes(QObject):
    """The current rater's, on the open recording. They are written when the typing pauses."""

    def __init__(self, desk: Desk, preferences: Preferences) -> None:
        super().__init__(desk)
        self._desk, self._preferences = desk, preferences
        self._drafts = preferences.get(KEY, dict[str, str]())
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._write)
        desk.leaving.connect(self._write)

    def get(self, span: Span) -> str:
        return str(self._drafts.get(self._name(span), ""))

    def keep(self, span: Span, text: str) -> None:
        """Keep a draft, or with no text forget it."""
        if text != self.get(span):
            self._drafts = self._drafts | {self._name(span): text}
            self._pause.start()

    def _write(self) -> None:
        if self._drafts:
            self._preferences.set(KEY, {name: draft for name, draft in self._drafts.items() if draft})

    def _name(self, span: Span) -> str:
        editor = self._desk.editor
        assert editor
        return f"{editor.recording.fingerprint} {span.start} {span.stop} {span.channel} {editor.rater}"
