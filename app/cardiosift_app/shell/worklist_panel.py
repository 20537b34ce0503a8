"""The list of the folder's recordings, each with its progress."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from cardiosift.io.paths import recording_name
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import column, label, tooltip
from cardiosift_app.widgets.drawing import RIGHT, draw_text
from cardiosift_app.widgets.theme import colour, theme


class WorklistPanel(QWidget):
    def __init__(self, desk: Desk, opener: Opener, worklist: Worklist) -> None:
        super().__init__()
        self._desk, self._opener, self._worklist = desk, opener, worklist
        self._listed: object = None
        self.heading = label(
            role="heading", tip="The recordings in this folder. Open a subfolder to see its own."
        )
        self.heading.setContentsMargins(8, 2, 4, 0)
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setMouseTracking(True)
        self.list.setFrameShape(QListWidget.Shape.NoFrame)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setItemDelegate(_Row(desk, worklist, self.list))
        self.list.itemClicked.connect(self._open)
        self.list.itemEntered.connect(self._explain)
        self.setLayout(column(self.heading, self.list))
        self.setMinimumWidth(120)
        worklist.changed.connect(self._refresh)
        desk.opened.connect(self._reveal)

    def _refresh(self) -> None:
        worklist = self._worklist
        if self._listed != worklist.paths:
            self._listed = list(worklist.paths)
            names = [recording_name(path) for path in worklist.paths]
            self.list.clear()
            self.list.addItems(
                names if len(set(names)) == len(names) else [path.name for path in worklist.paths]
            )
            self._reveal()
        done = sum(progress.share >= 1 for progress in worklist.progress.values())
        self.heading.setText(f"{done} of {len(worklist.paths)} done")
        self.list.viewport().update()

    def _reveal(self) -> None:
        session, paths = self._desk.session, self._worklist.paths
        if session and session.recording.path in paths:
            self.list.setCurrentRow(paths.index(session.recording.path))
        self.list.viewport().update()

    def _open(self, item: QListWidgetItem) -> None:
        path, session = self._worklist.paths[self.list.row(item)], self._desk.session
        if session is None or session.recording.path != path:
            self._opener.open(path)

    def _explain(self, item: QListWidgetItem) -> None:
        worklist = self._worklist
        path = worklist.paths[self.list.row(item)]
        progress = worklist.progress.get(path)
        state = f"\n{progress.quality_share:.0%} graded, {progress.beats} beats settled" if progress else ""
        item.setToolTip(tooltip(worklist.problems.get(path) or f"{path.name}{state}"))


class _Row(QStyledItemDelegate):
    def __init__(self, desk: Desk, worklist: Worklist, parent: QWidget) -> None:
        super().__init__(parent)
        self._desk, self._worklist = desk, worklist

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(100, option.fontMetrics.height() + 15)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        worklist, session, colours = self._worklist, self._desk.session, theme()
        path, box = worklist.paths[index.row()], QRectF(option.rect)
        current = session is not None and session.recording.path == path
        if current:
            painter.fillRect(box, colour(colours.accent, 0.16))
        share = worklist.progress[path].share if path in worklist.progress else 0.0
        line = box.adjusted(8, 1, -6, -6)
        draw_text(painter, line.adjusted(0, 0, -32, 0), index.data(), colours.text, bold=current)
        if worklist.problems.get(path):
            draw_text(painter, line, "✕", colours.bad, align=RIGHT)
        elif share:
            text = "✓" if share >= 1 else f"{min(max(share, 0.01), 0.99):.0%}"
            draw_text(
                painter, line, text, colours.good if share >= 1 else colours.muted, align=RIGHT, small=True
            )
        bar = QRectF(line.left(), box.bottom() - 6, line.width(), 2)
        painter.fillRect(bar, colour(colours.raised))
        bar.setWidth(share * line.width())
        painter.fillRect(bar, colour(colours.good if share >= 1 else colours.accent))
