"""The samples to draw for a stretch of time: as they are, or as an envelope that keeps every peak."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.arrays import Floats
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.viewport import DisplayFilters

DIRECT_VALUES = 600_000  # what the window's thread may read for one page
CHUNK_VALUES = 500_000
ENVELOPE_COLUMNS = 4096  # per page: enough for two more steps of zoom
KEPT_ENVELOPES = 4
KEPT_PAGES = 3
FEW_SAMPLES = 12  # up to this length of block, strided passes are quicker than `reduceat`
DRIFT_HZ = 0.5
MUSCLE_HZ = 35.0
FILTER_MARGIN_S = 3.0


@dataclass(frozen=True, eq=False)
class Page:
    """The lowest and highest value of each `block` samples from `start`, as `(channels, blocks)`."""

    start: int
    block: int
    lows: Floats
    highs: Floats

    @property
    def stop(self) -> int:
        return self.start + self.block * self.lows.shape[1]

    @property
    def middles(self) -> Floats:
        """The sample in the middle of each block."""
        return self.start + self.block * np.arange(self.lows.shape[1]) + (self.block - 1) / 2

    def cut(self, start: int, stop: int, columns: int) -> "Page":
        """Return a part, with blocks merged until few more than `columns` are left."""
        first = max((start - self.start) // self.block, 0)
        last = max(math.ceil((stop - self.start) / self.block), first)
        lows, highs = self.lows[:, first:last], self.highs[:, first:last]
        merged = (stop - start) // self.block // max(columns, 1)
        if merged < 3 or lows.size == 0:  # merging pairs would leave as many points to draw
            merged = 1
        else:
            lows, highs = _merged(np.fmin, lows, merged), _merged(np.fmax, highs, merged)
        return Page(self.start + first * self.block, self.block * merged, lows, highs)


def _merged(extreme: np.ufunc, values: Floats, block: int) -> Floats:
    if block > FEW_SAMPLES:
        return extreme.reduceat(values, np.arange(0, values.shape[1], block), axis=1)
    result = values[:, ::block].copy()
    for offset in range(1, block):
        part = values[:, offset::block]
        extreme(result[:, : part.shape[1]], part, out=result[:, : part.shape[1]])
    return result


def is_quick_to_read(recording: Recording, samples: int) -> bool:
    return samples * len(recording.channels) <= DIRECT_VALUES


def read_for_display(recording: Recording, start: int, stop: int, filters: DisplayFilters) -> Floats:
    """Read samples through the display filters. Gaps stay NaN."""
    if not filters or stop <= start:
        return recording.read(start, stop)
    from cardiosift.filters import band_pass, fill_gaps, notch  # SciPy is slow to load

    margin = round(FILTER_MARGIN_S * recording.fs)
    first = max(start - margin, 0)
    raw = recording.read(first, stop + margin)
    low_hz, high_hz = DRIFT_HZ if filters.drift else None, MUSCLE_HZ if filters.muscle else None
    signals = band_pass(fill_gaps(raw), recording.fs, low_hz, high_hz)
    if filters.mains_hz:
        signals = notch(signals, recording.fs, filters.mains_hz)
    return np.where(np.isfinite(raw), signals, np.nan)[:, start - first : stop - first]


def read_envelope(
    recording: Recording, start: int, stop: int, block: int, filters: DisplayFilters, progress: Progress
) -> Page:
    step = block * max(CHUNK_VALUES // (block * len(recording.channels)), 1)
    lows, highs = [], []
    for first in range(start, stop, step):
        progress((first - start) / (stop - start))
        signals = read_for_display(recording, first, min(first + step, stop), filters)
        lows.append(_merged(np.fmin, signals, block))
        highs.append(_merged(np.fmax, signals, block))
    return Page(start, block, np.hstack(lows), np.hstack(highs))


class Pages(QObject):
    """Serves one plot. A long stretch is read in a job, and `ready` says when to ask again."""

    ready = Signal()

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._lane = f"envelope {id(self)}"
        self._of: tuple[Recording, DisplayFilters] | None = None
        self._envelopes: list[Page] = []
        self._asked: tuple[int, int] | None = None
        self._recent: dict[tuple[int, int, int], Page] = {}

    def page(
        self, recording: Recording, filters: DisplayFilters, start: int, stop: int, columns: int
    ) -> Page | None:
        """Return the best that is at hand for a stretch, or None while there is nothing."""
        if self._of != (recording, filters):
            self._of, self._envelopes, self._asked, self._recent = (recording, filters), [], None, {}
        end = min(stop, recording.samples)
        if is_quick_to_read(recording, end - start):
            self._jobs.drop(self._lane)
            self._asked = None
            page = self._recent.pop((start, stop, columns), None)
            if page is None:
                signals = read_for_display(recording, start, end, filters)
                page = Page(start, 1, signals, signals).cut(start, stop, columns)
            self._recent = dict([*self._recent.items(), ((start, stop, columns), page)][-KEPT_PAGES:])
            return page
        covering = [page for page in self._envelopes if page.start <= start and end <= page.stop]
        finest = min(covering, key=lambda page: page.block, default=None)
        if (finest is None or finest.block * ENVELOPE_COLUMNS > 4 * (stop - start)) and self._asked != (
            start,
            stop,
        ):
            self._ask(recording, filters, start, stop)
        best = finest or (self._envelopes[-1] if self._envelopes else None)
        return best.cut(start, stop, columns) if best else None

    def _ask(self, recording: Recording, filters: DisplayFilters, start: int, stop: int) -> None:
        self._asked = (start, stop)
        span = stop - start
        first, last = max(start - span, 0), min(stop + span, recording.samples)
        block = max(span // ENVELOPE_COLUMNS, 1)

        def keep(page: Page) -> None:
            if self._of == (recording, filters):
                self._envelopes = [*self._envelopes, page][-KEPT_ENVELOPES:]
                self.ready.emit()

        self._jobs.submit(
            self._lane,
            "Reading the stretch in view",
            lambda progress: read_envelope(recording, first, last, block, filters, progress),
            keep,
        )
