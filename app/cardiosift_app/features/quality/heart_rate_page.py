"""The open recording's heart rate with and without the bad segments, and its error."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from cardiosift.errors import AnalysisError, RecordingError
from cardiosift.labels.marks import HEART
from cardiosift.progress import Progress
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.chart import Chart
from cardiosift_app.widgets.controls import choice, column, label, refill, row
from cardiosift_app.widgets.reference_choice import ReferenceChoice
from cardiosift_app.widgets.theme import theme

if TYPE_CHECKING:
    from cardiosift.quality.heart_rate import HeartRates

LANE = "quality heart rate"
MANY_POINTS = 200
TIP = "The mean rate in each 10 s, from the Pan–Tompkins detector. Click a point to see its signal."
RMSE_TIP = "RMSE is the root mean square of the error against the reference beats: its typical size."


class HeartRatePage(QWidget):
    def __init__(
        self,
        desk: Desk,
        selection: Selection,
        worklist: Worklist,
        jobs: Jobs,
        notices: Notices,
        loop: QualityLoop,
    ) -> None:
        super().__init__()
        self._desk, self._jobs, self._notices, self._loop = desk, jobs, notices, loop
        self._wanted: tuple[object, ...] = ()
        self.rates: HeartRates | None = None
        self.lead = choice({}, self.refresh)
        self.figures, self.remark = label(tip=RMSE_TIP), label(role="muted")
        self.chart = Chart(x="Time (s)", y="Heart rate (BPM)", tip=TIP)
        self.legend = self.chart.addLegend(offset=(-6, 4), colCount=3)
        reference = ReferenceChoice(desk, selection, worklist)
        for box in (self.lead, reference):
            box.setMinimumContentsLength(12)
        choices = row(label("Lead", wrap=False), self.lead, label("Reference", wrap=False), reference, None)
        layout = column(choices, self.figures, self.remark)
        layout.addWidget(self.chart, 1)
        self.setLayout(layout)
        self.setContentsMargins(0, 6, 0, 0)

    def showEvent(self, event: object) -> None:
        self.refresh()

    def refresh(self) -> None:
        session, model = self._desk.session, self._loop.model
        if session is None or not self.isVisible():
            return
        chosen = session.chosen
        indices = chosen.indices_of("ecg") or chosen.indices_of("unknown") or [0]
        names = [chosen.channels[index].name for index in indices]
        titles = [
            name if names.count(name) == 1 else f"{name} ({n})" for n, name in enumerate(names, start=1)
        ]
        refill(self.lead, dict(zip(titles, indices, strict=True)), self.lead.currentData())
        reference = (
            self._desk.reference if self._desk.reference and self._desk.reference.describes(HEART) else None
        )
        wanted = (session, model, reference, self.lead.currentData())
        if wanted == self._wanted and (self.rates or self._jobs.busy(LANE)):
            self._draw()
            return
        self._wanted, self.rates = wanted, None
        self._draw()
        self.figures.setText("Judging every segment…")
        lead = chosen.select([self.lead.currentData()])

        def work(progress: Progress) -> HeartRates:
            from cardiosift.quality.cache import FeatureCache
            from cardiosift.quality.heart_rate import heart_rates

            beats = reference.beats if reference else None
            return heart_rates(lead, model, beats, cache=FeatureCache(), progress=progress)

        self._jobs.submit(
            LANE,
            "Judging the heart rate",
            work,
            self._show,
            failed=self._explain,
            cancelled=self._say_cancelled,
        )

    def _show(self, rates: HeartRates) -> None:
        self.rates = rates
        self._draw()

    def _say_cancelled(self) -> None:
        self.figures.setText("Cancelled. Choose a lead to start again.")

    def _explain(self, error: Exception) -> None:
        self.figures.setText(str(error))
        if not isinstance(error, AnalysisError | RecordingError):
            self._notices.report(error)

    def _draw(self) -> None:
        rates, colours = self.rates, theme()
        self.chart.reset()
        self.legend.setLabelTextColor(colours.text)
        self.remark.clear()
        if rates is None or self._desk.session is None:
            return
        self.figures.setText(_summary(rates))
        judge = "model" if self._loop.model else "default judge"
        self.remark.setText(
            " ".join([f"{self._desk.session.recording.name}, judged by the {judge}.", *rates.notes])
        )
        middles_s = (rates.starts_s + rates.ends_s) / 2
        if np.isfinite(rates.reference_bpm).any():
            line = pg.mkPen(colours.reference, width=1.5 if middles_s.size < MANY_POINTS else 1)
            self.chart.plot(middles_s, rates.reference_bpm, pen=line, connect="finite", name="Reference")
        for mask, name, symbol in ((rates.good, "good", "o"), (~rates.good, "bad", "x")):
            shown = mask & np.isfinite(rates.bpm)
            points = pg.ScatterPlotItem(
                middles_s[shown],
                rates.bpm[shown],
                data=rates.starts_s[shown],
                symbol=symbol,
                size=9 if middles_s.size < MANY_POINTS else 5,
                pen=None,
                brush=colours.quality(name),
                name=f"Judged {name}",
            )
            points.setCursor(Qt.CursorShape.PointingHandCursor)
            points.sigClicked.connect(self._go_to)
            self.chart.addItem(points)
        known = np.concatenate([rates.bpm, rates.reference_bpm, [np.nan]])
        low, high = (np.nanmin(known), np.nanmax(known)) if np.isfinite(known).any() else (60, 100)
        # The top is left free for the legend.
        self.chart.setRange(
            xRange=(0, rates.ends_s[-1]), yRange=(low - 5, high + 8 + 0.15 * (high - low)), padding=0.01
        )

    def _go_to(self, item: object, points: Any) -> None:
        if session := self._desk.session:
            channel = session.chosen.whole_indices[self.lead.currentData()]
            self._loop.pointer.show(None, channel, float(points[0].data()))


def _summary(rates: HeartRates) -> str:
    has_reference = not math.isnan(rates.rmse_all_bpm)
    every, good = (
        (rates.rmse_all_bpm, rates.rmse_good_bpm)
        if has_reference
        else (_mean(rates.bpm), _mean(rates.bpm[rates.good]))
    )
    if math.isnan(every):
        return "No beats were found on this lead."
    measure = "RMSE" if has_reference else "Mean"
    extent = "its one segment" if rates.good.size == 1 else f"all {rates.good.size:,} segments"
    text = f"{measure} {every:.1f} BPM over {extent}"
    if rates.good.size == 1:
        text += f", which is judged {'good' if rates.good.all() else 'bad'}"
    elif not rates.good.any():
        text += "; none of them is good"
    elif not math.isnan(good):
        text += f", and {good:.1f} BPM over the {rates.good.sum():,} judged good"
    return f"{text}." + ("" if has_reference else " Choose reference beats to see the error.")


def _mean(bpm: np.ndarray) -> float:
    return float(np.nanmean(bpm)) if np.isfinite(bpm).any() else math.nan
