"""Telling a table's signals from its times, counters and text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import SettingError
from cardiosift.io.kinds import guess_kind, words_of
from cardiosift.io.options import NO_TIME_COLUMN, ReadOptions
from cardiosift.io.tables.timing import LARGEST_TIME, TimeColumn, UnusableTimes
from cardiosift.io.units import TIME_UNITS, VOLT_UNITS, tidy_unit

Role = Literal["signal", "time", "counter", "rate", "ignored", "key"]
"""A `key` says which signal a row belongs to."""

RATE_NAME = (
    r"sampl(?:e|ing)[ _.-]*(?:rate|freq\w*)|samples[ _]*(?:per|/)[ _]*sec\w*|f_?s|sfreq|srate|sps"
    r"|abtast(?:rate|frequenz)|messrate|(?:fr[ée]quence|taux) d.[ée]chantillonnage"
    r"|(?:frecuencia|tasa) de muestreo|frequenza di campionamento|(?:taxa|frequência) de amostragem"
    r"|(?:bemonsterings|samplings|sample)frek?q?[uv]en(?:tie|s)|частота дискретизации|采样频?率"
    r"|サンプ(?:ル|リング)(?:レート|周波数)"
)
_TIME_NAME = re.compile(
    r"\b(\w*time|time(stamp|r|s|sec|ms)?s?|elapsed|clock|epoch|unix\w*|utc|stamp|zeit\w*|uhrzeit|temps|tiempo"
    r"|tempo|tijd|tid|aika|czas|čas|cas|время)\b|时间|時間|時刻|^(t|ts|date|datum)( \w+)?$"
)
_COUNTER_NAME = re.compile(
    r"((sample|samples|row|frame|packet|package|record|seq|sequence|point|data) ?)?"
    r"(n|no|nr|num|number|id|idx|index|ind|count|counter|cnt)"
    r"|samples?|rows?|frames?|packets?|n ?seq|seq|sequence|unnamed \d+|level 0|ticks?|sample interval|номер"
)
PERSONAL_NAME = re.compile(
    r"(patient|subject|participant|user)( \w+)?|age|sex|dob|mrn|(date of )?birth( ?\w+)?"
)
_SIGNAL_NAME = re.compile(r"(ch|chan|channel|sig|signal|value|values|lead|exg)\b.*")
MIN_ROWS_TO_JUDGE = 8
UNIX_SECONDS = (9e8, 4.2e9)
"""The years 1998 to 2103."""


@dataclass(frozen=True)
class Column:
    """`name` is empty if the file gives none. `hint` is what else the file says about the column's kind."""

    index: int
    name: str = ""
    unit: str = ""
    hint: str = ""
    role: Role = "signal"
    holds_clock_times: bool = False

    @property
    def title(self) -> str:
        return repr(self.name) if self.name else str(self.index + 1)

    @property
    def time_unit(self) -> str | None:
        """The unit of time that the column states, as `ReadOptions.time_unit` spells it."""
        if self.holds_clock_times:
            return "s"
        words = reversed(words_of(self.name).split())
        spelled = (tidy_unit(word) for word in (self.unit, words_of(self.name).replace(" ", ""), *words))
        return next((TIME_UNITS[unit] for unit in spelled if unit in TIME_UNITS), None)


def is_time_name(name: str) -> bool:
    """`hr` is more often a heart rate than hours, so only its values can make it the time."""
    words = words_of(name)
    return bool(_TIME_NAME.search(words)) or (
        words != "hr" and tidy_unit(words.replace(" ", "")) in TIME_UNITS
    )


def unix_unit(value: float) -> str | None:
    """Return the unit in which a number is a recent Unix time, if there is one."""
    scales = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
    return next(
        (unit for unit, scale in scales.items() if UNIX_SECONDS[0] < value / scale < UNIX_SECONDS[1]), None
    )


def assign_roles(
    path: Path, columns: Sequence[Column], heads: Sequence[Floats], options: ReadOptions
) -> list[Column]:
    """Judge each column by its name and its first values. At most one becomes the time."""
    judged: list[Column] = []
    heads = [np.where(np.abs(head) < LARGEST_TIME, head, np.nan) for head in heads]
    # If every column climbs, none stands out as the time.
    may_guess = not all(len(head) > 2 and np.all(np.diff(head) > 0) for head in heads)
    for column, head in zip(columns, heads, strict=True):
        leading = (
            may_guess and all(earlier.role != "signal" for earlier in judged) and column is not columns[-1]
        )
        role = _role(column, head[~np.isnan(head)], leading) if column.role == "signal" else column.role
        judged.append(replace(column, role=role))
    candidates = [place for place, column in enumerate(judged) if column.role == "time"]
    if options.time_column is None:
        chosen = min(candidates, key=lambda place: _unfitness(judged[place], heads[place]), default=None)
    elif options.time_column.casefold() == NO_TIME_COLUMN:
        chosen = None
    else:
        chosen = _find(path, judged, options.time_column)
    for place in candidates:
        is_guess = not is_time_name(judged[place].name) and not judged[place].holds_clock_times
        judged[place] = replace(
            judged[place], role="signal" if is_guess and options.time_column else "ignored"
        )
    if chosen is not None:
        judged[chosen] = replace(judged[chosen], role="time")
    return judged


def _role(column: Column, values: Floats, leading: bool) -> Role:
    words, steps = words_of(column.name), np.diff(values)
    enough = len(values) >= MIN_ROWS_TO_JUDGE
    rises = bool(len(steps) and np.mean(steps >= 0) > 0.8 and np.any(steps > 0))
    is_whole = bool(np.all(values == np.rint(values)))
    counts = bool(len(steps) and is_whole and np.mean(steps == 1) > 0.7)
    if PERSONAL_NAME.fullmatch(words):
        return "ignored"
    if column.holds_clock_times:
        return "time"
    if re.fullmatch(rf"({RATE_NAME})( hz)?", words) and len(values) and not steps.any():
        return "rate"
    if column.unit in VOLT_UNITS:
        return "signal"
    if is_time_name(column.name):
        # `T`, `S` or `pulse transit time` may well be a signal.
        is_plain = words in ("time", "timestamp", "date") or (leading and len(words) > 1)
        return "time" if rises or is_plain or (len(words) > 3 and not steps.any()) else "signal"
    if _COUNTER_NAME.fullmatch(words) or column.name.strip() == "#":
        return (
            "counter"
            if is_whole and (rises or not steps.any())
            else "time"
            if rises and leading
            else "signal"
        )
    if words == "hr" and leading and enough and np.all(steps > 0) and _is_steady(values):
        return "time"
    if guess_kind(column.name, column.unit) != "unknown" or _SIGNAL_NAME.fullmatch(words):
        return "counter" if counts and enough and re.search(r"\b(index|counter)\b", words) else "signal"
    if counts and not unix_unit(values[0]) and column.time_unit is None:
        wraps = enough and bool(np.any(steps < 0))
        return (
            "counter"
            if wraps or (leading and (not column.name or (enough and not column.index)))
            else "signal"
        )
    if rises and len(values) > 2 and (leading or unix_unit(values[0]) or column.unit in TIME_UNITS):
        return "time" if _is_steady(values) and (enough or not column.name or column.time_unit) else "signal"
    return "signal"


def _is_steady(values: Floats) -> bool:
    """Whether values climb like a clock, which may have been restarted, rather than drift like a signal."""
    stretches = np.split(values, np.flatnonzero(np.diff(values) < -np.ptp(values) / 4) + 1)
    longest = max(stretches, key=len)
    column = TimeColumn()
    column.add(longest)
    try:
        timing = column.timing()
    except UnusableTimes:
        return bool(column.paces())
    return bool(column.paces()) or (len(stretches) <= 3 and len(timing.dropout_rows) <= len(longest) / 5)


def _unfitness(column: Column, head: Floats) -> tuple[float, float]:
    """Rank time columns: a device's own steady clock comes before the phone's jittery one."""
    times = TimeColumn()
    times.add(head)
    try:
        timing = times.timing()
    except UnusableTimes:
        return np.inf, 0.0
    lacks_unit = column.time_unit is None and unix_unit(timing.first) is None
    unevenness = np.nan_to_num(np.abs(np.diff(head) / timing.period - 1), nan=1.0).clip(max=1).mean()
    return float(lacks_unit), round(float(unevenness), 2)


def _find(path: Path, columns: Sequence[Column], key: str) -> int:
    wanted = key.strip().casefold()
    for place, column in enumerate(columns):
        name = column.name.casefold()
        if name and (wanted == name or (wanted.startswith(name) and wanted[len(name) :].lstrip()[0] in "([")):
            return place
    for place, column in enumerate(columns):
        if wanted == str(column.index + 1):
            return place
    titles = ", ".join(column.title for column in columns)
    raise SettingError(f"{path} has no column {key!r} to take the time from; its columns are {titles}.")
