"""Expanding `*.edf`, which the shells of Windows pass on as it is."""

import argparse
import glob
import os
from pathlib import Path

from cardiosift.errors import RecordingError


def expand_wildcards(args: argparse.Namespace) -> None:
    """Expand each list of paths among the arguments, and a lone `file`."""
    for name, value in vars(args).items():
        if isinstance(value, list) and all(isinstance(item, Path) for item in value):
            setattr(args, name, [path for item in value for path in _matches(item)])
        elif (
            name == "file"
            and isinstance(value, str | Path)
            and (found := _matches(Path(value))) != [Path(value)]
        ):
            if len(found) > 1:
                raise RecordingError(f"{value} matches {len(found)} files; name one.")
            args.file = type(value)(found[0])


def _matches(path: Path) -> list[Path]:
    """A pattern without a match stays, so that the command says that there is no such file."""
    if not set("*?") & set(str(path)) or os.path.lexists(path):
        return [path]
    # Brackets are common in names, and no wildcard on Windows.
    return sorted(map(Path, glob.glob(str(path).replace("[", "[[]")))) or [path]  # noqa: PTH207
