"""The status bar: passing remarks, and the running job with its progress and Cancel."""

from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from cardiosift_app.shell.compiling import is_compiling
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.widgets.controls import button, label
from cardiosift_app.widgets.keys import native

REMARK_MS = 8000
STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, jobs: Jobs, notices: Notices, flags: QWidget) -> None:
        super().__init__()
        self._jobs = jobs
        self.job = label(wrap=False)
        self.progress = QProgressBar(maximum=STEPS, textVisible=False)
        self.progress.setMaximumWidth(160)
        self.cancel = button("Cancel", jobs.cancel, role="link")
        for part in (
            self.job,
            self.progress,
            self.cancel,
            flags,
            label("For research, not diagnosis", role="muted", wrap=False),
        ):
            part.setContentsMargins(6, 0, 6, 0)
            self.addPermanentWidget(part)
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        notices.said.connect(self._remark)
        jobs.changed.connect(self._show_jobs)
        self._show_jobs()

    def _remark(self, text: str) -> None:
        self.showMessage(native(text), REMARK_MS)

    def _show_jobs(self) -> None:
        shown = [job for job in self._jobs.active if job.title]
        for part in (self.job, self.progress, self.cancel):
            part.setVisible(bool(shown))
        if shown:
            more = f" (+{len(shown) - 1} more)" if len(shown) > 1 else ""
            compiling = ": compiling, on first use only" if is_compiling() else ""
            self.job.setText(f"{shown[0].title}{compiling}{more}…")
            self.progress.setValue(round(STEPS * min(shown[0].share, 1.0)))
