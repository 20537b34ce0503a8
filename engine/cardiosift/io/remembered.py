"""The answers that a user gave about each file, kept for the next time that it is opened."""

import hashlib
import json
from functools import cache, partial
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
    """Return the answers for this file alone, or else the latest for its like in its folder, or the defaults.

    A file's own answers lapse once another file has taken its name.
    """
    key, entries = _key(path), _load()["files"]
    own = entries.get(key)
    own = own if isinstance(own, dict) and own.get("start") == _fingerprint(path) else {}
    layout = cache(partial(_layout, path))
    for entry in _entries_beside(key, entries) if "layout" in own or not own else ():
        if entry is own:
            break
        options = _options_in(entry)
        if options and entry.get("layout") and entry["layout"] == layout(options):
            return options
    return _options_in(own) or ReadOptions()


def given_or_remembered(path: StrPath, given: ReadOptions | None) -> ReadOptions:
    """Return the given options, or if they say nothing, those that the user chose when importing the file."""
    return remembered_options(path) if given is None or given == ReadOptions() else given


def latest_options_beside(path: StrPath) -> ReadOptions | None:
    """Return the latest answers for a file of the same folder and ending, to offer rather than to apply."""
    return next(
        (
            _options_in(entry)
            for entry in _entries_beside(_key(path), _load()["files"])
            if entry.get("answers")
        ),
        None,
    )


def remember_options(path: StrPath, options: ReadOptions, *, layout: str = "") -> None:
    """With the file's `layout_of`, the answers also serve the files in its folder that have that layout."""
    stored = _load()
    if stored["version"] > FORMAT_VERSION:
        raise ExportError(f"{_answers_path()} was written by a newer CardioSift, so it is left as it is.")
    stored["files"].pop(_key(path), None)
    entry = {"start": _fingerprint(path), "answers": options.to_json()}
    stored["files"][_key(path)] = entry | ({"layout": layout} if layout else {})
    with atomic_path(_answers_path()) as temporary:
        temporary.write_text(json.dumps(stored, indent=1), encoding="utf-8")


def _entries_beside(key: str, entries: dict[str, Any]) -> list[dict[str, Any]]:
    """Return those of the same folder and ending, the latest first."""
    place = Path(key).parent, Path(key).suffix.lower()
    return [
        entry
        for name, entry in reversed(entries.items())
        if isinstance(entry, dict) and (Path(name).parent, Path(name).suffix.lower()) == place
    ]


def _layout(path: StrPath, options: ReadOptions) -> str:
    from cardiosift.io.preview import layout_of

    return layout_of(Path(path), options)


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
