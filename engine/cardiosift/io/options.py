"""What a user can tell a reader about a file, and the error that asks for it."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, Literal

from cardiosift.errors import RecordingError, SettingError, choose
from cardiosift.io.limits import MAX_FS_HZ
from cardiosift.recording import CHANNEL_KINDS, Channel

EVERY_CHANNEL = "*"
NO_TIME_COLUMN = "none"
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}
DECIMAL_MARKS = {"point": ".", "comma": ","}
SECONDS_PER_TIME_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
ORIENTATIONS = {"rows": "each row is a channel", "columns": "each column is a channel"}

Corrections = tuple[tuple[str, str], ...]
"""Pairs of a channel (its name, its number from 1, or `*` for all) and a value. Later pairs win."""


def channel_key(channels: Sequence[Channel], index: int) -> str:
    """Return the text that picks out one channel: its name, or its number from 1 if the name would not."""
    name = channels[index].name
    is_unique = sum(channel.name == name for channel in channels) == 1
    return name if is_unique and name and name == name.strip() else str(index + 1)


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is None is worked out from the file, and a format ignores what it lacks.

    `fs` serves a file that has no rate; with `force_fs` it replaces the file's own. `channels` holds names,
    numbers from 1 as text, or indices from 0. `time_column` is a name, a number from 1, or "none".
    `separator`, `decimal`, `time_unit` and `orientation` are keys of this module's tables.
    """

    fs: float | None = None
    channels: tuple[str | int, ...] | None = None
    kinds: Corrections = ()
    units: Corrections = ()
    force_fs: bool = False
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_rows: int | None = None
    time_column: str | None = None
    time_unit: str | None = None
    variable: str | None = None
    orientation: Literal["rows", "columns"] | None = None

    def __post_init__(self) -> None:
        if self.fs is not None and not (math.isfinite(self.fs) and 0 < self.fs <= MAX_FS_HZ):
            raise SettingError(
                f"The sampling rate must be above 0 and at most {MAX_FS_HZ} Hz, not {self.fs}."
            )
        if self.skip_rows is not None and self.skip_rows < 0:
            raise SettingError(f"The number of rows to skip cannot be {self.skip_rows}.")
        for _, kind in self.kinds:
            choose(dict.fromkeys(CHANNEL_KINDS), kind, "kind of channel")
        for value, table, what in (
            (self.separator, SEPARATORS, "separator"),
            (self.decimal, DECIMAL_MARKS, "decimal mark"),
            (self.time_unit, SECONDS_PER_TIME_UNIT, "unit of time"),
            (self.orientation, ORIENTATIONS, "orientation"),
        ):
            if value is not None:
                choose(dict.fromkeys(table), value, what)
        if self.encoding is not None:
            try:
                codecs.getincrementaldecoder(self.encoding)
                b"00\0\0".decode(self.encoding, "replace")
            except (LookupError, ValueError):
                raise SettingError(
                    f"There is no text encoding called {self.encoding!r}; try utf-8, utf-16 or cp1252."
                ) from None

    def to_json(self) -> dict[str, Any]:
        """Return the options that are set, as data that `json.dumps` takes."""
        defaults = asdict(ReadOptions())
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> ReadOptions:
        """Undo `to_json`. Options that this version does not know are left out."""
        return cls(**{item.name: _frozen(stored[item.name]) for item in fields(cls) if item.name in stored})


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


class AmbiguousFileError(RecordingError):
    """The file can be read once the user has said something about it.

    `option` is the field of `ReadOptions` that settles it, `choices` its likely values, and `question` the
    message without the command-line flag.
    """

    def __init__(self, question: str, option: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(question, option, choices)
        self.question, self.option, self.choices = question, option, choices

    @property
    def plain_question(self) -> str:
        """For a user of the window, who has no flags."""
        return re.sub(r" \(--[^)]*\)", "", self.question)

    def __str__(self) -> str:
        flag = "--" + self.option.replace("_", "-")
        if self.option == "fs":
            return f"{self.question}; give one with {flag}."
        return f"{self.question}; settle it with {flag} {'|'.join(self.choices)}".rstrip() + "."
