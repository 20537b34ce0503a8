"""The heart-rate variability of the recording, or of the dragged range."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from cardiosift.wording import format_time
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.widgets.controls import column, label

FIGURES = {
    "mean_bpm": ("Rate", "BPM", "From the mean normal interval"),
    "pnn50_percent": ("pNN50", "%", "The share of successive normal intervals that differ by over 50 ms"),
    "sdnn_ms": ("SDNN", "ms", "The standard deviation of the normal intervals"),
    "rmssd_ms": ("RMSSD", "ms", "The root mean square of their successive differences"),
    "sd1_ms": ("SD1", "ms", "The Poincaré plot's spread across its diagonal"),
    "sd2_ms": ("SD2", "ms", "The Poincaré plot's spread along its diagonal"),
    "lf_ms2": ("LF", "ms²", "The power from 0.04 to 0.15 Hz"),
    "hf_ms2": ("HF", "ms²", "The power from 0.15 to 0.4 Hz"),
}


class HrvPanel(QWidget):
    def __init__(self, model: ReviewModel, chooser: Chooser) -> None:
        super().__init__()
        self._model, self._chooser = model, chooser
        self.heading = label(
            role="heading", tip="Drag along the times under the RR plot for a range; Esc ends it."
        )
        self.values = {name: label(tip=tip, wrap=False) for name, (_, _, tip) in FIGURES.items()}
        self.used = label(role="muted")
        grid = QGridLayout()
        grid.setSpacing(3)
        for place, (name, (caption, _, tip)) in enumerate(FIGURES.items()):
            line, side = divmod(place, 2)
            self.values[name].setAlignment(Qt.AlignmentFlag.AlignRight)
            grid.addWidget(label(caption, role="muted", tip=tip, wrap=False), line, 3 * side)
            grid.addWidget(self.values[name], line, 3 * side + 1)
            grid.setColumnStretch(3 * side + 1, 1)
        grid.setColumnMinimumWidth(2, 8)
        self.setLayout(column(self.heading, grid, self.used, spacing=4))
        model.found.connect(self.refresh)
        chooser.range_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        hrv, range_s = self._model.hrv, self._chooser.range_s
        self.heading.setText(
            f"HRV, {format_time(range_s[0])} to {format_time(range_s[1])}"
            if range_s
            else "HRV of the recording"
        )
        if hrv and range_s:
            hrv = hrv.between(*range_s)
        for name, (_, unit, _) in FIGURES.items():
            value = getattr(hrv, name) if hrv else math.nan
            self.values[name].setText(
                "–" if math.isnan(value) else f"{value:.{int(value < 99.95 and unit != 'BPM')}f} {unit}"
            )
        used = (
            f"Used: {math.floor(100 * hrv.used_share)}% of {len(hrv.normal):,} intervals."
            if hrv and hrv.count
            else ""
        )
        self.used.setText("\n".join([used, *(hrv.warnings if hrv else ())]).strip())
