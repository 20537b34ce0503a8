"""The menus and shortcuts, made from the action table and kept in step with the workspace."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QMenu, QMenuBar

from cardiosift_app.shell.actions import ACCEPT, MENUS, OPEN, REDO, UNDO, Action, Shell
from cardiosift_app.views.view import View


class Menus(QObject):
    def __init__(self, shell: Shell, bar: QMenuBar) -> None:
        super().__init__(bar)
        self._shell = shell
        self._present: dict[str, bool] = {}
        self.actions: dict[Action, QAction] = {}
        self._recent = QMenu("Open recent", bar)
        self._recent.aboutToShow.connect(self._list_recent)
        for title, groups in MENUS.items():
            menu = bar.addMenu(title)
            for group in groups:
                menu.addSeparator()
                menu.addActions([self._make(action) for action in group])
                if OPEN in group:
                    menu.addMenu(self._recent)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._guard_enter)
        shell.workspace.labelling.changed.connect(self._update)

    def refresh(self, view: View | None) -> None:
        leads = view is not None and view.edits
        beats = view is not None and view.edits and view.edits_beats
        self._present = {"nothing": True, "recording": view is not None, "leads": leads, "beats": beats}
        self._update()

    def _update(self) -> None:
        workspace = self._shell.workspace
        for action, item in self.actions.items():
            item.setEnabled(self._present.get(action.needs, False))
            if action.checked:
                item.setChecked(action.checked(workspace))
        editor = workspace.editor
        for action, step in ((UNDO, editor and editor.next_undo), (REDO, editor and editor.next_redo)):
            self.actions[action].setText(f"{action.text}: {step.action}" if step else action.text)
        self._guard_enter()

    def _guard_enter(self) -> None:
        """Leave Enter to a text field. Qt does so itself for every other key that one uses."""
        typing = isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox)
        self.actions[ACCEPT].setEnabled(self._present.get(ACCEPT.needs, False) and not typing)

    def _make(self, action: Action) -> QAction:
        item = self.actions[action] = QAction(action.text, self)
        item.setShortcuts([QKeySequence(key) for key in action.keys])
        item.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        item.setAutoRepeat(action.repeats)
        item.setCheckable(action.checked is not None)
        item.triggered.connect(lambda: action.run(self._shell))
        return item

    def _open(self, path: Path) -> None:
        self._shell.workspace.opener.open(path)

    def _list_recent(self) -> None:
        opener = self._shell.workspace.opener
        self._recent.clear()
        for path in opener.recent:
            self._recent.addAction(str(path).replace("&", "&&"), partial(self._open, path))
        if not opener.recent:
            self._recent.addAction("Nothing yet").setEnabled(False)
