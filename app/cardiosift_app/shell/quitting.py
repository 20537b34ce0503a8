"""Asking before work that is not saved is lost."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from cardiosift_app.state.unsaved import Unsaved
from cardiosift_app.widgets.controls import open_once

Button = QMessageBox.StandardButton


def ask_before_quitting(unsaved: Unsaved, window: QWidget) -> None:
    """Offer to save the first item. Discarding it goes on with the quitting."""
    name, save = next(iter(unsaved.items.items()))

    def answered(answer: int) -> None:
        if answer == Button.Discard:
            unsaved.clear(name)
            window.close()
        elif answer == Button.Save:
            save()

    box = QMessageBox(QMessageBox.Icon.Warning, "Quit CardioSift", "", parent=window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"Your labels are saved, but your {name} is not. Save it before you quit?")
    box.setStandardButtons(Button.Save | Button.Discard | Button.Cancel)
    box.setDefaultButton(Button.Save)
    box.finished.connect(answered)
    open_once(box)
