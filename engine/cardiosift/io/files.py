"""Reading bytes from a user's files, with one clear line for whatever goes wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cardiosift.errors import RecordingError

Bytes = NDArray[np.uint8]


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the system's errors into one that names the file and the cause."""
    try:
        yield
    except FileNotFoundError as error:
        raise RecordingError(f"{error.filename or path} does not exist.") from error
    except OSError as error:
        raise RecordingError(
            f"{error.filename or path} cannot be read: {error.strerror or error}."
        ) from error
    except MemoryError as error:
        raise RecordingError(f"{path} does not fit in memory; split it or convert it to WFDB.") from error


def read_bytes(path: Path, offset: int, count: int, *, padding: int = 0) -> Bytes:
    """Return `count` bytes, then `padding` zeros.

    The file is opened anew, so threads share no position, and is not mapped, so a scan leaves nothing
    resident and a file that shrinks gives an error rather than a crash.
    """
    buffer = np.empty(count + padding, dtype=np.uint8)
    buffer[count:] = 0
    with reading(path), path.open("rb") as file:
        file.seek(offset)
        if file.readinto(buffer[:count].data) < count:
            raise RecordingError(f"{path} has become shorter since it was opened.")
    return buffer


def first_bytes(path: Path, count: int) -> bytes:
    with reading(path), path.open("rb") as file:
        return file.read(count)


def decode_label(raw: bytes) -> str:
    """Decode a header or a note: UTF-8 if it is valid, or else Windows' western code page."""
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # 0xE6 is the micro sign of DOS code pages, which old recorders still write.
        return raw.replace(b"\xe6V", b"\xb5V").decode("cp1252", "replace")


def signed_24_bit(raw: Bytes) -> NDArray[np.int32]:
    """Decode little-endian triples along the last axis."""
    triples = raw.reshape(*raw.shape[:-1], -1, 3)
    widened = np.zeros((*triples.shape[:-1], 4), dtype=np.uint8)
    widened[..., 1:] = triples
    return widened.view("<i4")[..., 0] >> 8
