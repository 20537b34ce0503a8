"""What a person can tell the detector: whose heart it is, and which wave is the beat."""

from PySide6.QtWidgets import QWidget

from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.labels.marks import HEART
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.selection import Selection
from cardiosift_app.widgets.controls import button, choice, column, form, label

LIKE_THIS = "Find beats like this"


def find_like_selected(search: BeatSearch, desk: Desk, selection: Selection, notices: Notices) -> None:
    if desk.session is None or selection.beat is None or selection.track != HEART:
        notices.say("First select one of the heart's beats that sits on the right wave, or add one there.")
    else:
        search.set_example(selection.beat / desk.session.recording.fs)


class DetectorPanel(QWidget):
    def __init__(self, search: BeatSearch, desk: Desk, selection: Selection, notices: Notices) -> None:
        super().__init__()
        self._search, self._desk = search, desk
        self.species = choice(
            {species.title: name for name, species in SPECIES.items()},
            lambda: search.set_species(self.species.currentData()),
            tip="How quick and how narrow the beats are expected to be.",
        )
        self.like_this = button(
            LIKE_THIS,
            lambda: find_like_selected(search, desk, selection, notices),
            tip="Suggest the beats again, on the wave of the selected one. Every rater sees the new "
            "suggestions; nobody's labels change.",
        )
        self.forget = button("", lambda: search.set_example(None), role="link")
        self.remark = label(role="warning")
        heading = label("Detector", role="heading")
        self.setLayout(
            column(heading, form({"Species": self.species}), self.like_this, self.forget, self.remark)
        )
        search.changed.connect(self.refresh)
        desk.blind_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        choices, remark = self._search.choices, "" if self._desk.blind else self._search.remark
        self.species.setCurrentIndex(self.species.findData(choices.species))
        self.forget.setVisible(choices.example_s is not None)
        self.forget.setText(f"Forget the example at {choices.example_s or 0:.1f} s")
        self.remark.setVisible(bool(remark))
        self.remark.setText(remark)
