"""The rater, in the toolbar: a list that never takes the keys, so that no grade ends up in a name."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from cardiosift.errors import StoreError
from cardiosift_app.state.desk import Desk
from cardiosift_app.widgets.controls import DropDown, label, refill, row, tooltip

WIDTH_PX = 130


class RaterList(DropDown):
    """Lists the raters of the open folder as it opens, and after them some commands."""

    def __init__(self, desk: Desk, commands: dict[str, Callable[[], object]]) -> None:
        super().__init__()
        self._desk, self._commands = desk, commands
        self.setFixedWidth(WIDTH_PX)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setToolTip(tooltip("Whose labels you are making. Each rater has labels of their own."))
        self.activated.connect(self._choose)
        desk.rater_changed.connect(self._show_rater)
        self._show_rater()

    def showPopup(self) -> None:
        names = [self._desk.rater]
        with suppress(StoreError):  # the next edit reports it
            names += self._desk.session.store.raters() if self._desk.session else []
        refill(self, {name: name for name in sorted(names, key=str.casefold)}, self._desk.rater)
        self.addItems(list(self._commands))
        super().showPopup()

    def _choose(self) -> None:
        name, text = self.currentData(), self.currentText()
        self._show_rater()
        if name is None:
            self._commands[text]()
        else:
            self._desk.set_rater(name)

    def _show_rater(self) -> None:
        refill(self, {self._desk.rater: self._desk.rater}, self._desk.rater)


class RaterField(QWidget):
    def __init__(self, desk: Desk, commands: dict[str, Callable[[], object]]) -> None:
        super().__init__()
        self.name = RaterList(desk, commands)
        self.setLayout(row(label("Rater", role="muted", wrap=False), self.name))
