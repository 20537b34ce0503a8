"""Keeping an export from landing on the recording that it is made from."""

from collections.abc import Iterable
from pathlib import Path

from cardiosift.errors import ExportError
from cardiosift.io.paths import recording_files
from cardiosift.recording import Recording


def refuse_to_replace(recording: Recording, targets: Iterable[Path]) -> None:
    sources = [file for file in recording_files(recording.path) if file.exists()] if recording.path else []
    for target in targets:
        if target.is_dir():
            raise ExportError(f"{target} is a folder; name a file.")
        if target.exists() and any(target.samefile(source) for source in sources):
            raise ExportError(f"{target} is part of the recording itself; choose another name.")
