"""Finding the suggested beats of the open recording in the background."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.labels.method_names import method_on
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport

if TYPE_CHECKING:
    from cardiosift.heartbeats.auto import AutoResult

LANE = "beats"
METHOD = "auto"
LONG_VALUES = 5_000_000  # a recording with more samples than this gets the stretch in view first
NEARBY_S = 60.0
CONTEXT_S = 10.0


class BeatSearch:
    """Suggestions are stored, so a recording is searched once. They never touch a person's labels."""

    def __init__(self, desk: Desk, viewport: Viewport, edits: Edits, jobs: Jobs, notices: Notices) -> None:
        self._desk, self._viewport, self._edits = desk, viewport, edits
        self._jobs, self._notices = jobs, notices
        self._searched = False
        self.found: AutoResult | None = None
        self._last: Session | None = None
        desk.opened.connect(self._start)

    def explain(self) -> None:
        """Make sure that `found` comes to say what was used where, which the store does not keep."""
        if not self._searched:
            self.run(again=True)

    def run(self, *, again: bool = False) -> None:
        self.found, self._searched = None, again
        session, editor = self._desk.session, self._desk.editor
        if session is None or editor is None:
            return
        try:
            leads = session.chosen.ecg()
        except AnalysisError as error:
            self._say_why_not(error)
            return
        method = method_on(METHOD, leads)
        stored = editor.suggestion_method() == method
        if stored and not again:
            return
        self._searched, near_s = True, self._viewport.start_s

        def nearby(progress: Progress) -> None:
            fs = editor.recording.fs
            start, stop = round(max(near_s - NEARBY_S, 0) * fs), round((near_s + NEARBY_S) * fs)
            beats = _detect_around(leads, near_s, progress).at_rate(fs).between(start, stop)
            editor.set_suggestions(beats, f"{method}, in part", start=start, stop=stop)

        def everywhere(progress: Progress) -> AutoResult:
            found = _detect(leads, progress)
            editor.set_suggestions(found.beats, method)
            return found

        def finish(found: AutoResult) -> None:
            self.found = found
            self._edits.announce()

        def search_everywhere(_: None) -> None:
            self._edits.announce()
            self._jobs.submit(LANE, "Finding beats", everywhere, finish, failed=self._say_why_not)

        if leads.samples * len(leads.channels) > LONG_VALUES and not stored:
            self._jobs.submit(LANE, "Finding beats", nearby, search_everywhere, failed=self._say_why_not)
        else:
            search_everywhere(None)

    def _start(self) -> None:
        last, self._last = self._last, self._desk.session
        self.run(
            again=bool(
                last
                and self._last
                and last.stored == self._last.stored
                and last.options != self._last.options
            )
        )

    def _say_why_not(self, error: Exception) -> None:
        if isinstance(error, AnalysisError):
            self._notices.say(f"No beats are suggested: {error}")
        else:
            self._notices.report(error)


def _detect(leads: Recording, progress: Progress) -> AutoResult:
    from cardiosift.heartbeats.auto import detect_auto  # slow to load, so it loads in the worker

    return detect_auto(leads, progress=progress)


def _detect_around(leads: Recording, time_s: float, progress: Progress) -> Beats:
    reach = round((NEARBY_S + CONTEXT_S) * leads.fs)
    start = max(round(time_s * leads.fs) - reach, 0)
    excerpt = Recording.from_array(leads.read(start, round(time_s * leads.fs) + reach), leads.fs)
    beats = _detect(excerpt, progress).beats
    return replace(beats, samples=beats.samples + start)
