"""What a merge brought in."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QWidget

from cardiosift.labels.merging import MergedSheet
from cardiosift_app.widgets.controls import Table, button, column, label, row

HEADINGS = {
    "Recording": "Recordings are matched by their content, not their names.",
    "Rater": "",
    "Result": "",
}


class MergeReport(QDialog):
    def __init__(
        self, source: str, merged: list[MergedSheet], compare_raters: Callable[[], object], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Merged labels")
        news = any(sheet.outcome != "unchanged" for sheet in merged)
        result = "are merged and saved" if news else "were all here already"
        self.summary = label(
            f"The labels in {source} {result}." if merged else f"There are no labels in {source}."
        )
        self.table = Table()
        self.table.fill(HEADINGS, [(sheet.recording, sheet.rater, sheet.result) for sheet in merged])

        def compare() -> None:
            self.accept()
            compare_raters()

        self.compare = button("Compare raters", compare, role="primary")
        self.compare.setEnabled(bool(merged))
        self.compare.setDefault(True)
        buttons = row(None, button("Close", self.reject), self.compare)
        self.setLayout(column(self.summary, self.table, buttons, margin=16, spacing=10))
        self.resize(600, 340)
