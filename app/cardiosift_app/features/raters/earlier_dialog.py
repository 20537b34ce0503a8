"""Asking what to do with the labels that a file has left behind."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QWidget

from cardiosift.labels.earlier import EarlierLabels
from cardiosift_app.widgets.controls import button, column, label, row

WIDTH_PX = 520
EXPLANATION = (
    "Carrying over copies them to the same times in this recording, around any labels that it has by now. "
    "Whatever you choose, they also stay where they are."
)


class EarlierDialog(QDialog):
    def __init__(
        self,
        earlier: EarlierLabels,
        *,
        carry: Callable[[], object],
        export: Callable[[], object],
        decline: Callable[[], object],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Earlier labels")
        self.carry = button("Carry over", carry, role="primary" if earlier.fits else "")
        self.export = button("Export…", export)
        self.decline = button("Do not ask again", decline)
        later = button("Not now", self.reject)
        for answer in (self.carry, self.export, self.decline):
            answer.clicked.connect(self.accept)
        # Enter must never be what puts labels on other samples.
        first = self.carry if earlier.fits else later
        buttons = row(self.decline, None, later, self.export, self.carry)
        self.setLayout(
            column(
                label(str(earlier)), label(EXPLANATION, role="muted"), None, buttons, margin=16, spacing=10
            )
        )
        first.setDefault(True)
        first.setFocus()
        self.setMinimumWidth(WIDTH_PX)
