"""OpenSignals' HDF5 files, read a window at a time: a group for each device, a data set for each channel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from cardiosift.arrays import Floats
from cardiosift.io.files import damage_reported, decode_label
from cardiosift.io.joining import Piece, join
from cardiosift.io.kinds import describe_channel
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Marker, Recording

TITLE = "OpenSignals HDF5"
SCANNED_SAMPLES = 2**22
MAX_MARKERS = 100_000


@dataclass(frozen=True)
class DatasetSource:
    path: Path
    location: str

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        with damage_reported(self.path, TITLE), h5py.File(self.path, "r", locking=False) as file:
            return np.asarray(file[self.location][start:stop], dtype=np.float64).reshape(1, stop - start)


def read_opensignals(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    pieces, markers = [], list[Marker]()
    with damage_reported(path, TITLE), h5py.File(path, "r", locking=False) as file:
        devices = _devices(file)
        for number, device in enumerate(devices, start=1):
            fs, suffix = float(device.attrs["sampling rate"]), f" of device {number}" * (len(devices) > 1)
            for key, stored in _datasets(device, "raw"):
                if key.startswith("channel"):
                    name, sensor = (
                        _text(stored.attrs.get("label", key)),
                        _text(stored.attrs.get("sensor", "")),
                    )
                    channel = describe_channel(name, "", fs, len(stored), hint=sensor.replace("XYZ", "acc"))
                    pieces.append(
                        Piece(replace(channel, name=name + suffix), DatasetSource(path, stored.name))
                    )
            if any(key == "digital" and len(events) for key, events in _datasets(device, "events")):
                for key, stored in _datasets(device, "digital"):
                    markers += _switches(stored, fs, key.replace("_", " ") + suffix)
    return replace(join(path, pieces), markers=tuple(markers))


def _members(group: Any) -> dict[str, Any]:
    """Links could reach other files."""
    keys = sorted(group, key=lambda key: (len(key), key)) if isinstance(group, h5py.Group) else []
    return {key: group[key] for key in keys if isinstance(group.get(key, getlink=True), h5py.HardLink)}


def _devices(file: Any) -> list[Any]:
    return [
        each for each in _members(file).values() if "sampling rate" in each.attrs and "raw" in _members(each)
    ]


def _datasets(device: Any, folder: str) -> list[tuple[str, Any]]:
    found = _members(_members(device).get(folder)).items()
    return [
        (key, each)
        for key, each in found
        if isinstance(each, h5py.Dataset) and not (each.external or each.is_virtual)
    ]


def _switches(stored: Any, fs: float, name: str) -> Iterator[Marker]:
    """Yield a marker wherever a digital input changes."""
    count = 0
    for start in range(0, len(stored), SCANNED_SAMPLES):
        levels = stored[start : start + SCANNED_SAMPLES + 1].ravel()
        for at in np.flatnonzero(levels[1:] != levels[:-1])[: MAX_MARKERS - count].tolist():
            count += 1
            yield Marker((start + at + 1) / fs, 0.0, f"{name} {'on' if levels[at + 1] else 'off'}")


def _text(value: object) -> str:
    return decode_label(value) if isinstance(value, bytes) else str(value)
