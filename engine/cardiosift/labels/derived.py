"""Data worked out from a recording, kept so that it need not be worked out again.

Each entry is bytes under a name, with the version of their layout and a text that says what they were made
from. An entry is shared by all raters, or is one rater's revision, which hides the shared one from them.
"""

import io
import time
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cardiosift.errors import StoreError
from cardiosift.labels.rows import Overwrite, Rows

SHARED, REVISED = "derived", "revisions"


def pack(arrays: Mapping[str, ArrayLike]) -> bytes:
    """Return arrays of numbers or text as the bytes of an `.npz` file."""
    plain: dict[str, Any] = {name: np.asarray(array) for name, array in arrays.items()}
    if objects := [name for name, array in plain.items() if array.dtype.hasobject]:
        raise TypeError(f"{objects[0]} holds Python objects, which only pickle could store")
    buffer = io.BytesIO()
    np.savez(buffer, **plain)
    return buffer.getvalue()


def unpack(data: bytes) -> dict[str, NDArray[Any]]:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            return dict(arrays)
    except (ValueError, TypeError, OSError, EOFError, zipfile.BadZipFile) as error:
        raise StoreError("Data that the label store keeps for this recording is damaged.") from error


def read_derived(rows: Rows, track: str, name: str, version: int, basis: str = "") -> bytes | None:
    for table in (REVISED, SHARED):
        where = "track = ? AND name = ? AND version = ? AND basis = ?"
        for (data,) in rows.select(table, where, track, name, version, basis, what="data"):
            return bytes(data)
    return None


def overwriting(
    rows: Rows, table: str, track: str, name: str, data: bytes | None, version: int, basis: str = ""
) -> Overwrite:
    """Return the change that stores an entry, or with None removes it. It is empty if that is so already."""
    old = rows.select(table, "track = ? AND name = ?", track, name)
    new = [] if data is None else [(track, name, int(version), basis, bytes(data), time.time())]
    same = [row[:-1] for row in old] == [row[:-1] for row in new]
    return Overwrite(table) if same else Overwrite(table, old, new)
