"""Small widgets in the house style. All of them show text as text, never as HTML."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QPushButton,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from cardiosift_app.widgets.keys import native


def tooltip(text: str) -> str:
    """Make a tooltip that wraps, and in which markup stays text."""
    return f"<p>{html.escape(native(text)).replace(chr(10), '<br>')}</p>" if text else ""


def label(text: str = "", *, role: str = "", tip: str = "", wrap: bool = True) -> QLabel:
    """`role` is one of title, heading, figure, muted, good and warning."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setIndent(0)
    widget.setProperty("role", role)
    widget.setToolTip(tooltip(tip))
    return widget


def steady(widget: QLabel, lines: int) -> QLabel:
    """Give a label a height of its own, so that nothing under it moves when its text changes."""
    widget.setFixedHeight(lines * widget.fontMetrics().lineSpacing() + 2)
    widget.setAlignment(Qt.AlignmentFlag.AlignTop)
    return widget


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(text: str, clicked: Callable[[], object], *, role: str = "", tip: str = "") -> QPushButton:
    """`role` is one of primary, card and link."""
    widget = QPushButton(text.replace("&", "&&"))
    widget.setProperty("role", role)
    widget.setToolTip(tooltip(tip))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: clicked())
    return widget


class DropDown(QComboBox):
    """It is as narrow as its place, and the wheel scrolls past it rather than change it by accident."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(7)
        self.setMaxVisibleItems(20)
        self.setItemDelegate(QStyledItemDelegate(self))  # the usual one ignores the style sheet
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def choice(options: Mapping[str, object], chosen: Callable[[], object], *, tip: str = "") -> QComboBox:
    """A drop-down of text and data. `chosen` hears the user's choices only."""
    widget = DropDown()
    for text, data in options.items():
        widget.addItem(text, data)
    widget.setToolTip(tooltip(tip))
    widget.activated.connect(lambda _: chosen())
    return widget


def refill(box: QComboBox, options: Mapping[str, object], current: object) -> None:
    """Replace a drop-down's texts and data, and show the one whose data is `current`."""
    box.clear()
    for index, (text, data) in enumerate(options.items()):
        box.addItem(text, data)
        if data == current:
            box.setCurrentIndex(index)


def column(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    """Stack parts from the top. None is stretchable space."""
    layout = QVBoxLayout()
    _fill(layout, parts, margin, spacing)
    return layout


def row(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    """Line parts up from the left. None is stretchable space."""
    layout = QHBoxLayout()
    _fill(layout, parts, margin, spacing)
    return layout


def form(fields: Mapping[str, QWidget]) -> QFormLayout:
    """Captions beside their fields. A caption shares its field's tooltip."""
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in fields.items():
        caption = label(text, wrap=False)
        caption.setToolTip(field.toolTip())
        layout.addRow(caption, field)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def open_once(dialog: QDialog) -> None:
    """Show a dialog that is deleted when it closes."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


class Table(QTableWidget):
    """A read-only table of text, selected by the row."""

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)

    def fill(self, headings: Mapping[str, str], rows: Iterable[Sequence[str]]) -> None:
        """`headings` maps each column's heading to its tooltip."""
        lines = list(rows)
        self.clear()
        self.setColumnCount(len(headings))
        self.setRowCount(len(lines))
        for index, (heading, tip) in enumerate(headings.items()):
            item = QTableWidgetItem(heading)
            item.setToolTip(tooltip(tip))
            self.setHorizontalHeaderItem(index, item)
        for line, cells in enumerate(lines):
            for index, cell in enumerate(cells):
                self.setItem(line, index, QTableWidgetItem(cell))
        self.resizeColumnsToContents()


def _fill(
    layout: QVBoxLayout | QHBoxLayout, parts: Sequence[QWidget | QLayout | None], margin: int, spacing: int
) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
