"""What the state has to tell the user."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from cardiosift.errors import CardioSiftError


@dataclass(frozen=True)
class Notice:
    """A line that stays until it is dismissed, perhaps with a button that puts the matter right."""

    text: str
    problem: bool = True
    remedy: str = ""
    act: Callable[[], object] | None = None


class Notices(QObject):
    said = Signal(str)
    posted = Signal(object)
    crashed = Signal(object)

    def say(self, text: str) -> None:
        """Put a passing remark in the status bar."""
        self.said.emit(text)

    def post(
        self, text: str, *, problem: bool = True, remedy: str = "", act: Callable[[], object] | None = None
    ) -> None:
        self.posted.emit(Notice(text, problem, remedy, act))

    def report(self, error: BaseException) -> None:
        """Show bad input as one line, and anything else as a fault with details to copy."""
        if isinstance(error, CardioSiftError):
            self.post(str(error))
        else:
            self.crashed.emit(error)
