"""File → Export signals."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from cardiosift.progress import Progress
from cardiosift_app.dialogs.saving import SavingDialog, announce, once_loaded
from cardiosift_app.state.clock import format_time
from cardiosift_app.state.session import Session
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import choice, form, label

MOST_NOTES = 4  # what a banner can hold
FORMAT_TIP = "WFDB keeps every digit and every gap. EDF+ opens in most viewers. CSV opens in a spreadsheet."


def export_signals(workspace: Workspace, parent: QWidget) -> None:
    def show() -> None:
        if workspace.session:
            SignalExport(workspace, workspace.session, parent).open()

    once_loaded(workspace, ["cardiosift.io.export.signals"], show)


class SignalExport(SavingDialog):
    def __init__(self, workspace: Workspace, session: Session, parent: QWidget) -> None:
        from cardiosift.heartbeats.methods import METHODS
        from cardiosift.io.export import FORMATS
        from cardiosift.io.export.signals import SIGNALS

        super().__init__(workspace, parent, "Export signals")
        self._recording, self._kinds, self._formats = session.chosen, SIGNALS, FORMATS
        duration_s, viewport = session.chosen.duration_s, workspace.viewport
        in_view = (max(viewport.start_s, 0.0), min(viewport.stop_s, duration_s))
        self._stretches = {
            f"The whole recording ({format_time(duration_s)})": (0.0, duration_s),
            f"In view ({format_time(in_view[0])} to {format_time(in_view[1])})": in_view,
        }
        methods = {method.title: name for name, method in METHODS.items() if method.settings}
        self.signals = choice({kind.title: name for name, kind in SIGNALS.items()}, self._explain)
        self.explanation = label(role="muted")
        self.explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.method = choice(
            methods, self._explain, tip="How each window is separated, and its heartbeat component selected."
        )
        self.stretch = choice(dict.fromkeys(self._stretches), self._explain)
        self.format = choice(
            {row.title: ending for ending, row in FORMATS.items()}, self._explain, tip=FORMAT_TIP
        )
        self.lay_out(
            form(
                {
                    "Signals": self.signals,
                    "": self.explanation,
                    "Method": self.method,
                    "Stretch": self.stretch,
                    "Format": self.format,
                }
            )
        )
        self._explain()

    def save(self) -> None:
        from cardiosift.io.export.wfdb_file import record_name

        ending, name = self.format.currentData(), f"{self._recording.name}_{self.signals.currentData()}"
        self.ask_where(
            (record_name(name) if ending == ".hea" else name) + ending,
            self._formats[ending].title,
            self._write,
        )

    def _explain(self) -> None:
        kind = self._kinds[self.signals.currentData()]
        self.explanation.setText(kind.summary)
        self.method.setEnabled(kind.derive is not None)

    def _write(self, target: Path) -> None:
        from cardiosift.io.export import signals

        workspace, recording = self.workspace, self._recording
        kind, method = self.signals.currentData(), self.method.currentData()
        start_s, stop_s = self._stretches[self.stretch.currentText()]

        def work(progress: Progress) -> tuple[str, ...]:
            return signals.export_signals(
                recording,
                target,
                signals=kind,
                method=method,
                start_s=start_s,
                stop_s=stop_s,
                progress=progress,
            )

        def done(notes: tuple[str, ...]) -> None:
            announce(
                workspace,
                " ".join([f"The signals are in {target}.", *notes[:MOST_NOTES]]),
                "Show the folder",
                target.parent,
            )

        workspace.jobs.submit(f"writing {target}", "Exporting signals", work, done, lasting=True)
