"""Finding the suggested beats of the open recording in the background."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal

from cardiosift.errors import AnalysisError, StoreError
from cardiosift.heartbeats.auto.result import AutoResult
from cardiosift.labels.marks import HEART
from cardiosift.wording import format_time
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.search_job import Choices, SearchJob
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport

if TYPE_CHECKING:
    from cardiosift.heartbeats.auto.absence import Absence

LANE = "beats"
TITLE = "Finding beats"

Stretches = Callable[[int, int], AutoResult]


class BeatSearch(QObject):
    """Suggestions are stored, so a recording is searched once. They never touch a person's labels.

    `changed` tells of new `choices`, and of what was `found`.
    """

    changed = Signal()
    _part_stored = Signal(object)

    def __init__(self, desk: Desk, viewport: Viewport, edits: Edits, jobs: Jobs, notices: Notices) -> None:
        super().__init__(desk)
        self._desk, self._viewport, self._edits = desk, viewport, edits
        self._jobs, self._notices = jobs, notices
        self.choices = Choices()
        self.found: AutoResult | None = None
        self._last: Session | None = None
        self._stretches: Stretches = _no_stretches
        desk.opened.connect(self._start)
        self._part_stored.connect(edits.announce, Qt.ConnectionType.QueuedConnection)

    @property
    def species(self) -> str:
        return self.choices.species

    def doubt_at(self, time_s: float) -> str:
        """Return why the suggested beat at that time is in doubt, as a phrase, or nothing."""
        return self.found.doubt_at(time_s) if self.found else ""

    def set_species(self, species: str) -> None:
        self._choose(replace(self.choices, species=species))

    def follow(self, selection: Selection) -> None:
        """Make the selected beat the example."""
        if self._desk.session is None or selection.beat is None or selection.track != HEART:
            self._notices.say("First select one of the heart's beats on the right wave, or add one there.")
        else:
            self.set_example(selection.beat / self._desk.session.recording.fs)

    def set_example(self, time_s: float | None) -> None:
        """Search again, following the wave at that time or, with None, no particular one."""
        self._choose(replace(self.choices, example_s=time_s))

    def stretches(self) -> Stretches:
        """Return what gives a worker the findings between two samples. It is the same until `changed`."""
        return self._stretches

    def run(self, *, again: bool = False) -> None:
        self.found, self._stretches = None, _no_stretches
        session, editor, viewport = self._desk.session, self._desk.editor, self._viewport
        if session is None or editor is None:
            self.changed.emit()
            return
        try:
            leads = session.chosen.ecg()
        except AnalysisError as error:
            self._say_why_not(error)
            return
        job = SearchJob(
            editor, leads, self.choices, lambda: (viewport.start_s, viewport.stop_s), self._part_stored.emit
        )
        self._stretches = job.stretch
        self.changed.emit()
        if again or editor.suggestion_method() != self.choices.method(leads):
            self._jobs.submit(LANE, TITLE, job.suggest, self._finish, failed=self._say_why_not)
        else:
            self._jobs.submit(LANE, "", job.recall, self._show)

    def _start(self) -> None:
        last, now = self._last, self._desk.session
        self._last = now
        try:
            self.choices = Choices.kept_by(self._desk.editor) if self._desk.editor else Choices()
        except StoreError as error:
            self.choices = Choices()
            self._notices.report(error)
        self.run(again=bool(last and now and last.stored == now.stored and last.options != now.options))

    def _choose(self, choices: Choices) -> None:
        if self._desk.editor and choices != self.choices:
            try:
                choices.keep(self._desk.editor)
            except StoreError as error:
                self._notices.report(error)
            self.choices = choices
            self.run(again=True)

    def _finish(self, outcome: tuple[AutoResult, Absence | None]) -> None:
        found, absence = outcome
        if absence and not self._desk.blind:
            species = absence.species
            remedy, act = (
                (f"Search as a {species}", partial(self.set_species, species)) if species else ("", None)
            )
            self._notices.post(f"{absence.text}.", problem=False, remedy=remedy, act=act)
        elif (example_s := self.choices.example_s) is not None:
            self._notices.say(f"The suggestions follow the beat at {format_time(example_s, decimals=3)}.")
        self._show(found)

    def _show(self, found: AutoResult | None) -> None:
        self.found = found
        self.changed.emit()
        self._edits.announce()

    def _say_why_not(self, error: Exception) -> None:
        if isinstance(error, AnalysisError):
            self._notices.say(f"No beats are suggested: {error}")
            self.changed.emit()
        else:
            self._notices.report(error)


def _no_stretches(start: int, stop: int) -> AutoResult:
    raise AnalysisError("There is no ECG channel in which to find beats.")
