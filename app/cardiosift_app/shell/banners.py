"""Lines above the views that stay until dismissed: notices, and hints for newcomers."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QSizePolicy

from cardiosift_app.state.notices import Notice
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.widgets.controls import button, label, row, set_role
from cardiosift_app.widgets.keys import native


class NoticeBar(QFrame):
    """Shows the latest notice. Dismissing it brings back the one before."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self.text = label()
        self.remedy = button("", self._act, role="primary")
        self.dismiss = button("Dismiss", self._dismiss)
        layout = row(self.text, self.remedy, self.dismiss, margin=6)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 4, 6, 4)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def post(self, notice: Notice) -> None:
        self.notices = [*(old for old in self.notices if old.text != notice.text), notice]
        self._show()

    def clear(self) -> None:
        self.notices = []
        self._show()

    def _act(self) -> None:
        act = self.notices[-1].act
        self._dismiss()
        if act:
            act()

    def _dismiss(self) -> None:
        self.notices = self.notices[:-1]
        self._show()

    def _show(self) -> None:
        self.setVisible(bool(self.notices))
        if self.notices:
            notice = self.notices[-1]
            set_role(self, "problem" if notice.problem else "hint")
            self.text.setText(notice.text)
            self.remedy.setText(notice.remedy)
            self.remedy.setVisible(bool(notice.remedy))
            self.dismiss.setText("Dismiss" if len(self.notices) == 1 else f"Next of {len(self.notices)}")


class HintBar(QFrame):
    """Shows a topic's hints one at a time. A dismissed topic stays away until `restore`."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self._topic, self._hints, self._index = "", list[str](), 0
        self.text = label()
        self.next = button("Next hint", self._advance)
        self.dismiss = button("Got it", self._dismiss)
        layout = row(self.text, self.next, self.dismiss)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 4, 6, 4)
        self.setLayout(layout)
        self.setProperty("role", "hint")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def offer(self, topic: str, hints: Sequence[str]) -> None:
        if topic != self._topic:
            self._topic, self._hints, self._index = topic, list(hints), 0
        self._show()

    def restore(self) -> None:
        self._preferences.set("dismissed_hints", [])
        self._index = 0
        self._show()

    def _advance(self) -> None:
        self._index += 1
        self._show()

    def _dismiss(self) -> None:
        self._preferences.set("dismissed_hints", [*self._dismissed(), self._topic])
        self._show()

    def _dismissed(self) -> list[str]:
        return self._preferences.get("dismissed_hints", list[str]())

    def _show(self) -> None:
        shown = self._index < len(self._hints) and self._topic not in self._dismissed()
        if shown:
            self.text.setText(native(self._hints[self._index]))
            self.next.setVisible(self._index + 1 < len(self._hints))
        self.setVisible(shown)
