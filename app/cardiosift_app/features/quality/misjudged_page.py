"""The segments that the model got wrong when it had not seen them, each a click from its signal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QWidget

from cardiosift.wording import format_time
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.widgets.controls import Table, column, label

if TYPE_CHECKING:
    from cardiosift.quality.training import TrainingResult

MOST_ROWS = 1000
HEADINGS = {
    "Recording": "",
    "Lead": "",
    "Time": "",
    "Label": "The rater's grade.",
    "Model": "The model's grade.",
    "Score": "The model's score for good, from 0 to 1.",
    "Part": "Whether it was held out for the test, or judged in validation.",
}


class MisjudgedPage(QWidget):
    def __init__(self, loop: QualityLoop) -> None:
        super().__init__()
        self._loop = loop
        self._result: TrainingResult | None = None
        self.remark, self.table = label(role="muted"), Table()
        self.table.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.table.clicked.connect(self._go_to)
        self.table.activated.connect(self._go_to)
        self.setLayout(column(self.remark, self.table))
        self.setContentsMargins(0, 6, 0, 0)

    def show_result(self, result: TrainingResult) -> None:
        self._result = result
        segments, wrong, tested = result.segments, result.misjudged, set(result.parts.test.tolist())
        in_test = len(tested.intersection(wrong.tolist()))
        remark = (
            f"{in_test:,} in the held-out test and {len(wrong) - in_test:,} in validation. "
            "Click one to see its signal. The most confident mistakes come first, and are often wrong labels."
        )
        if len(wrong) > MOST_ROWS:
            remark += f" These are the first {MOST_ROWS:,}."
        self.remark.setText(remark if len(wrong) else "No segment that was held out has been misjudged.")
        self.table.fill(
            HEADINGS,
            (
                [
                    segments.recordings[segments.owners[row]].name,
                    str(segments.lead_names[row]),
                    format_time(float(segments.starts_s[row])),
                    *(("good", "bad") if segments.good[row] else ("bad", "good")),
                    f"{result.p_good[row]:.2f}",
                    "test" if row in tested else "validation",
                ]
                for row in wrong[:MOST_ROWS].tolist()
            ),
        )

    def _go_to(self, index: QModelIndex) -> None:
        if self._result:
            segments, row = self._result.segments, self._result.misjudged[index.row()]
            recording = segments.recordings[segments.owners[row]]
            given, judged = ("good", "bad") if segments.good[row] else ("bad", "good")
            remark = f"{segments.lead_names[row]} is labelled {given} here, and the model judged it {judged}."
            self._loop.pointer.show(
                recording.path, int(segments.leads[row]), float(segments.starts_s[row]), remark
            )
