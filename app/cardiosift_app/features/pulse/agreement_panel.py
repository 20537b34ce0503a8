"""How the track agrees with the reference: the paper's figures, and the Bland–Altman plot."""

import math

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from cardiosift.pulse.agreement import RateAgreement
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.widgets.chart import Chart
from cardiosift_app.widgets.controls import column, form, holding, label
from cardiosift_app.widgets.theme import colour, theme

FIGURES = {
    "Aerror": "The mean absolute error over all windows.",
    "Where sure": "The mean absolute error over the windows whose rate is sure.",
    "APerror": "The mean absolute error as a percentage of the true rate.",
    "Pearson's r": "The correlation of the estimate with the reference; 1 is perfect.",
    "Limits": "The limits of agreement, which hold about 95 % of the errors: their mean ± 1.96 deviations.",
}
CHART_TIP = (
    "Each dot is a window: the estimate less the reference, against their mean. The solid line is the mean "
    "error, and the dashed ones are the limits of agreement."
)
CHART_PX = 230
MOST_DOTS = 5000


class AgreementPanel(QWidget):
    def __init__(self, model: PulseModel) -> None:
        super().__init__()
        self._model = model
        self.figures = {name: label(tip=tip, wrap=False) for name, tip in FIGURES.items()}
        self.note = label(role="muted")
        self.chart = Chart("Bland–Altman", x="Mean (BPM)", y="Error (BPM)", tip=CHART_TIP)
        self.chart.setFixedHeight(CHART_PX)
        self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        fields = form(self.figures)
        fields.setVerticalSpacing(2)
        self._results = holding(column(fields, self.chart))
        self.setLayout(column(self._results, self.note))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        model.changed.connect(self.refresh)

    def refresh(self) -> None:
        rates = self._model.agreement
        self._results.setVisible(bool(rates))
        self.note.setText(self._note(rates))
        self.note.setVisible(bool(self.note.text()))
        if not rates:
            return
        lower, upper = rates.limits_bpm
        texts = (
            f"{rates.aerror_bpm:.2f} BPM",
            f"{sure.aerror_bpm:.2f} BPM" if (sure := self._model.sure_agreement) else "–",
            f"{rates.aperror_percent:.2f} %",
            "–" if math.isnan(rates.pearson_r) else f"{rates.pearson_r:.4f}",
            "–" if math.isnan(lower) else f"{lower:+.2f} to {upper:+.2f} BPM".replace("-", "−"),
        )
        for figure, text in zip(self.figures.values(), texts, strict=True):
            figure.setText(text)
        self._draw(rates)

    def _note(self, rates: RateAgreement | None) -> str:
        if self._model.blind:
            return "The reference is hidden while you label blind."
        if rates is None:
            return self._model.reference_message
        if len(rates) == 0:
            return "No window has both an estimate and a reference."
        return f"Windows left out for having no estimate: {rates.unrated}." if rates.unrated else ""

    def _draw(self, rates: RateAgreement) -> None:
        colours, every = theme(), math.ceil(len(rates) / MOST_DOTS)
        self.chart.reset(None if every == 1 else f"Bland–Altman (1 window in {every})")
        x, y = rates.means_bpm[::every], rates.differences_bpm[::every]
        self.chart.addItem(pg.ScatterPlotItem(x, y, size=4, pen=None, brush=colour(colours.accent, 0.6)))
        levels = (rates.bias_bpm, *(limit for limit in rates.limits_bpm if not math.isnan(limit)))
        for place, level in enumerate(levels):
            style = Qt.PenStyle.DashLine if place else Qt.PenStyle.SolidLine
            self.chart.addLine(y=level, pen=pg.mkPen(colours.text, style=style))
        self.chart.setRange(xRange=(x.min(), x.max()), yRange=(min(*levels, y.min()), max(*levels, y.max())))
