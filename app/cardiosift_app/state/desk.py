"""What lies open, who is labelling it, and whose labels they may see."""

import getpass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.sheet import LabelSheet, rater_name
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Reference, Session, reference_in

EDITORS_KEPT = 20


class Desk(QObject):
    """`leaving` is the last moment to save on this recording, and `opened` says that another is current.

    `attended` says that a person is at the window, who can be asked their name.
    """

    leaving = Signal()
    opened = Signal()
    rater_changed = Signal()
    reference_changed = Signal()
    blind_changed = Signal()
    beside_changed = Signal()

    def __init__(self, preferences: Preferences, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._preferences, self._jobs = preferences, jobs
        self.session: Session | None = None
        self.editor: LabelEditor | None = None
        self.reference: Reference | None = None
        self.beside: LabelSheet | None = None
        self.rater = preferences.get("rater", "").strip() or _login_name()
        self.attended = False
        self.blind = preferences.get("blind", False)
        self._editors: dict[tuple[object, ...], LabelEditor] = {}

    @property
    def is_named(self) -> bool:
        """Whether a rater has ever been chosen, or the login name accepted."""
        return bool(self._preferences.get("rater", "").strip())

    def forget_editors(self) -> None:
        """Drop what can be undone, once labels have changed hands."""
        self._editors.clear()

    def editor_of(self, session: Session) -> LabelEditor:
        """Return the rater's editor. Recent ones are kept, and with them what can be undone."""
        key = (session.store, session.stored, self.rater)
        editor = self._editors.pop(key, None) or session.store.editor(session.stored, self.rater)
        kept = [item for item in self._editors.items() if item[0][0] is session.store]
        self._editors = dict([*kept, (key, editor)][-EDITORS_KEPT:])
        return editor

    def lay_out(self, session: Session) -> None:
        """Make a session the current one. The caller emits `opened` once the rest is in place."""
        self.session, self.editor = session, self.editor_of(session)
        self.reference, self.beside = session.reference, None

    def set_rater(self, name: str, *, remember: bool = True) -> None:
        name = rater_name(name) if name.strip() else self.rater
        if remember:
            self._preferences.set("rater", name)
        if name == self.rater:
            return
        self.rater = name
        if self.session:
            self.editor = self.editor_of(self.session)
        self.show_beside(None)
        self.rater_changed.emit()

    def set_blind(self, blind: bool) -> None:
        """Hide the suggestions, the reference and other raters' labels, or show them again."""
        self.blind = blind
        self._preferences.set("blind", blind)
        self.show_beside(None)
        self.blind_changed.emit()

    def show_beside(self, rater: str | None) -> None:
        """Draw another rater's labels beside one's own."""
        session = self.session
        self.beside = session.store.sheet(session.stored, rater) if session and rater else None
        self.beside_changed.emit()

    def set_reference(self, reference: Reference | None) -> None:
        self.reference = reference
        self.reference_changed.emit()

    def load_reference(self, path: Path) -> None:
        if session := self.session:
            self._jobs.submit(
                "reference",
                f"Reading {path.name}",
                lambda _: reference_in(path, session.recording),
                self.set_reference,
            )


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "Rater 1"
