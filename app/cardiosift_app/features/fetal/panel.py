"""The Fetal view's panel: what was found, a card for each heart, and the settings."""

from PySide6.QtWidgets import QWidget

from cardiosift.fetal.settings import MOTHER, TRACKS, FetalSettings
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift.wording import format_time
from cardiosift_app.features.fetal.heart_card import HeartCard
from cardiosift_app.features.fetal.model import FetalModel
from cardiosift_app.features.fetal.search import EXPECTATIONS
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.selection import Selection
from cardiosift_app.widgets.controls import button, choice, column, form, label, refill, row, set_role

FOUND = {1: "Found: mother and one fetus", 2: "Found: mother and two fetuses"}


class FetalPanel(QWidget):
    def __init__(self, desk: Desk, selection: Selection, marking: Marking, model: FetalModel) -> None:
        super().__init__()
        self._desk, self._selection, self._marking = desk, selection, marking
        self._model = model
        self.status = label()
        self.again = button("Search again", self._search, role="primary")
        self.cards = {track: HeartCard(track) for track in TRACKS}
        for card in self.cards.values():
            card.clicked.connect(selection.set_track)
        self.expected = choice(
            EXPECTATIONS,
            self._search,
            tip="How many fetuses to expect. With Two, a missing twin is reported.",
        )
        self.contrast = choice(
            {name: name for name in CONTRASTS},
            self._search,
            tip="How FastICA tells a source from a mixture. It gives the first guess at each heart; try "
            "another if one is missed.",
        )
        self.stretch = label(role="muted")
        self.swap = button("Swap twins", self._swap, tip="Exchange Fetus 1 and Fetus 2 in this stretch.")
        self.restore = button("Back to auto", model.restore, tip="Undo every reassignment in this stretch.")
        settings = form({"Fetuses": self.expected, "Contrast": self.contrast})
        self.setLayout(
            column(
                self.status,
                self.again,
                *self.cards.values(),
                settings,
                self.stretch,
                row(self.swap, self.restore, spacing=4),
                None,
                margin=10,
            )
        )

    def refresh(self, tracks: list[str]) -> None:
        model, search, window = self._model, self._model.search, self._model.current
        text, role = self._status()
        self.status.setText(text)
        set_role(self.status, role)
        self.again.setVisible(bool(search.problem) and not search.refused)
        for track, card in self.cards.items():
            card.setVisible(track in tracks)
            card.heart, card.average = model.summary.hearts.get(track), None
            card.selected = track == self._selection.track
            card.absence = "No beats" if self._desk.blind else "Not found" if search.complete else ""
            if window and track in window.hearts:
                beats = self._marking.marks(*model.stretch, track).beats
                card.average = window.average_beat(window.hearts[track], beats)
            card.update()
        refill(self.expected, EXPECTATIONS, search.settings.fetuses)
        self.contrast.setCurrentText(str(search.settings.contrast))
        self.swap.setEnabled(window is not None and bool(window.hearts.keys() - {MOTHER}))
        self.swap.setVisible(TRACKS[2] in tracks)
        self.restore.setEnabled(model.reassigned)
        assert self._desk.session
        start, stop = (format_time(sample / self._desk.session.recording.fs) for sample in model.stretch)
        self.stretch.setText(
            f"{start} to {stop}: assigned {'by you' if model.reassigned else 'automatically'}"
        )

    def _status(self) -> tuple[str, str]:
        search, summary = self._model.search, self._model.summary
        if search.problem:
            return search.problem, "warning"
        if not search.complete:
            return "Searching the whole recording…", "muted"
        if self._desk.blind:
            return "You work blind: suggested beats are hidden.", "muted"
        if notes := " ".join([*summary.notes, search.remark]).strip():
            return notes, "warning"
        return FOUND.get(len(summary.hearts) - 1, ""), "good"

    def _search(self) -> None:
        settings = FetalSettings(self.expected.currentData(), self.contrast.currentData())
        search = self._model.search
        if settings != search.settings or search.problem:
            self._model.restart(None if search.complete and settings == search.settings else settings)

    def _swap(self) -> None:
        if window := self._model.current:
            first, second = TRACKS[1:] if TRACKS[1] in window.hearts else TRACKS[:0:-1]
            self._model.reassign(window.hearts[first], second)
