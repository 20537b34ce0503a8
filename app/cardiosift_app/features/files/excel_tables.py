"""Whether the tables that the window writes are marked for Excel, which they are unless the user says not."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from cardiosift.writing import set_excel_tables
from cardiosift_app.state.preferences import Preferences

PREFERENCE = "excel_tables"


class ExcelTables(QObject):
    """The setting is the whole process's, so it holds only while the window is open."""

    def __init__(self, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self._preferences = preferences
        window.installEventFilter(self)

    def is_on(self) -> bool:
        return self._preferences.get(PREFERENCE, True)

    def toggle(self) -> None:
        self._preferences.set(PREFERENCE, not self.is_on())
        set_excel_tables(self.is_on())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide) and not event.spontaneous():
            set_excel_tables(event.type() == QEvent.Type.Show and self.is_on())
        return False
