"""The XML of GE MUSE, Philips Sierra and Mortara, through ecgdatakit."""

from functools import partial
from pathlib import Path
from typing import Any

from ecgdatakit.exceptions import UnsupportedFormatError
from ecgdatakit.parsing.parsers.ge_muse_xml import GEMuseXMLParser
from ecgdatakit.parsing.parsers.mortara_el250 import MortaraEL250Parser
from ecgdatakit.parsing.parsers.sierra_xml import SierraXMLParser

from cardiosift.errors import RecordingError
from cardiosift.io.clinical.leads import lead_piece, with_limb_leads
from cardiosift.io.clinical.xml_files import parse_xml
from cardiosift.io.files import damage_reported
from cardiosift.io.joining import join
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording


def _read(title: str, parser: Any, path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with damage_reported(path, title):
        parse_xml(path)  # Entities are refused here, whatever the library would do.
        try:
            record = parser().parse(path)
        except UnsupportedFormatError as error:
            raise RecordingError(
                f"{path} is {title} of a version or a compression that is not read."
            ) from error
        if not record.leads:
            raise RecordingError(f"{path} holds no rhythm strip.")
        pieces = [
            lead_piece(
                lead.samples * lead.resolution + lead.offset,
                lead.label,
                lead.resolution_unit,
                lead.sampling_rate,
            )
            for lead in record.leads
        ]
    notes = []
    if record.raw_metadata.get("checksum_valid") is False:
        notes.append("A lead does not match its checksum, so the file was changed or damaged.")
    if any(not lead.resolution_unit for lead in record.leads):
        notes.append("The file gives no unit for some leads, so their samples are not calibrated.")
    if record.raw_metadata.get("LeadOffsetFirstSample") or any(
        "LeadTimeOffset" in lead.annotations for lead in record.leads
    ):
        notes.append("The leads were not all recorded at the same time, though they are shown so.")
    return with_limb_leads(join(path, pieces, notes))


read_muse = partial(_read, "GE MUSE XML", GEMuseXMLParser)
read_sierra = partial(_read, "Philips Sierra XML", SierraXMLParser)
read_mortara = partial(_read, "Mortara XML", MortaraEL250Parser)
