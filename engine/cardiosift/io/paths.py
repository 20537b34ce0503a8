"""Which files are recordings, what they are called, and which others belong to them."""

import os
import re
from contextlib import suppress
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.edf.header import read_edf_header
from cardiosift.io.files import first_bytes, reading
from cardiosift.io.sessions import e4_files
from cardiosift.io.signatures import format_by_content
from cardiosift.io.wfdb.header import read_header
from cardiosift.io.wfdb.record import record_files

StrPath = str | os.PathLike[str]

EDF_ENDINGS = (".edf", ".bdf", ".rec")
TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".asc")
FORMAT_BY_ENDING = {
    ".hea": "wfdb",
    **dict.fromkeys(EDF_ENDINGS, "edf"),
    **dict.fromkeys(TEXT_ENDINGS, "text"),
    ".mat": "matlab",
    ".npy": "numpy",
    ".npz": "numpy",
    ".dcm": "dicom",
    ".scp": "scp",
    ".acq": "biopac",
    ".xdf": "xdf",
    ".xdfz": "xdf",
    **dict.fromkeys((".xlsx", ".xlsm", ".xls"), "excel"),
    ".wav": "wav",
}
SHARED_ENDINGS = (".xml", ".ecg", ".ishne", ".hol", ".dicom", ".h5", ".hdf5", ".zip")
"""Other things have these too, so in a folder only the content makes such a file a recording."""

FILE_PATTERNS = (
    *(f"*{ending}" for ending in (*FORMAT_BY_ENDING, *SHARED_ENDINGS)),
    *(f"*{ending}.gz" for ending in TEXT_ENDINGS),
)
"""For the filter of a file dialog."""

_COMPANION = re.compile(
    r"(.*\.(beats|maternal|fetus\d|pulse|reference|quality|labels|spans|windows|families|events|markers)"
    r"|labels|summary)\.(csv|xlsx?)|.*_bpmtrace\.mat|dicomdir"
    r"|(readme|licen[cs]e|copying|sha\d+sums|md5sums|records|annotators|requirements)\b.*\.txt"
)
_RESULT_HEADERS = (b"sample,time_s,symbol", b"start_s,end_s,", b"record,", b"rater,")


def recording_name(path: StrPath) -> str:
    """Return the file's name without its ending: `night` for `night.csv.gz`, `100` for `100.hea` or `100`."""
    path = Path(path)
    if _header_named(path).is_file():
        return path.name
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def main_file(path: StrPath) -> Path:
    """Return the file to open: the header, for a WFDB record named without an ending or by a signal file."""
    path = Path(path)
    with reading(path):
        if not path.is_file() and _header_named(path).is_file():
            return _header_named(path)
        if FORMAT_BY_ENDING.get(path.suffix.lower()) in ("wfdb", "edf") or not path.is_file():
            return path
        for stem in dict.fromkeys([path.stem, path.stem.rpartition("_")[0]]):
            header = path.with_name(f"{stem}.hea")
            with suppress(RecordingError):
                if header.is_file() and path in read_header(header).signal_files():
                    return header
    return path


def recording_files(path: StrPath) -> list[Path]:
    """Return the files whose content makes up a recording, the main one first. Some may be missing."""
    path = main_file(path)
    if path.suffix.lower() == ".hea":
        with suppress(RecordingError):
            return record_files(path)
    return e4_files(path) or [path, *filter(None, [sidecar_of(path)])]


def sidecar_of(path: Path) -> Path | None:
    """Return the JSON file that gives a BIDS table's rate and columns, if there is one."""
    sidecar = path.with_name(f"{recording_name(path)}.json")
    return sidecar if ".tsv" in path.name.lower() and sidecar.is_file() else None


def find_recordings(folder: StrPath, *, recursive: bool = False) -> list[Path]:
    """Return the recordings in a folder, in natural order, leaving out the files that only accompany them.

    A damaged recording is listed, so that opening it can say what is wrong.
    """
    folder = Path(folder)
    with reading(folder), os.scandir(folder) as listing:
        entries = [entry for entry in listing if not entry.name.startswith((".", "~$"))]
        entries.sort(key=lambda entry: _natural_key(entry.name))
        files = [folder / entry.name for entry in entries if entry.is_file()]
        subfolders = [folder / entry.name for entry in entries if entry.is_dir(follow_symlinks=False)]
    parts: set[Path] = set()
    for path in files:
        if path.suffix.lower() == ".hea":
            parts.update(_parts_of(path))
        parts.update(e4_files(path)[1:])
    found = [path for path in files if path not in parts and _may_be_recording(path)]
    for subfolder in subfolders if recursive else []:
        with suppress(RecordingError):
            found += find_recordings(subfolder, recursive=True)
    return found


def _parts_of(header_path: Path) -> list[Path]:
    try:
        header = read_header(header_path)
    except RecordingError:
        return [header_path.with_suffix(".dat"), header_path.with_suffix(".mat")]
    return [path for path in header.signal_files() + header.segment_headers() if path != header_path]


def _may_be_recording(path: Path) -> bool:
    name = path.name.lower()
    if name.endswith(".gz"):
        return name.removesuffix(".gz").endswith(TEXT_ENDINGS)
    if _COMPANION.fullmatch(name):
        return False
    if path.suffix.lower() not in FORMAT_BY_ENDING:
        # An archive of DICOM files names them by number, or without an ending.
        may_be = path.suffix.lower() in SHARED_ENDINGS or not path.suffix.strip(".0123456789")
        with suppress(RecordingError):
            return may_be and format_by_content(path) is not None
        return False
    with suppress(RecordingError):
        if name.endswith(EDF_ENDINGS):
            return bool(read_edf_header(path).ordinary_signals)
        if name.endswith(".csv"):
            return not first_bytes(path, 64).removeprefix(b"\xef\xbb\xbf").startswith(_RESULT_HEADERS)
    return True


def _header_named(path: Path) -> Path:
    return path.parent / f"{path.name}.hea"


def _natural_key(name: str) -> list[str]:
    return [part.zfill(24) if part.isdecimal() else part.casefold() for part in re.split(r"(\d+)", name)]
