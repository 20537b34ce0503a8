"""The features that the model was given, the heaviest first."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from cardiosift_app.widgets.controls import Table, column, label
from cardiosift_app.widgets.theme import colour, theme

if TYPE_CHECKING:
    from cardiosift.quality.training import TrainingResult

WEIGHT_COLUMN, WEIGHT_PX = 1, 150
SHARE = Qt.ItemDataRole.UserRole


class FeaturesPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.remark, self.table = label(role="muted"), Table()
        self.table.setItemDelegateForColumn(WEIGHT_COLUMN, _Bars(self.table))
        self.setLayout(column(self.remark, self.table))
        self.setContentsMargins(0, 6, 0, 0)

    def show_result(self, result: TrainingResult) -> None:
        from cardiosift.quality.extraction import FEATURES

        weighed = result.weighed
        features = weighed.heaviest_first()
        steps = (
            ", ".join(f"{step} kept {count}" for step, count in weighed.steps)
            or f"All {len(features)} features are used"
        )
        self.remark.setText(f"{steps}. The bars show each one's {weighed.meaning}.")
        self.table.fill(
            {
                "Feature": "A number measured on each segment.",
                "Weight": "How much it matters.",
                "Meaning": "",
            },
            ([name, f"{weight:.3f}", FEATURES[name]] for name, weight in features),
        )
        for line, (_, weight) in enumerate(features):
            if item := self.table.item(line, WEIGHT_COLUMN):
                item.setData(SHARE, weight / (features[0][1] or 1))
        self.table.setColumnWidth(WEIGHT_COLUMN, WEIGHT_PX)


class _Bars(QStyledItemDelegate):
    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().paint(painter, option, index)
        box = QRectF(option.rect).adjusted(0, 3, -8, -3)
        box.setWidth(box.width() * (index.data(SHARE) or 0))
        painter.fillRect(box, colour(theme().accent, 0.3))
