"""Decoding a WFDB annotation file: 16-bit words, each a 6-bit code and a 10-bit value."""

import re
from pathlib import Path

import numpy as np

from cardiosift.arrays import Ints, Mask
from cardiosift.errors import RecordingError
from cardiosift.io.files import decode_label, reading
from cardiosift.io.limits import MAX_ANNOTATION_BYTES
from cardiosift.io.marks import Annotations

SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
"""The symbol of each code, from WFDB's ecgcodes.h. A space stands for a code that has none."""

NOTE, SKIP, NUMBER, SUBTYPE, CHANNEL, AUX = 22, 59, 60, 61, 62, 63
_RESOLUTION = re.compile(r"## time resolution: *(\d+\.?\d*(?:[eE][-+]?\d\d?)?)")
_DEFINITION = re.compile(r"(\d\d?) (\S{1,8})( .*)?")


def read_wfdb_annotations(path: Path) -> Annotations:
    """Return all the marks. Their `fs` is 0 unless the file states a rate of its own."""
    with reading(path):
        if path.stat().st_size > MAX_ANNOTATION_BYTES:
            raise RecordingError(f"{path} is too large to be an annotation file.")
        raw = path.read_bytes()
    words = np.frombuffer(raw, dtype="<u2", count=len(raw) // 2)
    codes, values = words >> 10, (words & 0x3FF).astype(np.int64)
    steps = np.where(codes < SKIP, values, 0)
    is_word, texts = _read_payloads(path, raw, codes, steps)
    ends = np.flatnonzero(is_word & (words == 0))
    if not ends.size or raw[2 * ends[0] :].strip(b"\0\x1a"):
        raise RecordingError(f"{path} is cut short, or is not a WFDB annotation file.")
    is_word[ends[0] :] = False
    is_mark = is_word & (codes < SKIP)
    owners = np.cumsum(is_mark) - 1
    count = int(is_mark.sum())

    def field(code: int, *, lasting: bool) -> Ints:
        given = np.flatnonzero(is_word & (codes == code) & (owners >= 0))
        stored = values[given].astype(np.uint8)
        column, latest = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
        column[owners[given]] = stored if code == CHANNEL else stored.view(np.int8)
        latest[owners[given]] = owners[given]
        return column[np.maximum.accumulate(latest)] if lasting else column

    notes = np.full(count, "", dtype=object)
    for position, text in texts.items():
        if position < ends[0] and owners[position] >= 0:
            notes[owners[position]] = text
    samples, mark_codes = np.cumsum(np.where(is_word, steps, 0))[is_mark], codes[is_mark]
    preamble = np.flatnonzero((samples == 0) & (mark_codes == NOTE))
    fs, symbols, definitions = _read_definitions({int(index): notes[index] for index in preamble})
    keep = mark_codes != 0
    keep[definitions] = False
    marks = Annotations(
        fs=fs,
        samples=samples,
        symbols=np.array(symbols)[mark_codes],
        notes=notes,
        channels=field(CHANNEL, lasting=True),
        subtypes=field(SUBTYPE, lasting=False),
        numbers=field(NUMBER, lasting=True),
        durations_s=np.zeros(count),
    )
    kept = np.flatnonzero(keep)
    return marks.take(kept[np.argsort(samples[kept], kind="stable")])


def _read_payloads(path: Path, raw: bytes, codes: Ints, steps: Ints) -> tuple[Mask, dict[int, str]]:
    """Tell coded words from the long steps and texts that follow some. Long steps are put into `steps`."""
    is_word = np.ones(len(codes), dtype=bool)
    texts = {}
    resume = 0
    for position in np.flatnonzero((codes == SKIP) | (codes == AUX)).tolist():
        if position < resume:
            continue
        begin = 2 * position + 2
        size = 4 if codes[position] == SKIP else raw[begin - 2]
        payload = raw[begin : begin + size]
        if len(payload) < size:
            raise RecordingError(f"{path} is cut short, or is not a WFDB annotation file.")
        if codes[position] == SKIP:
            steps[position] = int.from_bytes(payload[2:] + payload[:2], "little", signed=True)
        else:
            texts[position] = decode_label(payload.partition(b"\0")[0])
        resume = position + 1 + (size + 1) // 2
        is_word[position + 1 : resume] = False
    return is_word, texts


def _read_definitions(comments: dict[int, str]) -> tuple[float, list[str], list[int]]:
    """From the comments at sample 0, return the rate, the symbols by code, and which comments gave them."""
    fs, symbols, used, defining = 0.0, list(SYMBOLS.ljust(SKIP)), [], False
    for index, text in comments.items():
        if found := _RESOLUTION.match(text):
            fs = float(found[1])
        elif text in ("## annotation type definitions", "## end of definitions"):
            defining = "end" not in text
        elif defining and (found := _DEFINITION.fullmatch(text)) and int(found[1]) < SKIP:
            symbols[int(found[1])] = found[2]
        else:
            continue
        used.append(index)
    return fs, symbols, used
