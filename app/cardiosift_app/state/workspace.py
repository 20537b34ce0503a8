"""The root of the window's state: what is open, who is labelling, and the parts that views share."""

import getpass
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QSignalBlocker, QTimer, Signal

from cardiosift.errors import StoreError
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.sheet import rater_name
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.inspector import Inspector
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.labelling import Labelling
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.quality_loop import QualityLoop
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.session import Reference, Session, reference_in
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.state.worklist import Worklist

SETTLE_MS = 700  # of quiet, before the place and the worklist's progress are brought up to date
EDITORS_KEPT = 20
MOST_LEADS_AT_FIRST = 16
RESUMED_VIEWS = ("Label", "Inspect")  # the others suit only some recordings


class Workspace(QObject):
    """`leaving`: the last moment to save on this recording. `opened`: another recording is current.

    `changed` follows `opened`, and any change of view, rater, reference, theme or tool.
    """

    leaving = Signal()
    opened = Signal()
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.notices = Notices(self)
        self.jobs = Jobs(self)
        self.viewport = Viewport(self)
        self.session: Session | None = None
        self.editor: LabelEditor | None = None
        self.reference: Reference | None = None
        self.view = self.preferences.get("view", "Label")
        self.rater = self.preferences.get("rater", "").strip() or _login_name()
        self.blind = self.preferences.get("blind", False)
        self.theme = self.preferences.get("theme", "light")
        self.calipers = False
        self._editors: dict[tuple[object, ...], LabelEditor] = {}
        self.worklist = Worklist(self.jobs, self)
        self.opener = Opener(self)
        self.selection = Selection(self.viewport, self.preferences, self)
        self.labelling = Labelling(self)
        self.beat_search = BeatSearch(self)
        self.inspector = Inspector(self)
        self.quality_loop = QualityLoop(self)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._note_progress)
        self.viewport.moved.connect(self._settle.start)
        self.labelling.changed.connect(self._settle.start)
        self.jobs.failed.connect(lambda title, error: self.notices.report(error))

    def enter(self, session: Session, *, at_s: float | None = None, view: str | None = None) -> None:
        """Make an opened recording the current one."""
        previous, recording = self.session, session.recording
        editor = self._editor_of(session)
        start_s = editor.position / recording.fs if at_s is None else at_s
        self.leaving.emit()
        self._note_progress()
        self.jobs.drop_passing()
        self.session, self.editor, self.reference = session, editor, session.reference
        self.view = view or self.view
        self.labelling.reset()
        if previous is None or _layout(previous) != _layout(session):
            self.viewport.leads = session.chosen.whole_indices[:MOST_LEADS_AT_FIRST]
        self.viewport.duration_s = recording.duration_s
        with QSignalBlocker(self.viewport):  # nobody may hear of the move before they hear of the recording
            self.viewport.show(start_s)
        self.selection.reset(recording)
        corrected = previous and previous.stored == session.stored and previous.options != session.options
        self.beat_search.run(again=bool(corrected))
        self.opened.emit()
        self.changed.emit()
        for note in session.notes:
            self.notices.post(note, problem=False)
        if previous is None or previous.store is not session.store:
            if previous:
                previous.store.close()
            if session.store.notice:
                self.notices.post(session.store.notice, problem=False)
            self.worklist.refresh(session.store, self.rater)
        self._settle.start()

    def go_to(self, path: Path | None, time_s: float, view: str = "Label") -> None:
        """Show a time of a recording (None is the current one) in a view."""
        self.set_view(view)
        if path is None or (self.session and self.session.recording.path == path):
            self.viewport.show(time_s)
        else:
            self.opener.open(path, at_s=time_s)

    def set_view(self, name: str) -> None:
        self.view = name
        self.preferences.set("view", name if name in RESUMED_VIEWS else "Label")
        self.changed.emit()

    def set_rater(self, name: str) -> None:
        if not name.strip() or rater_name(name) == self.rater:
            self.changed.emit()
            return
        self._note_progress()
        self.rater = rater_name(name)
        self.preferences.set("rater", self.rater)
        if self.session:
            self.editor = self._editor_of(self.session)
            self.worklist.refresh(self.session.store, self.rater)
        self.labelling.show_beside(None)
        self.changed.emit()

    def set_blind(self, blind: bool) -> None:
        """Hide the suggestions, the reference and other raters' labels, or show them again."""
        self.blind = blind
        self.preferences.set("blind", blind)
        self.labelling.show_beside(None)
        self.changed.emit()

    def set_reference(self, reference: Reference | None) -> None:
        self.reference = reference
        self.changed.emit()

    def load_reference(self, path: Path) -> None:
        if session := self.session:
            self.jobs.submit(
                "reference",
                f"Reading {path.name}",
                lambda _: reference_in(path, session.recording),
                self.set_reference,
            )

    def set_theme(self, name: str) -> None:
        self.theme = name
        self.preferences.set("theme", name)
        self.changed.emit()

    def set_calipers(self, on: bool) -> None:
        self.calipers = on
        self.changed.emit()

    def close(self) -> None:
        self.leaving.emit()
        self._settle.stop()
        self.labelling.close()
        self.jobs.close()
        self._note_progress()
        if self.session:
            self.session.store.close()

    def _editor_of(self, session: Session) -> LabelEditor:
        """Return the rater's editor. Recent ones are kept, and with them what can be undone."""
        key = (session.store, session.stored, self.rater)
        editor = self._editors.pop(key, None) or session.store.editor(session.stored, self.rater)
        kept = [item for item in self._editors.items() if item[0][0] is session.store]
        self._editors = dict([*kept, (key, editor)][-EDITORS_KEPT:])
        return editor

    def _note_progress(self) -> None:
        if self.session and self.editor:
            recording = self.session.recording
            with suppress(StoreError):  # the place is no label; an edit that fails is reported
                self.editor.remember_position(self.viewport.samples(recording.fs)[0])
            if recording.path and recording.path.parent == self.worklist.folder:
                self.worklist.refresh(self.session.store, self.rater, only=recording.path)


def _layout(session: Session) -> tuple[object, ...]:
    return (*(channel.name for channel in session.recording.channels), session.chosen.whole_indices)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "Rater 1"
