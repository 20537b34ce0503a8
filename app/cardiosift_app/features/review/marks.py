"""Asking for a rhythm span or a free marker, and changing one."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QInputDialog, QWidget

from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.markers import RHYTHMS, Marker
from cardiosift.labels.undoable import Edit
from cardiosift.wording import format_time
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.state.notices import Notices

CODES = {name: code for code, name in RHYTHMS.items()}


class MarkAsker:
    def __init__(self, chooser: Chooser, state: LeadState, notices: Notices, parent: QWidget) -> None:
        self._chooser, self._state, self._notices, self._parent = chooser, state, notices, parent

    def mark_rhythm(self) -> None:
        if not self._chooser.range_s:
            self._notices.say("First drag a range: along the times under the RR plot, or across the leads.")
            return
        start, stop, when = self._place()
        self._ask(
            f"Rhythm {when}", "", lambda editor, text: editor.mark_rhythm(start, stop, text), rhythm=True
        )

    def add_marker(self) -> None:
        """Mark the range, or else the chosen beat, or else the middle of the page."""
        start, stop, when = self._place()
        self._ask(f"Marker {when}", "", lambda editor, text: editor.add_marker(start, text, stop=stop))

    def edit(self, marker: Marker) -> None:
        old = RHYTHMS.get(marker.text, marker.text) if marker.is_rhythm else marker.text
        self._ask(
            "Change to", old, lambda editor, text: editor.edit_marker(marker, text), rhythm=marker.is_rhythm
        )

    def remove(self, marker: Marker) -> None:
        self._state.edits.edit(lambda editor: editor.remove_marker(marker))

    def _place(self) -> tuple[int, int, str]:
        session, viewport, beat = self._state.desk.session, self._state.viewport, self._state.selection.beat
        assert session
        fs, samples = session.recording.fs, session.recording.samples
        if range_s := self._chooser.range_s:
            when = f"from {format_time(range_s[0])} to {format_time(range_s[1])}"
            return round(range_s[0] * fs), min(round(range_s[1] * fs), samples), when
        at = sum(viewport.samples(fs)) // 2 if beat is None else beat
        return at, at, f"at {format_time(at / fs, decimals=1)}"

    def _ask(
        self,
        prompt: str,
        old: str,
        change: Callable[[LabelEditor, str], Edit | None],
        *,
        rhythm: bool = False,
    ) -> None:
        dialog, asked_of = QInputDialog(self._parent), self._state.desk.editor
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Rhythm" if rhythm else "Marker")
        dialog.setLabelText(f"{prompt}:")
        if rhythm:
            dialog.setComboBoxItems(list(CODES))
            dialog.setComboBoxEditable(True)
            box = dialog.findChild(QComboBox)
            if box and (field := box.lineEdit()):  # or the first Enter would only complete the name
                field.returnPressed.connect(dialog.accept, Qt.ConnectionType.QueuedConnection)
        if old:
            dialog.setTextValue(old)

        def save(text: str) -> None:
            if (text := text.strip()) and self._state.desk.editor is asked_of:
                self._state.edits.edit(
                    lambda editor: change(editor, CODES.get(text, text) if rhythm else text)
                )

        dialog.textValueSelected.connect(save, Qt.ConnectionType.SingleShotConnection)
        dialog.open()
