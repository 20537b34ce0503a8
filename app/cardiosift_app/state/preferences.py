"""What the window remembers between runs, in one versioned JSON file."""

import json
from contextlib import suppress
from typing import Any, TypeVar

from cardiosift.errors import ExportError
from cardiosift.user_folders import user_folder
from cardiosift.writing import atomic_path

T = TypeVar("T")

VERSION = 1


class Preferences:
    """Values by name. Failing to keep one never interrupts the work; a newer version's file is left alone."""

    def __init__(self) -> None:
        self._path = user_folder("config") / "preferences.json"
        self._values = self._load()

    def get(self, key: str, default: T) -> T:
        """Return the stored value if it has the default's type, and else the default."""
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        if self._values.get(key) == value:
            return
        self._values[key] = value
        stored = self._load()  # another window may have changed other keys
        if stored["version"] == VERSION:
            with suppress(ExportError), atomic_path(self._path) as temporary:
                temporary.write_text(json.dumps(stored | {key: value}, indent=1), encoding="utf-8")

    def _load(self) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            stored = json.loads(self._path.read_text(encoding="utf-8-sig"))
            if isinstance(stored, dict) and "version" in stored:
                return stored
        return {"version": VERSION}
