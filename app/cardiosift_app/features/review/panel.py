"""Review's side panel: the type keys as buttons, the events, the rater's marks and the HRV."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from cardiosift.labels.markers import Marker
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.deciding import Decider
from cardiosift_app.features.review.events_list import EventsList
from cardiosift_app.features.review.hrv_panel import HrvPanel
from cardiosift_app.features.review.inks import ink_of, letter_of, name_of
from cardiosift_app.features.review.marks import MarkAsker
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.standing import KINDS, REJECTED
from cardiosift_app.features.review.words import describe_progress
from cardiosift_app.state.desk import Desk
from cardiosift_app.widgets.controls import button, column, holding, label, row


class ReviewPanel(QWidget):
    def __init__(
        self, model: ReviewModel, chooser: Chooser, decider: Decider, marks: MarkAsker, desk: Desk
    ) -> None:
        super().__init__()
        self._model, self._marks = model, marks
        self.type_buttons = [
            button(
                letter_of(kind),
                partial(decider.decide, symbol),
                tip=f"{name_of(kind)} ({'Del' if kind == REJECTED else symbol})",
            )
            for kind, symbol in enumerate(KINDS)
        ]
        self.progress = label(role="muted")
        agree = button(
            "Agree (Enter)", decider.agree, tip="Give the chosen beats the type suggested for most of them"
        )
        doubt = button("Doubtful (Space)", decider.to_doubt, tip="Go to the most doubtful beat left")
        self._keys = holding(
            column(row(*self.type_buttons, spacing=3), row(agree, doubt, spacing=3), spacing=3)
        )
        self.events = EventsList(model, desk)
        self.events.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.events.customContextMenuRequested.connect(self._offer_changes)
        self.events.itemDoubleClicked.connect(self._edit_marker)
        rhythm = button("Rhythm… (R)", marks.mark_rhythm, tip="Name the rhythm of the dragged range")
        marker = button("Marker… (T)", marks.add_marker, tip="Put a text on the range, or on the chosen beat")
        self.hrv = HrvPanel(model, chooser)
        parts = column(
            label("Type the chosen beats", role="heading"),
            self._keys,
            self.progress,
            label("Events", role="heading", tip="Click to go there. E goes to the next, and Shift+E back."),
            self.events,
            row(rhythm, marker, spacing=3),
            self.hrv,
            spacing=4,
        )
        parts.setContentsMargins(10, 2, 10, 6)
        parts.setStretchFactor(self.events, 1)
        self.setLayout(parts)
        model.changed.connect(self._show_progress)

    def refresh(self) -> None:
        for kind, each in enumerate(self.type_buttons):
            each.setStyleSheet(
                f"QPushButton {{ padding: 5px 0; font-weight: 700; }} :enabled {{ color: {ink_of(kind)}; }}"
            )
        self._show_progress()

    def _show_progress(self) -> None:
        standing = self._model.standing
        self._keys.setEnabled(standing is not None)
        self.progress.setText(describe_progress(standing) if standing else "")

    def _marker(self) -> Marker | None:
        entry, item = self.events.entry, self.events.currentItem()
        return entry.source if entry and item and item.parent() and isinstance(entry.source, Marker) else None

    def _edit_marker(self) -> None:
        if marker := self._marker():
            self._marks.edit(marker)

    def _offer_changes(self, at: QPoint) -> None:
        if marker := self._marker():
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Change…", partial(self._marks.edit, marker))
            menu.addAction("Remove", partial(self._marks.remove, marker))
            menu.popup(self.events.viewport().mapToGlobal(at))
