"""Reading bytes from a user's files, with one clear line for whatever goes wrong."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cardiosift.errors import Cancelled, CardioSiftError, RecordingError
from cardiosift.io.code_pages import guess_code_page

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


@contextmanager
def damage_reported(path: Path, title: str) -> Iterator[None]:
    """Turn a library's failure into one line. Its own words are dropped, as they may quote a patient's."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (CardioSiftError, Cancelled, MemoryError, ImportError, PermissionError, FileNotFoundError):
        raise
    # On a damaged file, libraries raise almost anything, and Rust's panic is not even an Exception.
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise RecordingError(f"{path} is cut short or damaged: it is not a valid {title} file.") from error


@contextmanager
def logged_errors(library: str) -> Iterator[list[logging.LogRecord]]:
    """Gather the errors that a library logs instead of raising them, and keep it from printing."""
    errors: list[logging.LogRecord] = []
    handler, logger = logging.Handler(logging.ERROR), logging.getLogger(library)
    handler.emit = errors.append  # type: ignore[method-assign, assignment]
    own, logger.handlers = logger.handlers, [handler]
    try:
        yield errors
    finally:
        logger.handlers = own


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
    """Decode a header or a note: UTF-8 if it is valid, or else the likeliest code page."""
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # 0xE6 is the micro sign of DOS code pages, which old recorders still write.
        raw = raw.replace(b"\xe6V", b"\xb5V")
        return raw.decode(guess_code_page(raw), "replace")


def signed_24_bit(raw: Bytes) -> NDArray[np.int32]:
    """Decode little-endian triples along the last axis."""
    triples = raw.reshape(*raw.shape[:-1], -1, 3)
    widened = np.zeros((*triples.shape[:-1], 4), dtype=np.uint8)
    widened[..., 1:] = triples
    return widened.view("<i4")[..., 0] >> 8
