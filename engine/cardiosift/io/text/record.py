"""Reading a table of samples from a text file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.io.limits import MAX_CHANNELS, check_channel_count
from cardiosift.io.options import ReadOptions
from cardiosift.io.tables.columns import assign_roles
from cardiosift.io.tables.split import SplitTable, is_slower, key_column
from cardiosift.io.tables.table import SampleTable
from cardiosift.io.text.cells import PADDING
from cardiosift.io.text.decoding import TextFile, lines_of, open_text
from cardiosift.io.text.layout import Layout, find_layout
from cardiosift.io.text.reshaping import reshaped
from cardiosift.io.text.rows import RowParser
from cardiosift.io.text.separators import join_quoted_lines, split_line
from cardiosift.progress import Progress
from cardiosift.recording import Recording

HEAD_LINES = 2000
"""The layout is worked out from this many lines."""

HEAD_CHARACTERS = 2**21
SMALL_BLOCK_CHARACTERS = 2**16
BLOCK_CHARACTERS = 2**21
CAREFUL_BLOCK_CHARACTERS = 2**18
LARGE_FILE_BYTES = 2**22
TYPICAL_COMPRESSION = 4
MAX_TIMES_AND_COUNTERS = 8
KEY_LINES = 200


def read_text(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with open_text(path, options.encoding) as file:
        return read_table(path, file, options, progress)


def read_table(
    path: Path, file: TextFile, options: ReadOptions, progress: Progress, *, first_block_only: bool = False
) -> Recording:
    lines, is_cut, skipped = _read_head(file, options.skip_rows or 0)
    notes: list[str] = []
    if rewritten := reshaped(path, file, lines, options):
        (lines, notes), is_cut, options = rewritten, False, replace(options, separator="tab")
    layout = find_layout(path, join_quoted_lines(lines)[:HEAD_LINES], options)
    if file.encoding_is_guess and not all((each.name + each.unit).isascii() for each in layout.columns):
        notes.append(f"The text was read as {file.encoding}; if names look wrong, give an --encoding.")
    first_line = skipped + len(layout.above) + 1
    lines = lines[len(layout.above) :]
    table, guesses = _plan_table(path, layout, lines[: HEAD_LINES - len(layout.above)], first_line, options)
    parser = RowParser(path, layout, table.wanted)
    if isinstance(table, SplitTable):
        table.keys = parser.keys
    table.add(parser.parse(lines, first_line, unterminated=is_cut))
    for values in _later_rows(file, parser, first_line + len(lines), first_block_only):
        table.add(values)
        progress(0.98 * file.share_read)
    table.drop_if_empty(parser.columns_with_text)
    return table.recording([*notes, *layout.notes, *guesses, *parser.notes()])


def _later_rows(
    file: TextFile, parser: RowParser, line: int, first_block_only: bool
) -> Iterator[dict[int, Floats]]:
    """Parse what follows the head, which ends before `line`, a block at a time."""
    size = file.size * (TYPICAL_COMPRESSION if file.is_compressed else 1)
    if first_block_only or size <= LARGE_FILE_BYTES:
        blocks = iter(lambda: file.read_lines(CAREFUL_BLOCK_CHARACTERS), "")
        for block in islice(blocks, 1 if first_block_only else None):
            yield parser.parse(lines_of(block), line, unterminated=not block.endswith("\n"))
            line += block.count("\n")
        return
    from cardiosift.io.text.fast_rows import FastParser, count_byte

    fast = FastParser(parser)
    while block := file.read_lines(BLOCK_CHARACTERS):
        ended = block.rfind("\n") + 1
        encoded = block[:ended].encode()
        count = count_byte(encoded, "\n")
        if count:
            yield fast.parse(encoded, count) or parser.parse(lines_of(block[:ended]), line)
        line += count
        if ended < len(block):
            yield parser.parse([block[ended:]], line, unterminated=True)


def column_titles(path: Path, file: TextFile, options: ReadOptions) -> tuple[str, ...]:
    """Return what `time_column` can name: each column of numbers or times, by its name or else its number."""
    lines, _, _ = _read_head(file, options.skip_rows or 0)
    if reshaped(path, file, lines, options):
        return ()
    columns = find_layout(path, join_quoted_lines(lines)[:HEAD_LINES], options).columns
    return tuple(each.name or str(each.index + 1) for each in columns if each.role != "ignored")


def _read_head(file: TextFile, skip: int) -> tuple[list[str], bool, int]:
    """Return the first lines after `skip`, whether the last lacks its end, and how many were skipped."""
    lines: list[str] = []
    size, skipped, block = 0, 0, ""
    while (
        len(lines) < HEAD_LINES
        and size < HEAD_CHARACTERS
        and (more := file.read_lines(SMALL_BLOCK_CHARACTERS))
    ):
        block, new = more, lines_of(more)
        lines += new[skip - skipped :]
        skipped = min(skip, skipped + len(new))
        size += len(block) if lines else 0
    lines[:1] = [line.lstrip("\ufeff") for line in lines[:1]]
    return lines, not block.endswith("\n"), skipped


def _plan_table(
    path: Path, layout: Layout, lines: list[str], first_line: int, options: ReadOptions
) -> tuple[SampleTable | SplitTable, list[str]]:
    readable = [column for column in layout.columns if column.role != "ignored"]
    filled = len(readable) - len(layout.empty_at_first)
    if filled > MAX_CHANNELS + MAX_TIMES_AND_COUNTERS:
        check_channel_count(path, filled)
    heads = RowParser(path, layout, readable).parse(lines, first_line, unterminated=True)
    columns = assign_roles(path, readable, [heads[column.index] for column in readable], options)
    rates = [float(np.nanmax(heads[column.index])) for column in columns if column.role == "rate"]
    rates += layout.rates
    times, notes = next((heads[column.index] for column in columns if column.role == "time"), None), []
    if not rates and not options.fs and len(layout.other_frequencies) == 1 and times is None:
        rates = list(layout.other_frequencies)
        notes.append(f"The {rates[0]:g} Hz that the header mentions was taken as the sampling rate.")
    rows = [
        row for line in lines[:KEY_LINES] if len(row := split_line(line, layout.separator)) == layout.width
    ]
    plain, ignored = columns, [column for column in layout.columns if column.role == "ignored"]
    columns = [each for each in (*columns, *ignored) if each.name or each.index not in layout.empty_at_first]
    if key := key_column(
        columns, {each.index: [row[each.index].strip(PADDING) for row in rows] for each in columns}, times
    ):
        return SplitTable(
            path, [key if each.index == key.index else each for each in columns], rates, options
        ), notes
    if slower := [
        column.index for column in columns if column.role == "signal" and is_slower(heads[column.index])
    ]:
        return SplitTable(path, columns, rates, options, slower), notes
    return SampleTable(path, plain, rates, options), notes
