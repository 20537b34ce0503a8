"""Finding the suggested beats of the open recording in the background."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Qt, Signal

from cardiosift.errors import AnalysisError, StoreError
from cardiosift.heartbeats.auto.result import AutoResult
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.search_job import Choices, SearchJob
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport

LANE = "beats"
TITLE = "Finding beats"

Stretches = Callable[[int, int], AutoResult]


class BeatSearch(QObject):
    """Suggestions are stored, so a recording is searched once. They never touch a person's labels.

    `changed` tells of new `choices`, of what was `found`, and of a `remark` on why nothing was.
    """

    changed = Signal()
    _part_stored = Signal(object)

    def __init__(self, desk: Desk, viewport: Viewport, edits: Edits, jobs: Jobs, notices: Notices) -> None:
        super().__init__(desk)
        self._desk, self._viewport, self._edits = desk, viewport, edits
        self._jobs, self._notices = jobs, notices
        self.choices = Choices()
        self.found: AutoResult | None = None
        self.remark = ""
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

    def set_example(self, time_s: float | None) -> None:
        """Search again, following the wave at that time or, with None, no particular one."""
        self._choose(replace(self.choices, example_s=time_s))

    def stretches(self) -> Stretches:
        """Return what gives a worker the findings between two samples. It is the same until `changed`."""
        return self._stretches

    def run(self, *, again: bool = False) -> None:
        self.found, self.remark, self._stretches = None, "", _no_stretches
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

    def _finish(self, outcome: tuple[AutoResult, str]) -> None:
        found, self.remark = outcome
        if self.remark:
            self._notices.say(self.remark)
        self._show(found)

    def _show(self, found: AutoResult | None) -> None:
        self.found = found
        self.changed.emit()
        self._edits.announce()

    def _say_why_not(self, error: Exception) -> None:
        if isinstance(error, AnalysisError):
            self.remark = f"No beats are suggested: {error}"
            self._notices.say(self.remark)
            self.changed.emit()
        else:
            self._notices.report(error)


def _no_stretches(start: int, stop: int) -> AutoResult:
    raise AnalysisError("There is no ECG channel in which to find beats.")
