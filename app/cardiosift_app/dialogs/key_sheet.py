"""The sheet of keys and mouse gestures."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QDialog, QGridLayout, QLayout, QWidget

from cardiosift_app.widgets.controls import column, label, row

Section = Mapping[str, str]
"""Keys, and what they do."""


class KeySheet(QDialog):
    def __init__(self, columns: Sequence[Mapping[str, Section]], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys and mouse")
        self.setLayout(row(*(column(_grid(sections), None) for sections in columns), margin=16, spacing=26))


def _grid(sections: Mapping[str, Section]) -> QLayout:
    grid = QGridLayout()
    grid.setVerticalSpacing(3)
    grid.setHorizontalSpacing(12)
    for title, section in sections.items():
        grid.addWidget(label(title, role="heading"), grid.rowCount(), 0, 1, 2)
        for keys, text in section.items():
            line = grid.rowCount()
            grid.addWidget(label(keys, role="key", wrap=False), line, 0)
            grid.addWidget(label(text, wrap=False), line, 1)
    return grid
