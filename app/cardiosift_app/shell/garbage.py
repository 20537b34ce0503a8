"""Collecting garbage on the window's thread only: a Qt object that a worker frees crashes the program."""

import ctypes
import gc
import sys
import time

from PySide6.QtCore import QObject, QTimer

from cardiosift_app.state.jobs import Jobs

INTERVAL_MS = 100
RELEASE_EVERY_S = 3.0


class GarbageCollector(QObject):
    """Replaces Python's automatic collection until `close`."""

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._released_at = time.monotonic()
        self._was_enabled = gc.isenabled()
        gc.disable()
        self._timer = QTimer(self, interval=INTERVAL_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        if self._was_enabled:
            gc.enable()

    def _collect(self) -> None:
        counts, thresholds = gc.get_count(), gc.get_threshold()
        # A full collection stalls the window for a tenth of a second, so it waits for a quiet moment.
        if counts[2] > thresholds[2] and self._jobs.idle:
            gc.collect()
        elif counts[0] > thresholds[0]:
            gc.collect(1 if counts[1] > thresholds[1] else 0)
        if self._jobs.idle and time.monotonic() - self._released_at > RELEASE_EVERY_S:
            self._released_at = time.monotonic()
            release_free_memory()


def release_free_memory() -> None:
    """glibc keeps what each worker thread has freed, some hundred megabytes in all, until it is asked."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
