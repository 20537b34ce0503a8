"""Telling a file's format from its content, also where that format is not read."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.files import first_bytes

SNIFFED_BYTES = 2**13
_SIGNATURES = {
    "edf": rb"\xffBIOSEMI|0 {7}.{162}\...\.....\.",
    "matlab": rb"MATLAB ",
    "numpy": rb"\x93NUMPY",
    "dicom": rb".{128}DICM",
    "scp": rb".{16}SCPECG",
    "ishne": rb"ISHNE1\.0",
    "xdf": rb"XDF:",
    "wav": rb"(RIFF|RIFX|RF64)....WAVE",
}
XML_FORMATS = {"AnnotatedECG": "aecg", "RestingECG": "muse", "restingecgdata": "sierra", "ECG": "mortara"}
"""By the name of the root element."""

_EXPORT = "; export the samples as EDF or CSV"
_FOREIGN = {
    rb"%PDF": "a PDF, which holds a picture of the signal" + _EXPORT,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture" + _EXPORT,
    rb"SQLite format": "a database, such as a label store; open the recording instead",
    rb"\x89HDF": "an HDF5 file, but not one of OpenSignals or MATLAB" + _EXPORT,
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": "an OpenDocument file; save it as .xlsx or CSV",
    rb"PK\x03\x04": "a zip archive, but neither an Empatica E4 session nor an .xlsx workbook; unpack it",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|.{257}ustar[\0 ][0 ]": "an archive; unpack it",
    rb"\xd0\xcf\x11\xe0": "an Office document; save it as .xlsx or CSV",
    rb"ANN  1\.0": "an ISHNE annotation file; open the .ecg file beside it",
    rb"@ MFR ": "an MFER file, which is not read" + _EXPORT,
    rb"GDF \d\.": "a GDF file, which is not read" + _EXPORT,
    rb"PAR1\x15": "a Parquet table, which is not read" + _EXPORT,
    rb"TDSm": "a LabVIEW TDMS file, which is not read" + _EXPORT,
    rb"ABF[ 2].{0,8}\0": "an Axon file, which is not read" + _EXPORT,
    rb"CFWB\x01": "a LabChart binary file, which is not read; export it as text or MATLAB",
    rb"Obj\x01": "an Avro file, as of an EmbracePlus, which is not read" + _EXPORT,
    rb"[\x0c\x0e].{7}\.FIT": "a FIT activity file, which is not read" + _EXPORT,
    rb"\x80[\x02-\x05].*\x94": "a Python pickle, which is unsafe to load" + _EXPORT,
}
_FOREIGN_TEXT = {
    r"Brain ?Vision\b.{0,30} (Header|Marker) File": "a BrainVision file, which is not read" + _EXPORT,
    r"MSH\|\^~": "an HL7 version 2 message, which is not read; export the ECG as aECG or DICOM",
    r"(?i)<(!doctype )?html": "a web page; download the recording itself",
    r'(\[\s*)?\{\s*"[^"\n]*"\s*:(?![^\n]*\}\s*\n\s*[-\w"])': "JSON, which is not read" + _EXPORT,
}
_FOREIGN_ENDINGS = {
    ".adicht": "a LabChart document, which is not read; export it as text or MATLAB",
    ".xlsb": "a binary workbook; save it as .xlsx or CSV",
    ".set": "an EEGLAB data set, which is not read" + _EXPORT,
    ".fif": "a FIF file, which is not read" + _EXPORT,
    ".smr": "a Spike2 file, which is not read" + _EXPORT,
    ".smrx": "a Spike2 file, which is not read" + _EXPORT,
    ".vital": "a VitalDB file, which is not read" + _EXPORT,
}
_XML_ROOT = re.compile(
    r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*<(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>]",
    re.DOTALL,
)


def format_by_content(path: Path) -> str | None:
    """Return the format that a file's content shows, if it is one that is read."""
    start = first_bytes(path, SNIFFED_BYTES)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return name
    if start.startswith(b"PK\x03\x04"):
        return _kind_of_zip(path)
    if start.startswith(b"\x89HDF") and path.suffix.lower() != ".mat":
        return _kind_of_hdf5(path)
    text = _as_ascii(start)
    root = _XML_ROOT.match(text)
    if root and root[1] == "ECG" and not re.search("ACQUISITION_TIME|<CHANNEL", text):
        return None
    return XML_FORMATS.get(root[1]) if root else None


def refuse_foreign(path: Path, start: bytes) -> None:
    """Name a format that is known but not read, so that it is never tried as a table."""
    text = _as_ascii(start).lstrip()
    found = [what for signature, what in _FOREIGN.items() if re.match(signature, start[:512], re.DOTALL)]
    found += [what for signature, what in _FOREIGN_TEXT.items() if re.match(signature, text)]
    # A table's titles may stand in angle brackets too, but nothing closes them.
    if text.startswith(("<?xml", "<!")) or (
        _XML_ROOT.match(text) and re.search(r"</|/>|\w=[\"']|>\s*\n\s*<", text)
    ):
        found.append("XML of an unknown kind, not HL7 aECG, GE MUSE, Philips Sierra or Mortara" + _EXPORT)
    if path.suffix.lower() in (".eeg", ".dat") and path.with_suffix(".vhdr").is_file():
        found.append("part of a BrainVision recording, which is not read" + _EXPORT)
    if what := _FOREIGN_ENDINGS.get(path.suffix.lower()) or next(iter(found), None):
        raise RecordingError(f"{path} is {what}.")


def _as_ascii(start: bytes) -> str:
    """Markup is ASCII, whatever the encoding."""
    return start.replace(b"\0", b"").decode("ascii", "ignore")


def _kind_of_zip(path: Path) -> str | None:
    with suppress(zipfile.BadZipFile, NotImplementedError, ValueError), zipfile.ZipFile(path) as archive:
        names = [name.lower() for name in archive.namelist()]
        if "xl/workbook.xml" in names:
            return "excel"
        if any(name.rpartition("/")[2] == "bvp.csv" for name in names):
            return "e4"
        if any(name.endswith(".npy") for name in names):
            return "numpy"
    return None


def _kind_of_hdf5(path: Path) -> str | None:
    import h5py

    with suppress(OSError, KeyError, RuntimeError), h5py.File(path, "r", locking=False) as file:
        for key in file:
            if isinstance(file.get(key, getlink=True), h5py.HardLink) and "sampling rate" in file[key].attrs:
                return "opensignals" if isinstance(file[key], h5py.Group) and "raw" in file[key] else None
    return None
