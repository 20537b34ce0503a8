"""The sheet of keys and mouse gestures."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QFrame, QGridLayout, QLayout, QScrollArea, QWidget

from cardiosift_app.widgets.controls import column, label, row
from cardiosift_app.widgets.feature import Action
from cardiosift_app.widgets.keys import native

Section = Mapping[str, str]
"""Keys, and what they do."""


COLUMNS = 3
FRAME_PX = QSize(20, 50)


class KeySheet(QDialog):
    def __init__(self, menus: Mapping[str, Sequence[Action]], mouse: Section, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys and mouse")
        sections = {
            title: {each.keys[0]: each.text for each in menu if each.keys} for title, menu in menus.items()
        }
        columns: list[dict[str, Section]] = [{} for _ in range(COLUMNS)]
        for title, section in sorted([*sections.items(), ("Mouse", mouse)], key=lambda item: -len(item[1])):
            min(columns, key=lambda each: sum(len(lines) + 2 for lines in each.values()))[title] = section
        sheet, scroller = QWidget(), QScrollArea(widgetResizable=True)
        sheet.setLayout(row(*(column(_grid(each), None) for each in columns), margin=16, spacing=26))
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(sheet)
        self.setLayout(row(scroller))
        room = self.screen().availableSize() - FRAME_PX
        self.resize((sheet.sizeHint() + QSize(FRAME_PX.width(), 0)).boundedTo(room))


def _grid(sections: Mapping[str, Section]) -> QLayout:
    grid = QGridLayout()
    grid.setVerticalSpacing(3)
    grid.setHorizontalSpacing(12)
    for title, section in sections.items():
        grid.addWidget(label(title, role="heading"), grid.rowCount(), 0, 1, 2)
        for keys, text in section.items():
            line = grid.rowCount()
            grid.addWidget(label(native(keys), role="key", wrap=False), line, 0)
            grid.addWidget(label(text, wrap=False), line, 1)
    return grid
