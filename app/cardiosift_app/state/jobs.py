"""Background work on a thread pool, with progress and cancellation."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from cardiosift.errors import Cancelled
from cardiosift.progress import Progress

T = TypeVar("T")

THREADS = 6  # more than most machines' spare cores, so that a short job never waits for long ones
STACK_BYTES = 16 * 2**20  # BLAS and the compiler overflow the 512 kB that macOS gives a thread
POLL_MS = 100


@dataclass(eq=False)
class Job:
    """One piece of work. `share` and `stop` are all that its thread and the window both touch."""

    lane: str
    title: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object] | None
    cancelled: Callable[[], object] | None
    lasting: bool
    share: float = 0.0
    stop: threading.Event = field(default_factory=threading.Event)

    def report(self, share: float) -> None:
        self.share = share
        if self.stop.is_set():
            raise Cancelled


class Jobs(QObject):
    """Runs jobs in named lanes. A lane runs one job and holds one more, so no backlog can build."""

    changed = Signal()
    failed = Signal(object)
    cancelled = Signal(str)
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._running: dict[str, Job] = {}
        self._waiting: dict[str, Job] = {}
        self._closed = False
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(THREADS)
        self._pool.setStackSize(STACK_BYTES)
        self._poll = QTimer(self, interval=POLL_MS)
        self._poll.timeout.connect(self.changed)
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def submit(
        self,
        lane: str,
        title: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        *,
        failed: Callable[[Exception], object] | None = None,
        cancelled: Callable[[], object] | None = None,
        lasting: bool = False,
    ) -> None:
        """Run `work` in a thread, in place of whatever the lane holds, and then `done` in the window's.

        A replaced job's result is dropped. `failed` replaces the usual message, `cancelled` hears of the
        user's Cancel, and a `lasting` job goes on when another recording is opened. A job with no title
        stays out of the status bar.
        """
        if self._closed:
            return
        self.drop(lane)
        job = Job(lane, title, work, done, failed, cancelled, lasting)
        if lane in self._running:
            self._waiting[lane] = job
        else:
            self._start(job)
        # A plot may submit while it paints, and a listener that moved widgets then would crash Qt.
        QTimer.singleShot(0, self, self.changed.emit)

    @property
    def active(self) -> list[Job]:
        """The jobs whose results are still wanted, oldest first."""
        return [job for job in (*self._running.values(), *self._waiting.values()) if not job.stop.is_set()]

    @property
    def idle(self) -> bool:
        return not self._running

    def busy(self, lane: str) -> bool:
        return any(job.lane == lane for job in self.active)

    def drop(self, lane: str) -> None:
        """Stop a lane's work without telling its owner."""
        self._waiting.pop(lane, None)
        if lane in self._running:
            self._running[lane].stop.set()

    def drop_passing(self) -> None:
        """Stop the work that was for the recording now being left."""
        for job in self.active:
            if not job.lasting:
                self.drop(job.lane)

    def cancel(self) -> None:
        """Stop all the work that the status bar shows, at the user's wish."""
        shown = [job for job in self.active if job.title]
        for job in shown:
            self.drop(job.lane)
        for job in shown:
            if job.cancelled:
                job.cancelled()
        if shown:
            self.cancelled.emit(f"Cancelled: {', '.join(job.title for job in shown)}.")
        self.changed.emit()

    def close(self) -> None:
        """Stop everything, and wait until no thread is left."""
        self._closed = True
        self._poll.stop()
        for lane in list(self._running):
            self.drop(lane)
        self._pool.waitForDone()
        self._running.clear()

    def _start(self, job: Job) -> None:
        self._running[job.lane] = job
        self._poll.start()
        self._pool.start(lambda: self._run(job))

    def _run(self, job: Job) -> None:
        try:
            job.report(0.0)
            self._ended.emit(job, [job.work(job.report)], None)
        except Exception as error:
            self._ended.emit(job, None, error)

    def _finish(self, job: Job, result: list[Any] | None, error: Exception | None) -> None:
        if self._closed:
            return
        del self._running[job.lane]
        if job.lane in self._waiting:
            self._start(self._waiting.pop(job.lane))
        try:
            if job.stop.is_set() or isinstance(error, Cancelled):
                return
            if result is not None:
                job.done(result[0])
            elif job.failed and error:
                job.failed(error)
            else:
                self.failed.emit(error)
        finally:
            if self.idle:
                self._poll.stop()
            self.changed.emit()
