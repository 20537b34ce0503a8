"""The balance of the chosen labels, and Train with its progress and Cancel."""

from PySide6.QtWidgets import QProgressBar, QWidget

from cardiosift.quality.wording import missing_labels
from cardiosift.wording import counted
from cardiosift_app.features.quality.balance_bar import BalanceBar
from cardiosift_app.features.quality.training import QualityTraining
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.widgets.controls import button, column, label, row


class TrainButton(QWidget):
    def __init__(self, jobs: Jobs, training: QualityTraining) -> None:
        super().__init__()
        self._training = training
        self.bar, self.balance, self.remark = BalanceBar(), label(), label(role="muted")
        self.train = button("Train", training.train, role="primary")
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self.cancel = button("Cancel", training.cancel)
        self.setLayout(
            column(self.balance, self.bar, self.remark, row(self.train, self.progress, self.cancel))
        )
        training.changed.connect(self.refresh)
        jobs.changed.connect(self._show_progress)
        self.refresh()

    def refresh(self) -> None:
        chosen = self._training.chosen
        good, bad = sum(each.good for each in chosen), sum(each.bad for each in chosen)
        accepted, missing = sum(each.accepted for each in chosen), missing_labels(good, bad)
        self.balance.setText(f"{good:,} good and {bad:,} bad segments")
        self.bar.set_counts(good, bad)
        remark = (
            f"Also {counted(accepted, 'accepted suggestion')}, which no score counts." if accepted else ""
        )
        self.remark.setText(missing or remark)
        self.remark.setVisible(bool(missing or remark))
        self.train.setEnabled(missing is None)
        self._show_progress()

    def _show_progress(self) -> None:
        share = self._training.share_done
        self.progress.setValue(round(100 * (share or 0)))
        self.train.setVisible(share is None)
        self.progress.setVisible(share is not None)
        self.cancel.setVisible(share is not None)
