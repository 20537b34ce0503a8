"""What the user has chosen among the components of the window in view."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.features.inspect.windows import Windows
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.widgets.theme import theme

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings

BY_ALT_SKEW, BY_ACC = "AltSkew", "ACC"


class Inspector(QObject):
    changed = Signal()

    def __init__(self, desk: Desk, edits: Edits, windows: Windows) -> None:
        super().__init__(windows)
        self._desk, self._edits = desk, edits
        self.windows = windows
        self.sort = BY_ALT_SKEW
        self.selected = 0
        self.rejected: frozenset[int] = frozenset()
        self.show_rebuilt = False
        self.overview = False
        windows.changed.connect(self._start_over)

    @property
    def current(self) -> Inspected | None:
        return self.windows.current

    @property
    def settings(self) -> Settings | None:
        return self.windows.settings

    @property
    def order(self) -> list[int]:
        """The components, best first."""
        assert self.current
        window, accuracies = self.current.window, self.current.accuracies
        if self.sort in window.selections:
            return [int(component) for component in window.selections[self.sort].ranking]
        keys = [-accuracies[:AUTO]] if self.sort == BY_ACC and accuracies is not None else []
        return list(np.lexsort([-window.alt_skew, *keys]).tolist())

    @property
    def own_pick(self) -> int | None:
        """The component that the rater chose, in this very window and with this separation."""
        editor = self._desk.editor
        if not self.current or not editor:
            return None
        stretch = self._stretch()
        picks = editor.picks(*stretch)
        same = [p for p in picks if (p.start, p.stop) == stretch and p.settings == self._separation()]
        return same[0].component if same and same[0].component < len(self.current.weights) else None

    @property
    def overruled(self) -> bool:
        """Whether a pick of the rater's, from any window, gives some of the beats here."""
        return bool(self.current and self._desk.editor and self._desk.editor.picks(*self._stretch()))

    @property
    def blind(self) -> bool:
        return self._desk.blind

    @property
    def inks(self) -> dict[int, str]:
        """The colour of each pick that must stand out."""
        assert self.current
        window, own = self.current.window, self.own_pick
        inks = {window.pick: theme().good} | ({} if own is None else {own: theme().accent})
        return inks | {window.selections["rcode"].pick: theme().pick}

    def pickers(self, component: int) -> list[str]:
        """The titles of the selectors that pick a component."""
        from cardiosift.selection.selectors import SELECTORS

        assert self.current
        window = self.current.window
        names = dict.fromkeys(["rcode", window.settings.selector, *SELECTORS])
        return [SELECTORS[name].title for name in names if window.selections[name].pick == component]

    def show_overview(self, shown: bool) -> None:
        self.overview = shown
        self.changed.emit()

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
        if self.selected == AUTO:
            self.use_automatic()
        elif self.current:
            beats, separation = self.current.window.beats(self.selected), self._separation()
            self._edits.edit(
                lambda editor: editor.pick_component(
                    *self._stretch(), self.selected, beats, settings=separation
                )
            )

    def use_automatic(self) -> None:
        if self.current:
            self._edits.edit(lambda editor: editor.clear_picks(*self._stretch()))

    def _start_over(self) -> None:
        self.rejected = frozenset()
        if self.current and self.selected != AUTO:
            own = self.own_pick
            self.selected = self.current.window.pick if own is None else own
        self.changed.emit()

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
