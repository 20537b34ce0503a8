"""An Empatica E4 session, from its folder or its zip. Each file starts with its first time and its rate."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

from cardiosift.errors import RecordingError
from cardiosift.io.files import damage_reported
from cardiosift.io.joining import Piece, join
from cardiosift.io.limits import check_unpacked_size
from cardiosift.io.options import ReadOptions
from cardiosift.io.sessions import E4_FILES, E4_MAIN_FILE, E4_SIGNALS, e4_files
from cardiosift.io.text.cells import PADDING
from cardiosift.io.text.decoding import TextFile
from cardiosift.io.text.record import read_table
from cardiosift.progress import Progress, step_of
from cardiosift.recording import Marker, Recording

UNITS = {"ACC": "g", "EDA": "µS", "TEMP": "°C", "HR": "bpm"}
COUNTS_PER_G = 64


def read_e4(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    contents = {file.name: file.read_bytes() for file in e4_files(path)} or _unzipped(path)
    folder = path.parent if path.name == E4_MAIN_FILE else path

    def opened(name: str) -> TextFile:
        return TextFile(folder / name, io.BytesIO(contents[name]), options.encoding)

    pieces, notes = [], []
    for done, signal in enumerate(E4_SIGNALS):
        if (name := f"{signal}.csv") not in contents:
            continue
        try:
            table = read_table(
                folder / name,
                opened(name),
                ReadOptions(time_column="none"),
                step_of(progress, done, len(E4_SIGNALS)),
            )
            start_s = _times_s(folder / name, opened(name).read_lines(1))[0]
        except RecordingError:
            if name == E4_MAIN_FILE:
                raise
            notes.append(f"{name} is empty or cannot be read, and was left out.")
            continue
        notes += [f"{name}: {note}" for note in table.notes]
        rows = table.read() / (COUNTS_PER_G if signal == "ACC" else 1)
        names = [signal] if len(rows) == 1 else [f"{signal} {axis}" for axis in "xyz"]
        pieces += [
            Piece.of(row, title, UNITS.get(signal, ""), table.fs, start_s)
            for title, row in zip(names, rows, strict=False)
        ]
    origin_s = min(piece.start_s for piece in pieces)
    tags = _times_s(folder / "tags.csv", opened("tags.csv").read_rest()) if contents.get("tags.csv") else []
    return replace(
        join(path, pieces, notes), markers=tuple(Marker(tag - origin_s, 0.0, "Button") for tag in tags)
    )


def _unzipped(path: Path) -> dict[str, bytes]:
    names = {name.lower(): name for name in E4_FILES}
    with damage_reported(path, "zip"), zipfile.ZipFile(path) as archive:
        members = [each for each in archive.infolist() if PurePosixPath(each.filename).name.lower() in names]
        mains = [
            each for each in members if PurePosixPath(each.filename).name.lower() == E4_MAIN_FILE.lower()
        ]
        if len(mains) > 1:
            raise RecordingError(
                f"{path} holds {len(mains)} Empatica E4 sessions; unpack it, and open the folder."
            )
        members = [
            each
            for each in members
            if PurePosixPath(each.filename).parent == PurePosixPath(mains[0].filename).parent
        ]
        # zipfile never gives more than the size that is stated.
        check_unpacked_size(path, sum(member.file_size for member in members))
        return {
            names[PurePosixPath(member.filename).name.lower()]: archive.read(member) for member in members
        }


def _times_s(path: Path, lines: str) -> list[float]:
    """Return the time that starts each line. It is in Unix seconds or, in later exports, a date in UTC."""
    cells = [cell for line in lines.splitlines() if (cell := re.split(r"[,;\t]", line)[0].strip(PADDING))]
    with damage_reported(path, "Empatica E4"):
        return [
            datetime.fromisoformat(cell).replace(tzinfo=UTC).timestamp() if ":" in cell else float(cell)
            for cell in cells
        ]
