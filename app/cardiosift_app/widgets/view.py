"""What every view of the window has in common."""

from typing import ClassVar

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QWidget


class View(QWidget):
    """The middle of the window, with `panel` at its right. It is built when first shown.

    `refresh` is called only while the view is in front, so a view that is out of sight does no work.
    """

    offers: ClassVar[frozenset[str]] = frozenset({"leads", "beats"})
    """`leads`: the keys for moving and grading work, and the overview shows. `beats`: so do beats' keys."""

    on_paper: ClassVar[bool] = False
    """Whether the leads start at the standard gain, rather than fitted to their lanes."""

    hints: ClassVar[tuple[str, ...]] = ()

    def __init__(self) -> None:
        super().__init__()
        self.panel = QWidget()
        self.in_front = False

    def follow(self, *signals: SignalInstance) -> None:
        """Refresh on these signals too."""
        for signal in signals:
            signal.connect(self._refresh_in_front)

    def refresh(self) -> None:
        """Catch up: on coming to the front, on another recording, and on another theme."""

    def leave(self) -> None:
        """Another view comes to the front."""

    def add_panel(self, panel: QWidget) -> None:
        """Make room for another feature's panel."""
        raise NotImplementedError

    def edit_note(self) -> bool:
        """Put the cursor in the note of the current grade, and say whether this view has one."""
        return False

    def _refresh_in_front(self) -> None:
        if self.in_front:
            self.refresh()
