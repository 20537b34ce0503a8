"""The rater's name, in the toolbar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from cardiosift_app.state.desk import Desk
from cardiosift_app.widgets.controls import label, row, tooltip


class RaterField(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.name = QLineEdit(desk.rater, maxLength=80)
        self.name.setMaximumWidth(130)
        self.name.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.name.setToolTip(tooltip("Your name. Each rater has labels of their own."))
        self.name.editingFinished.connect(lambda: desk.set_rater(self.name.text()))
        self.name.editingFinished.connect(self._refresh)
        self.name.returnPressed.connect(self.name.clearFocus)
        self.setLayout(row(label("Rater", role="muted", wrap=False), self.name))
        desk.rater_changed.connect(self._refresh)

    def _refresh(self) -> None:
        self.name.setText(self._desk.rater)
