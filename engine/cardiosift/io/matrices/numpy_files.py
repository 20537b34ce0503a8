"""NumPy's `.npy` and `.npz` files. Pickled objects are never loaded."""

import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from cardiosift.errors import RecordingError
from cardiosift.io.files import damage_reported, first_bytes
from cardiosift.io.limits import MAX_CHANNELS, check_fits_memory
from cardiosift.io.matrices.variables import Texts, Variable, recording_from
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording


def read_numpy(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    return recording_from(path, *numpy_variables(path, progress), options)


def numpy_variables(path: Path, progress: Progress) -> tuple[list[Variable], Texts]:
    arrays: dict[str, NDArray[Any] | None] = {}
    with damage_reported(path, "NumPy"):
        if first_bytes(path, 2) == b"PK":
            with zipfile.ZipFile(path) as archive:
                members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
                for member in members:
                    progress(len(arrays) / len(members))
                    held = sum(array.size for array in arrays.values() if array is not None)
                    with archive.open(member) as file:
                        arrays[member.filename.removesuffix(".npy")] = _load(
                            path, file, member.file_size, held
                        )
        else:
            with path.open("rb") as file:
                arrays["data"] = _load(path, file, path.stat().st_size, 0)
    if arrays and all(array is None for array in arrays.values()):
        raise RecordingError(f"{path} holds pickled objects, which are unsafe to load; save a numeric array.")
    variables, texts = [], {}
    for name, array in _fields(arrays):
        if array.dtype.kind in "mM":
            array = (array - array.flat[0]) / np.timedelta64(1, "s") if array.size else np.zeros(0)
            name = "time_s"
        if array.dtype.kind in "iuf":
            variables.append(Variable(name, array.shape, array.view))
        elif array.dtype.kind in "SU" and array.size <= MAX_CHANNELS:
            texts[name] = [
                text.decode("latin-1") if isinstance(text, bytes) else text for text in array.ravel().tolist()
            ]
    return variables, texts


def _load(path: Path, file: IO[bytes], size: int, held: int) -> NDArray[Any] | None:
    formats = np.lib.format
    is_first_version = formats.read_magic(file) == (1, 0)
    shape, _, dtype = (formats.read_array_header_1_0 if is_first_version else formats.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:
        return None
    if math.prod(shape) * dtype.itemsize > size - file.tell():
        raise RecordingError(f"{path} is truncated: it is too short for an array of shape {shape}.")
    check_fits_memory(path, held + math.prod(shape) * max(dtype.itemsize / 8, 1))
    file.seek(0)
    return formats.read_array(file, allow_pickle=False)


def _fields(arrays: dict[str, NDArray[Any] | None]) -> Iterator[tuple[str, NDArray[Any]]]:
    for name, array in arrays.items():
        if array is not None:
            yield from [(field, array[field]) for field in array.dtype.names or ()] or [(name, array)]
