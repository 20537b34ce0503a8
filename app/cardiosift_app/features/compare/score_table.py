"""Each method's scores over all the windows."""

from PySide6.QtWidgets import QHeaderView

from cardiosift_app.features.compare.contest import ContestOutcome
from cardiosift_app.widgets.controls import Table, tooltip

CELL_PADDING_PX = 16
HEADINGS = {
    "Method": "Double-click a row to inspect that method's worst window.",
    "Mean ACC": "Hits as a share of hits, misses and false beats, averaged over the windows. 1 is perfect.",
    "Se": "Sensitivity: the share of the reference beats that were found.",
    "PPV": "Positive predictive value: the share of the beats found that are real.",
    "F1": "The harmonic mean of Se and PPV.",
    "De": "Detection error: misses and false beats per reference beat. 0 is perfect.",
    "Missed": "Reference beats with no beat found near them.",
    "False": "Beats found with no reference beat near them.",
}


class ScoreTable(Table):
    """The methods with the highest mean ACC are in bold."""

    def show_outcome(self, outcome: ContestOutcome) -> None:
        means, rows = outcome.accuracies.mean(axis=1), []
        for title, mean in zip(outcome.titles, means, strict=True):
            total = outcome.comparison.total(title)
            rates = (f"{rate:.3f}" for rate in (mean, total.se, total.ppv, total.f1, total.de))
            rows.append((title, *rates, f"{total.fn:,}", f"{total.fp:,}"))
        self.fill(HEADINGS, rows)
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for wide in (0, 1):
            header.setSectionResizeMode(wide, QHeaderView.ResizeMode.ResizeToContents)
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("Missed") + CELL_PADDING_PX)
        bold = self.font()
        bold.setBold(True)
        for row, method in enumerate(outcome.contest.methods.values()):
            name, mean_cell = self.item(row, 0), self.item(row, 1)
            assert name and mean_cell
            if not isinstance(method, str):
                name.setToolTip(tooltip(repr(method)))
            if means[row] == means.max():
                mean_cell.setFont(bold)
