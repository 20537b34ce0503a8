"""The menus and shortcuts, gathered from the features and kept in step with what is in front."""

from collections.abc import Collection, Iterable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QMenu, QMenuBar

from cardiosift_app.shell.actions import REDO, UNDO
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.opener import Opener
from cardiosift_app.widgets.feature import Action, Groups

FIRST_MENUS, LAST_MENUS = ("File", "Edit"), ("Go", "View", "Help")  # the features' own menus go between


class Menus(QObject):
    def __init__(self, bar: QMenuBar, tables: Iterable[Groups], desk: Desk, opener: Opener) -> None:
        super().__init__(bar)
        self._desk, self._opener = desk, opener
        self._met: Collection[str] = ()
        self.actions: dict[Action, QAction] = {}
        self.by_menu: dict[str, list[Action]] = {}
        self._recent = QMenu("Open recent", bar)
        self._recent.aboutToShow.connect(self._list_recent)
        groups: dict[tuple[str, int], list[Action]] = {}
        for place, actions in (item for table in tables for item in table.items()):
            groups.setdefault(place, []).extend(actions)
        own = [title for title, _ in groups if title not in LAST_MENUS]
        for title in dict.fromkeys([*FIRST_MENUS, *own, *LAST_MENUS]):
            menu = bar.addMenu(f"&{title}")
            for place in sorted(place for place in groups if place[0] == title):
                menu.addSeparator()
                menu.addActions([self._make(action) for action in groups[place]])
                if not self.by_menu:
                    menu.addMenu(self._recent)
                self.by_menu.setdefault(title, []).extend(groups[place])
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self.update)

    def enable(self, met: Collection[str]) -> None:
        """Enable the actions whose `needs` is among these."""
        self._met = met
        self.update()

    def update(self) -> None:
        editor = self._desk.editor
        steps = {UNDO: editor and editor.next_undo, REDO: editor and editor.next_redo}
        # Qt leaves to a text field every key that it uses, except Enter.
        typing = isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox)
        for action, item in self.actions.items():
            item.setEnabled(action.needs in self._met and not (typing and "Return" in action.keys))
            if action.checked:
                item.setChecked(action.checked())
            if action.text in steps:
                step = steps[action.text]
                item.setText(f"{action.text}: {step.action}".replace("&", "&&") if step else action.text)

    def press(self, key: str) -> None:
        """Do what a key does, if anything."""
        for action, item in self.actions.items():
            if key in action.keys and item.isEnabled():
                item.trigger()

    def _make(self, action: Action) -> QAction:
        item = self.actions[action] = QAction(action.text, self)
        item.setShortcuts([QKeySequence(key) for key in action.keys])
        item.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        item.setAutoRepeat(action.repeats)
        item.setCheckable(action.checked is not None)
        item.triggered.connect(lambda: action.run())
        if not action.repeats:  # those only move about, or else edit, which has its own signal
            item.triggered.connect(self.update)
        return item

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._opener.recent:
            self._recent.addAction(str(path).replace("&", "&&"), partial(self._opener.open, path))
        if not self._opener.recent:
            self._recent.addAction("Nothing yet").setEnabled(False)
