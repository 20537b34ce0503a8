"""Stepping to the next window that is worth a researcher's look."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cardiosift.progress import Progress, step_of
from cardiosift_app.features.inspect.inspected import Request
from cardiosift_app.features.inspect.windows import Windows, window_from
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices

LANE = "inspect ahead"


@dataclass(frozen=True)
class Goal:
    text: str
    key: str
    against_auto: bool


GOALS = (Goal("selectors disagree", "D", False), Goal("the pick differs from auto", "Shift+D", True))


class Stepper:
    """Turning the page or leaving the view ends a search, so the view never jumps unasked."""

    def __init__(self, windows: Windows, jobs: Jobs, notices: Notices) -> None:
        self._windows, self._jobs, self._notices = windows, jobs, notices
        self._from: Request | None = None
        windows.changed.connect(self._drop_if_moved)

    def step(self, goal: Goal) -> None:
        request = self._from = self._windows.wanted
        if request is None:
            return

        def done(found: tuple[int, int] | None) -> None:
            if found is None:
                self._notices.say(f"There is no later window where {goal.text}.")
            elif self._windows.active:
                self._windows.show_window(found[0] / request.recording.fs, found[1] / request.recording.fs)

        self._jobs.submit(
            LANE, "Searching the windows", lambda progress: _next(request, goal, progress), done
        )

    def _drop_if_moved(self) -> None:
        if self._windows.wanted != self._from:
            self._jobs.drop(LANE)


def _next(request: Request, goal: Goal, progress: Progress) -> tuple[int, int] | None:
    from cardiosift.heartbeats.second_opinion import pick_differs, selectors_disagree
    from cardiosift.heartbeats.window import NoSignalError, separate_window

    recording, settings = request.recording, replace(request.settings, without=())
    length = round(settings.window_s * recording.fs)
    starts = range(request.stop, recording.samples, length)
    for index, first in enumerate(starts):
        step = step_of(progress, index, len(starts))
        step(0.0)
        start, stop = window_from(first, length, recording.samples)
        try:
            window = separate_window(recording, start, stop, settings, progress=step)
        except NoSignalError:
            continue
        if goal.against_auto:
            found = pick_differs(window, replace(request, start=start, stop=stop).search().beats)
        else:
            found = selectors_disagree(window)
        if found:
            return start, stop
    return None
