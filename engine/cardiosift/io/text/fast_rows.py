"""Parsing blocks of regular lines with pandas, which is worth its import only for a large file."""

import io
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cardiosift.arrays import Floats, Mask
from cardiosift.io.text.clock_times import CELL_BYTES
from cardiosift.io.text.rows import RowParser
from cardiosift.io.text.separators import NOTHING

SCRATCH_BYTES = 31 * 2**20
SLAB_VALUES = 2**23
_PANDAS_SEPARATORS = {" ": r"\s+", NOTHING: "\x1f"}


class FastParser:
    """Stands in for a `RowParser` on the blocks in which nothing needs its care."""

    def __init__(self, careful: RowParser) -> None:
        self._careful, self._layout = careful, careful.layout
        self._types: dict[int, np.dtype[Any]] = dict.fromkeys(range(self._layout.width), np.dtype("S1"))
        for column in careful.wanted:
            self._types[column.index] = np.dtype(f"S{CELL_BYTES}" if column.holds_clock_times else "f8")
        # Looking for empty and padded cells costs pandas a third more time, so it waits until one turns up.
        self._expects_gaps = False
        self._slab: Floats = np.empty(0)
        # Once glibc has freed a buffer this large, it keeps the parser's scratch memory between blocks.
        # Otherwise it returns that memory to the system each time, which doubles the time of a load.
        np.empty(SCRATCH_BYTES, dtype=np.uint8)

    def parse(self, block: bytes, lines: int) -> dict[int, Floats] | None:
        """Return what the careful parser would, or None to leave the block to it."""
        frame = None if self._careful.needs_care or b"\0" in block else self._frame(block)
        if frame is None or not self._is_rectangular(frame, block, lines):
            return None
        values = {column.index: frame[column.index].to_numpy() for column in self._careful.wanted}
        if self._expects_gaps:
            is_empty = np.logical_and.reduce([_is_empty(column) for column in values.values()])
            if is_empty[-1] or (self._careful.has_times and is_empty.any()):
                return None
        clocks = {index: copy(clock) for index, clock in self._careful.clocks.items()}
        for index, clock in clocks.items():
            cells = values[index].astype(self._types[index], copy=False)
            values[index] = clock.seconds(cells)
            if cells[np.isnan(values[index])].any():
                return None
        self._careful.clocks = clocks
        signals = (column.index for column in self._careful.wanted if column.role == "signal")
        return values | {index: self._kept(values[index]) for index in signals}

    def _kept(self, samples: Floats) -> Floats:
        """Move samples into large slabs: left among the scratch memory, they would keep it from reuse."""
        if len(self._slab) < len(samples):
            self._slab = np.empty(max(SLAB_VALUES, len(samples)))
        kept, self._slab = self._slab[: len(samples)], self._slab[len(samples) :]
        kept[:] = samples
        return kept

    def _frame(self, block: bytes) -> pd.DataFrame | None:
        separator = self._layout.separator
        marks = {self._careful.decimals[column.index] for column in self._careful.wanted} - {""}
        decimal = marks.pop() if marks else "."
        if marks or decimal in ("?", separator):
            return None
        for expects_gaps in dict.fromkeys([self._expects_gaps, True]):
            with suppress(ValueError, IndexError):
                frame = pd.read_csv(
                    io.BytesIO(block),
                    sep=_PANDAS_SEPARATORS.get(separator, separator),
                    header=None,
                    dtype=self._types,
                    decimal=decimal,
                    na_filter=expects_gaps,
                    skipinitialspace=expects_gaps and separator != " " and b" " in block,
                    low_memory=False,
                )
                self._expects_gaps = expects_gaps
                return frame
        return None

    def _is_rectangular(self, frame: pd.DataFrame, block: bytes, lines: int) -> bool:
        width, separator = self._layout.width, self._layout.separator
        if frame.shape[1] != width or (len(frame) != lines and (width == 1 or b'"' in block)):
            return False
        # pandas pads a short row without a word.
        if width == 1 or not _is_empty(frame[width - 1].to_numpy()).any():
            return True
        return separator != " " and count_byte(block, separator) == len(frame) * (width - 1)


def count_byte(block: bytes, character: str) -> int:
    """Several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, dtype=np.uint8) == ord(character)))


def _is_empty(column: NDArray[Any]) -> Mask:
    return np.isnan(column) if column.dtype.kind == "f" else column.astype("S1") == b""
