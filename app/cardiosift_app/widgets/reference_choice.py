"""Choosing the beats to compare with: an annotation file beside the record, a rater's, or any file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift_app.state.session import Reference
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import DropDown, refill, tooltip

NONE, OWN, CURRENT, BROWSE, FILE, RATER = "none", "own", "current", "browse", "file ", "rater "


def ask_for_reference(workspace: Workspace, parent: QWidget) -> None:
    folder = workspace.worklist.folder or ""
    if name := QFileDialog.getOpenFileName(parent, "Reference beats", str(folder))[0]:
        workspace.load_reference(Path(name))


class ReferenceChoice(DropDown):
    """It keeps itself up to date."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setToolTip(tooltip("The beats taken as true. They are drawn as filled diamonds."))
        self.activated.connect(self._choose)
        workspace.changed.connect(self._refresh)

    def showEvent(self, event: object) -> None:
        self._refresh()

    def showPopup(self) -> None:
        self._refresh()
        super().showPopup()

    def _refresh(self) -> None:
        session, reference = self._workspace.session, self._workspace.reference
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
        workspace, key = self._workspace, str(self.currentData())
        session = workspace.session
        assert session
        if key in (NONE, OWN):
            workspace.set_reference(session.reference if key == OWN else None)
        elif key == BROWSE:
            ask_for_reference(workspace, self)
        elif key.startswith(FILE):
            workspace.load_reference(Path(key.removeprefix(FILE)))
        elif key.startswith(RATER):
            sheet, track = (
                session.store.sheet(session.stored, key.removeprefix(RATER)),
                workspace.selection.track,
            )
            beats = sheet.beats(track=track, suggestions=False).beats
            workspace.set_reference(Reference(_title(sheet.rater), beats, track.startswith("fetus")))
        self._refresh()


def _title(rater: str) -> str:
    return f"Beats of {rater}"
