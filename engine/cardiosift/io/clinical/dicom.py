"""DICOM waveforms (PS3.3, C.10.9), through pydicom."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pydicom

from cardiosift.errors import RecordingError
from cardiosift.io.clinical.leads import LEAD_BY_CODE, lead_piece, with_limb_leads
from cardiosift.io.files import damage_reported
from cardiosift.io.joining import Piece, join
from cardiosift.io.limits import check_channel_count, check_fits_memory
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording

SAMPLE_TYPES = {
    "SB": "i1",
    "UB": "u1",
    "SS": "i2",
    "US": "u2",
    "SL": "i4",
    "UL": "u4",
    "SV": "i8",
    "UV": "u8",
}
LONGEST_BEAT_S = 2.0
_LEAD_CODE = re.compile(r"(?:5\.6\.3-9-|2:)(\d+)")
_BEAT_LABEL = re.compile(r"median|averag|repres|typical|template|\bbeats?\b", re.IGNORECASE)


def read_dicom(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with damage_reported(path, "DICOM"):
        tags = ["Modality", "WaveformSequence"]
        dataset = pydicom.dcmread(path, force=True, stop_before_pixels=True, specific_tags=tags)
        if not (groups := list(dataset.get("WaveformSequence") or ())):
            raise RecordingError(
                f"{path} holds no DICOM waveform: it is a picture, a report, or cut short. "
                "Export the ECG as a waveform."
            )
        if not (rhythms := [group for group in groups if not _is_median_beat(group)]):
            raise RecordingError(f"{path} holds median beats only, and no rhythm strip.")
        order = ">" if dataset.original_encoding[1] is False else "<"
        is_ecg = dataset.get("Modality", "ECG") == "ECG"
        pieces = [piece for group in rhythms for piece in _pieces(path, group, order, is_ecg)]
    return with_limb_leads(join(path, pieces, by_name=True))


def _is_median_beat(group: Any) -> bool:
    """A rhythm strip that was filtered is called derived as well."""
    is_short = int(group.NumberOfWaveformSamples) <= LONGEST_BEAT_S * float(group.SamplingFrequency)
    label = str(group.get("MultiplexGroupLabel", ""))
    return bool(_BEAT_LABEL.search(label)) or (is_short and group.get("WaveformOriginality") == "DERIVED")


def _pieces(path: Path, group: Any, order: str, is_ecg: bool) -> Iterator[Piece]:
    count, length = int(group.NumberOfWaveformChannels), int(group.NumberOfWaveformSamples)
    check_channel_count(path, count)
    check_fits_memory(path, count * length)
    if group.WaveformSampleInterpretation not in SAMPLE_TYPES:
        raise RecordingError(f"{path} holds companded DICOM audio, which is not read.")
    dtype = np.dtype(order + SAMPLE_TYPES[group.WaveformSampleInterpretation])
    stored = np.frombuffer(group.WaveformData, dtype, count * length).reshape(length, count).T
    padding = group.get("WaveformPaddingValue")
    start_s = float(group.get("MultiplexGroupTimeOffset") or 0) / 1000
    for number, (channel, row) in enumerate(zip(group.ChannelDefinitionSequence, stored, strict=True), 1):
        samples, unit = row.astype(np.float64), ""
        if padding:
            samples[row == np.frombuffer(padding, dtype, 1)[0]] = np.nan
        if sensitivity := float(channel.get("ChannelSensitivity") or 0):
            samples *= sensitivity * float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
            samples += float(channel.get("ChannelBaseline") or 0)
            unit = _first_code(channel, "ChannelSensitivityUnitsSequence")[0].replace("mm[Hg]", "mmHg")
        code, meaning = _first_code(channel, "ChannelSourceSequence")
        coded = _LEAD_CODE.fullmatch(code)
        name = (coded and LEAD_BY_CODE.get(int(coded[1]))) or channel.get("ChannelLabel") or meaning
        own_start_s = start_s + float(channel.get("ChannelOffset") or 0)
        fs = float(group.SamplingFrequency)
        yield lead_piece(
            samples, str(name or f"ch{number}"), unit, fs, own_start_s, is_ecg=is_ecg or bool(coded)
        )


def _first_code(channel: Any, keyword: str) -> tuple[str, str]:
    item = (channel.get(keyword) or [{}])[0]
    return str(item.get("CodeValue", "")), str(item.get("CodeMeaning", ""))
