"""Keeping the separated window in step with the view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from cardiosift.errors import CardioSiftError
from cardiosift.labels.marks import HEART
from cardiosift_app.features.inspect.inspected import (
    AutoSources,
    Inspected,
    Request,
    default_settings,
    inspect,
)
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.viewport import Viewport

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings

LANE = "inspect"
KEPT_WINDOWS = 4


def window_from(start: int, length: int, samples: int) -> tuple[int, int]:
    """Return the window at `start`, or the recording's last if less than half of one is left."""
    if samples - start < length / 2:
        start = max(samples - length, 0)
    return start, min(start + length, samples)


class Windows(QObject):
    """`current` is the window in view, or None with the reason in `status`. It works only while `active`."""

    changed = Signal()

    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        viewport: Viewport,
        jobs: Jobs,
        notices: Notices,
        auto: Callable[[], AutoSources],
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._desk, self._modes, self._viewport = desk, modes, viewport
        self._jobs, self._notices, self._auto = jobs, notices, auto
        self._without: dict[tuple[int, int], tuple[str | int, ...]] = {}
        self._kept: dict[Request, Inspected] = {}
        self.wanted: Request | None = None
        self._running: Request | None = None
        self.active = False
        self.current: Inspected | None = None
        self.status = ""
        viewport.moved.connect(self.follow_view)
        desk.opened.connect(self._forget)
        modes.inspection_wanted.connect(self.show_window)

    @property
    def settings(self) -> Settings | None:
        return self._modes.settings

    def set_settings(self, settings: Settings) -> None:
        resized = self.settings is not None and settings.window_s != self.settings.window_s
        self._modes.settings = settings
        if resized:
            self.wanted = None
            self._viewport.show(self._viewport.start_s, settings.window_s)
        self.follow_view()

    def show_window(self, start_s: float, stop_s: float, settings: Settings | None = None) -> None:
        """Bring Inspect to the front on exactly this window."""
        from cardiosift.heartbeats.settings import Settings

        assert self._desk.session
        recording, self._modes.settings = self._desk.session.chosen, settings or self.settings or Settings()
        self._viewport.show(start_s, stop_s - start_s)
        self._without = {}
        self._want(self._request(round(start_s * recording.fs), round(stop_s * recording.fs)))
        self._modes.set_view("Inspect")
        self.follow_view()

    def separate_without(self, leads: tuple[str | int, ...]) -> None:
        """Leave these ECG leads out of the window in view, and of no other."""
        if self.current:
            self._without[self.current.request.start, self.current.request.stop] = leads
            self.follow_view()

    def follow_view(self) -> None:
        session = self._desk.session
        if not self.active or session is None:
            return
        if self.settings is None:
            if not self._jobs.busy(LANE):
                self._show(None, "Loading the methods…")
                self._jobs.submit(
                    LANE,
                    "Loading the methods",
                    default_settings,
                    self.set_settings,
                    cancelled=self._cancelled,
                )
            return
        start, stop = self._viewport.samples(session.chosen.fs)
        last = self.wanted
        if last and last.start <= start and stop <= last.stop:  # zooming in does not change the window
            request = self._request(last.start, last.stop)
        else:
            request = self._request(*self._window_from(start))
        if request != last:
            self._want(request)
        if request in self._kept:
            self._arrive(self._kept[request])
        elif request != self._running or not self._jobs.busy(LANE):
            self._show(None, "Separating…")
            self._start(request, "Separating")

    def _want(self, request: Request) -> None:
        self.wanted = request
        self._show(None, "Separating…")

    def _window_from(self, start: int) -> tuple[int, int]:
        assert self.settings
        assert self._desk.session
        recording = self._desk.session.chosen
        return window_from(start, round(self.settings.window_s * recording.fs), recording.samples)

    def _request(self, start: int, stop: int) -> Request:
        reference = self._desk.reference
        assert self.settings
        assert self._desk.session
        seen = reference and reference.describes(HEART) and not self._desk.blind
        settings = replace(self.settings, without=self._without.get((start, stop), ()))
        return Request(
            self._desk.session.chosen, start, stop, settings, reference if seen else None, self._auto()
        )

    def _start(self, request: Request, title: str) -> None:
        def failed(error: Exception) -> None:
            if not isinstance(error, CardioSiftError):
                self._notices.report(error)
            if request == self.wanted:
                self._show(None, str(error))

        self._running = request
        self._jobs.submit(
            LANE,
            title,
            lambda progress: inspect(request, progress),
            self._keep,
            failed=failed,
            cancelled=self._cancelled,
        )

    def _keep(self, inspected: Inspected) -> None:
        self._kept = dict([*self._kept.items(), (inspected.request, inspected)][-KEPT_WINDOWS:])
        if inspected.request == self.wanted:
            self._arrive(inspected)

    def _arrive(self, inspected: Inspected) -> None:
        if inspected is self.current:
            return
        self._show(inspected, "")
        request = inspected.request
        ahead = self._request(*self._window_from(request.stop))
        if self.active and request.stop < request.recording.samples and ahead not in self._kept:
            self._start(ahead, "")

    def _show(self, inspected: Inspected | None, status: str) -> None:
        self.current, self.status = inspected, status
        self.changed.emit()

    def _cancelled(self) -> None:
        self._show(None, "Cancelled. Click here to separate this window.")

    def _forget(self) -> None:
        self._kept, self._without, self.wanted, self._running = {}, {}, None, None
        self._show(None, "")
