"""From a file's bytes to blocks of whole lines, whatever its compression, encoding and line ends."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from cardiosift.errors import RecordingError

SNIFFED_BYTES = 2**16
MAX_LINE_CHARACTERS = 2**25
REST_BLOCK_CHARACTERS = 2**20
GZIP_SIGNATURE = b"\x1f\x8b"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FOREIGN_FORMATS = {
    b"PK\x03\x04": "a workbook or a zip archive; save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "a workbook; save it as CSV",
    b"%PDF": "a PDF, which holds a picture of the signal; export the samples as CSV or EDF",
    b"SQLite format": "a database, such as a label store; open the recording instead",
    b"\x89HDF": "an HDF5 file; export the samples as CSV, EDF or MATLAB",
    b"<?xml": "XML; export the samples as CSV or EDF",
}
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "mac-roman", "cp850", "cp866", "gbk", "cp932")
_TELLING_WORDS = re.compile(
    r"[µμ][vs]|°c|[ée]chantill|d[ée]rivation|fréquence|derivación|čas|время|экг|отвед|канал|частот|мк?в\b"
    r"|时间|心电|采样|导联|時間|心電|サンプ"
)


class TextFile:
    """Reads decoded text. `share_read` is how much of the file on disk has been consumed."""

    def __init__(self, path: Path, raw: IO[bytes], encoding: str | None) -> None:
        self._path, self._raw, self.size = path, raw, path.stat().st_size
        self.is_compressed = raw.read(2) == GZIP_SIGNATURE
        raw.seek(0)
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if self.is_compressed else raw
        start = stream.read(SNIFFED_BYTES)
        stream.seek(0)
        self.encoding = encoding or _guess_encoding(start)
        self.encoding_is_guess = encoding is None and self.encoding in _CODE_PAGES
        _refuse_binary(path, start, self.encoding)
        self._text = io.TextIOWrapper(stream, encoding=self.encoding, errors="replace")

    @property
    def share_read(self) -> float:
        return min(self._raw.tell() / max(self.size, 1), 1.0)

    def read_lines(self, characters: int) -> str:
        """Return about that many characters, up to the end of a line, or nothing at the file's end."""
        block, rest = self._text.read(characters), self._text.readline(MAX_LINE_CHARACTERS)
        if len(rest) == MAX_LINE_CHARACTERS:
            raise RecordingError(f"{self._path} has a line of over {MAX_LINE_CHARACTERS:,} characters.")
        return block + rest

    def read_rest(self) -> str:
        return "".join(iter(lambda: self.read_lines(REST_BLOCK_CHARACTERS), ""))


@contextmanager
def open_text(path: Path, encoding: str | None) -> Iterator[TextFile]:
    try:
        with path.open("rb") as raw:
            yield TextFile(path, raw, encoding)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise RecordingError(f"{path} is truncated or damaged: it cannot be decompressed.") from error
    except UnicodeError as error:
        raise RecordingError(f"{path} is not {encoding or 'valid'} text; try another --encoding.") from error


def _guess_encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = (start[offset:4096:2].count(0) / (min(len(start), 4096) / 2 or 1) for offset in (0, 1))
    if max(even, odd) > 0.7 and min(even, odd) < 0.05:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return max(_CODE_PAGES, key=lambda page: _familiarity(start[:8192].decode(page, "replace")))
    return "utf-8"


def _familiarity(text: str) -> int:
    """Digits are the same in every code page, so the choice only decides how names and units are spelled."""
    return sum(not word.isascii() for word in _TELLING_WORDS.findall(text.lower()))


def _refuse_binary(path: Path, start: bytes, encoding: str) -> None:
    for signature, description in _FOREIGN_FORMATS.items():
        if start.startswith(signature):
            raise RecordingError(f"{path} is {description}.")
    text = start[:4096].decode(encoding, "replace").rstrip("\0\x1a")
    if len(re.findall(r"[\0-\x08\x0e-\x19\x1c-\x1f]", text)) > len(text) / 50 or (start and not text):
        cause = "is not text, nor any other format that can be read"
        if path.suffix.lower() == ".dat":
            cause = (
                f"is not text; if it is a WFDB signal file, its header {path.stem}.hea is missing or damaged"
            )
        elif path.with_suffix(".hea").is_file():
            cause = f"is not a recording; it may hold annotations for {path.stem}.hea"
        raise RecordingError(f"{path} {cause}.")
