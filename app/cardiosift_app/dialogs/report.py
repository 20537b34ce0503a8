"""File → Report."""

import re
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from cardiosift.progress import Progress
from cardiosift_app.dialogs.saving import SavingDialog, announce
from cardiosift_app.state.session import Session
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import form, label, tooltip


def write_report(workspace: Workspace, parent: QWidget) -> None:
    if session := workspace.session:
        if session.chosen.indices_of("ecg") or session.chosen.indices_of("unknown"):
            ReportDialog(workspace, session, parent).open()
        else:
            workspace.notices.post(f"A report needs an ECG lead, and {session.chosen.name} has none.")


class ReportDialog(SavingDialog):
    def __init__(self, workspace: Workspace, session: Session, parent: QWidget) -> None:
        super().__init__(workspace, parent, "Report")
        self._recording = session.chosen
        self.title = QLineEdit(session.chosen.name)
        self.title.setToolTip(tooltip("Shown on every page, in place of the file's name."))
        self.use_labels = QCheckBox(f"Use the labels of {workspace.rater}".replace("&", "&&"))
        self.use_labels.setToolTip(tooltip("Where there are none, or without this, suggestions are used."))
        self.use_labels.setChecked(True)
        blind = [label("The report shows the suggestions that blind mode hides.", role="warning")]
        self.lay_out(
            label(
                "A PDF with the heart rate and its variability, signal quality, example strips and methods."
            ),
            form({"Title": self.title}),
            label(
                "Change the title if it would identify the patient. No folder, date or note is shown.",
                role="muted",
            ),
            self.use_labels,
            *(blind if workspace.blind else []),
        )

    def save(self) -> None:
        name = re.sub(r'[\\/:*?"<>|]', "_", self.title.text().strip()) or "report"
        self.ask_where(f"{name}.pdf", "PDF", self._write)

    def _write(self, target: Path) -> None:
        workspace, recording = self.workspace, self._recording
        title = self.title.text().strip() or "Recording"
        labels = workspace.editor if self.use_labels.isChecked() else None
        model = workspace.quality_loop.model

        def work(progress: Progress) -> None:
            from cardiosift.report import pdf

            pdf.write_report(recording, target, labels=labels, model=model, title=title, progress=progress)

        workspace.jobs.submit(
            f"writing {target}",
            "Writing the report",
            work,
            lambda _: announce(workspace, f"The report is in {target}.", "Open it", target),
            lasting=True,
        )
