"""HL7's annotated ECG. A sample is `origin + scale * digit`, at the time `head + increment * index`."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from cardiosift.errors import RecordingError
from cardiosift.io.clinical.leads import lead_piece, with_limb_leads
from cardiosift.io.clinical.xml_files import parse_xml
from cardiosift.io.files import damage_reported
from cardiosift.io.joining import Piece, join
from cardiosift.io.options import SECONDS_PER_TIME_UNIT, ReadOptions
from cardiosift.io.text.metadata import rate_of_interval
from cardiosift.io.units import TIME_UNITS, tidy_unit
from cardiosift.progress import Progress
from cardiosift.recording import MILLIVOLTS_PER_UNIT, Recording


def read_aecg(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with damage_reported(path, "HL7 aECG"):
        found = parse_xml(path).findall("component/series")
        if not (rhythms := [series for series in found if _code(series) != "REPRESENTATIVE_BEAT"]):
            raise RecordingError(f"{path} holds no rhythm strip.")
        sets = rhythms[0].findall("component/sequenceSet")
        pieces = [piece for leads in sets for piece in _pieces(path, leads, rhythms[0])]
    notes = [f"Only the first of the {len(rhythms)} rhythm series was read."] * (len(rhythms) > 1)
    return with_limb_leads(join(path, pieces, notes, by_name=True))


def _pieces(path: Path, leads: Element, series: Element) -> Iterator[Piece]:
    sequences = leads.findall("component/sequence")
    (clock,) = (sequence for sequence in sequences if _code(sequence).startswith("TIME_"))
    step, unit = _quantity(clock, "value/increment")
    fs = rate_of_interval(_seconds(step, unit), step)
    head, unit = _quantity(clock, "value/head")
    if _code(clock) == "TIME_ABSOLUTE":
        start_s = _moment_s(head)
    else:
        start_s = _moment_s(_quantity(series, "effectiveTime/low")[0]) + _seconds(head or "0", unit)
    for sequence in sequences:
        if sequence is clock:
            continue
        if not (digits := sequence.findtext("value/digits", "").split()):
            raise RecordingError(f"{path} does not list a lead's samples as digits, so they cannot be read.")
        (scale, unit), (origin, origin_unit) = (
            _quantity(sequence, f"value/{each}") for each in ("scale", "origin")
        )
        ours, theirs = (MILLIVOLTS_PER_UNIT.get(tidy_unit(each)) for each in (origin_unit, unit))
        offset = float(origin or 0) * (ours / theirs if ours and theirs else 1)
        _, is_lead, name = _code(sequence).rpartition("_LEAD_")
        samples = np.array(digits, dtype=np.float64) * float(scale) + offset
        yield lead_piece(samples, name or "ECG", unit, fs, start_s, is_ecg=bool(is_lead))


def _code(element: Element) -> str:
    code = element.find("code")
    return "" if code is None else code.get("code", "").strip().upper()


def _quantity(element: Element, child: str) -> tuple[str, str]:
    found = element.find(child)
    return ("", "") if found is None else (found.get("value", "").strip(), found.get("unit", ""))


def _seconds(value: str, unit: str) -> float:
    return float(value) * SECONDS_PER_TIME_UNIT[TIME_UNITS[tidy_unit(unit or "s")]]


def _moment_s(stamp: str) -> float:
    """Only differences matter, so a stamp that is blanked out counts as zero."""
    found = re.match(r"(\d{14})(\.\d+)?", stamp)
    try:
        moment = datetime.strptime(found[1] if found else "", "%Y%m%d%H%M%S").replace(tzinfo=UTC)
    except ValueError:
        return 0.0
    return moment.timestamp() + float((found and found[2]) or 0)
