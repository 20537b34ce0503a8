"""Keeping the components in step with the view, and what the user has chosen among them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.errors import CardioSiftError
from cardiosift.labels.marks import HEART
from cardiosift_app.state.inspected import Inspected, Request, default_settings, inspect

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings
    from cardiosift_app.state.workspace import Workspace

LANE = "inspect"
KEPT_WINDOWS = 4
BY_ALT_SKEW, BY_ACC = "AltSkew", "ACC"


class Inspector(QObject):
    """`current` is the window in view, or None with the reason in `status`. It works only while `active`."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._kept: dict[Request, Inspected] = {}
        self._wanted: Request | None = None
        self._running: Request | None = None
        self.active = False
        self.settings: Settings | None = None
        self.current: Inspected | None = None
        self.status = ""
        self.sort = BY_ALT_SKEW
        self.selected = 0
        self.rejected: frozenset[int] = frozenset()
        self.show_rebuilt = False
        workspace.viewport.moved.connect(self.follow_view)
        workspace.opened.connect(self._forget)

    @property
    def order(self) -> list[int]:
        """The components, best first."""
        assert self.current
        window, accuracies = self.current.window, self.current.accuracies
        if self.sort in window.selections:
            return [int(component) for component in window.selections[self.sort].ranking]
        keys = [-accuracies] if self.sort == BY_ACC and accuracies is not None else []
        return list(np.lexsort([-window.alt_skew, *keys]).tolist())

    @property
    def own_pick(self) -> int | None:
        """The component that the rater chose, in this very window and with this separation."""
        editor = self._workspace.editor
        if not self.current or not editor:
            return None
        stretch = self._stretch()
        picks = editor.picks(*stretch)
        same = [p for p in picks if (p.start, p.stop) == stretch and p.settings == self._separation()]
        return same[0].component if same and same[0].component < len(self.current.weights) else None

    @property
    def overruled(self) -> bool:
        """Whether a pick of the rater's, from any window, gives some of the beats here."""
        return bool(
            self.current and self._workspace.editor and self._workspace.editor.picks(*self._stretch())
        )

    def set_settings(self, settings: Settings) -> None:
        resized = self.settings is not None and settings.window_s != self.settings.window_s
        self.settings = settings
        if resized:
            self._wanted = None
            self._workspace.viewport.show(self._workspace.viewport.start_s, settings.window_s)
        self.follow_view()

    def show_window(self, start_s: float, stop_s: float, settings: Settings | None = None) -> None:
        """Bring Inspect to the front on exactly this window."""
        from cardiosift.heartbeats.settings import Settings

        workspace = self._workspace
        assert workspace.session
        recording, self.settings = workspace.session.chosen, settings or self.settings or Settings()
        workspace.viewport.show(start_s, stop_s - start_s)
        self._want(
            Request(
                recording, round(start_s * recording.fs), round(stop_s * recording.fs), self.settings, None
            )
        )
        workspace.set_view("Inspect")

    def select(self, component: int) -> None:
        self.selected = component
        self.changed.emit()

    def set_sort(self, key: str) -> None:
        """Sort by AltSkew, by ACC, or as the selector of that name ranks."""
        self.sort = key
        self.changed.emit()

    def set_rejected(self, components: frozenset[int], *, show: bool = True) -> None:
        self.rejected, self.show_rebuilt = components, show
        self.changed.emit()

    def use_selected(self) -> None:
        """Overrule the pick: the selected component's beats become the suggestions in this window."""
        if self.current:
            beats, separation = self.current.window.beats(self.selected), self._separation()
            self._workspace.labelling.edit(
                lambda editor: editor.pick_component(
                    *self._stretch(), self.selected, beats, settings=separation
                )
            )

    def use_automatic(self) -> None:
        if self.current:
            self._workspace.labelling.edit(lambda editor: editor.clear_picks(*self._stretch()))

    def follow_view(self) -> None:
        workspace, session = self._workspace, self._workspace.session
        if not self.active or session is None:
            return
        if self.settings is None:
            if not workspace.jobs.busy(LANE):
                self._show(None, "Loading the methods…")
                workspace.jobs.submit(
                    LANE,
                    "Loading the methods",
                    default_settings,
                    self.set_settings,
                    cancelled=self._cancelled,
                )
            return
        start, stop = workspace.viewport.samples(session.chosen.fs)
        last = self._wanted
        if last and last.start <= start and stop <= last.stop:  # zooming in does not change the window
            request = self._request(last.start, last.stop)
        else:
            request = self._request(*self._window_from(start))
        if request != last:
            self._want(request)
        if request in self._kept:
            self._arrive(self._kept[request])
        elif request != self._running or not workspace.jobs.busy(LANE):
            self._show(None, "Separating…")
            self._start(request, "Separating")

    def _want(self, request: Request) -> None:
        self._wanted = request
        self._show(None, "Separating…")

    def _window_from(self, start: int) -> tuple[int, int]:
        assert self.settings
        assert self._workspace.session
        recording = self._workspace.session.chosen
        length = round(self.settings.window_s * recording.fs)
        if recording.samples - start < length / 2:
            start = max(recording.samples - length, 0)
        return start, min(start + length, recording.samples)

    def _request(self, start: int, stop: int) -> Request:
        workspace, reference = self._workspace, self._workspace.reference
        assert self.settings
        assert workspace.session
        seen = reference and reference.describes(HEART) and not workspace.blind
        return Request(workspace.session.chosen, start, stop, self.settings, reference if seen else None)

    def _start(self, request: Request, title: str) -> None:
        def failed(error: Exception) -> None:
            if not isinstance(error, CardioSiftError):
                self._workspace.notices.report(error)
            if request == self._wanted:
                self._show(None, str(error))

        self._running = request
        self._workspace.jobs.submit(
            LANE,
            title,
            lambda progress: inspect(request, progress),
            self._keep,
            failed=failed,
            cancelled=self._cancelled,
        )

    def _keep(self, inspected: Inspected) -> None:
        self._kept = dict([*self._kept.items(), (inspected.request, inspected)][-KEPT_WINDOWS:])
        if inspected.request == self._wanted:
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
        self.current, self.status, self.rejected = inspected, status, frozenset()
        if inspected:
            own = self.own_pick
            self.selected = inspected.window.pick if own is None else own
        self.changed.emit()

    def _cancelled(self) -> None:
        self._show(None, "Cancelled. Click here to separate this window.")

    def _stretch(self) -> tuple[int, int]:
        """The current window in the samples that labels count."""
        assert self.current
        request = self.current.request
        scale = request.recording.whole.fs / request.recording.fs
        return round(request.start * scale), round(request.stop * scale)

    def _separation(self) -> str:
        """Name all that decides which component has which number."""
        assert self.current
        request = self.current.request
        usual = type(request.settings)()
        settings = replace(request.settings, selector=usual.selector, window_s=usual.window_s)
        return f"{settings!r} on {', '.join(self.current.window.lead_names)}"

    def _forget(self) -> None:
        self._kept, self._wanted, self._running = {}, None, None
        self._show(None, "")
