"""SCP-ECG (EN 1064): rhythm data as it is, as differences, or in the standard's own Huffman code."""

import binascii
import re
import struct
from pathlib import Path

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.errors import RecordingError
from cardiosift.io.clinical.leads import LEAD_BY_CODE, lead_piece, with_limb_leads
from cardiosift.io.files import damage_reported
from cardiosift.io.joining import join
from cardiosift.io.limits import check_unpacked_size
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording

HUFFMAN_TABLES, LEADS, RHYTHM = 2, 3, 6
FILE_HEADER_BYTES, SECTION_HEADER_BYTES = 6, 16
DEFAULT_TABLE = 19999
LAST_VERSION = 29
# Zero; up to eight ones, a zero and a sign; or an escape and a value of 8 or 16 bits.
_HUFFMAN_CODE = re.compile(r"0|1{1,8}0[01]|1{9}0[01]{8}|1{10}[01]{16}")


def read_scp(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    check_unpacked_size(path, path.stat().st_size)
    with damage_reported(path, "SCP-ECG"):
        sections = _sections(path, path.read_bytes())
        if RHYTHM not in sections:
            raise _not_read(path, "without a rhythm strip of version 1 or 2")
        count, flags = sections[LEADS][:2]
        step_nv, period_us, differences, is_bimodal = struct.unpack_from("<HHBB", sections[RHYTHM])
        if flags & 1 or is_bimodal:
            raise _not_read(path, "with lossy compression or subtracted reference beats")
        is_coded = HUFFMAN_TABLES in sections
        if is_coded and struct.unpack_from("<H", sections[HUFFMAN_TABLES]) != (DEFAULT_TABLE,):
            raise _not_read(path, "with its maker's own Huffman tables")
        fs, position, pieces = _rate(period_us), 6 + 2 * count, []
        for index, size in enumerate(struct.unpack_from(f"<{count}H", sections[RHYTHM], 6)):
            first, last, code = struct.unpack_from("<IIB", sections[LEADS], 2 + 9 * index)
            first = max(first, 1)  # Some makers count from zero, and then leave the last sample out.
            raw, position = sections[RHYTHM][position : position + size], position + size
            values = _decode(raw) if is_coded else np.frombuffer(raw, "<i2", len(raw) // 2).astype(np.int64)
            if not 0 < last - first + 1 <= len(values):
                raise RecordingError(
                    f"{path} is an incomplete SCP-ECG file: lead {index + 1} holds {len(values):,} of its "
                    f"{last - first + 1:,} samples. Export it again as EDF, aECG or DICOM."
                )
            samples = _summed(values[: last - first + 1], differences) * step_nv
            pieces.append(
                lead_piece(samples, LEAD_BY_CODE.get(code, f"ECG {index + 1}"), "nV", fs, first / fs)
            )
    return with_limb_leads(join(path, pieces))


def _not_read(path: Path, variety: str) -> RecordingError:
    return RecordingError(f"{path} is SCP-ECG {variety}, which is not read; export it as aECG, DICOM or EDF.")


def _sections(path: Path, raw: bytes) -> dict[int, bytes]:
    """Section 0 points to the others."""
    checksum, size, _, _, pointers_size, _, version = struct.unpack_from("<HIHHIBB", raw)
    if size > len(raw) or binascii.crc_hqx(raw[2:size], 0xFFFF) != checksum:
        raise RecordingError(f"{path} is cut short or damaged: it does not match its SCP-ECG checksum.")
    if version > LAST_VERSION:
        raise _not_read(path, f"of version {version / 10:g}")
    pointers = raw[FILE_HEADER_BYTES + SECTION_HEADER_BYTES : FILE_HEADER_BYTES + pointers_size]
    return {
        number: raw[start - 1 + SECTION_HEADER_BYTES : start - 1 + length]
        for number, length, start in struct.iter_unpack("<HII", pointers[: len(pointers) // 10 * 10])
        if number in (HUFFMAN_TABLES, LEADS, RHYTHM) and length > SECTION_HEADER_BYTES
    }


def _rate(period_us: int) -> float:
    """A period is in whole microseconds, so 1667 stands for 600 Hz."""
    whole = round(1e6 / period_us)
    return float(whole) if abs(1e6 / whole - period_us) < 1 else 1e6 / period_us


def _decode(raw: bytes) -> Ints:
    def value(code: str) -> int:
        if len(code) > 10:
            return int(code[10:], 2) - (int(code[10]) << len(code) - 10)
        return 0 if code == "0" else (len(code) - 2) * (-1 if code[-1] == "1" else 1)

    bits = (np.unpackbits(np.frombuffer(raw, np.uint8)) + ord("0")).tobytes().decode()
    return np.array([value(code) for code in _HUFFMAN_CODE.findall(bits)], dtype=np.int64)


def _summed(values: Ints, differences: int) -> Ints:
    """Undo first or second differences. The first one or two values are samples as they are."""
    if differences == 2:
        values[1:2] -= 2 * values[0]
    for _ in range((0, 1, 2)[differences]):
        values = np.cumsum(values)
    return values
