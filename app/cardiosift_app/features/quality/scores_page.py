"""The classifiers ranked, and the chosen one's confusion matrix and ROC curve on the test part."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from cardiosift_app.features.quality.confusion_matrix import ConfusionMatrix
from cardiosift_app.widgets.chart import Chart
from cardiosift_app.widgets.controls import Table, column, label, row
from cardiosift_app.widgets.theme import theme

if TYPE_CHECKING:
    from cardiosift.quality.training import TrainingResult

HEADINGS = {
    "Classifier": "A kind of model. The tick marks the one that was chosen.",
    "BAcc": "Balanced accuracy in validation: each part of the labels is judged by a model of the rest.",
    "± SD": "How much that varies between the parts.",
}
ROC_TIP = (
    "Each point is one place to draw the line between good and bad. The nearer the curve comes to the "
    "top left corner, the better. AUC is the area under it: 1 is perfect, 0.5 is guessing."
)
DELONG_TIP = "DeLong's test: a small p means that the two areas are unlikely to differ by chance alone."


class ScoresPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ranking, self.remark = Table(), label(role="muted")
        self.confusion = ConfusionMatrix()
        self.roc = Chart("ROC curve", x="Bad segments let through", y="Good segments kept", tip=ROC_TIP)
        self.comparison = label(role="muted", tip=DELONG_TIP)
        left = column(label("Ranked in validation", role="heading"), self.ranking, self.remark)
        right = column(label("Held-out test", role="heading"), self.confusion)
        right.addWidget(self.roc, 1)
        right.addWidget(self.comparison)
        layout = row(spacing=14)
        layout.addLayout(left, 1)
        layout.addLayout(right, 1)
        self.setLayout(layout)

    def show_result(self, result: TrainingResult) -> None:
        chosen = result.chosen
        self.ranking.fill(
            HEADINGS,
            (
                [
                    each.title + " ✓" * (each is chosen),
                    f"{each.bacc:.3f}",
                    "" if math.isnan(each.bacc_sd) else f"{each.bacc_sd:.3f}",
                ]
                for each in result.ranking
            ),
        )
        self.remark.setText(result.choice_note)
        self.remark.setVisible(bool(result.choice_note))
        self.confusion.set_counts(result.test)
        self._draw_curves(result)

    def _draw_curves(self, result: TrainingResult) -> None:
        colours, test = theme(), result.against_judge
        self.roc.reset()
        self.roc.setRange(xRange=(0, 1), yRange=(0, 1), padding=0.03)
        if test is None:
            self.comparison.setText("Nothing could be held out for a test.")
            return
        model, judge = result.roc_curves(judge=True)
        self.roc.plot([0, 1], [0, 1], pen=pg.mkPen(colours.border))
        self.roc.plot(*judge, pen=pg.mkPen(colours.muted, width=1.5, style=Qt.PenStyle.DashLine))
        self.roc.plot(*model, pen=pg.mkPen(colours.accent, width=2))
        if at := result.test:
            self.roc.plot(
                [1 - at.spe], [at.sen], symbol="o", symbolSize=8, symbolBrush=colours.accent, symbolPen=None
            )
        chance = "" if math.isnan(test.p) else "; p < 0.001" if test.p < 0.001 else f"; p = {test.p:.3f}"
        self.comparison.setText(
            f"AUC {test.first_auc:.3f}, against {test.second_auc:.3f} for the default judge (dashed){chance}."
        )
