"""MATLAB's `.mat` files: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cardiosift.errors import RecordingError
from cardiosift.io.files import damage_reported, first_bytes
from cardiosift.io.limits import MAX_CHANNELS
from cardiosift.io.matrices.matlab_check import check_structure
from cardiosift.io.matrices.variables import Texts, Variable, recording_from
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording

HDF5_SIGNATURE = b"\x89HDF"
HDF5_OFFSETS = (0, 512)
MAX_NESTING = 4
MAX_TEXT_CHARACTERS = 2**16

Found = Iterator[tuple[str, Variable | list[str]]]


def read_matlab(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    return recording_from(path, *matlab_variables(path, progress), options)


def matlab_variables(path: Path, progress: Progress) -> tuple[list[Variable], Texts]:
    start = first_bytes(path, 1024)
    with damage_reported(path, "MATLAB"):
        if any(start.startswith(HDF5_SIGNATURE, offset) for offset in HDF5_OFFSETS):
            import h5py

            with h5py.File(path, "r", locking=False) as file:
                found = dict(_walk_hdf5(path, file, "", 0))
        else:
            from scipy.io import loadmat

            # Only version 4, which has no nested arrays, starts with a zero byte.
            if 0 not in start[:4]:
                check_structure(path)
            contents = loadmat(str(path), appendmat=False)
            public = {name: value for name, value in contents.items() if not name.startswith("__")}
            found = dict(pair for name, value in public.items() for pair in _walk(name, value, 0))
    progress(0.5)
    variables = {name: each for name, each in found.items() if isinstance(each, Variable)}
    texts = {name: each for name, each in found.items() if isinstance(each, list)}
    if {"data", "datastart", "dataend", "samplerate"} <= variables.keys():
        variables = _unpack_labchart(path, variables)
    return list(variables.values()), texts


def _walk(name: str, value: Any, depth: int) -> Found:
    if not isinstance(value, np.ndarray) or depth > MAX_NESTING:
        return
    if value.dtype.kind in "iuf":
        yield name, Variable(name, value.shape, value.view)
    elif value.dtype.kind == "U":
        yield name, value.ravel().tolist()
    elif value.size > MAX_CHANNELS:
        return
    elif value.dtype.names:
        for field in value.dtype.names:
            yield from _walk(f"{name}.{field}", value[field], depth)
    elif value.dtype.kind == "O":
        cells = list(value.flat)
        if all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in cells):
            # A struct's field comes wrapped in a cell, where a character matrix keeps a text in each row.
            yield name, [text for cell in cells for text in cell.ravel().tolist() or [""]]
        else:
            for number, cell in enumerate(cells, start=1):
                yield from _walk(name if len(cells) == 1 else f"{name}{number}", cell, depth + 1)


def _walk_hdf5(path: Path, group: Any, prefix: str, depth: int) -> Found:
    import h5py

    for key in group:
        # Links and external storage could reach other files.
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        item, name = group[key], prefix + key
        if isinstance(item, h5py.Group) and depth < MAX_NESTING:
            yield from _walk_hdf5(path, item, f"{name}.", depth + 1)
        elif (
            isinstance(item, h5py.Dataset) and h5py.check_ref_dtype(item.dtype) and item.size <= MAX_CHANNELS
        ):
            cells = [_hdf5_value(path, f"{name}{n}", group.file[at]) for n, at in enumerate(item[()].flat, 1)]
            if all(isinstance(cell, list) for cell in cells):
                yield name, [text for cell in cells if isinstance(cell, list) for text in cell]
            else:
                yield from ((cell.name, cell) for cell in cells if isinstance(cell, Variable))
        elif (value := _hdf5_value(path, name, item)) is not None:
            yield name, value


def _hdf5_value(path: Path, name: str, item: Any) -> Variable | list[str] | None:
    if not hasattr(item, "shape") or item.dtype.kind not in "iuf" or item.external or item.is_virtual:
        return None
    if item.attrs.get("MATLAB_empty") or "MATLAB_object_decode" in item.attrs:
        return [""]
    if item.attrs.get("MATLAB_class") in (b"char", "char"):
        if item.size > MAX_TEXT_CHARACTERS:
            return None
        return [
            row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in np.atleast_2d(item[()].T)
        ]
    # HDF5 holds MATLAB's arrays transposed.
    return Variable(name, item.shape[::-1], partial(_load_hdf5, path, item.name))


def _load_hdf5(path: Path, location: str) -> NDArray[Any]:
    import h5py

    with damage_reported(path, "MATLAB"), h5py.File(path, "r", locking=False) as file:
        return np.asarray(file[location][()]).T


def _unpack_labchart(path: Path, variables: dict[str, Variable]) -> dict[str, Variable]:
    """LabChart lays its channels end to end in one vector, which must not be taken for one signal."""
    starts, ends = (variables[name].load().astype(np.int64) for name in ("datastart", "dataend"))
    samples = variables["data"].load().ravel()
    fits = starts.shape == ends.shape and starts.size and starts.min() > 0 and ends.max() <= samples.size
    if not fits or starts.shape[1:] != (1,) or np.ptp(ends - starts):
        raise RecordingError(
            f"{path} is a LabChart export with several blocks or rates; export one block at one rate."
        )
    matrix = np.array([samples[start - 1 : end] for start, end in zip(starts.flat, ends.flat, strict=True)])
    return {"data": Variable("data", matrix.shape, matrix.view), "samplerate": variables["samplerate"]}
