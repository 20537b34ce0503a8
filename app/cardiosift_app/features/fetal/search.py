"""Finding every heart's suggested beats over the whole recording. They are stored, so it is done once."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.fetal.settings import TRACKS, FetalSettings
from cardiosift.labels.method_names import method_on
from cardiosift.progress import Progress
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices

if TYPE_CHECKING:
    from cardiosift.fetal.components import FetalWindow

LANE = "fetal search"
EXPECTATIONS = {"As found": None, "One": 1, "Two": 2}


class HeartSearch:
    """`problem` says why the search did not end; it is `refused` if the recording itself is the cause."""

    def __init__(self, desk: Desk, jobs: Jobs, notices: Notices, changed: Callable[[], object]) -> None:
        self._desk, self._jobs, self._notices = desk, jobs, notices
        self._changed = changed
        self.settings = FetalSettings()
        self.complete = self.refused = False
        self.problem = self.remark = ""

    @property
    def method(self) -> str:
        return self._method(self.settings)

    def start(self, settings: FetalSettings | None) -> None:
        """Search with these settings. With None, keep a stored search if there is one."""
        session, editor = self._desk.session, self._desk.editor
        assert session and editor
        self.refused, self.problem, self.remark = False, "", ""
        stored = None if settings else self._stored_settings()
        self.settings, self.complete = settings or stored or FetalSettings(), stored is not None
        if self.complete:
            return
        chosen, method = self.settings, self.method

        def work(progress: Progress) -> str:
            from cardiosift.fetal.detection import UNEXPECTED_TWIN, detect_fetal  # slow to load

            result = detect_fetal(
                session.chosen, fetuses=chosen.fetuses, contrast=chosen.contrast, progress=progress
            )
            none = Beats.at([], session.chosen.fs)
            for track, beats in zip(TRACKS, (result.mother, *result.fetuses, none, none), strict=False):
                editor.set_suggestions(beats, method, track=track)
            return UNEXPECTED_TWIN if UNEXPECTED_TWIN in result.notes else ""

        self._jobs.submit(
            LANE,
            "Finding the mother and the fetuses",
            work,
            self._finish,
            failed=self.fail,
            cancelled=self.note_cancelled,
        )

    def suggest_meanwhile(self, window: FetalWindow, start: int, stop: int) -> None:
        """Offer one window's beats while the search goes on. Twins wait: only it can tell who is who."""
        editor = self._desk.editor
        if editor is None or self.complete or self._stored_settings():
            return
        for track in TRACKS[:1] if len(window.hearts) == len(TRACKS) else TRACKS:
            if track in window.hearts:
                beats = window.components[window.hearts[track]].beats
                editor.set_suggestions(beats, f"{self.method}, in part", track=track, start=start, stop=stop)
        self._changed()

    def fail(self, error: Exception) -> None:
        self.refused, self.problem = True, str(error)
        if not isinstance(error, AnalysisError):
            self._notices.report(error)
        self._changed()

    def _finish(self, remark: str) -> None:
        self.complete, self.remark = True, remark
        self._changed()

    def note_cancelled(self) -> None:
        self.problem = "The search was cancelled."
        self._changed()

    def _method(self, settings: FetalSettings) -> str:
        assert self._desk.session
        return method_on(
            f"fetal ({settings.contrast}, fetuses: {settings.fetuses or 'as found'})",
            self._desk.session.chosen,
        )

    def _stored_settings(self) -> FetalSettings | None:
        assert self._desk.editor
        stored = self._desk.editor.suggestion_method(track=TRACKS[-1])
        possible = (FetalSettings(number, name) for number in EXPECTATIONS.values() for name in CONTRASTS)
        return next((settings for settings in possible if self._method(settings) == stored), None)
