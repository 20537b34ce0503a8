"""The method, the reference and the selected window's rate."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift.pulse.methods import PULSE_METHODS
from cardiosift.pulse.rate_files import write_pulse_csv
from cardiosift.pulse.track import STEP_S, WINDOW_S, PulseTrack
from cardiosift.wording import format_time
from cardiosift_app.features.pulse.agreement_panel import AgreementPanel
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import button, choice, column, form, label, refill, row

SPECTRA = {"PPG": "ppg", "PPG less motion": "cleaned", "Acceleration": "motion"}
NONE, BROWSE = "None", "From a file…"
METHOD_TIP = "\n".join(f"{method.title}: {method.summary}" for method in PULSE_METHODS.values())
REFERENCE_TIP = (
    "The true heart rate: from a file of rates or beats, or from an ECG recorded at the same time."
)
CONFIDENCE_TIP = (
    "The confidence runs from 0 to 1, and under 0.5 the rate is unsure. It falls when the pulse is faint, "
    "has a rival, or keeps time with the arm's swing."
)


class RatePanel(QWidget):
    def __init__(
        self,
        worklist: Worklist,
        jobs: Jobs,
        notices: Notices,
        model: PulseModel,
        show_spectrum: Callable[[str], object],
    ) -> None:
        super().__init__()
        self._worklist, self._jobs, self._notices = worklist, jobs, notices
        self._model = model
        titles = {method.title: name for name, method in PULSE_METHODS.items()}
        self.method = choice(titles, self._choose_method, tip=METHOD_TIP)
        self.reference = choice({}, self._choose_reference, tip=REFERENCE_TIP)
        self.spectrum = choice(
            SPECTRA,
            lambda: show_spectrum(self.spectrum.currentData()),
            tip="What the spectrogram shows. The motion is removed as Auto and Causal remove it.",
        )
        self.rate, self.about = label(role="figure", wrap=False), label(role="muted", tip=CONFIDENCE_TIP)
        self.overall = label(tip=CONFIDENCE_TIP)
        self.again = button("Track again", model.track, role="primary")
        self.save = button("Save…", self._ask_where, tip="Write every window's rate and confidence as CSV.")
        self.agreement = AgreementPanel(model)
        settings = form({"Method": self.method, "Reference": self.reference, "Show": self.spectrum})
        here = row(self.rate, None, self.save)
        self.setLayout(
            column(settings, self.again, here, self.about, self.overall, self.agreement, None, margin=10)
        )
        model.changed.connect(self.refresh)
        model.selected.connect(self._show_window)

    def refresh(self) -> None:
        model = self._model
        sources = model.sources()
        current = next((title for title, source in sources.items() if source == model.source), NONE)
        refill(self.reference, {title: title for title in (NONE, *sources, BROWSE)}, current)
        self.again.setVisible(model.stopped)
        self.save.setVisible(model.tracked is not None)
        self.overall.setText(_overall(model.tracked.track) if model.tracked else "")
        self._show_window()

    def _show_window(self) -> None:
        model, tracked = self._model, self._model.tracked
        if tracked is None:
            self.rate.clear()
            self.about.clear()
            return
        (bpm, reference_bpm), start_s = model.rates_here(), model.window * STEP_S
        times = f"{format_time(start_s)} – {format_time(start_s + WINDOW_S)}"
        trust = (
            "flat or missing"
            if math.isnan(bpm)
            else f"confidence {tracked.track.confidence[model.window]:.2f}"
        )
        truth = "" if math.isnan(reference_bpm) else f"\nReference {reference_bpm:.1f} BPM"
        rate = f"Unsure ({bpm:.0f}?)" if tracked.track.unsure[model.window] else f"{bpm:.1f} BPM"
        self.rate.setText("No rate" if math.isnan(bpm) else rate)
        self.about.setText(f"{times}, {trust}{truth}")

    def _choose_method(self) -> None:
        if self.method.currentData() != self._model.method:
            self._model.set_method(self.method.currentData())

    def _choose_reference(self) -> None:
        model, title = self._model, self.reference.currentData()
        if title != BROWSE:
            model.set_source(model.sources().get(title))
        elif name := QFileDialog.getOpenFileName(self, "Reference heart rates or beats", self._folder())[0]:
            model.set_source(Path(name))
        else:
            self.refresh()

    def _ask_where(self) -> None:
        session, tracked = self._model.session, self._model.tracked
        assert session and tracked
        proposed = Path(self._folder()) / f"{session.recording.name}.pulse.csv"
        if name := QFileDialog.getSaveFileName(self, "Save the heart rates", str(proposed), "CSV (*.csv)")[0]:
            self._jobs.submit(
                f"save {name}",
                "Saving the heart rates",
                lambda _: write_pulse_csv(Path(name), tracked.track),
                lambda _: self._notices.say(f"Saved {name}"),
                lasting=True,
            )

    def _folder(self) -> str:
        return str(self._worklist.folder or Path.home())


def _overall(track: PulseTrack) -> str:
    if not track.sure.any():
        return "No window has a sure rate."
    median_bpm = np.median(track.bpm[track.sure])
    return f"Sure in {track.sure.sum():,} of {len(track):,} windows, with a median of {median_bpm:.0f} BPM."
