"""The answers that a user gave about each file, kept for the next time that it is opened."""

import hashlib
import json
from pathlib import Path
from typing import Any

from cardiosift.errors import ExportError, RecordingError
from cardiosift.io.files import first_bytes
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import StrPath, main_file
from cardiosift.user_folders import user_folder
from cardiosift.writing import atomic_path

FORMAT_VERSION = 1
FINGERPRINT_BYTES = 2**14


def remembered_options(path: StrPath) -> ReadOptions:
    """Return what was remembered for a file, or the defaults if another file has taken its name since."""
    entry = _load()["files"].get(_key(path))
    is_same_file = isinstance(entry, dict) and entry.get("start") == _fingerprint(path)
    return (_options_in(entry) if is_same_file else None) or ReadOptions()


def given_or_remembered(path: StrPath, given: ReadOptions | None) -> ReadOptions:
    """Return the given options, or if they say nothing, those that the user chose when importing the file."""
    return remembered_options(path) if given is None or given == ReadOptions() else given


def latest_options_beside(path: StrPath) -> ReadOptions | None:
    """Return the latest answers for a file of the same folder and ending, to offer rather than to apply."""
    wanted = Path(_key(path))
    for name, entry in reversed(_load()["files"].items()):
        if (Path(name).parent, Path(name).suffix) == (wanted.parent, wanted.suffix):
            return _options_in(entry)
    return None


def remember_options(path: StrPath, options: ReadOptions) -> None:
    stored = _load()
    if stored["version"] > FORMAT_VERSION:
        raise ExportError(f"{_answers_path()} was written by a newer CardioSift, so it is left as it is.")
    stored["files"].pop(_key(path), None)
    if answers := options.to_json():
        stored["files"][_key(path)] = {"start": _fingerprint(path), "answers": answers}
    with atomic_path(_answers_path()) as temporary:
        temporary.write_text(json.dumps(stored, indent=1), encoding="utf-8")


def _options_in(entry: Any) -> ReadOptions | None:
    try:
        return ReadOptions.from_json(entry["answers"])
    except (KeyError, TypeError, ValueError):
        return None


def _fingerprint(path: StrPath) -> str:
    """Only the start counts, so that a file may grow."""
    try:
        return hashlib.sha256(first_bytes(main_file(path), FINGERPRINT_BYTES)).hexdigest()
    except RecordingError:
        return ""


def _answers_path() -> Path:
    return user_folder("config") / "import-answers.json"


def _key(path: StrPath) -> str:
    return str(main_file(path).resolve())


def _load() -> dict[str, Any]:
    try:
        stored = json.loads(_answers_path().read_text(encoding="utf-8"))
        return {"version": int(stored["version"]), "files": dict(stored["files"])}
    except (OSError, ValueError, KeyError, TypeError):
        return {"version": FORMAT_VERSION, "files": {}}
