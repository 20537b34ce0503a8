"""Tables whose signals do not share their rows: long ones, and those with a slower channel's blank cells."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.errors import RecordingError
from cardiosift.io.joining import Piece, join, pieces_of
from cardiosift.io.kinds import guess_kind, words_of
from cardiosift.io.limits import MAX_CHANNELS, check_fits_memory
from cardiosift.io.options import ReadOptions
from cardiosift.io.tables.columns import PERSONAL_NAME, Column
from cardiosift.io.tables.rates import rate_without_times
from cardiosift.io.tables.table import SampleTable
from cardiosift.io.tables.timing import Timing
from cardiosift.io.units import split_unit
from cardiosift.recording import Recording

MIN_SLOWER_SAMPLES = 5
MAX_KEYS_AT_FIRST = 64
_KEY_TITLE = re.compile(
    r"(signal|channel|chan|ch|lead|sensor|variable|parameter|param|measure(ment)?|metric|stream|series|modality"
    r"|kanal|ableitung|canal|канал)( ?(name|type|id|label|no|number|index))?|data ?type"
)
_VALUE_TITLE = re.compile(
    r"(values?|val|data|samples?|reading|amplitude|voltage|wert|valeur|valor|значение|y|)( \w+)?"
)
_ROW_NUMBER = Column(-1, "time", role="time")


def key_column(
    columns: Sequence[Column], cells: Mapping[int, Sequence[str]], times: Floats | None
) -> Column | None:
    """Find the column that names each row's signal, from the first cells of each column."""
    repeats = times is not None and len(times) > 1 and np.mean(np.diff(times) == 0) > 0.25
    signals = [column for column in columns if column.role == "signal"]
    for column in columns:
        own, title = cells[column.index], words_of(column.name)
        values = [each for each in signals if each is not column]
        if column.role not in ("ignored", "signal") or column.holds_clock_times or not values:
            continue
        if not own or len(set(own)) > min(MAX_KEYS_AT_FIRST, len(own) / 2) or own.count("") > len(own) / 10:
            continue
        is_plain = all(_VALUE_TITLE.fullmatch(words_of(each.name)) for each in values)
        takes_turns = repeats and np.mean(np.array(own[1:]) != np.array(own[:-1])) > 0.5
        if column.role == "signal":
            is_key = (
                _KEY_TITLE.fullmatch(title)
                and "".join(own).isdecimal()
                and (takes_turns or (is_plain and values[0].name))
            )
        else:
            heart_rows = sum(
                own.count(name) for name in set(own) if guess_kind(name) in ("ecg", "ppg", "acceleration")
            )
            is_key = _KEY_TITLE.fullmatch(title) or takes_turns or (is_plain and heart_rows > len(own) / 2)
        if is_key:
            return replace(column, role="key")
    return None


def is_slower(head: Floats) -> bool:
    """Whether a column's cells are blank in a regular pattern."""
    steps = np.diff(np.flatnonzero(~np.isnan(head)))
    if len(steps) < MIN_SLOWER_SAMPLES or (usual := np.mean(steps[steps <= 2 * np.median(steps)])) < 1.4:
        return False
    return bool(np.mean(np.abs(steps - usual) < 1) > 0.95)


class SplitTable:
    """Stands in for a `SampleTable`, and fills one for each key, or for each of the `slower` columns."""

    def __init__(
        self,
        path: Path,
        columns: Sequence[Column],
        stated_rates: Sequence[float],
        options: ReadOptions,
        slower: Container[int] = (),
    ) -> None:
        self._path, self._stated, self._options = path, tuple(dict.fromkeys(stated_rates)), options
        self._key = next((column for column in columns if column.role == "key"), None)
        self._time = next((column for column in columns if column.role == "time"), None)
        signals = [column for column in columns if column.role == "signal"]
        self.wanted = [*signals, *filter(None, [self._time, self._key])]
        self.keys: Mapping[str, int] = {}
        """The number that stands for each text in the key column. Whoever parses the rows fills it."""
        self._groups = [[column] for column in signals if column.index in slower]
        self._groups += filter(None, [[column for column in signals if column.index not in slower]])
        self._parts: dict[tuple[int, int], SampleTable] = {}
        self._rows = 0
        self._row_fs = None if self._time else rate_without_times(path, self._stated, options)

    def add(self, values: Mapping[int, Floats]) -> None:
        count = len(values[self.wanted[0].index])
        values = {**values, _ROW_NUMBER.index: np.arange(self._rows, self._rows + count, dtype=np.float64)}
        self._rows += count
        check_fits_memory(self._path, self._rows * len(self.wanted))
        if self._key and len(self.keys) > MAX_CHANNELS:
            raise RecordingError(
                f"{self._path} names more than {MAX_CHANNELS} signals in column {self._key.title}."
            )
        codes = values[self._key.index] if self._key else np.zeros(count)
        for code in np.unique(codes).astype(int).tolist():
            for place, group in enumerate(self._groups):
                rows: Mask = codes == code
                if not self._key and (self._time or len(group) == 1):
                    rows &= ~np.isnan([values[column.index] for column in group]).all(axis=0)
                if rows.any():
                    table = self._part(code, place)
                    table.add({column.index: values[column.index][rows] for column in table.wanted})

    def drop_if_empty(self, indices: Container[int]) -> None:
        for table in self._parts.values():
            table.drop_if_empty([each.index for each in self.wanted if self._key or each.index in indices])

    def recording(self, notes: Sequence[str] = ()) -> Recording:
        """The signal with the most rows settles the unit of time for all."""
        parts = [(code, table) for (code, _), table in sorted(self._parts.items()) if table.signals]
        if not parts:
            raise RecordingError(f"{self._path} holds no samples.")
        main = max((table for _, table in parts), key=lambda table: table.rows)
        tick_s = None if self._key or not self._row_fs else 1 / self._row_fs
        first = main.recording(notes, seconds_per_tick=tick_s)
        timing = main.timing if isinstance(main.timing, Timing) else None
        tick_s = tick_s or (1 / (first.fs * timing.period) if timing else None)
        placed: list[tuple[int, int, Piece]] = []
        told, lost = list(first.notes), []
        for code, table in parts:
            if timing and tick_s and isinstance(table.timing, Timing) and (table is main or not table.paces):
                part = first if table is main else table.recording(seconds_per_tick=tick_s)
                start_s = (table.timing.first - timing.first) * tick_s
            elif not timing and table.rows >= main.rows - 1:
                part, start_s = first if table is main else table.recording(), 0.0
            else:
                lost += [column.name for column in table.signals]
                continue
            told += [f"{part.channels[0].name}: {note}" for note in part.notes if table is not main]
            placed += [
                (code, column.index, piece)
                for column, piece in zip(table.signals, pieces_of(part, start_s), strict=True)
            ]
        if self._key and len(parts) > 1:
            told.append(f"The rows were sorted into channels by column {self._key.title}.")
        if lost:
            told.append(f"Left out for want of a steady rate: {', '.join(lost)}.")
        return join(self._path, [piece for *_, piece in sorted(placed, key=lambda each: each[:2])], told)

    def _part(self, code: int, place: int) -> SampleTable:
        if (code, place) not in self._parts:
            columns = [self._named(column, code) for column in self._groups[place]]
            clock = self._time or (None if self._key else _ROW_NUMBER)
            columns += filter(None, [clock])
            self._parts[code, place] = SampleTable(self._path, columns, self._stated, self._options)
        return self._parts[code, place]

    def _named(self, column: Column, code: int) -> Column:
        if self._key is None:
            return replace(column, name=column.name or f"ch{self.wanted.index(column) + 1}")
        text, title = list(self.keys)[code], words_of(self._key.name)
        if guess_kind(text) == "unknown" and (
            PERSONAL_NAME.fullmatch(title) or not _KEY_TITLE.fullmatch(title)
        ):
            text = ""  # It may be a person's name.
        name, unit = split_unit(f"ch{text}" if text.isdecimal() else text or f"ch{code + 1}")
        if len(self._groups[0]) > 1 or guess_kind(column.name) != "unknown":
            name = f"{name} {column.name or self.wanted.index(column) + 1}"
        return replace(column, name=name, unit=unit or column.unit)
