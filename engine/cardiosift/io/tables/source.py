"""Rows that are held in blocks, as they were read, and placed around their dropouts on demand."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from cardiosift.arrays import Floats, Ints

Block = Sequence[Floats]
"""One array for each channel, all of one length."""


class BlockSource:
    """`missing[i]` samples were lost just before row `dropout_rows[i]`; -1 marks a repeated row.

    Blocks are never joined and gaps never filled in advance, so a table takes no more memory than its values.
    """

    def __init__(self, blocks: Sequence[Block], dropout_rows: Ints, missing: Ints) -> None:
        self._blocks = blocks
        self._edges = [0, *accumulate(len(block[0]) for block in blocks)]
        self._run_rows = np.concatenate([[0], dropout_rows, [self._edges[-1]]]).astype(np.int64)
        self._lost = np.concatenate([[0], np.cumsum(missing)]).astype(np.int64)
        self._run_starts = self._run_rows[:-1] + self._lost
        self.samples = self._edges[-1] + int(self._lost[-1])

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        first, last = self._rows_before(start), self._rows_before(stop)
        stored = self._gather(channels, first, last)
        if (
            np.ptp(np.searchsorted(self._run_rows, [first, last - 1], side="right")) == 0
            and last - first == stop - start
        ):
            return stored
        rows = np.arange(first, last)
        positions = rows + self._lost[np.searchsorted(self._run_rows, rows, side="right") - 1]
        signals = np.full((len(channels), stop - start), np.nan)
        inside = positions < stop
        signals[:, positions[inside] - start] = stored[:, inside]
        return signals

    def recorded_spans(self, channel: int) -> list[tuple[int, int]]:
        stops = np.minimum(
            self._run_starts + np.diff(self._run_rows), np.append(self._run_starts[1:], self.samples)
        )
        return [
            span for span in zip(self._run_starts.tolist(), stops.tolist(), strict=True) if span[0] < span[1]
        ]

    def _rows_before(self, sample: int) -> int:
        run = np.searchsorted(self._run_starts, sample, side="right") - 1
        return int(min(sample - self._lost[run], self._run_rows[run + 1]))

    def _gather(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        stored = np.empty((len(channels), stop - start))
        for index in range(bisect_right(self._edges, start) - 1, len(self._blocks)):
            begin = self._edges[index]
            if begin >= stop:
                break
            first, last = max(start, begin), min(stop, self._edges[index + 1])
            for row, channel in zip(stored, channels, strict=True):
                row[first - start : last - start] = self._blocks[index][channel][first - begin : last - begin]
        stored[np.isinf(stored)] = np.nan
        return stored
