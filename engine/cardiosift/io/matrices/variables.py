"""Finding the signals, their rate and their names among the variables of a file."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cardiosift.errors import RecordingError, SettingError
from cardiosift.io.kinds import guess_kind, words_of
from cardiosift.io.limits import MAX_CHANNELS, check_channel_count, check_fits_memory
from cardiosift.io.options import ORIENTATIONS, SECONDS_PER_TIME_UNIT, AmbiguousFileError, ReadOptions
from cardiosift.io.tables.columns import RATE_NAME, Column, assign_roles, is_time_name
from cardiosift.io.tables.table import SampleTable
from cardiosift.io.units import TIME_UNITS, split_unit, tidy_unit
from cardiosift.recording import Recording

HEAD_ROWS = 4096
RIVAL_LENGTH_SHARE = 0.05
"""An array this long, beside the longest, could be a signal too, rather than beats or settings."""

CLEAR_ASPECT = 4
_RATE = re.compile(rf"(\w+ )?({RATE_NAME}|sr)( \w+)?|rate|freq|frequency|hz")
_INTERVAL = re.compile(r"isi|dt|(sampl\w+ ?)(interval|period)")
_NAMES = re.compile(
    r"((ch|chan|channel|sig|signal|lead|column) ?)?(names?|labels?|titles)"
    r"|channels|leads|columns|desc|descriptions?"
)
_PLAIN_NAME = re.compile(r"data|sig|signals?|val|values?|x|y|arr \d+|samples|p signal")


@dataclass(frozen=True)
class Variable:
    """An array of numbers, loaded only if it is needed. A struct's field is called `struct.field`."""

    name: str
    shape: tuple[int, ...]
    load: Callable[[], NDArray[Any]]

    @property
    def field(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def sides(self) -> list[int]:
        return [side for side in self.shape if side != 1]

    @property
    def could_be_signals(self) -> bool:
        return len(self.sides) in (1, 2) and all(self.shape)


Texts = Mapping[str, Sequence[str]]
"""The variables that hold text, by name."""


def recording_from(
    path: Path, variables: Sequence[Variable], texts: Texts, options: ReadOptions
) -> Recording:
    arrays = [variable for variable in variables if variable.could_be_signals]
    times = [each for each in arrays if len(each.sides) == 1 and _is_time(each, options) and len(arrays) > 1]
    chosen = _choose(path, [each for each in arrays if each not in times], variables, options)
    check_fits_memory(path, sum(math.prod(variable.shape) for variable in chosen))
    named_rows = [pair for variable in chosen for pair in _channels_of(path, variable, options)]
    names, rows = [name for name, _ in named_rows], [row for _, row in named_rows]
    if len({len(row) for row in rows}) > 1:
        raise RecordingError(f"{path}: the variables {options.variable} differ in length; choose one.")
    if len(chosen) == 1:
        names = _listed(texts, _NAMES, len(rows)) or names
    units = _listed(texts, re.compile(r"(\w+ )?units?"), len(rows), shared=True) or [""] * len(rows)
    hint = chosen[0].field if guess_kind(chosen[0].field) == "ecg" or len(rows) <= CLEAR_ASPECT else ""
    for variable in times:
        if variable.sides == [len(rows[0])]:
            names, units, rows = [variable.field, *names], ["", *units], [variable.load().ravel(), *rows]
    columns = [
        Column(
            index,
            split_unit(name)[0],
            tidy_unit(unit) or split_unit(name)[1],
            hint if len(chosen) == 1 else "",
        )
        for index, (name, unit) in enumerate(zip(names, units, strict=True))
    ]
    columns = assign_roles(path, columns, [row[:HEAD_ROWS].astype(np.float64) for row in rows], options)
    rates = [float(rows[column.index][0]) for column in columns if column.role == "rate"]
    table = SampleTable(path, columns, [*rates, *_stated_rates(variables, texts, chosen[0])], options)
    table.add(dict(enumerate(rows)))
    left = [each.name for each in arrays if each not in (*chosen, *times) and max(each.shape) > MAX_CHANNELS]
    recording = table.recording()
    if left and not options.variable:
        note = f"Read {', '.join(each.name for each in chosen)}, and not {', '.join(left[:8])}."
        return replace(recording, notes=(note, *recording.notes))
    return recording


def _is_time(variable: Variable, options: ReadOptions) -> bool:
    if variable.name in (options.variable or "").split(","):
        return False
    return is_time_name(variable.field) or variable.field in ("tm", options.time_column)


def _choose(
    path: Path, arrays: Sequence[Variable], variables: Sequence[Variable], options: ReadOptions
) -> list[Variable]:
    if not arrays:
        shapes = ", ".join(
            f"{each.name} is {'×'.join(map(str, each.shape)) or 'a number'}" for each in variables[:8]
        )
        raise RecordingError(
            f"{path} holds no vector or matrix of real numbers{': ' if shapes else ''}{shapes}."
        )
    if options.variable:
        by_name = {each.field: each for each in arrays} | {each.name: each for each in arrays}
        wanted = [name.strip() for name in options.variable.split(",")]
        if unknown := [name for name in wanted if name not in by_name]:
            names = ", ".join(each.name for each in arrays)
            raise SettingError(f"{path} has no array called {unknown[0]!r}; choose from {names}.")
        return [by_name[name] for name in wanted]
    longest = max(max(each.shape) for each in arrays)
    rivals = [each for each in arrays if max(each.shape) >= RIVAL_LENGTH_SHARE * longest]
    if len(rivals) == 1:
        return rivals
    # Arrays of one length are channels of one recording if their names say what they measure.
    if all(max(each.shape) == longest for each in rivals) and (
        all(guess_kind(each.field) != "unknown" for each in rivals)
        or (
            all(len(each.sides) == 1 for each in rivals)
            and len({each.field.rstrip("0123456789") for each in rivals}) == 1
        )
    ):
        return rivals
    choices = tuple(each.name for each in rivals)
    raise AmbiguousFileError(f"{path} holds several arrays that could be the signals", "variable", choices)


def _channels_of(path: Path, variable: Variable, options: ReadOptions) -> Iterator[tuple[str, NDArray[Any]]]:
    named = "" if _PLAIN_NAME.fullmatch(words_of(variable.field)) else variable.field
    if len(variable.sides) == 1:
        yield named if len(variable.field) > 1 else variable.field, variable.load().ravel()
        return
    rows, columns = variable.sides
    short, long = sorted(variable.sides)
    if options.orientation is None and long <= MAX_CHANNELS and long < CLEAR_ASPECT * short:
        question = (
            f"{path} holds a matrix of {rows}×{columns}, whose channels could be its rows or its columns"
        )
        raise AmbiguousFileError(question, "orientation", tuple(ORIENTATIONS))
    by_row = options.orientation == "rows" if options.orientation else rows < columns
    check_channel_count(path, (rows if by_row else columns))
    matrix = variable.load().reshape(rows, columns)
    is_telling = guess_kind(named) == "acceleration" or "," in (options.variable or "")
    for number, row in enumerate(matrix if by_row else matrix.T, start=1):
        yield f"{named} {number}" if is_telling else "", row


def _listed(texts: Texts, pattern: re.Pattern[str], count: int, *, shared: bool = False) -> list[str]:
    for name, values in texts.items():
        words = words_of(name.rpartition(".")[2])
        # A lone `name` may be the patient's.
        is_personal = re.search(r"patient|subject", name.casefold()) or (
            words.startswith("name") and count == 1
        )
        if pattern.fullmatch(words) and not is_personal and not re.match(r"isi|time", words):
            if len(values) == count:
                return [value.strip() for value in values]
            if shared and len(values) == 1:
                return [values[0].strip()] * count
    return []


def _stated_rates(variables: Sequence[Variable], texts: Texts, signal: Variable) -> list[float]:
    """Return the rates in the file, or only those named after the signal, like `fs_ecg`, if there are any."""
    rates = {}
    for variable in variables:
        words = words_of(variable.field)
        if 0 < math.prod(variable.shape) <= MAX_CHANNELS and (
            _RATE.fullmatch(words) or _INTERVAL.fullmatch(words)
        ):
            values = np.unique(variable.load()).astype(np.float64)
            if len(values) == 1 and 1e-9 < values[0] < 1e12:
                unit = TIME_UNITS.get(tidy_unit("".join(texts.get(f"{variable.name}_units", ()))), "s")
                interval_s = values[0] * SECONDS_PER_TIME_UNIT[unit]
                rates[variable.name] = float(
                    f"{values[0] if _RATE.fullmatch(words) else 1 / interval_s:.10g}"
                )
    own = set(words_of(signal.name).split())
    return [fs for name, fs in rates.items() if own & set(words_of(name).split())] or list(rates.values())
