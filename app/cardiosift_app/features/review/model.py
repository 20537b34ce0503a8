"""Keeps the families, the events and the HRV of the open recording in step with the label store."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.errors import AnalysisError
from cardiosift.labels.markers import Marker
from cardiosift.progress import Progress
from cardiosift_app.features.review.findings import findings
from cardiosift_app.features.review.keeping import KeptFamilies, kept_families
from cardiosift_app.features.review.looks import Look, choose_look, heart_lead
from cardiosift_app.features.review.standing import Standing, take_stock
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.state.notices import Notices

if TYPE_CHECKING:
    from cardiosift.review.events import Event, KnownGaps
    from cardiosift.review.families import Families
    from cardiosift.review.hrv import HeartRateVariability

STOCK_LANE, FINDINGS_LANE, LOOK_LANE = "review", "review findings", "review look"
LONGEST_TRACED_S = 1200.0  # the heart trace of a longer recording is too slow to be shown unasked


class ReviewModel(QObject):
    """`changed`: the standing. `found`: the events and the HRV, which follow it while Review is in front.

    Once it has a recording's families it follows edits in other views too, so that suggestions keep learning.
    """

    changed = Signal()
    found = Signal()

    def __init__(self, state: LeadState, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._desk, self._edits, self._jobs = desk, edits, jobs = state.desk, state.edits, state.jobs
        self._modes, self._heart, self._notices = state.modes, state.heart, notices
        self._wanted = self._announcing = False
        # Starting only after the edit has been painted keeps the worker from slowing that down.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.update)
        self._forget_recording()
        desk.opened.connect(self._start_again)
        desk.rater_changed.connect(self._start_again)
        desk.blind_changed.connect(self._start_again)
        state.modes.types_hidden_changed.connect(self._start_again)
        edits.changed.connect(self._follow_edit)
        jobs.changed.connect(self._notice_end_of_search)

    def _forget_recording(self) -> None:
        self.kept: KeptFamilies | None = None
        self.standing: Standing | None = None
        self.look: Look | None = None
        self.leads_look: Look | None = None
        self.events: list[Event] = []
        self.markers: list[Marker] = []
        self.hrv: HeartRateVariability | None = None
        self.why_not = ""
        self._searching = self._outdated = False
        self._gaps: KnownGaps = {}
        self._waiting: Callable[[], object] | None = None

    def want(self, wanted: bool) -> None:
        """Say whether the view is in front."""
        was, self._wanted = self._wanted, wanted
        if wanted and not was:
            self._follow_edit()

    def show(self, standing: Standing) -> None:
        self.standing = standing
        self.changed.emit()

    def show_families(self, families: Families) -> None:
        assert self.standing
        self.show(replace(self.standing, families=families))

    def show_lead(self, first: int | None) -> None:
        """Choose the lead that the cards and strips show, or with None the heart trace."""
        session, kept, look, tracer = self._desk.session, self.kept, self.leads_look, self._heart.tracer
        if not (session and kept and look):
            return

        def take(chosen: Look) -> None:
            self.look = chosen
            self.changed.emit()

        def trace(progress: Progress) -> Look:
            return choose_look(heart_lead(session.chosen, tracer()), kept.found, progress)

        if first is None:
            self._jobs.submit(LOOK_LANE, "Tracing the heart", trace, take)
        else:
            self._jobs.drop(LOOK_LANE)
            self.leads_look = replace(look, order=(first, *(lead for lead in look.order if lead != first)))
            take(self.leads_look)

    def when_current(self, act: Callable[[], object] | None) -> None:
        """Act once the machine has taken in every decision so far. A later call takes this one's place."""
        self._waiting = act if self._soon.isActive() or self._jobs.busy(STOCK_LANE) else None
        if act and not self._waiting:
            act()

    def update(self) -> None:
        session, editor, held = self._desk.session, self._desk.editor, self.kept
        if session is None or editor is None:
            return
        if self._desk.blind or self._modes.types_hidden:
            self._explain("Review shows suggested types, so it is off while you work blind (Edit menu).")
            return

        def work(progress: Progress) -> tuple[KeptFamilies, Standing, Look | None] | None:
            leads = session.chosen.ecg()
            kept = kept_families(editor, leads, held, progress)
            if kept is None:
                return None
            standing = take_stock(editor, kept.as_revised(editor))
            return kept, standing, None if kept is held else choose_look(leads, kept.found, progress)

        if not held:
            self._explain("Grouping the beats…")
        self._jobs.submit(
            STOCK_LANE,
            "" if held else "Grouping the beats",
            work,
            self._take,
            failed=self._fail,
            cancelled=lambda: self._explain("Cancelled. F5 finds the beats and groups them again."),
        )

    def _take(self, result: tuple[KeptFamilies, Standing, Look | None] | None) -> None:
        if result is None:
            self.kept = self.standing = None
            self._searching = bool(self._jobs.active)
            self._explain("Finding the beats…" if self._searching else "There are no beats to review.")
        else:
            self.kept, standing, look = result
            if look:
                self.look = self.leads_look = look
                if look.is_noisy and look.leads.duration_s <= LONGEST_TRACED_S:
                    self.show_lead(None)
            self.show(standing)
            self._announcing = True
            try:
                self._edits.announce()  # the suggested types may have changed
            finally:
                self._announcing = False
            waiting, self._waiting = self._waiting, None
            if waiting and self._wanted:
                waiting()
        if self._outdated:
            self._outdated = False
            self._soon.start()
        elif self._wanted and not self._searching:
            self._find_events()

    def _find_events(self) -> None:
        session, editor, standing, known = self._desk.session, self._desk.editor, self.standing, self._gaps
        assert session and editor

        def work(progress: Progress) -> tuple[list[Event], HeartRateVariability]:
            return findings(editor, session.chosen.ecg(), standing, known, progress)

        def done(result: tuple[list[Event], HeartRateVariability]) -> None:
            self.events, self.hrv = result
            self.markers = editor.markers()
            self.found.emit()

        self._jobs.submit(FINDINGS_LANE, "", work, done)

    def _follow_edit(self) -> None:
        if self._announcing or not (self._wanted or self.kept):
            return
        if not self.kept and self._jobs.busy(STOCK_LANE):
            self._outdated = True  # grouping may take long, and must not start again at every edit
        else:
            self._jobs.drop(STOCK_LANE)
            self._soon.start()

    def _notice_end_of_search(self) -> None:
        """A search that fails or is cancelled changes nothing in the store."""
        if self._searching and self._jobs.idle and self._wanted:
            self._searching = False
            self.update()

    def _fail(self, error: Exception) -> None:
        self._explain(str(error))
        if not isinstance(error, AnalysisError):
            self._notices.report(error)

    def _explain(self, why_not: str) -> None:
        self.why_not = why_not
        self.changed.emit()

    def _start_again(self) -> None:
        self._jobs.drop(STOCK_LANE)
        self._jobs.drop(FINDINGS_LANE)
        self._jobs.drop(LOOK_LANE)
        self._forget_recording()
        self.changed.emit()
        self.found.emit()
        if self._wanted:
            self.update()
