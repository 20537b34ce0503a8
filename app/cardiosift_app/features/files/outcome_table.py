"""A cohort's recordings, filled in with their results as those arrive."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableWidgetItem

from cardiosift.cohort.summary import Outcome
from cardiosift_app.state.notices import for_the_window
from cardiosift_app.widgets.controls import Table, tooltip

HEADINGS = {"Recording": "Double-click a row to open its recording.", "Status": "", "Result": ""}
STATUS_TEXTS = {"done": "✓ Done", "skipped": "✓ Already done", "failed": "✗ Failed"}
NOT_SHOWN = ("duration_s", "method", "judged_by")


class OutcomeTable(Table):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.has_results = False
        self._paths: list[Path] = []
        self._rows: dict[str, int] = {}
        self.cellDoubleClicked.connect(self._choose)

    def list_recordings(self, paths: Sequence[Path]) -> None:
        self._paths, self.has_results = list(paths), False
        self._rows = {path.name: line for line, path in enumerate(paths)}
        self.fill(HEADINGS, ([path.name, "", ""] for path in paths))
        self.setColumnWidth(0, min(self.columnWidth(0) + 16, 240))
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance(STATUS_TEXTS["skipped"]) + 28)

    def show_outcome(self, outcome: Outcome) -> None:
        line = self._rows.get(outcome.path.name)
        if line is None:
            return
        figures = ", ".join(
            f"{name.replace('_', ' ')} {value}"
            for name, value in outcome.figures.items()
            if name not in NOT_SHOWN and value is not None
        )
        message = f"{outcome.question}." if outcome.question else for_the_window(outcome.message)
        message = message.replace(str(outcome.path), outcome.path.name)
        result = QTableWidgetItem(". ".join(filter(None, [figures, message])))
        result.setToolTip(tooltip(result.text()))
        self.setItem(
            line, 1, QTableWidgetItem("? Question" if outcome.question else STATUS_TEXTS[outcome.status])
        )
        self.setItem(line, 2, result)
        self.has_results = True

    def _choose(self, line: int, _: int) -> None:
        self.chosen.emit(self._paths[line])
