"""Downloading a record from PhysioNet by its database and name."""

import threading
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QProgressBar, QWidget

from cardiosift.errors import Cancelled, CardioSiftError
from cardiosift.io.physionet import PHYSIONET_URL, download_record
from cardiosift_app.widgets.controls import button, column, form, label, row, set_role, tooltip

POLL_MS = 50
PROGRESS_STEPS = 1000
WIDTH = 480
DATABASES = {
    "mitdb": ("MIT-BIH Arrhythmia Database", "100"),
    "nstdb": ("MIT-BIH Noise Stress Test Database", "118e06"),
    "ludb": ("Lobachevsky University ECG Database", "data/1"),
    "ptbdb": ("PTB Diagnostic ECG Database", "patient001/s0010_re"),
    "adfecgdb": ("Abdominal and Direct Fetal ECG Database", "r01.edf"),
}
"""Some databases to start from: the title of each, and one of its records."""


class Download(threading.Thread):
    """A plain thread that touches nothing of Qt, so that Cancel never has to wait for a silent server."""

    def __init__(self, database: str, record: str, server: str) -> None:
        super().__init__(daemon=True)
        self._database, self._record, self._server = database, record, server
        self.share, self.cancelled = 0.0, threading.Event()
        self.path: Path | None = None
        self.failure = ""

    def run(self) -> None:
        try:
            self.path = download_record(
                self._database, self._record, server=self._server, progress=self._report
            )
        except Exception as error:
            self.failure = (
                str(error) if isinstance(error, CardioSiftError) else f"The download failed: {error!r}"
            )

    def _report(self, share: float) -> None:
        self.share = share
        if self.cancelled.is_set():
            raise Cancelled


class PhysioNetDialog(QDialog):
    """Once it is accepted, `path` is the record in the cache."""

    def __init__(self, parent: QWidget | None = None, *, server: str = PHYSIONET_URL) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.download: Download | None = None
        self._server, self._poll = server, QTimer(self, interval=POLL_MS)
        self.database, self.record = QComboBox(editable=True), QLineEdit()
        self.status, self.bar = label(), QProgressBar(maximum=PROGRESS_STEPS, textVisible=False)
        self.open_button = button("Download and open", self._start, role="primary")
        self.cancel_button = button("Cancel", self.reject)
        self._lay_out()
        self._poll.timeout.connect(self._follow)
        self.database.currentTextChanged.connect(self._describe_database)
        self._describe_database()

    def reject(self) -> None:
        """Cancel stops a download that is under way, and otherwise closes the dialog."""
        if self.download is None:
            super().reject()
        else:
            self._stop("The download was cancelled.", "muted")

    def closeEvent(self, event: QCloseEvent) -> None:
        self._stop("", "muted")
        super().closeEvent(event)

    def _lay_out(self) -> None:
        self.setWindowTitle("Open from PhysioNet")
        self.database.addItems(list(DATABASES))
        self.database.setToolTip(
            tooltip(
                "The short name in the database's web address, such as mitdb, or mitdb/1.0.0 for one version."
            )
        )
        self.record.setToolTip(tooltip("The record's name, with its folder if it has one, as in data/1."))
        self.bar.hide()
        self.cancel_button.setAutoDefault(False)
        self.open_button.setDefault(True)
        introduction = label(
            "Any open-access record in WFDB or EDF format, with its annotations. "
            "It is kept on this computer, so it opens without a network next time."
        )
        fields = form({"Database": self.database, "Record": self.record})
        buttons = row(None, self.cancel_button, self.open_button)
        self.setLayout(
            column(introduction, fields, self.status, self.bar, None, buttons, margin=16, spacing=10)
        )
        self.setMinimumWidth(WIDTH)
        self.record.setFocus()

    def _describe_database(self) -> None:
        title, example = DATABASES.get(self.database.currentText().strip(), ("", ""))
        self.record.setPlaceholderText(example)
        self._say(title, "muted")

    def _start(self) -> None:
        record = self.record.text().strip() or self.record.placeholderText()
        self.download = Download(self.database.currentText(), record, self._server)
        self.download.start()
        self._poll.start()
        self._set_busy(True)
        self._say(f"Downloading {record}…", "muted")

    def _follow(self) -> None:
        if (download := self.download) is None:
            return
        self.bar.setValue(round(download.share * PROGRESS_STEPS))
        if not download.is_alive():
            self._stop(download.failure, "warning")
            if download.path:
                self.path = download.path
                self.accept()

    def _stop(self, message: str, role: str) -> None:
        if self.download:
            self.download.cancelled.set()
        self.download = None
        self._poll.stop()
        self._set_busy(False)
        self._say(message, role)

    def _set_busy(self, busy: bool) -> None:
        self.bar.setValue(0)
        self.bar.setVisible(busy)
        for widget in (self.database, self.record, self.open_button):
            widget.setEnabled(not busy)
        (self.cancel_button if busy else self.record).setFocus()

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        set_role(self.status, role)
