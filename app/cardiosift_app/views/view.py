"""What every view of the window has in common, and the table of them."""

import importlib
from dataclasses import dataclass
from typing import ClassVar

from PySide6.QtWidgets import QStackedWidget, QWidget

from cardiosift_app.state.workspace import Workspace


class View(QWidget):
    """The middle of the window, with `panel` at its right. It is built when first shown.

    `refresh` is called only while the view is in front, so a view that is out of sight does no work.
    """

    edits: ClassVar[bool] = True
    """Whether the labelling keys work, and the overview, speed and gain apply."""

    edits_beats: ClassVar[bool] = True
    """Whether the keys for beats are among them."""

    hints: ClassVar[tuple[str, ...]] = ()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.panel = QWidget()

    def refresh(self) -> None:
        """Catch up with the workspace: on coming to the front, and on each of its `changed` signals."""

    def leave(self) -> None:
        """Another view comes to the front."""

    def edit_note(self) -> None:
        """Put the cursor in the note of the current grade. A view with no such field hands over to Label."""
        self.workspace.set_view("Label")
        if isinstance(stack := self.parent(), QStackedWidget) and isinstance(
            front := stack.currentWidget(), View
        ):
            front.edit_note()


@dataclass(frozen=True)
class ViewEntry:
    module: str
    summary: str


VIEWS = {
    "Label": ViewEntry("label", "Read the leads, correct the beats and grade the signal"),
    "Inspect": ViewEntry("inspect", "See the components, and why one was picked as the heart"),
    "Compare": ViewEntry("compare", "Score detection methods against reference beats"),
    "Train": ViewEntry("train", "Teach a model your quality grades"),
    "Fetal": ViewEntry("fetal", "Separate a mother's heart from one fetus or two"),
    "Pulse": ViewEntry("pulse", "Track the heart rate in a wrist PPG"),
}


def build_view(name: str, workspace: Workspace) -> View:
    """Make the class `NameView` of the module `view` in the entry's package."""
    module = importlib.import_module(f"cardiosift_app.views.{VIEWS[name].module}.view")
    view: View = getattr(module, f"{name}View")(workspace)
    return view
