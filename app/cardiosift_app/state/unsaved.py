"""Work that lives only in the window, such as a trained model, and would be lost on quitting."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

Save = Callable[[], object]


class Unsaved(QObject):
    """`items` maps a name, such as "model", to the call that asks the user where to save it."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.items: dict[str, Save] = {}

    def put(self, name: str, save: Save) -> None:
        self.items[name] = save
        self.changed.emit()

    def clear(self, name: str) -> None:
        if self.items.pop(name, None):
            self.changed.emit()
