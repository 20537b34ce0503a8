"""Turning clock times, with or without dates, into seconds.

Cells that differ only in their digits share a shape. Each shape is parsed once, and its digits by NumPy.
"""

import re
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats
from cardiosift.io.limits import SECONDS_PER_DAY

CELL_BYTES = 48
SECONDS_PER_HOUR = 3600
_DATE = (
    r"\d{1,4}[-/. ]{1,2}(?:\d\d?|[^\W\d]{3,9})[-/. ]{1,2}\d{1,4}"
    r"|\d{8}|[a-z]{3,9} \d\d?,? \d{4}|\d+ ?d(?:ays?)?"
)
_CLOCK = re.compile(
    rf"[\s'\"\[]*(?:(?:[a-z]{{3}},? )?(?P<date>{_DATE})[ ,t_-]+)?(?P<minus>-)?"
    r"(?P<first>\d{1,6}):(?P<second>\d\d?)(?::(?P<third>\d\d?))?(?:(?P<mark>[.,:])(?P<fraction>\d{1,12}))?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?:z|utc|gmt|[a-z]{2,3}t)? ?"
    r"(?:(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_min>\d\d)?)?"
    rf"(?: +(?P<late_date>{_DATE}))?[\s'\"\]]*",
    re.IGNORECASE,
)


def is_clock_time(text: str) -> bool:
    return ":" in text and len(text) < CELL_BYTES and _CLOCK.fullmatch(text) is not None


class ClockReader:
    """Reads a column's blocks in order, and counts on across midnight. A cell that is no time gives NaN."""

    def __init__(self) -> None:
        self._date = b""
        self._offset_s = 0.0
        self._latest_s = np.nan

    def seconds(self, cells: NDArray[np.bytes_]) -> Floats:
        characters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)
        shapes = np.where(characters - np.uint8(48) < 10, np.uint8(48), characters).view(cells.dtype).ravel()
        times, cycles = np.full(len(cells), np.nan), np.zeros(len(cells))
        dates = np.zeros_like(characters)
        for rows in _alike(shapes):
            group = characters[rows]
            if found := _CLOCK.fullmatch(shapes[rows][0].decode("latin-1")):
                times[rows], cycles[rows] = _time_of_day(found, group)
                begin, end = found.span("date" if found["date"] else "late_date")
                dates[rows, : end - begin] = group[:, begin:end]
        known = np.flatnonzero(~np.isnan(times))
        if known.size:
            times[known] = self._unwrapped(
                times[known], cycles[known], dates.view(cells.dtype).ravel()[known]
            )
        return times

    def _unwrapped(self, times: Floats, cycles: Floats, dates: NDArray[np.bytes_]) -> Floats:
        steps = np.diff(times, prepend=self._latest_s)
        carried = np.where((steps < -0.75 * cycles) & (steps >= -cycles), cycles, 0.0)
        for row in [0, *(np.flatnonzero(dates[1:] != dates[:-1]) + 1).tolist()]:
            if self._date and dates[row] and dates[row] != self._date:
                carried[row] = SECONDS_PER_DAY * _days_between(self._date, dates[row])
            self._date = dates[row]
        offsets = self._offset_s + np.cumsum(carried)
        self._offset_s, self._latest_s = offsets[-1], times[-1]
        return times + offsets


def _alike(shapes: NDArray[np.bytes_]) -> list[Any]:
    """Return the rows of each shape."""
    if (shapes == shapes[:1]).all():
        return [slice(None)] if len(shapes) else []
    order = np.argsort(shapes, kind="stable")
    return np.split(order, np.flatnonzero(shapes[order][1:] != shapes[order][:-1]) + 1)


def _time_of_day(found: re.Match[str], characters: NDArray[np.uint8]) -> tuple[Floats, float]:
    """Return the seconds, and after how many such a clock starts again unless a date says so."""

    def number(group: str) -> Floats:
        value = np.zeros(len(characters))
        for position in range(*found.span(group)):
            value = value * 10 + (characters[:, position] - np.uint8(48))
        return value

    is_dated = bool(found["date"] or found["late_date"])
    has_hours = bool(found["third"] or found["half"] or (is_dated and not found["fraction"]))
    if has_hours:
        hours = number("first")
        if found["half"]:
            hours = hours % 12 + (12 if found["half"][0] in "pP" else 0)
        seconds = hours * SECONDS_PER_HOUR + number("second") * 60 + number("third")
    else:
        seconds = number("first") * 60 + number("second")
    if found["fraction"]:
        # After a colon come milliseconds, which may lack their leading zeros.
        seconds += number("fraction") / 10 ** max(len(found["fraction"]), 3 if found["mark"] == ":" else 0)
    if found["sign"]:
        seconds -= int(f"{found['sign']}1") * (number("zone_h") * SECONDS_PER_HOUR + number("zone_min") * 60)
    cycle = 0.0 if is_dated else SECONDS_PER_DAY if has_hours else SECONDS_PER_HOUR
    return -seconds if found["minus"] else seconds, cycle


def _days_between(earlier: bytes, later: bytes) -> int:
    """Whether 01/02 is in January or February, the reading with the shorter step forward is the right one."""
    before, after = ([int(part) for part in re.findall(rb"\d+", text)] for text in (earlier, later))
    if len(before) == len(after) == 1 and b"d" in later.lower():
        return after[0] - before[0]
    steps = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        with suppress(ValueError, IndexError):
            steps.append((date(*(after[at] for at in order)) - date(*(before[at] for at in order))).days)
    return min(steps, key=lambda days: (days < 0, abs(days)), default=1)
