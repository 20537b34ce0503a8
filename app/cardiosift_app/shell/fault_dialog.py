"""What the user sees of a bug: that the work is safe, and details to copy."""

import platform
import traceback

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from cardiosift.version import __version__
from cardiosift_app.widgets.controls import button, column, label, row


class FaultDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.copy = button(
            "Copy the details", lambda: QApplication.clipboard().setText(self.details.toPlainText())
        )
        text = (
            "CardioSift met an unexpected error. Your labels are saved, and you can go on working. "
            "Please include these details if you report it."
        )
        buttons = row(self.copy, None, button("Close", self.accept, role="primary"))
        self.setLayout(column(label(text), self.details, buttons, margin=12, spacing=10))
        self.resize(680, 380)

    def report(self, error: BaseException) -> None:
        """Show an error, unless one is showing: later ones often only follow from the first."""
        if not self.isVisible():
            versions = (
                f"CardioSift {__version__}, Python {platform.python_version()}, {platform.platform()}\n\n"
            )
            self.details.setPlainText(versions + "".join(traceback.format_exception(error)))
            self.show()
