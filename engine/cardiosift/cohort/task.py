"""What an analysis provides so that it can run over a cohort."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import ClassVar

from cardiosift.progress import Progress
from cardiosift.recording import Recording

Figures = Mapping[str, int | float | str | None]
"""A recording's cells in the summary table, by column."""


@dataclass(frozen=True)
class Findings:
    """One recording's result.

    `writers` maps each file's ending, such as ".beats.csv", to a function that writes it to a given path.
    """

    writers: Mapping[str, Callable[[Path], object]]
    figures: Figures
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Task(ABC):
    """An analysis and its settings. A subclass is a frozen dataclass, and its fields are the settings.

    A task is sent to other processes and its fields are stored, so they hold plain values and paths.
    Import heavy libraries inside `analyse`: the process that hands out the work should start at once.
    """

    name: ClassVar[str]

    @abstractmethod
    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        """Analyse one recording, or raise a `CardioSiftError` that says why it cannot be done."""

    def check(self) -> None:  # noqa: B027
        """Raise a `CardioSiftError` for settings that would fail on every recording."""

    def files(self) -> Sequence[Path]:
        """Return the files besides the recording that the result depends on, such as a model."""
        return ()

    def stamp(self, path: Path) -> str:
        """Return text that changes with whatever else the result for the recording at `path` depends on."""
        return ""

    def settings(self) -> Mapping[str, object]:
        """Return what must be the same for an earlier result to be kept."""
        return asdict(self)
