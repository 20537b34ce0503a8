"""File → Export signals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from cardiosift.progress import Progress
from cardiosift.wording import format_time
from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import choice, form, label
from cardiosift_app.widgets.saving import SavingDialog, announce, once_loaded

Export = Callable[..., tuple[str, ...]]

MOST_NOTES = 4  # what a banner can hold
METHOD_TIP = "How each window is separated, and its heartbeat component selected."
FORMAT_TIP = "WFDB keeps every digit and every gap. EDF+ opens in most viewers. CSV opens in a spreadsheet."
AS_IN_INSPECT = "As set in Inspect"
WHOLE, IN_VIEW, INSPECTED = "whole", "in view", "inspected"


def export_signals(
    desk: Desk,
    viewport: Viewport,
    worklist: Worklist,
    jobs: Jobs,
    notices: Notices,
    preferences: Preferences,
    inspector: Inspector,
    beat_search: BeatSearch,
    parent: QWidget,
) -> None:
    def show() -> None:
        if desk.session:
            SignalExport(
                desk,
                viewport,
                worklist,
                jobs,
                notices,
                preferences,
                inspector,
                desk.session,
                beat_search.species,
                parent,
            ).open()

    once_loaded(jobs, ["cardiosift.heartbeats.signal_export"], show)


class SignalExport(SavingDialog):
    """Opened over Inspect, it offers that very window, with the rater's pick and rejected components."""

    def __init__(
        self,
        desk: Desk,
        viewport: Viewport,
        worklist: Worklist,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
        inspector: Inspector,
        session: Session,
        species: str,
        parent: QWidget,
    ) -> None:
        from cardiosift.heartbeats.methods import METHODS
        from cardiosift.heartbeats.signal_export import SIGNALS
        from cardiosift.io.export import FORMATS

        super().__init__(desk, preferences, worklist, parent, "Export signals")
        self._jobs, self._notices, self._inspector = jobs, notices, inspector
        self._recording, self._kinds, self._formats = session.chosen, SIGNALS, FORMATS
        self._species = species
        duration_s = session.chosen.duration_s
        self._inspected = inspector.current if inspector.windows.active else None
        self._methods = (
            {AS_IN_INSPECT: inspector.settings} if inspector.settings and inspector.windows.active else {}
        )
        self._methods |= {method.title: method.settings for method in METHODS.values() if method.settings}
        self._stretches = {
            WHOLE: ("The whole recording", 0.0, duration_s),
            IN_VIEW: ("In view", max(viewport.start_s, 0.0), min(viewport.stop_s, duration_s)),
        }
        if window := self._inspected and self._inspected.window:
            self._stretches[INSPECTED] = (
                "As Inspect shows it",
                window.start / window.fs,
                window.stop / window.fs,
            )
            del self._stretches[IN_VIEW]
        stretches = {
            f"{title} ({format_time(start_s)} to {format_time(stop_s)})": key
            for key, (title, start_s, stop_s) in self._stretches.items()
        }
        self.signals = choice({kind.title: name for name, kind in SIGNALS.items()}, self._explain)
        self.explanation = label(role="muted")
        self.explanation.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.stretch = choice(stretches, self._explain)
        self.method = choice(dict.fromkeys(self._methods), self._explain, tip=METHOD_TIP)
        self.format = choice({row.title: key for key, row in FORMATS.items()}, self._explain, tip=FORMAT_TIP)
        fields = {"Stretch": self.stretch, "Method": self.method, "Format": self.format}
        self.lay_out(form({"Signals": self.signals, "": self.explanation, **fields}))
        if self._inspected:
            self.stretch.setCurrentIndex(self.stretch.findData(INSPECTED))
            shown = "heart" if inspector.selected == AUTO else "components"
            self.signals.setCurrentIndex(self.signals.findData("cleaned" if inspector.rejected else shown))
        self._explain()

    def save(self) -> None:
        from cardiosift.io.export.wfdb_file import record_name

        ending, name = self.format.currentData(), f"{self._recording.name}_{self.signals.currentData()}"
        name = record_name(name) if ending == ".hea" else name
        self.ask_where(name + ending, self._formats[ending].title, self._write)

    def _shown_window(self) -> Inspected | None:
        return self._inspected if self.stretch.currentData() == INSPECTED else None

    def _rejected(self) -> frozenset[int]:
        by_rater = self._shown_window() and self.signals.currentData() == "cleaned"
        return self._inspector.rejected if by_rater else frozenset()

    def _explain(self) -> None:
        kind = self._kinds[self.signals.currentData()]
        self.explanation.setText(
            "The ECG leads, less the components that you rejected." if self._rejected() else kind.summary
        )
        self.method.setEnabled(kind.needs_method and not self._shown_window())
        if self._shown_window():
            self.method.setCurrentText(AS_IN_INSPECT)

    def _export(self, target: Path) -> Export:
        from cardiosift.heartbeats import signal_export
        from cardiosift.heartbeats.methods import Pick
        from cardiosift.io.export import write_signals

        _, start_s, stop_s = self._stretches[self.stretch.currentData()]
        settings, shown, picks = self._methods[self.method.currentText()], self._shown_window(), []
        settings = shown.request.settings if shown else settings
        if shown and self._rejected():
            rebuilt = replace(
                shown.rebuilt(self._rejected()),
                path=self._recording.path,
                simulated=self._recording.simulated,
            )
            return partial(write_signals, rebuilt, target, start_s=start_s, stop_s=stop_s)
        if shown and (own := self._inspector.own_pick) is not None:
            picks = [Pick(shown.window.start, shown.window.stop, own, settings)]
        return partial(
            signal_export.export_signals,
            self._recording,
            target,
            signals=self.signals.currentData(),
            method=settings,
            start_s=start_s,
            stop_s=stop_s,
            picks=picks,
            species=self._species,
        )

    def _write(self, target: Path) -> None:
        export = self._export(target)

        def work(progress: Progress) -> tuple[str, ...]:
            return export(progress=progress)

        def done(notes: tuple[str, ...]) -> None:
            text = " ".join([f"The signals are in {target}.", *notes[:MOST_NOTES]])
            announce(self._notices, text, "Show the folder", target.parent)

        self._jobs.submit(f"writing {target}", "Exporting signals", work, done, lasting=True)
