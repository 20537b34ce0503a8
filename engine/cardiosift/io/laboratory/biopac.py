"""BIOPAC AcqKnowledge files, through bioread."""

from dataclasses import replace
from pathlib import Path

import bioread

from cardiosift.errors import RecordingError
from cardiosift.io.files import damage_reported, logged_errors
from cardiosift.io.joining import Piece, join
from cardiosift.io.limits import check_channel_count, check_fits_memory
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Marker, Recording

RATE_DIGITS = 12


def read_biopac(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with (
        damage_reported(path, "BIOPAC AcqKnowledge"),
        logged_errors("bioread") as errors,
        path.open("rb") as file,
    ):
        described = bioread.read_headers(file)
        check_channel_count(path, len(described.channels))
        check_fits_memory(path, sum(channel.point_count for channel in described.channels))
        stored_bytes = sum(channel.point_count * channel.sample_size for channel in described.channels)
        if not described.is_compressed and stored_bytes > path.stat().st_size:
            raise RecordingError(
                f"{path} is truncated: it is too short for the samples in its BIOPAC header."
            )
        file.seek(0)
        found = bioread.read(file)
        pieces = [
            Piece.of(
                each.data,
                each.name or f"ch{number}",
                each.units,
                float(f"{each.samples_per_second:.{RATE_DIGITS}g}"),
            )
            for number, each in enumerate(found.channels, start=1)
        ]
        events = found.event_markers or []
        markers = [
            Marker(
                each.sample_index / found.samples_per_second,
                0.0,
                each.text or (each.type if each.type_code else "Marker"),
            )
            for each in events
        ]
    notes = ["Part of the file is damaged, so markers may be missing."] * bool(errors)
    if sum(each.type_code == "apnd" or (each.text or "").startswith("Segment ") for each in events) > 1:
        notes.append("The segments were read one after another; a mark shows where each starts.")
    return replace(join(path, pieces, notes), markers=tuple(markers))
