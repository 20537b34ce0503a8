"""A window's spectrum before and after motion is taken out, with the motion's own and the two rates."""

import math

import pyqtgraph as pg
from PySide6.QtCore import Qt

from cardiosift.arrays import Floats
from cardiosift_app.widgets.chart import Chart
from cardiosift_app.widgets.theme import colour, theme

SHOWN_BPM = (24, 240)
HEADROOM = 1.3  # the legend lies above the curves
KEY_SHARES = (0.02, 0.34, 0.68)  # where each word of the legend starts


class SpectrumChart(Chart):
    def __init__(self, tip: str) -> None:
        super().__init__(
            x="BPM", tip=f"{tip}\nThe orange line is the estimate, and the dashed one the reference."
        )
        self.plotItem.hideAxis("left")
        self.plotItem.getAxis("bottom").setTicks([[(bpm, str(bpm)) for bpm in range(40, 240, 40)]])
        self.curves: dict[str, Floats] = {}

    def show_spectra(
        self, title: str, rates_bpm: Floats, curves: dict[str, Floats], marked_bpm: tuple[float, float]
    ) -> None:
        """`curves` may hold "before", "motion" and "after"; `marked_bpm` is `(estimate, reference)`."""
        colours = theme()
        self.reset(title)
        self.curves = curves
        styles = {
            "before": (
                "▬",
                colours.muted,
                {"pen": None, "fillLevel": 0, "brush": colour(colours.muted, 0.3)},
            ),
            "motion": (
                "┄",
                colours.series[1],
                {"pen": pg.mkPen(colours.series[1], style=Qt.PenStyle.DotLine, width=1.5)},
            ),
            "after": ("━", colours.accent, {"pen": pg.mkPen(colours.accent, width=1.5)}),
        }
        for share, (name, (sign, ink, style)) in zip(KEY_SHARES, styles.items(), strict=True):
            if name in curves:
                self.plot(rates_bpm, curves[name].clip(min=0), **style)
                key = pg.TextItem(f"{sign} {name}", ink, anchor=(0, 0))
                key.setPos(SHOWN_BPM[0] + share * (SHOWN_BPM[1] - SHOWN_BPM[0]), HEADROOM)
                self.addItem(key)
        pens = (pg.mkPen(colours.pick, width=2), pg.mkPen(colours.text, style=Qt.PenStyle.DashLine))
        for bpm, line_pen in zip(marked_bpm, pens, strict=True):
            if not math.isnan(bpm):
                self.plot([bpm, bpm], [0, 1.05], pen=line_pen)
        self.setRange(xRange=SHOWN_BPM, yRange=(0, HEADROOM), padding=0)

    def show_nothing(self) -> None:
        self.curves = {}
        self.reset("")
