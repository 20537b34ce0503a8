"""ISHNE Holter files (Badilini 1998), read a window at a time."""

import struct
from dataclasses import replace
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.clinical.leads import with_limb_leads
from cardiosift.io.files import first_bytes
from cardiosift.io.limits import check_length
from cardiosift.io.options import ReadOptions
from cardiosift.io.wfdb.header import Header, Signal
from cardiosift.io.wfdb.record import SegmentSource
from cardiosift.progress import Progress
from cardiosift.recording import Channel, Recording

HEADER_BYTES, MAX_LEADS = 522, 12
LEAD_BY_CODE = dict(
    enumerate(
        [*"XYZ", "I", "II", "III", "aVR", "aVL", "aVF", *(f"V{n}" for n in range(1, 7)), "ES", "AS", "AI"], 2
    )
)
NANOVOLTS_PER_MILLIVOLT = 1e6


def read_ishne(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    raw = first_bytes(path, HEADER_BYTES)
    if len(raw) < HEADER_BYTES:
        raise RecordingError(f"{path} is truncated: it ends inside its ISHNE header.")
    stated, _, offset = struct.unpack_from("<III", raw, 14)
    count, *codes = struct.unpack_from("<13h", raw, 156)
    steps_nv, (fs,) = struct.unpack_from("<12h", raw, 206), struct.unpack_from("<H", raw, 272)
    if not 0 < count <= MAX_LEADS or offset < HEADER_BYTES:
        raise RecordingError(f"{path} has a damaged ISHNE header: {count} leads from byte {offset}.")
    held = max(path.stat().st_size - offset, 0) // (2 * count)
    # Some systems count the samples of all leads together, and some leave the count at zero.
    frames = held if stated in (0, held * count) else stated
    check_length(path, fs, frames)
    if held < frames:
        raise RecordingError(
            f"{path} is truncated: it holds {held:,} of the {frames:,} samples in its header."
        )
    notes = [f"{held - frames:,} samples past the header's count were not read."] * (held > frames)
    # The samples lie as in WFDB's format 16, where the lowest value marks a lead fault too.
    stored = Signal(path.name, 16, 1, 0, offset, 1.0, 0.0, "", 0, "")
    signals, channels = [], []
    for number, (code, step_nv) in enumerate(zip(codes[:count], steps_nv, strict=False), start=1):
        name = LEAD_BY_CODE.get(code, f"ECG {number}")
        signals.append(replace(stored, gain=NANOVOLTS_PER_MILLIVOLT / step_nv) if step_nv > 0 else stored)
        channels.append(Channel(name, "mV" if step_nv > 0 else "", "ecg", float(fs), frames))
        if step_nv <= 0:
            notes.append(f"{name} has no resolution in the header, so its samples are not calibrated.")
    source = SegmentSource(Header(path, fs, frames, tuple(signals), ()))
    return with_limb_leads(Recording(path.stem, tuple(channels), source, notes=tuple(notes)))
