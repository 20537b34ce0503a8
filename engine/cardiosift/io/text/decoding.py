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
from cardiosift.io.code_pages import CODE_PAGES, guess_code_page
from cardiosift.io.signatures import refuse_foreign

SNIFFED_BYTES = 2**16
SEARCHED_BYTES = 2**23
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


class TextFile:
    """Reads decoded text. `share_read` is how much of the file on disk has been consumed."""

    def __init__(self, path: Path, raw: IO[bytes], encoding: str | None) -> None:
        self._path, self._raw, self.size = path, raw, raw.seek(0, io.SEEK_END)
        raw.seek(0)
        self.is_compressed = raw.read(2) == GZIP_SIGNATURE
        raw.seek(0)
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if self.is_compressed else raw
        start = stream.read(SNIFFED_BYTES)
        self.encoding = encoding or guess_encoding(_telling_part(start, stream))
        self.encoding_is_guess = encoding is None and self.encoding in CODE_PAGES
        stream.seek(0)
        refuse_foreign(path, start)
        _refuse_binary(path, start, self.encoding)
        self._text = io.TextIOWrapper(stream, encoding=self.encoding, errors="replace")

    @property
    def share_read(self) -> float:
        return min(self._raw.tell() / max(self.size, 1), 1.0)

    def read_lines(self, characters: int) -> str:
        """Return about that many characters, up to the end of a line, or nothing at the file's end."""
        block = self._text.read(characters)
        room = MAX_LINE_CHARACTERS - (len(block) - block.rfind("\n") - 1)
        rest = self._text.readline(room + 1)
        if len(rest) - rest.endswith("\n") > room:
            raise RecordingError(f"{self._path} has a line of over {MAX_LINE_CHARACTERS:,} characters.")
        return block + rest

    def rewind(self) -> None:
        self._text.seek(0)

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


def lines_of(block: str) -> list[str]:
    return block.removesuffix("\n").split("\n")


def guess_encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = (start[offset:4096:2].count(0) / (min(len(start), 4096) / 2 or 1) for offset in (0, 1))
    if max(even, odd) > 0.7 and min(even, odd) < 0.05:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        # A character may be cut in two at the end, but that alone is no sign of UTF-8.
        is_alone = len(start) < SNIFFED_BYTES and start[:-2].isascii()
        codecs.getincrementaldecoder("utf-8")().decode(start, final=is_alone)
    except UnicodeDecodeError:
        text = start.decode("utf-8", "replace")
        has_stray_bytes = len(re.findall(r"[^\0-\x7f\ufffd]", text)) >= 4 * text.count("\ufffd")
        return "utf-8" if has_stray_bytes else guess_code_page(start)
    return "utf-8"


def _telling_part(start: bytes, stream: IO[bytes]) -> bytes:
    """Return the start or, if that is plain ASCII, the first later lines that are not, such as a note's."""
    block = start
    for _ in range(SEARCHED_BYTES // SNIFFED_BYTES):
        if not block or not block.isascii() or b"\0" in start:
            return block if block is start or b"\0" not in block else start
        block = stream.read(SNIFFED_BYTES) + stream.readline(SNIFFED_BYTES)
    return start


def _refuse_binary(path: Path, start: bytes, encoding: str) -> None:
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
