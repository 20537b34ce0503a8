"""Signals that are worked out piece by piece, kept in a temporary file rather than in memory."""

import tempfile
import threading
import weakref
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import ExportError

PRECISION = np.dtype(np.float32)


class Spool:
    """A `SampleSource` to append to. Where a piece has fewer rows than others, the rest read as NaN."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._edges = [0]
        self._pieces: list[tuple[int, int]] = []
        self.rows = 0

    @property
    def samples(self) -> int:
        return self._edges[-1]

    def append(self, piece: Floats) -> None:
        self._pieces.append((self._file.seek(0, 2), len(piece)))
        try:
            np.ascontiguousarray(piece.T, dtype=PRECISION).tofile(self._file)
        except OSError as error:
            raise ExportError(f"{tempfile.gettempdir()} has no room for the signals: {error}.") from error
        self._edges.append(self.samples + piece.shape[1])
        self.rows = max(self.rows, len(piece))

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        signals = np.full((self.rows, stop - start), np.nan)
        for index in range(bisect_right(self._edges, start) - 1, bisect_right(self._edges, stop - 1)):
            (offset, rows), edge = self._pieces[index], self._edges[index]
            first, last = max(start, edge), min(stop, self._edges[index + 1])
            with self._lock:
                self._file.seek(offset + (first - edge) * rows * PRECISION.itemsize)
                values = np.fromfile(self._file, PRECISION, (last - first) * rows)
            signals[:rows, first - start : last - start] = values.reshape(last - first, rows).T
        return signals[list(channels)]
