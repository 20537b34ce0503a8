"""The panel under the leads that compares two raters."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QCheckBox, QDockWidget, QMainWindow, QWidget

from cardiosift_app.features.raters.agreement_figures import AgreementFigures
from cardiosift_app.features.raters.comparison import RaterComparison
from cardiosift_app.features.raters.disagreement_stepper import DisagreementStepper
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.modes import Modes
from cardiosift_app.widgets.controls import button, choice, column, form, holding, label, refill, row, tooltip

SETTINGS_WIDTH_PX = 235
BLIND = "You are working blind. Turn that off to see other raters' labels."
TOO_FEW = (
    "This recording needs labels from two raters. Choose someone else under Rater and label it again, or use "
    "File → Merge another store or File → Import labels."
)


class RatersPanel(QDockWidget):
    def __init__(self, desk: Desk, modes: Modes, state: RaterComparison, parent: QMainWindow) -> None:
        super().__init__("Compare raters", parent)
        self._desk, self._modes = desk, modes
        self.state = state
        self.first = choice({}, self._configure, tip="The rater who counts as the reference.")
        self.second = choice({}, self._configure, tip="The rater who is compared with the first.")
        self.scope = choice(
            {"This recording": False, "The whole folder": True},
            self._configure,
            tip="What the figures cover. The folder pools all the recordings that both have labelled.",
        )
        self.shared_only = QCheckBox("Only where both have beats")
        self.shared_only.setToolTip(
            tooltip("For unfinished work: skip the segments in which one has no beats.")
        )
        self.shared_only.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.shared_only.clicked.connect(lambda: self._configure())
        self.figures, self.stepper = AgreementFigures(), DisagreementStepper(self.state)
        self.message = label(role="muted")
        self.close_button = button("Close", self.close)

        fields = form({"First": self.first, "Second": self.second, "Figures for": self.scope})
        fields.setVerticalSpacing(4)
        self._settings = holding(column(fields, self.shared_only, None))
        self._settings.setFixedWidth(SETTINGS_WIDTH_PX)
        parts = (self._settings, self.message, self.figures, self.stepper)
        layout = row(*parts, column(self.close_button, None), margin=10, spacing=20)
        for index in range(1, len(parts)):
            layout.setStretch(index, 1)
        self.setWidget(holding(layout))
        self.setTitleBarWidget(QWidget())
        self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self.state.changed.connect(self._refresh)
        parent.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self)

    def bring_up(self) -> None:
        self._modes.set_view("Label")
        self.show()
        self.state.set_active(True)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.state.set_active(False)
        event.accept()

    def _configure(self) -> None:
        pair = self.first.currentData(), self.second.currentData()
        if pair[0] == pair[1] and self.state.pair:  # choosing the other's name swaps the two
            pair = self.state.pair[::-1]
        self.state.configure(
            pair, shared_only=self.shared_only.isChecked(), whole_folder=self.scope.currentData()
        )

    def _refresh(self) -> None:
        state = self.state
        pair, comparison = state.pair, state.comparison
        self._settings.setVisible(pair is not None)
        self.message.setVisible(comparison is None)
        self.message.setText(BLIND if self._desk.blind else "Comparing…" if pair else TOO_FEW)
        self.stepper.setVisible(comparison is not None)
        self.figures.setVisible(comparison is not None)
        for box, name in zip((self.first, self.second), pair or (), strict=False):
            if [
                box.itemData(index) for index in range(box.count())
            ] != state.raters or box.currentData() != name:
                refill(box, {rater: rater for rater in state.raters}, name)
        if comparison and pair:
            pooled = state.pooled if state.whole_folder else None
            self.figures.setEnabled(pooled is not None or not state.whole_folder)
            self.figures.show_agreement(pooled[0] if pooled else comparison.agreement, *pair)
            self.scope.setItemText(1, f"{pooled[1]} in the folder" if pooled else "The whole folder")
            self.stepper.refresh(comparison)
