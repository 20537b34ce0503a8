"""Asking who is labelling, and renaming them."""

from PySide6.QtWidgets import QWidget

from cardiosift_app.features.raters.name_dialog import NameDialog
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.widgets.controls import open_once


class Naming:
    def __init__(self, desk: Desk, edits: Edits, parent: QWidget) -> None:
        self._desk, self._edits, self._parent = desk, edits, parent

    def ask_first(self) -> None:
        """Whatever the answer, it is not asked again. Nor is someone who has labelled here already."""
        desk, raters = self._desk, self._raters()
        desk.set_rater(desk.rater)
        if desk.rater not in raters:
            text = "Labels are saved under your name. You can change it later under Rater, in the toolbar."
            open_once(
                NameDialog(
                    "Who is labelling?", text, raters, desk.set_rater, self._parent, offered=desk.rater
                )
            )

    def switch(self) -> None:
        text = f"Type a new name, or choose one. The labels of {self._desk.rater} stay as they are."
        open_once(
            NameDialog("Label as someone else", text, self._raters(), self._desk.set_rater, self._parent)
        )

    def rename(self) -> None:
        old = self._desk.rater
        text = "Their labels in this folder get the new name. This cannot be undone with Undo."
        others = [name for name in self._raters() if name != old]
        joined = "The labels will be joined with those of {}, unless they disagree."
        open_once(
            NameDialog(
                f"Rename {old}", text, others, self._rename, self._parent, offered=old, if_known=joined
            )
        )

    def _rename(self, new: str) -> None:
        desk, old = self._desk, self._desk.rater
        if desk.session is None or old not in self._raters():
            desk.set_rater(new)
        elif new != old:
            # On the window's thread, so that no key can add a label under the old name meanwhile.
            store = desk.session.store
            desk.leaving.emit()
            self._edits.edit(lambda _: store.rename_rater(old, new))
            if not self._edits.save_problem:
                desk.forget_editors()
                desk.set_rater(new)

    def _raters(self) -> list[str]:
        return self._desk.session.store.raters() if self._desk.session else []
