"""File → Report."""

import re
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from cardiosift.progress import Progress
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import form, label, tooltip
from cardiosift_app.widgets.saving import SavingDialog, announce


def write_report(
    desk: Desk,
    grading: Grading,
    worklist: Worklist,
    jobs: Jobs,
    notices: Notices,
    preferences: Preferences,
    parent: QWidget,
) -> None:
    if session := desk.session:
        if session.chosen.indices_of("ecg") or session.chosen.indices_of("unknown"):
            ReportDialog(desk, grading, worklist, jobs, notices, preferences, session, parent).open()
        else:
            notices.post(f"A report needs an ECG lead, and {session.chosen.name} has none.")


class ReportDialog(SavingDialog):
    def __init__(
        self,
        desk: Desk,
        grading: Grading,
        worklist: Worklist,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
        session: Session,
        parent: QWidget,
    ) -> None:
        super().__init__(desk, preferences, worklist, parent, "Report")
        self._desk, self._grading, self._jobs, self._notices = desk, grading, jobs, notices
        self._recording = session.chosen
        self.title = QLineEdit(session.chosen.name)
        self.title.setToolTip(tooltip("Shown on every page, in place of the file's name."))
        self.use_labels = QCheckBox(f"Use the labels of {desk.rater}".replace("&", "&&"))
        self.use_labels.setToolTip(tooltip("Where there are none, or without this, suggestions are used."))
        self.use_labels.setChecked(True)
        blind = [label("The report shows the suggestions that blind mode hides.", role="warning")]
        self.lay_out(
            label(
                "A PDF with the beats by type, events, heart-rate variability, quality, strips and methods."
            ),
            form({"Title": self.title}),
            label(
                "Change the title if it would identify the patient. No folder, date or note is shown.",
                role="muted",
            ),
            self.use_labels,
            *(blind if desk.blind else []),
        )

    def save(self) -> None:
        name = re.sub(r'[\\/:*?"<>|]', "_", self.title.text().strip()) or "report"
        self.ask_where(f"{name}.pdf", "PDF", self._write)

    def _write(self, target: Path) -> None:
        recording = self._recording
        title = self.title.text().strip() or "Recording"
        labels = self._desk.editor if self.use_labels.isChecked() else None
        model = self._grading.adviser.model if self._grading.adviser else None

        def work(progress: Progress) -> None:
            from cardiosift.report import pdf

            pdf.write_report(recording, target, labels=labels, model=model, title=title, progress=progress)

        self._jobs.submit(
            f"writing {target}",
            "Writing the report",
            work,
            lambda _: announce(self._notices, f"The report is in {target}.", "Open it", target),
            lasting=True,
        )
