"""The failures that a user can act on. Each message is one line: what is wrong, and what to do."""

from collections.abc import Mapping
from typing import TypeVar

T = TypeVar("T")


class CardioSiftError(Exception):
    """The base of every error that bad input, rather than a bug, can cause."""


class RecordingError(CardioSiftError):
    """A recording or an annotation file cannot be read."""


class AnalysisError(CardioSiftError):
    """The signal or the labels do not allow the analysis that was asked for."""


class SettingError(CardioSiftError, ValueError):
    """A setting names something that does not exist, or is out of range."""


class StoreError(CardioSiftError):
    """A label store cannot be opened or written."""


class ExportError(CardioSiftError):
    """A result cannot be written."""


class ModelError(CardioSiftError):
    """A file is not a quality model that this version can use."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the call that it was given to."""


def choose(table: Mapping[str, T], name: str, what: str) -> T:
    """Return `table[name]`, or raise an error that lists the valid names."""
    if name not in table:
        raise SettingError(f"There is no {what} called {name!r}; choose from {', '.join(table)}.")
    return table[name]
