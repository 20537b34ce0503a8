"""Rewriting samples that are not laid out in columns as a table with tabs."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from cardiosift.errors import RecordingError, SettingError
from cardiosift.io.kinds import words_of
from cardiosift.io.limits import MAX_CHANNELS, check_channel_count
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.tables.columns import RATE_NAME
from cardiosift.io.text.cells import PADDING, cell_type
from cardiosift.io.text.decoding import MAX_LINE_CHARACTERS, REST_BLOCK_CHARACTERS, TextFile, lines_of
from cardiosift.io.text.separators import find_separator, is_comment, split_line
from cardiosift.wording import counted

SIDEWAYS_ASPECT = 20
"""A table this many times as wide as it is long has a channel in each row."""

JUDGED_LINES = 200
MIN_LABELLED_LINES = 10
MAX_OFFERED_STRIPS = 50
_NUMBER = r"(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[nN]a[nN]|null|None)"
_NUMBERS = rf"\s*+(?>{_NUMBER})(?:[\s,;]++(?>{_NUMBER})){{%d,}}+[\s,;]*+"
_LIST = re.compile(rf'"?[\[{{]({_NUMBERS % 4})[\]}}]"?|"({_NUMBERS % 15})"')
_PAIR = re.compile(rf">?([^\W\d][\w.-]{{0,40}}+(?: \w++)?) ?[:=] ?({_NUMBER})")
_LABELLED = re.compile(rf"\s*(?:[\d:.]+ -> )?(?:{_PAIR.pattern}(?:[\s,;]++|$))++")

Reshaped = tuple[list[str], list[str]]
"""All the lines of the table, and notes."""


def reshaped(path: Path, file: TextFile, lines: list[str], options: ReadOptions) -> Reshaped | None:
    """Judge by the first `lines`. If the file needs rewriting, read the rest of it."""
    for reshape in (_unpacked, _unlabelled, _turned):
        if found := reshape(path, file, lines, options):
            return found
    return None


def _unpacked(path: Path, file: TextFile, lines: list[str], options: ReadOptions) -> Reshaped | None:
    """If a cell holds a whole strip, as a list in brackets or quotes, make a column of it."""
    rows = [line for line in lines[:JUDGED_LINES] if re.search(r"\d", line) and not is_comment(line)]
    listed = [line for line in rows if re.search(r'["\[{]', line) and _LIST.search(line)]
    is_whole_row = len(listed) > MAX_OFFERED_STRIPS and _LIST.fullmatch(listed[0].strip())
    if not listed or sum(map(len, listed)) < 0.8 * sum(map(len, rows)) or is_whole_row:
        return None
    above = lines[: lines.index(listed[0])]
    strips = [line for line in (*lines[len(above) :], *_remaining_lines(path, file)) if _LIST.search(line)]
    if len(strips) > 1 and options.variable is None:
        question = f"{path} holds {len(strips):,} strips, each as a list of samples in one cell of a row"
        raise AmbiguousFileError(
            question, "variable", tuple(map(str, range(1, len(strips) + 1)))[:MAX_OFFERED_STRIPS]
        )
    number = options.variable or "1"
    if not number.isdecimal() or not 1 <= int(number) <= len(strips):
        raise SettingError(f"{path} has no strip {number!r}; choose a number from 1 to {len(strips)}.")
    strip = strips[int(number) - 1]
    columns = [re.split(r"[\s,;]+", (found[1] or found[2]).strip(" \t,;")) for found in _LIST.finditer(strip)]
    rest = _LIST.sub("\1", strip)
    separator = max(",;\t|", key=rest.count)
    cells, titles = split_line(rest, separator), split_line(above[-1], separator) if above else []
    names, rates = [], []
    for title, cell in zip(titles, cells, strict=True) if len(titles) == len(cells) else ():
        if "\1" in cell:
            names.append(title.strip(PADDING))
        elif re.fullmatch(rf"({RATE_NAME}|freq|frequency)( hz)?", words_of(title)):
            rates.append(f"# fs={cell.strip(PADDING)}")
    return [*above[:-1], *rates, "\t".join(names), *_tabbed(columns)], []


def _unlabelled(path: Path, file: TextFile, lines: list[str], options: ReadOptions) -> Reshaped | None:
    """If each value follows its name, as `ECG:402` does for a serial plotter, make a column for each name."""
    later = [line for line in lines[len(lines) // 2 :][:JUDGED_LINES] if line.strip()]
    if sum(_LABELLED.fullmatch(line) is not None for line in later) < max(
        0.9 * len(later), MIN_LABELLED_LINES
    ):
        return None
    lines = [*lines, *_remaining_lines(path, file)]
    parsed = [_PAIR.findall(line) if _LABELLED.fullmatch(line) else [] for line in lines]
    # A name that comes only once is metadata, or was cut off as the port opened.
    names = [
        name for name, count in Counter(name for pairs in parsed for name, _ in pairs).items() if count > 1
    ]
    check_channel_count(path, len(names))
    above, skipped = [], 0
    rows: list[dict[str, str]] = []
    for line, pairs in zip(lines, parsed, strict=True):
        for name, value in (known := [pair for pair in pairs if pair[0] in names]):
            if not rows or name in rows[-1]:
                rows.append({})
            rows[-1][name] = value
        if not known and line.strip():
            above += [] if rows else [f"# {line}"]
            skipped += bool(rows)
    table = ["\t".join(row.get(name, "") for name in names) for row in rows]
    return [*above, "\t".join(names), *table], [f"Skipped {counted(skipped, 'line')} of other text."] * bool(
        skipped
    )


def _turned(path: Path, file: TextFile, lines: list[str], options: ReadOptions) -> Reshaped | None:
    """If each row of the file is a channel, turn the table."""
    is_wide = len(lines) <= MAX_CHANNELS and max(map(len, lines), default=0) > 2 * MAX_CHANNELS
    if options.orientation == "columns" or not (is_wide or options.orientation):
        return None
    separator = find_separator(path, lines, options)
    rows = [split_line(line, separator) for line in lines]
    width = max(map(len, rows))
    if options.orientation is None:
        first = next(row for row in rows if len(row) > width / 2)
        has_header = sum(cell_type(cell) == "word" for cell in first[:64]) > 32
        if has_header or width <= MAX_CHANNELS or width < SIDEWAYS_ASPECT * len(rows):
            return None
    rows += [split_line(line, separator) for line in _remaining_lines(path, file)]
    long = [row for row in rows if len(row) > width / 2]
    check_channel_count(path, len(long))
    above = [line for line, row in zip(lines, rows, strict=False) if len(row) <= width / 2]
    return [*above, *_tabbed(long)], ["Each row of the file was read as a channel."]


def _remaining_lines(path: Path, file: TextFile) -> Iterator[str]:
    size = 0
    while block := file.read_lines(REST_BLOCK_CHARACTERS):
        if (size := size + len(block)) > MAX_LINE_CHARACTERS:
            raise RecordingError(
                f"{path} is too large for its layout; save it with a column for each channel."
            )
        yield from lines_of(block)


def _tabbed(columns: Iterable[Sequence[str]]) -> Iterator[str]:
    return map("\t".join, zip_longest(*columns, fillvalue=""))
