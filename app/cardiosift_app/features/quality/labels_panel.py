"""Choosing the labels to train on: whose, of which recordings, and who the subjects are."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFileDialog, QLineEdit, QListWidget, QListWidgetItem, QWidget

from cardiosift.quality.subjects import PREFIX
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.features.quality.training import QualityTraining
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import button, choice, column, form, label, refill, row, tooltip

FINGERPRINT = Qt.ItemDataRole.UserRole
PATTERN, TABLE = "pattern", "table"
SUBJECTS_TIP = (
    "A model must be tested on people it has not met. If one person has several recordings, say how to tell: "
    "by the start of the name (07 in 07_run), by a regular expression, or by a CSV of record,subject."
)


class LabelsPanel(QWidget):
    def __init__(self, desk: Desk, worklist: Worklist, loop: QualityLoop, training: QualityTraining) -> None:
        super().__init__()
        self._desk, self._worklist, self._loop = desk, worklist, loop
        self._training = training
        self.rater = choice(
            {}, lambda: training.set_rater(self.rater.currentData()), tip="Whose grades to learn from."
        )
        self.usable = choice(
            {"counts as good": True, "counts as bad": False},
            self._set_usable,
            tip="Good, if you only need to trust the beats. Bad, if you need the whole waveform.",
        )
        self.usable.setCurrentIndex(int(not loop.usable_is_good))
        self.subjects = choice(
            {
                "One per recording": None,
                "Start of the name": PREFIX,
                "By a pattern": PATTERN,
                "From a table…": TABLE,
            },
            self._set_subjects,
            tip=SUBJECTS_TIP,
        )
        self.pattern = QLineEdit(r"^(\d+)", placeholderText="A regular expression")
        self.pattern.setToolTip(
            tooltip("Its first group in a recording's name, or else its match, is the subject.")
        )
        self.pattern.textEdited.connect(self._set_subjects)
        self.pattern.hide()
        self.recordings = QListWidget()
        self.recordings.setUniformItemSizes(True)
        self.recordings.setSpacing(1)
        self.recordings.setMinimumHeight(70)
        self.recordings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recordings.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recordings.itemChanged.connect(self._set_recordings)
        self.all = button("All", lambda: self._tick(True), role="link")
        self.none = button("None", lambda: self._tick(False), role="link")
        self.setLayout(
            column(
                form({"Rater": self.rater, "Usable": self.usable, "Subjects": self.subjects}),
                self.pattern,
                row(label("Recordings", role="heading"), None, self.all, self.none, spacing=10),
                self.recordings,
                margin=10,
            )
        )
        self._listed: object = None
        training.counted.connect(self.refresh)

    def refresh(self) -> None:
        training = self._training
        raters: dict[str, object] = {name: name for name in training.raters or [self._desk.rater]}
        refill(self.rater, raters | ({"All, by majority": None} if len(raters) > 1 else {}), training.rater)
        if self._listed == training.tallies:
            return
        self._listed = training.tallies
        with QSignalBlocker(self.recordings):
            self.recordings.clear()
            for tally in training.tallies:
                item = QListWidgetItem(f"{tally.recording.name} · {tally.good:,} good, {tally.bad:,} bad")
                item.setData(FINGERPRINT, tally.recording.fingerprint)
                item.setToolTip(tooltip(item.text()))
                ticked = tally.recording.fingerprint not in training.left_out
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                self.recordings.addItem(item)

    def _items(self) -> list[QListWidgetItem]:
        return [self.recordings.item(index) for index in range(self.recordings.count())]

    def _tick(self, ticked: bool) -> None:
        with QSignalBlocker(self.recordings):
            for item in self._items():
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self._set_recordings()

    def _set_recordings(self) -> None:
        unticked = (item for item in self._items() if item.checkState() != Qt.CheckState.Checked)
        self._training.left_out = {item.data(FINGERPRINT) for item in unticked}
        self._training.changed.emit()

    def _set_usable(self) -> None:
        self._loop.set_usable_is_good(self.usable.currentData())
        self._training.count()

    def _set_subjects(self) -> None:
        rule = self.subjects.currentData()
        self.pattern.setVisible(rule == PATTERN)
        if rule == PATTERN:
            rule = self.pattern.text()
        elif rule == TABLE:
            folder = str(self._worklist.folder or "")
            name = QFileDialog.getOpenFileName(self, "A table of record,subject", folder, "CSV (*.csv)")[0]
            rule = Path(name) if name else None
            if rule is None:
                self.subjects.setCurrentIndex(0)
        self._training.subjects = rule
