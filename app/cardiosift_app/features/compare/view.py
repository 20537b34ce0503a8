"""Methods side by side against reference beats: a table, box plots and a timeline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QSplitter, QStackedLayout

from cardiosift.errors import CardioSiftError
from cardiosift.labels.marks import HEART
from cardiosift_app.features.compare.box_plots import BoxPlots
from cardiosift_app.features.compare.choices_panel import SHORT_STRETCH_S, ChoicesPanel
from cardiosift_app.features.compare.contest import ContestOutcome, load_methods, run_contest
from cardiosift_app.features.compare.score_table import ScoreTable
from cardiosift_app.features.compare.timeline import Timeline
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import button, column, form, holding, label, row
from cardiosift_app.widgets.reference_choice import ReferenceChoice
from cardiosift_app.widgets.view import View

if TYPE_CHECKING:
    from cardiosift.heartbeats.methods import Method

LANE, LOADING_LANE, SAVING_LANE = "compare", "compare methods", "compare saving"
READY = "Tick the methods to score, and press Compare."


class CompareView(View):
    """A recording of five minutes or less is compared without being asked."""

    offers = frozenset()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._desk, self._modes, self._viewport = workspace.desk, workspace.modes, workspace.viewport
        self._worklist, self._jobs, self._notices = workspace.worklist, workspace.jobs, workspace.notices
        self._preferences = workspace.preferences
        self.outcome: ContestOutcome | None = None
        self.choices: ChoicesPanel | None = None
        self._inputs: tuple[object, object] = (None, None)
        self._status = READY
        self.message = label(role="muted")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(40)
        self.caption = label(role="muted")
        self.table, self.boxes, self.timeline = ScoreTable(), BoxPlots(), Timeline()
        self.table.cellActivated.connect(self._inspect_worst)
        self.timeline.chosen.connect(self._inspect)
        above = QSplitter(childrenCollapsible=False, handleWidth=2)
        self._results = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=2)
        for splitter, parts, sizes in (
            (above, (self.table, self.boxes), [6000, 4000]),
            (self._results, (above, self.timeline), [5000, 5000]),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setSizes(sizes)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.message)
        self._pages.addWidget(holding(column(row(self.caption, margin=8), self._results, spacing=0)))
        self._results.setSizePolicy(self.table.sizePolicy())
        self.setFocusProxy(self.timeline)

        self.run_button = button("Compare", self.run, role="primary", tip="Score the ticked methods.")
        self.save_button = button("Save as CSV…", self._ask_where, tip="A row for each method and window.")
        reference = form(
            {"Reference": ReferenceChoice(workspace.desk, workspace.selection, workspace.worklist)}
        )
        self._side = column(reference, self.run_button, self.save_button, None, margin=10)
        self.panel.setLayout(self._side)
        workspace.desk.leaving.connect(self._forget)
        self.follow(workspace.desk.reference_changed, workspace.desk.blind_changed)

    def refresh(self) -> None:
        session = self._desk.session
        assert session
        if self.choices is None:
            if not self._jobs.busy(LOADING_LANE):
                self._jobs.submit(LOADING_LANE, "", load_methods, self._add_choices)
        elif self._inputs != (session, self._desk.reference):
            self._forget()
            self._inputs = (session, self._desk.reference)
            if session.chosen.duration_s <= SHORT_STRETCH_S:
                self.run()
        self._follow()

    def run(self) -> None:
        if self.choices and self.choices.methods and not self._obstacle():
            contest = self.choices.contest()
            self._jobs.submit(
                LANE,
                "Comparing methods",
                lambda progress: run_contest(contest, progress),
                self._arrive,
                failed=self._failed,
                cancelled=lambda: self._say(f"Cancelled. {READY}"),
            )
            self._say("Comparing…")

    def save(self, target: Path) -> None:
        if outcome := self.outcome:
            self._jobs.submit(
                SAVING_LANE,
                f"Writing {target.name}",
                lambda _: outcome.comparison.write_csv(target),
                lambda _: self._notices.say(f"The scores are in {target}."),
                lasting=True,
            )

    def _obstacle(self) -> str:
        reference = self._desk.reference
        if self._desk.blind:
            return "Blind labelling hides the reference beats. Turn it off to compare methods."
        if reference is None:
            return "Choose a reference on the right: an annotation file, or a rater's beats."
        if not reference.describes(HEART):
            return f"{reference.name} holds a fetus's beats, which the Fetal view scores. Choose another."
        return "" if self.choices else "Loading the methods…"

    def _follow(self) -> None:
        obstacle = self._obstacle()
        shown = self.outcome is not None and not obstacle
        self.message.setText(obstacle or self._status)
        self._pages.setCurrentIndex(int(shown))
        self.run_button.setEnabled(bool(self.choices and self.choices.methods and not obstacle))
        self.save_button.setEnabled(shown)

    def _add_choices(self, methods: Mapping[str, Method]) -> None:
        self.choices = ChoicesPanel(self._desk, self._modes, self._viewport, self._preferences, methods)
        self.choices.changed.connect(self._follow)
        self._side.insertWidget(1, self.choices)
        if self.isVisible():
            self.refresh()

    def _arrive(self, outcome: ContestOutcome) -> None:
        self.outcome, contest = outcome, outcome.contest
        for part in (self.table, self.boxes, self.timeline):
            part.show_outcome(outcome)
        total = outcome.comparison.total(outcome.titles[0])
        skipped = f" Windows skipped for having none: {outcome.skipped:,}." if outcome.skipped else ""
        self.caption.setText(
            f"Reference: {contest.reference.name}, ±{1000 * contest.tolerance_s:g} ms. "
            f"Windows of {contest.window_s:g} s: {len(outcome.spans_s):,}. "
            f"Reference beats: {total.tp + total.fn:,}.{skipped}"
        )
        self._say(READY)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, CardioSiftError):
            self._notices.report(error)
        self.outcome = None
        self._say(str(error))

    def _say(self, status: str) -> None:
        self._status = status
        self._follow()

    def _forget(self) -> None:
        self._jobs.drop(LANE)
        self.outcome, self._inputs, self._status = None, (None, None), READY

    def _inspect_worst(self, method: int) -> None:
        assert self.outcome
        self.timeline.choose(method, int(self.outcome.accuracies[method].argmin()))

    def _inspect(self, method: int, window: int) -> None:
        from cardiosift.heartbeats.methods import settings_of

        assert self.outcome
        contest = self.outcome.contest
        settings = settings_of(contest.methods[self.outcome.titles[method]])
        start_s, stop_s = self.outcome.spans_s[window].tolist()
        self._modes.inspection_wanted.emit(
            start_s, stop_s, settings and replace(settings, window_s=contest.window_s)
        )

    def _ask_where(self) -> None:
        assert self.outcome
        files = QFileDialog(self, "Save the scores", str(self._worklist.folder or ""), "CSV (*.csv)")
        files.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        files.setDefaultSuffix("csv")
        files.selectFile(f"{self.outcome.contest.recording.name}.compare.csv")
        files.fileSelected.connect(lambda name: self.save(Path(name)))
        files.finished.connect(files.deleteLater)
        files.open()
