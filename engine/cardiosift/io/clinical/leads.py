"""The leads of a clinical ECG: their names, their unit, and those that follow from others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.io.joining import Piece
from cardiosift.io.units import tidy_unit
from cardiosift.recording import MILLIVOLTS_PER_UNIT, Recording, SampleSource

LIMB_LEADS = {
    "I": (1, 0),
    "II": (0, 1),
    "III": (-1, 1),
    "aVR": (-0.5, -0.5),
    "aVL": (1, -0.5),
    "aVF": (-0.5, 1),
}
"""Each as a sum of I and II, after Einthoven and Goldberger."""

LEAD_BY_CODE = {
    **dict(
        enumerate(["I", "II", *(f"V{n}" for n in range(1, 8)), *(f"V{n}R" for n in range(2, 8)), *"XYZ"], 1)
    ),
    **dict(enumerate(["III", "aVR", "aVL", "aVF", "-aVR", "V8", "V9", "V8R", "V9R"], 61)),
}
"""SCP-ECG's numbers, which DICOM and ISO/IEEE 11073 share."""

_SPELLINGS = {name.casefold(): name for name in LEAD_BY_CODE.values()} | {"avrneg": "-aVR"}


def lead_name(title: str) -> str:
    """Return `aVR` for `AVR` or `Lead aVR`, and `I` for `Lead I (Einthoven)`."""
    bare = re.sub(r"(?i)^lead[ _]|\s*\(.*\)$", "", title.strip())
    return _SPELLINGS.get(bare.casefold(), title.strip())


def lead_piece(
    samples: ArrayLike, name: str, unit: str, fs: float, start_s: float = 0.0, *, is_ecg: bool = True
) -> Piece:
    """Voltages are given in mV."""
    if factor := MILLIVOLTS_PER_UNIT.get(tidy_unit(unit)):
        samples, unit = np.asarray(samples) * factor, "mV"
    return Piece.of(samples, lead_name(name), unit, fs, start_s, hint="ecg" if is_ecg else "")


@dataclass(frozen=True, eq=False)
class DerivedSource:
    """Each row is a row of `stored`, or the weights of its two rows `basis`."""

    stored: SampleSource
    basis: Sequence[int]
    rows: Sequence[int | Floats]

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        rows = [self.rows[channel] for channel in channels]
        needed = sorted({index for row in rows for index in ([row] if isinstance(row, int) else self.basis)})
        read = dict(zip(needed, self.stored.read(needed, start, stop), strict=True))
        return np.array(
            [
                read[row] if isinstance(row, int) else row @ [read[index] for index in self.basis]
                for row in rows
            ]
        )


def with_limb_leads(recording: Recording) -> Recording:
    """Add the limb leads that are not stored, if two of I, II and III are, and say so."""
    names = [channel.name for channel in recording.channels]
    basis = [names.index(name) for name in ("I", "II", "III") if name in names][:2]
    missing = [name for name in LIMB_LEADS if name not in names]
    if len(basis) < 2 or not missing:
        return recording
    first, second = (recording.channels[index] for index in basis)
    if replace(first, name=second.name) != second or not first.unit:
        return recording
    inverse = np.linalg.inv([LIMB_LEADS[first.name], LIMB_LEADS[second.name]])
    rows: list[int | Floats] = list(range(len(names)))
    channels, place = list(recording.channels), max(basis) + 1
    rows[place:place] = [LIMB_LEADS[name] @ inverse for name in missing]
    channels[place:place] = [replace(first, name=name) for name in missing]
    note = f"Not stored, but derived from {first.name} and {second.name}: {', '.join(missing)}."
    source = DerivedSource(recording.source, basis, rows)
    return replace(recording, channels=tuple(channels), source=source, notes=(*recording.notes, note))
