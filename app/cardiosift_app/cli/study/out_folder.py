"""The folder for a study's results."""

from pathlib import Path

from cardiosift.errors import ExportError


def make_out_folder(folder: Path) -> None:
    """Call this before the study, so that a wrong `--out` does not cost minutes of work."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ExportError(f"{folder} cannot be written: {error.strerror or error}.") from error
