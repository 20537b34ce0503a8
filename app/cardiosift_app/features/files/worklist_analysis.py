"""File → Analyse the worklist: one analysis over every recording of the open folder."""

from __future__ import annotations

import os
from collections import deque
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QProgressBar, QWidget

from cardiosift.cohort.runner import CohortResult, run_cohort
from cardiosift.cohort.summary import Outcome
from cardiosift.errors import CardioSiftError
from cardiosift.io.remembered import remembered_options
from cardiosift.progress import Progress
from cardiosift.wording import counted
from cardiosift_app.features.files.import_dialog import ImportDialog
from cardiosift_app.features.files.outcome_table import OutcomeTable
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import (
    button,
    choice,
    column,
    form,
    holding,
    label,
    open_once,
    refill,
    row,
    set_role,
    tooltip,
)
from cardiosift_app.widgets.saving import once_loaded, show_in_system

if TYPE_CHECKING:
    from cardiosift_app.features.files.analyses import Variant

LANE = "worklist analysis"


def analyse_worklist(
    desk: Desk, opener: Opener, worklist: Worklist, jobs: Jobs, notices: Notices, parent: QWidget
) -> None:
    def show() -> None:
        (
            parent.findChild(WorklistAnalysis)
            or WorklistAnalysis(desk, opener, worklist, jobs, notices, parent)
        ).bring_up()

    if worklist.paths or jobs.busy(LANE):
        once_loaded(jobs, ["cardiosift_app.features.files.analyses"], show)
    else:
        notices.post("Open a folder of recordings first: a demo has no worklist.", problem=False)


class WorklistAnalysis(QDialog):
    """It is not modal, and closing it only hides it: the rater can go on labelling during a long run."""

    def __init__(
        self, desk: Desk, opener: Opener, worklist: Worklist, jobs: Jobs, notices: Notices, parent: QWidget
    ) -> None:
        from cardiosift_app.features.files.analyses import ANALYSES

        super().__init__(parent)
        self._desk, self._worklist, self._jobs, self._notices = desk, worklist, jobs, notices
        self._analyses = ANALYSES
        self._folder: Path | None = None
        self._paths: list[Path] = []
        self._arrivals: deque[Outcome] = deque()
        self._unanswered: list[Path] = []
        self._model: Path | None = None
        self.setWindowTitle("Analyse the worklist")
        self.resize(760, 540)
        self.heading = label(role="heading")
        self.analysis = choice({title: title for title in ANALYSES}, self._offer_variants)
        self.variant = choice({}, self._explain_variant)
        self.explanation = label(role="muted")
        self.out = QLineEdit()
        self.out.setToolTip(
            tooltip("Gets each recording's result files, and summary.csv. Labels are not touched.")
        )
        fields = {
            "Analysis": self.analysis,
            "Method": self.variant,
            "": self.explanation,
            "Results folder": holding(row(self.out, button("Choose…", self._choose_folder))),
        }
        self.settings = holding(column(form(fields)))
        self.table = OutcomeTable()
        self.table.chosen.connect(opener.open)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.status = label()
        self.show_button = button("Show the results", lambda: show_in_system(self._out_folder()))
        self.cancel_button = button(
            "Cancel", self._cancel, tip="What is finished is kept, and the next run skips it."
        )
        self.run_button = button("Run", self._choose_task, role="primary")
        self.answer_button = button("Answer…", self._answer, tip="Say how to read them, and run again.")
        close = button("Close", self.hide, tip="A run goes on, with its progress in the status bar.")
        buttons = row(self.show_button, None, close, self.answer_button, self.cancel_button, self.run_button)
        self.setLayout(
            column(
                self.heading, self.settings, self.table, self.bar, self.status, buttons, margin=16, spacing=10
            )
        )
        self.run_button.setDefault(True)
        self._offer_variants()
        jobs.changed.connect(self._follow)
        worklist.changed.connect(self._take_worklist)

    def bring_up(self) -> None:
        self._take_worklist()
        self._follow()
        self.show()
        self.raise_()
        self.activateWindow()

    def _take_worklist(self) -> None:
        worklist = self._worklist
        if self._jobs.busy(LANE) or worklist.folder is None or worklist.paths == self._paths:
            return
        if worklist.folder != self._folder:
            writable = os.access(worklist.folder, os.W_OK)
            self.out.setText(
                str(
                    worklist.folder / "results"
                    if writable
                    else Path.home() / f"{worklist.folder.name}-results"
                )
            )
        self._folder, self._paths, self._unanswered = worklist.folder, list(worklist.paths), []
        self.heading.setText(f"{counted(len(self._paths), 'recording')} in {worklist.folder.name}")
        self.table.list_recordings(self._paths)
        self._say("Press Run. Subfolders are left out, and what is done with the same settings is skipped.")

    def _offer_variants(self) -> None:
        refill(self.variant, {title: title for title in self._analyses[self.analysis.currentData()]}, None)
        self._explain_variant()

    def _chosen_variant(self) -> Variant:
        return self._analyses[self.analysis.currentData()][self.variant.currentData()]

    def _explain_variant(self) -> None:
        self.explanation.setText(self._chosen_variant().summary)

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "Results folder", self.out.text()):
            self.out.setText(name)

    def _out_folder(self) -> Path:
        return (self._folder or Path.home()) / os.path.expanduser(self.out.text().strip() or "results")  # noqa: PTH111

    def _choose_task(self) -> None:
        if not self._chosen_variant().needs_model:
            self._run(None)
        elif name := QFileDialog.getOpenFileName(self, "Quality model", str(self._folder))[0]:
            self._run(Path(name))

    def _run(self, model: Path | None) -> None:
        task, paths, out = self._chosen_variant().task(model), self._paths, self._out_folder()
        session = self._desk.session
        in_use = {session.recording.path: session.options} if session else {}
        arrivals = self._arrivals = deque()
        self._model, self._unanswered = model, []

        def work(progress: Progress) -> CohortResult:
            return run_cohort(
                task,
                paths,
                out,
                options=lambda path: in_use.get(path) or remembered_options(path),
                isolate=True,
                progress=progress,
                on_outcome=arrivals.append,
            )

        self.table.list_recordings(paths)
        self._say("Running…")
        self._jobs.submit(
            LANE,
            "Analysing the worklist",
            work,
            self._finish,
            failed=self._fail,
            cancelled=self._note_cancelled,
            lasting=True,
        )

    def _follow(self) -> None:
        job = next((job for job in self._jobs.active if job.lane == LANE), None)
        while self._arrivals:
            self.table.show_outcome(self._arrivals.popleft())
        self.bar.setValue(round(100 * job.share) if job else 0)
        for widget in (self.bar, self.cancel_button):
            widget.setVisible(job is not None)
        self.run_button.setVisible(job is None)
        self.answer_button.setVisible(bool(self._unanswered))
        self.settings.setEnabled(job is None)
        self.show_button.setEnabled(self.table.has_results)

    def _cancel(self) -> None:
        self._jobs.drop(LANE)
        self._note_cancelled()
        self._jobs.changed.emit()

    def _note_cancelled(self) -> None:
        self._say("Cancelled. What was finished is kept, and Run goes on from there.")

    def _finish(self, result: CohortResult) -> None:
        self._unanswered = [outcome.path for outcome in result.outcomes if outcome.question]
        advice = f"The summary is in {result.summary}."
        if self._unanswered:
            files = counted(len(self._unanswered), "file")
            advice = f"Press Answer to say how to read {files}; like files need only one answer."
        self._conclude(f"{result.tally}. {advice}", problem=result.count("failed") > 0)
        self._follow()

    def _answer(self) -> None:
        dialog = ImportDialog(self._unanswered[0], remembered_options(self._unanswered[0]), self)
        dialog.accepted.connect(lambda: self._run(self._model))
        open_once(dialog)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, CardioSiftError):
            self._notices.report(error)
        self._conclude(str(error), problem=True)

    def _conclude(self, text: str, *, problem: bool) -> None:
        self._say(text, problem=problem)
        if not self.isVisible():
            self._notices.post(f"Worklist: {text}", problem=problem, remedy="Details", act=self.show)

    def _say(self, text: str, *, problem: bool = False) -> None:
        self.status.setText(text)
        set_role(self.status, "warning" if problem else "")
