"""Notes that were typed before their grade. The store has no place for one, so the preferences keep them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cardiosift_app.state.selection import Span

if TYPE_CHECKING:
    from cardiosift_app.state.workspace import Workspace

KEY = "draft_notes"


class DraftNotes:
    """The current rater's, on the open recording."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def get(self, span: Span) -> str:
        return str(self._all().get(self._name(span), ""))

    def keep(self, span: Span, text: str) -> None:
        """Keep a draft, or with no text forget it."""
        if text != self.get(span):
            drafts = self._all() | {self._name(span): text}
            self._workspace.preferences.set(KEY, {name: draft for name, draft in drafts.items() if draft})

    def _all(self) -> dict[str, str]:
        return self._workspace.preferences.get(KEY, dict[str, str]())

    def _name(self, span: Span) -> str:
        editor = self._workspace.editor
        assert editor
        return f"{editor.recording.fingerprint} {span.start} {span.stop} {span.channel} {editor.rater}"
