"""Help → About."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from cardiosift.version import __version__
from cardiosift_app.widgets.controls import open_once


def about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setWindowTitle("About CardioSift")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setIconPixmap(parent.windowIcon().pixmap(64, 64))
    box.setText(
        f"CardioSift {__version__}\n\nA workbench for heart recordings that motion has spoiled.\n"
        "It is for research, not diagnosis.\n\nFree software under the MIT licence."
    )
    open_once(box)
