"""Choosing the beats to compare with: an annotation file beside the record, a rater's, or any file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift_app.state.desk import Desk
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.session import Reference
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import DropDown, refill, tooltip

NONE, OWN, CURRENT, BROWSE, FILE, RATER = "none", "own", "current", "browse", "file ", "rater "


def ask_for_reference(desk: Desk, worklist: Worklist, parent: QWidget) -> None:
    folder = worklist.folder or ""
    if name := QFileDialog.getOpenFileName(parent, "Reference beats", str(folder))[0]:
        desk.load_reference(Path(name))


class ReferenceChoice(DropDown):
    """It keeps itself up to date."""

    def __init__(self, desk: Desk, selection: Selection, worklist: Worklist) -> None:
        super().__init__()
        self._desk, self._selection, self._worklist = desk, selection, worklist
        self.setToolTip(tooltip("The beats taken as true. They are drawn as filled diamonds."))
        self.activated.connect(self._choose)
        desk.opened.connect(self._refresh)
        desk.reference_changed.connect(self._refresh)

    def showEvent(self, event: object) -> None:
        self._refresh()

    def showPopup(self) -> None:
        self._refresh()
        super().showPopup()

    def _refresh(self) -> None:
        session, reference = self._desk.session, self._desk.reference
        if session is None or not self.isVisible():
            return
        options: dict[str, object] = {"None": NONE}
        options |= {session.reference.name: OWN} if session.reference else {}
        options |= {path.name: f"{FILE}{path}" for path in session.annotation_files}
        options |= {_title(name): RATER + name for name in session.store.raters(session.stored)}
        if reference:
            options.setdefault(reference.name, CURRENT)
        refill(self, options | {"From a file…": BROWSE}, options[reference.name] if reference else NONE)

    def _choose(self) -> None:
        key = str(self.currentData())
        session = self._desk.session
        assert session
        if key in (NONE, OWN):
            self._desk.set_reference(session.reference if key == OWN else None)
        elif key == BROWSE:
            ask_for_reference(self._desk, self._worklist, self)
        elif key.startswith(FILE):
            self._desk.load_reference(Path(key.removeprefix(FILE)))
        elif key.startswith(RATER):
            sheet, track = (
                session.store.sheet(session.stored, key.removeprefix(RATER)),
                self._selection.track,
            )
            beats = sheet.beats(track=track, suggestions=False).beats
            self._desk.set_reference(Reference(_title(sheet.rater), beats, track.startswith("fetus")))
        self._refresh()


def _title(rater: str) -> str:
    return f"Beats of {rater}"
