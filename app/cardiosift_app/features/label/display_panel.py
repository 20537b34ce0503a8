"""Which leads are shown and through which filters, and what is drawn beside the rater's labels."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QListWidget, QListWidgetItem, QWidget

from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.labels.marks import HEART
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.heart_traces import ALWAYS, NEVER, WHEN_NOISY, HeartTraces
from cardiosift_app.state.pages import DRIFT_HZ, MUSCLE_HZ
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import DisplayFilters, Viewport
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import choice, column, form, label, refill, row, tooltip
from cardiosift_app.widgets.heart_lane import TIP
from cardiosift_app.widgets.reference_choice import ReferenceChoice

SEGMENT_LENGTHS_S = (2, 5, 10, 15, 20, 30, 60)
TRACK_TITLES = {HEART: "Heart", "maternal": "Mother", "fetus1": "Fetus 1", "fetus2": "Fetus 2"}
CHANNEL = Qt.ItemDataRole.UserRole


class DisplayPanel(QWidget):
    def __init__(
        self,
        desk: Desk,
        heart: HeartTraces,
        viewport: Viewport,
        selection: Selection,
        worklist: Worklist,
        search: BeatSearch,
    ) -> None:
        super().__init__()
        self._desk, self._viewport, self._selection = desk, viewport, selection
        self.drift, self.muscle = QCheckBox("Drift"), QCheckBox("Muscle")
        self.drift.setToolTip(tooltip(f"Hide baseline wander, below {DRIFT_HZ:g} Hz."))
        self.muscle.setToolTip(tooltip(f"Hide muscle noise, above {MUSCLE_HZ:g} Hz. It lowers sharp peaks."))
        self.drift.clicked.connect(self._set_filters)
        self.muscle.clicked.connect(self._set_filters)
        self.mains = choice(
            {"Off": 0.0, "50 Hz": 50.0, "60 Hz": 60.0}, self._set_filters, tip="Hide mains hum."
        )
        self.heart = choice(
            {"If a lead is noisy": WHEN_NOISY, "Always": ALWAYS, "Never": NEVER},
            lambda: heart.choose(self.heart.currentData()),
            tip=TIP,
        )
        heart.changed.connect(lambda: self.heart.setCurrentIndex(self.heart.findData(heart.choice)))
        self.heart.setCurrentIndex(self.heart.findData(heart.choice))
        self.segment = choice(
            {f"{length} s": float(length) for length in SEGMENT_LENGTHS_S},
            lambda: selection.set_segment_length(self.segment.currentData()),
            tip="The length of the segments that 1, 2 and 3 grade.",
        )
        self.track = choice(
            {}, lambda: selection.set_track(self.track.currentData()), tip="Whose beats you see and edit."
        )
        self.species = choice(
            {species.title: name for name, species in SPECIES.items()},
            lambda: search.set_species(self.species.currentData()),
            tip="How quick and narrow the suggested beats are expected to be. It is kept with the recording.",
        )
        search.changed.connect(lambda: self.species.setCurrentIndex(self.species.findData(search.species)))
        self.species.setCurrentIndex(self.species.findData(search.species))
        self.reference = ReferenceChoice(desk, selection, worklist)
        self.beside = choice(
            {},
            lambda: desk.show_beside(self.beside.currentData()),
            tip="Draw another rater's grades, and their beats as hollow diamonds.",
        )
        self.leads = QListWidget()
        self.leads.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.leads.setMinimumHeight(70)
        self.leads.itemChanged.connect(self._set_leads)
        self.leads.model().rowsMoved.connect(self._set_leads)
        fields = {
            "Segments": self.segment,
            "Species": self.species,
            "Beats of": self.track,
            "Reference": self.reference,
            "Other rater": self.beside,
        }
        self.setLayout(
            column(
                label(
                    "Filters",
                    role="heading",
                    tip="They change the picture only, never the data or an analysis.",
                ),
                row(self.drift, self.muscle, None),
                form({"Mains": self.mains, "Heart trace": self.heart}),
                label("Labels", role="heading"),
                form(fields),
                label("Leads", role="heading"),
                label("Untick to hide, drag to reorder.", role="muted"),
                self.leads,
                margin=10,
            )
        )

    def showEvent(self, event: object) -> None:
        self.refresh()

    def refresh(self) -> None:
        session, editor, filters = self._desk.session, self._desk.editor, self._viewport.filters
        if session is None or editor is None or not self.isVisible():
            return
        self.drift.setChecked(filters.drift)
        self.muscle.setChecked(filters.muscle)
        self.mains.setCurrentIndex(self.mains.findData(filters.mains_hz))
        self.segment.setCurrentIndex(self.segment.findData(self._selection.segment_s))
        tracks = [HEART, self._selection.track, *editor.tracks()]
        refill(self.track, {TRACK_TITLES.get(track, track): track for track in tracks}, self._selection.track)
        others = {name: name for name in session.store.raters(session.stored) if name != self._desk.rater}
        beside = self._desk.beside
        refill(self.beside, {"Hidden": None, **others}, beside and beside.rater)
        self.beside.setEnabled(bool(others) and not self._desk.blind)
        shown, channels = self._viewport.leads, session.recording.channels
        self.leads.clear()
        for index in dict.fromkeys([*shown, *range(len(channels))]):
            item = QListWidgetItem(channels[index].name)
            item.setData(CHANNEL, index)
            item.setCheckState(Qt.CheckState.Checked if index in shown else Qt.CheckState.Unchecked)
            self.leads.addItem(item)

    def _set_filters(self) -> None:
        filters = DisplayFilters(self.drift.isChecked(), self.mains.currentData(), self.muscle.isChecked())
        self._viewport.set_filters(filters)

    def _set_leads(self) -> None:
        items = [self.leads.item(index) for index in range(self.leads.count())]
        ticked = (item.data(CHANNEL) for item in items if item.checkState() == Qt.CheckState.Checked)
        self._viewport.set_leads(tuple(ticked))
