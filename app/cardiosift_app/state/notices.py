"""What the state has to tell the user."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from cardiosift.errors import CardioSiftError

_ADVICE_WITH_FLAG = re.compile(r"; [^;.]*(?<!\S)--(fs|force-fs|kinds|acc|ppg|encoding|decimal)\b[^.]*")


def for_the_window(message: str) -> str:
    """Replace a message's advice to give a flag by the menu item that does the same."""
    return _ADVICE_WITH_FLAG.sub("; see File → Channels and sampling rate", message)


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
        self.said.emit(for_the_window(text))

    def post(
        self, text: str, *, problem: bool = True, remedy: str = "", act: Callable[[], object] | None = None
    ) -> None:
        self.posted.emit(Notice(for_the_window(text), problem, remedy, act))

    def report(self, error: BaseException) -> None:
        """Show bad input as one line, and anything else as a fault with details to copy."""
        if isinstance(error, CardioSiftError):
            self.post(str(error))
        else:
            self.crashed.emit(error)
