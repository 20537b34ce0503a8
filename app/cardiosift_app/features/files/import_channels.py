"""The import dialog's list of channels: each one's kind and unit to correct, and its first seconds."""

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from cardiosift.arrays import Floats
from cardiosift.io.options import EVERY_CHANNEL, Corrections, ReadOptions, channel_key
from cardiosift.io.preview import Preview
from cardiosift.recording import Channel
from cardiosift_app.widgets.controls import Table, choice
from cardiosift_app.widgets.drawing import draw_text, draw_trace
from cardiosift_app.widgets.theme import theme

KINDS = {"ECG": "ecg", "PPG": "ppg", "Acceleration": "acceleration", "Other": "other", "Not known": "unknown"}
UNITS = ("", "mV", "µV", "V", "g", "m/s²")
HEADINGS = {
    "Channel": "The name that the file gives it.",
    "Kind": "Beats are sought in the ECG channels, or in those not known if none is marked as ECG. "
    "PPG is the optical pulse signal of a watch or a finger clip.",
    "Unit": "What the file's numbers are in. Changing it does not change the numbers.",
    "First seconds": "Each channel is scaled to fit its row.",
}
NAME_COLUMN, KIND_COLUMN, UNIT_COLUMN, TRACE_COLUMN = range(4)
ROW_LINES = 2.4
MAX_NAME_WIDTH = 190


class ChannelTable(Table):
    def __init__(self, options: ReadOptions) -> None:
        super().__init__()
        self._channels: tuple[Channel, ...] = ()
        self._traces = _TraceDelegate(self)
        self._kinds: Corrections = options.kinds
        self._units: Corrections = options.units
        self.setItemDelegateForColumn(TRACE_COLUMN, self._traces)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(round(ROW_LINES * self.fontMetrics().height()))
        self.fill(HEADINGS, [])

    def show_preview(self, preview: Preview) -> None:
        self._traces.signals = preview.signals
        if [(each.name, each.kind, each.unit) for each in preview.channels] != [
            (each.name, each.kind, each.unit) for each in self._channels
        ]:
            self._kinds, self._units = self.corrections()
            self._channels = preview.channels
            self._rebuild()
        self.viewport().update()

    def show_options(self, options: ReadOptions) -> None:
        self._kinds, self._units = options.kinds, options.units
        self._rebuild()

    def corrections(self) -> tuple[Corrections, Corrections]:
        """Return the kinds and the units that differ from the reader's guesses."""
        if not self._channels:
            return self._kinds, self._units
        kinds, units = [], []
        for row, channel in enumerate(self._channels):
            if (kind := self.box(row, KIND_COLUMN).currentData()) != channel.kind:
                kinds.append((channel_key(self._channels, row), kind))
            if (unit := self.box(row, UNIT_COLUMN).currentText().strip()) != channel.unit:
                units.append((channel_key(self._channels, row), unit))
        return tuple(kinds), tuple(units)

    def copy_first_row(self) -> None:
        """Give every channel the kind and the unit of the first."""
        for row in range(1, len(self._channels)):
            for column in (KIND_COLUMN, UNIT_COLUMN):
                self.box(row, column).setCurrentText(self.box(0, column).currentText())

    def box(self, row: int, column: int) -> QComboBox:
        widget = self.cellWidget(row, column)
        assert isinstance(widget, QComboBox)
        return widget

    def _rebuild(self) -> None:
        self.fill(HEADINGS, ([channel.name] for channel in self._channels))
        previous: QWidget = self
        for row, channel in enumerate(self._channels):
            kind = choice(KINDS, lambda: None, tip=HEADINGS["Kind"])
            kind.setCurrentIndex(kind.findData(self._corrected(self._kinds, row, channel.kind)))
            unit = choice(dict.fromkeys(UNITS), lambda: None, tip=HEADINGS["Unit"])
            unit.setEditable(True)
            unit.setCompleter(None)  # type: ignore[arg-type]
            unit.setCurrentText(self._corrected(self._units, row, channel.unit))
            for column, box in ((KIND_COLUMN, kind), (UNIT_COLUMN, unit)):
                box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
                self.setCellWidget(row, column, box)
                QWidget.setTabOrder(previous, box)
                previous = box
        advance = self.fontMetrics().horizontalAdvance
        self.setColumnWidth(NAME_COLUMN, min(self.columnWidth(NAME_COLUMN) + 12, MAX_NAME_WIDTH))
        self.setColumnWidth(KIND_COLUMN, advance("Acceleration") + 52)
        self.setColumnWidth(UNIT_COLUMN, advance("mmHg") + 52)

    def _corrected(self, corrections: Corrections, row: int, guess: str) -> str:
        names = [channel.name.casefold() for channel in self._channels]
        keys = {EVERY_CHANNEL, names[row]} | ({str(row + 1)} - set(names))
        return next((value for key, value in reversed(corrections) if key.casefold() in keys), guess)


class _TraceDelegate(QStyledItemDelegate):
    signals: Floats | None = None

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        if self.signals is None or index.row() >= len(self.signals):
            return
        box, samples = QRectF(option.rect).adjusted(8, 3, -4, -3), self.signals[index.row()]
        if np.isnan(samples).all():
            draw_text(painter, box, "no samples here", theme().muted, small=True)
            return
        low, high = np.nanmin(samples), np.nanmax(samples)
        heights = (samples / 2 - low / 2) / (high / 2 - low / 2) if high > low else samples * 0 + 0.5
        x = np.linspace(box.left(), box.right(), len(samples))
        draw_trace(painter, x, box.bottom() - heights * box.height(), theme().trace)
