"""Encoding a WFDB annotation file.

`wfdb.wrann` is not used: it refuses an empty set and names like `Patient 3.v2`, and corrupts some notes.
"""

import struct
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cardiosift.beats import Beats
from cardiosift.errors import ExportError
from cardiosift.io.wfdb.annotations import AUX, NOTE, SKIP, SUBTYPE, SYMBOLS, read_wfdb_annotations
from cardiosift.writing import atomic_path

CODES = {symbol: code for code, symbol in enumerate(SYMBOLS) if symbol != " "}
LONGEST_STEP = 0x3FF
LONGEST_SKIP = 2**31 - 1
NOTE_BYTES = 255


class Mark(NamedTuple):
    sample: int
    symbol: str
    note: str = ""
    subtype: int = 0


def write_beats_wfdb(path: Path, beats: Beats) -> None:
    """Write beats, or none, as an annotation file that states its own rate."""
    write_marks(path, beat_marks(beats), beats.fs)


def beat_marks(beats: Beats) -> list[Mark]:
    return list(map(Mark, beats.samples.tolist(), beats.symbols.tolist()))


def write_marks(path: Path, marks: Iterable[Mark], fs: float) -> None:
    """Write marks whose notes fit `NOTE_BYTES`. The file takes its name only if it reads back the same."""
    ordered = sorted(marks, key=lambda mark: mark.sample)
    if unknown := {mark.symbol for mark in ordered} - set(CODES):
        raise ExportError(f"{path} cannot hold the symbol {min(unknown)!r}, which WFDB does not define.")
    if ordered and ordered[0].sample < 0:
        raise ExportError(f"{path} cannot hold a mark before the start of the recording.")
    with atomic_path(path) as temporary:
        temporary.write_bytes(_encode(ordered, fs))
        found = read_wfdb_annotations(temporary)
        read_back = zip(found.samples.tolist(), found.symbols.tolist(), found.notes.tolist(), strict=True)
        if list(read_back) != [mark[:3] for mark in ordered]:
            raise ExportError(f"{path} did not read back as it was written, so nothing was saved.")


def _encode(marks: list[Mark], fs: float) -> bytes:
    # The rate is a comment at sample 0. As in the WFDB library, a step back and an empty mark close it off.
    rate = np.format_float_positional(fs, trim="-")
    parts = [_word(NOTE, 0), _note(f"## time resolution: {rate}"), _skip(-1), _word(0, 1)]
    previous = 0
    for sample, symbol, note, subtype in marks:
        step, previous = sample - previous, sample
        while step > LONGEST_STEP:
            parts.append(_skip(min(step, LONGEST_SKIP)))
            step -= min(step, LONGEST_SKIP)
        parts.append(_word(CODES[symbol], step))
        if subtype:
            parts.append(_word(SUBTYPE, subtype & 0xFF))
        if note:
            parts.append(_note(note))
    return b"".join([*parts, _word(0, 0)])


def _word(code: int, value: int) -> bytes:
    return struct.pack("<H", code << 10 | value)


def _skip(samples: int) -> bytes:
    return _word(SKIP, 0) + struct.pack("<hH", samples >> 16, samples & 0xFFFF)


def _note(text: str) -> bytes:
    encoded = text.encode()
    return _word(AUX, len(encoded)) + encoded + b"\0" * (len(encoded) % 2)
