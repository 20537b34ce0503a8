"""The window's switches: the view in front, the theme, the tools and the published method in use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from cardiosift_app.state.preferences import Preferences

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings

RESUMED_VIEWS = ("Label", "Review", "Inspect")  # the others suit only some recordings


class Modes(QObject):
    """`inspection_wanted` asks for a window's components, by its start and stop in seconds and settings."""

    view_changed = Signal()
    theme_changed = Signal()
    calipers_changed = Signal()
    types_hidden_changed = Signal()
    inspection_wanted = Signal(float, float, object)

    def __init__(self, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self.view = preferences.get("view", "Label")
        self.theme = preferences.get("theme", "light")
        self.calipers = False
        self.types_hidden = preferences.get("types_hidden", False)
        self.settings: Settings | None = None

    def set_view(self, name: str) -> None:
        self.view = name
        self._preferences.set("view", name if name in RESUMED_VIEWS else "Label")
        self.view_changed.emit()

    def set_theme(self, name: str) -> None:
        self.theme = name
        self._preferences.set("theme", name)
        self.theme_changed.emit()

    def set_types_hidden(self, hidden: bool) -> None:
        """Hide the types that the machine and the reference give, but not where their beats are."""
        self.types_hidden = hidden
        self._preferences.set("types_hidden", hidden)
        self.types_hidden_changed.emit()

    def set_calipers(self, on: bool) -> None:
        self.calipers = on
        self.calipers_changed.emit()
