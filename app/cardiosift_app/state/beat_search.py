"""Finding the suggested beats of the open recording in the background."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.progress import Progress
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift_app.state.workspace import Workspace

LANE = "beats"
METHOD = "auto"
LONG_VALUES = 5_000_000  # a recording with more samples than this gets the stretch in view first
NEARBY_S = 60.0
CONTEXT_S = 10.0


class BeatSearch:
    """Suggestions are stored, so a recording is searched once. They never touch a person's labels."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def run(self, *, again: bool = False) -> None:
        workspace = self._workspace
        session, editor = workspace.session, workspace.editor
        if session is None or editor is None:
            return
        try:
            leads = session.chosen.ecg()
        except AnalysisError as error:
            self._explain(error)
            return
        method = f"{METHOD} on {', '.join(channel.name for channel in leads.channels)}"
        if not again and editor.suggestion_method() == method:
            return
        near_s = workspace.viewport.start_s

        def nearby(progress: Progress) -> None:
            fs = editor.recording.fs
            start, stop = round(max(near_s - NEARBY_S, 0) * fs), round((near_s + NEARBY_S) * fs)
            beats = _detect_around(leads, near_s, progress).at_rate(fs).between(start, stop)
            editor.set_suggestions(beats, f"{method}, in part", start=start, stop=stop)

        def everywhere(progress: Progress) -> None:
            editor.set_suggestions(_detect(leads, progress), method)

        def finish(_: None) -> None:
            workspace.labelling.changed.emit()

        def search_everywhere(_: None) -> None:
            workspace.labelling.changed.emit()
            workspace.jobs.submit(LANE, "Finding beats", everywhere, finish, failed=self._explain)

        if leads.samples * len(leads.channels) > LONG_VALUES:
            workspace.jobs.submit(LANE, "Finding beats", nearby, search_everywhere, failed=self._explain)
        else:
            search_everywhere(None)

    def _explain(self, error: Exception) -> None:
        if isinstance(error, AnalysisError):
            self._workspace.notices.say(f"No beats are suggested: {error}")
        else:
            self._workspace.notices.report(error)


def _detect(leads: Recording, progress: Progress) -> Beats:
    from cardiosift.heartbeats.auto import detect_auto  # slow to load, so it loads in the worker

    return detect_auto(leads, progress=progress).beats


def _detect_around(leads: Recording, time_s: float, progress: Progress) -> Beats:
    reach = round((NEARBY_S + CONTEXT_S) * leads.fs)
    start = max(round(time_s * leads.fs) - reach, 0)
    beats = _detect(
        Recording.from_array(leads.read(start, round(time_s * leads.fs) + reach), leads.fs), progress
    )
    return replace(beats, samples=beats.samples + start)
