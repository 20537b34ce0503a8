"""Kappa with its confusion matrix, and Se and PPV."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from cardiosift.labels.agreement import Agreement
from cardiosift.labels.spans import QUALITIES
from cardiosift_app.widgets.controls import column, holding, label, row

KAPPA_TIP = "Cohen's kappa: 1 is complete agreement on quality, and 0 is what chance alone would give."
MATRIX_TIP = "The segments that both graded, by the first rater's grade (rows) and the second's (columns)."
SE_TIP = "Sensitivity: the share of the first rater's beats that the second also marked, within 100 ms."
PPV_TIP = "Positive predictive value: the share of the second rater's beats that the first also marked."


class AgreementFigures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.kappa = label(role="heading", tip=KAPPA_TIP, wrap=False)
        self.segments = label(role="muted", tip=MATRIX_TIP)
        self.se = label(role="heading", tip=SE_TIP, wrap=False)
        self.ppv = label(role="heading", tip=PPV_TIP, wrap=False)
        self.beats = label(role="muted")
        self.cells = [[label(tip=MATRIX_TIP, wrap=False) for _ in QUALITIES] for _ in QUALITIES]
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(1)
        right = Qt.AlignmentFlag.AlignRight
        for index, grade in enumerate(QUALITIES):
            grid.addWidget(label(grade, role="muted", wrap=False), 0, index + 1, right)
            grid.addWidget(label(grade, role="muted", wrap=False), index + 1, 0)
            for other, cell in enumerate(self.cells[index]):
                grid.addWidget(cell, index + 1, other + 1, right)
        self.matrix = holding(grid)
        self.matrix.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        quality = column(self.kappa, self.matrix, self.segments, None, spacing=4)
        beats = column(row(self.se, self.ppv, None, spacing=12), self.beats, None, spacing=4)
        layout = row(quality, beats, spacing=20)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_agreement(self, agreement: Agreement, first: str, second: str) -> None:
        confusion, score = agreement.confusion, agreement.beats
        total = int(confusion.sum())
        self.kappa.setText(
            "Quality: kappa " + ("–" if math.isnan(agreement.kappa) else f"{agreement.kappa:.2f}")
        )
        self.matrix.setVisible(total > 0)
        for cells, counts in zip(self.cells, confusion.tolist(), strict=True):
            for cell, count in zip(cells, counts, strict=True):
                cell.setText(f"{count:,}")
        counted = f"Segments{', lead by lead' * agreement.by_lead}. Rows: {first}; columns: {second}."
        undefined = " With one grade throughout there is no kappa." * math.isnan(agreement.kappa)
        self.segments.setText(counted + undefined if total else "No segment has a grade from both.")
        self.se.setText("Beats: Se " + (f"{score.se:.2%}" if agreement.has_beats else "–"))
        self.ppv.setText("PPV " + (f"{score.ppv:.2%}" if agreement.has_beats else "–"))
        counts = (
            f"Both marked {score.tp:,}\nOnly {first}: {score.fn:,}\nOnly {second}: {score.fp:,}\n"
            f"Typed differently: {score.tp - agreement.same_type:,}"
        )
        self.beats.setText(counts if agreement.has_beats else "Both must mark or accept some beats.")
