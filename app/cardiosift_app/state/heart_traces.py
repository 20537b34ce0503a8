"""The open recording's heart trace, worked out in the background for what comes into view."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.errors import CardioSiftError
from cardiosift.progress import Progress
from cardiosift_app.state.beat_search import BeatSearch, Stretches
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport

if TYPE_CHECKING:
    from cardiosift.heartbeats.trace import HeartTrace, HeartTracer

LANE, PREFERENCE = "heart trace", "heart_trace"
WHEN_NOISY, ALWAYS, NEVER = "when noisy", "always", "never"
LONGEST_S = 180.0
AHEAD_S = 30.0
REST_MS = 400  # while it is not shown, only a page that the rater stays on is checked for noise


class HeartTraces(QObject):
    """Once a page has had a noisy lead the trace stays for that recording, so that the leads do not jump.

    `tracer()` gives the open recording's one tracer. Call it in a worker.
    """

    changed = Signal()

    def __init__(self, desk: Desk, beat_search: BeatSearch, jobs: Jobs, preferences: Preferences) -> None:
        super().__init__(desk)
        self._desk, self._jobs, self._preferences = desk, jobs, preferences
        self.choice = preferences.get(PREFERENCE, WHEN_NOISY)
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._work_out)
        self._beat_search = beat_search
        desk.opened.connect(self._forget)
        beat_search.changed.connect(self._follow_choices)
        self._forget()

    def _follow_choices(self) -> None:
        if self._beat_search.choices != self._choices:
            self._jobs.drop(LANE)
            self._forget()
            self.changed.emit()

    def _forget(self) -> None:
        self._rest.stop()
        self._choices = choices = self._beat_search.choices
        # An example beat may lie in any minute, so then only the whole search knows which wave is meant.
        search = None if choices.example_s is None else self._beat_search.stretches()
        self.tracer = cache(partial(_new_tracer, self._desk.session, choices.species, search))
        self._tracer: HeartTracer | None = None
        self._trace: HeartTrace | None = None
        self._wanted: tuple[int, int] | None = None
        self._last_known: HeartTrace | None = None
        self._noisy, self.problem = False, ""

    @property
    def shown(self) -> bool:
        return self.choice == ALWAYS or (self.choice == WHEN_NOISY and self._noisy and not self.problem)

    def choose(self, choice: str) -> None:
        self.choice, self._wanted = choice, None
        self._preferences.set(PREFERENCE, choice)
        self.changed.emit()

    def in_view(self, viewport: Viewport) -> HeartTrace | None:
        """Return the trace of the stretch in view. If it is not at hand, `changed` follows."""
        session = self._desk.session
        if self.choice == NEVER or self.problem or not session or viewport.span_s > LONGEST_S:
            return None
        start, stop = viewport.samples(session.chosen.fs)
        if self._wanted != (start, stop):
            self._wanted = start, stop
            self._trace = self.known(start, stop)
            self._rest.start(REST_MS if self._tracer and not self.shown else 0)
        return self._trace

    def known(self, start: int, stop: int) -> HeartTrace | None:
        """Return a stretch's trace if it is shown and takes no work. Asking again gives the same object."""
        last = self._last_known
        if not (self._tracer and self.shown):
            return None
        if last is None or (last.start, last.stop) != (start, stop):
            self._last_known = self._tracer.cached(start, stop)
        return self._last_known

    def _work_out(self) -> None:
        session, known, wanted, shown = self._desk.session, self._tracer, self._wanted, self.shown
        if session is None or wanted is None:
            return
        (start, stop), tracer = wanted, self.tracer
        if known and self._trace:  # the page is there, so there is time for the next ones
            start, stop = stop, stop + round(AHEAD_S * session.chosen.fs)

        def work(progress: Progress) -> tuple[HeartTracer, HeartTrace]:
            return tracer(), tracer().read(start, stop, progress=progress)

        def done(made: tuple[HeartTracer, HeartTrace]) -> None:
            self._tracer, trace = made
            self._noisy |= trace.is_noisy
            if (start, stop) == self._wanted or shown != self.shown:
                self._trace = trace if (start, stop) == self._wanted else None
                self.changed.emit()

        self._jobs.submit(LANE, "", work, done, failed=self._fail)

    def _fail(self, error: Exception) -> None:
        self.problem = str(error) or type(error).__name__
        self.changed.emit()
        if not isinstance(error, CardioSiftError):
            self._jobs.failed.emit(error)


def _new_tracer(session: Session | None, species: str, search: Stretches | None) -> HeartTracer:
    from cardiosift.heartbeats.trace import HeartTracer  # slow to load

    assert session
    return HeartTracer(session.chosen, species=species, search=search)
