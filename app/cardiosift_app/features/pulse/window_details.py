"""How the selected window's rate comes about: its IMFs, and its spectra with and without motion."""

import math

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from cardiosift.pulse.methods import PULSE_METHODS
from cardiosift_app.features.pulse.imf_plot import ImfPlot
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.features.pulse.spectrum_chart import SpectrumChart
from cardiosift_app.widgets.controls import row

STALE_MS = 150  # the last window stays for this long, so that stepping along does not flicker
PUBLISHED_TIP = (
    "The spectra of Zhang 2015. If those of the PPG and of the first axis correlate by 0.5 or more, the "
    "spectrum of the axis's kept IMFs is subtracted from that of the PPG's."
)
OWN_TIP = "The spectrum of all the PPGs, before and after what the accelerometer explains is taken out."


class WindowDetails(QWidget):
    def __init__(self, model: PulseModel) -> None:
        super().__init__()
        self._model = model
        self.ppg_imfs, self.motion_imfs = ImfPlot("EEMD of the PPG"), ImfPlot("EEMD of the motion")
        self.published, self.own = SpectrumChart(PUBLISHED_TIP), SpectrumChart(OWN_TIP)
        layout = row(self.ppg_imfs, self.motion_imfs, self.published, self.own, spacing=1)
        for place, stretch in enumerate((3, 3, 4, 4)):
            layout.setStretch(place, stretch)
        self.setLayout(layout)
        self._stale = QTimer(self, singleShot=True, interval=STALE_MS)
        self._stale.timeout.connect(self.refresh)
        model.changed.connect(self.refresh)
        model.selected.connect(self._follow)

    def refresh(self) -> None:
        self._stale.stop()
        self.setVisible(self._model.wrist is not None)
        self._show_own()
        self._show_published()

    def _follow(self) -> None:
        if self._model.stages:
            self.refresh()
        elif not self._stale.isActive():
            self._stale.start()

    def _show_own(self) -> None:
        model, tracked = self._model, self._model.tracked
        self.own.setVisible(model.method != "eemd")
        if tracked is None or math.isnan(tracked.track.bpm[model.window]):
            self.own.show_nothing()
            return
        moves = bool(model.wrist and model.wrist.acceleration)
        names = {"before": "ppg", "motion": "motion", "after": "cleaned"} if moves else {"before": "ppg"}
        curves = {key: tracked.power(name, model.window) for key, name in names.items()}
        title = f"{PULSE_METHODS[model.method].title}: {'motion removed' if moves else 'no accelerometer'}"
        self.own.show_spectra(title, tracked.rates_bpm, curves, model.rates_here())

    def _show_published(self) -> None:
        model, stages = self._model, self._model.stages
        unrated = model.tracked is not None and math.isnan(model.rates_here()[0])
        if stages is None or stages.window is None or unrated:
            self.ppg_imfs.show_imfs(None, "The PPG is flat or missing here." if stages else "Decomposing…")
            self.motion_imfs.show_imfs(None)
            self.published.show_nothing()
            return
        window = stages.window
        curves = {"before": window.ppg.spectrum, "after": window.spectrum}
        if window.acceleration_spectrum is None:
            title, reason = "EEMD: no acceleration", "There is no acceleration here."
        else:
            title = f"EEMD: correlation {window.correlation:.2f}"
            reason = "Not used here: its spectrum and the PPG's correlate by less than 0.5."
        if window.acceleration:
            curves["motion"] = window.acceleration.kept_spectrum
        self.ppg_imfs.show_imfs(window.ppg)
        self.motion_imfs.show_imfs(window.acceleration, reason)
        estimate_bpm, reference_bpm = model.rates_here()
        marked_bpm = (estimate_bpm if model.method == "eemd" else math.nan, reference_bpm)
        self.published.show_spectra(title, stages.rates_bpm, curves, marked_bpm)
