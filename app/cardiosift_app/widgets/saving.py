"""What the dialogs that write a result share: a form, the question of where, and the word that it is done."""

import importlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QWidget

from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import button, column, row

FOLDER_PREFERENCE = "results_folder"
WIDTH_PX = 460


class SavingDialog(QDialog):
    """A few options above Cancel and Save. A subclass calls `lay_out` and provides `save`."""

    def __init__(
        self, desk: Desk, preferences: Preferences, worklist: Worklist, parent: QWidget, title: str
    ) -> None:
        super().__init__(parent)
        self._preferences, self._worklist = preferences, worklist
        self.setWindowTitle(title)
        self.setMinimumWidth(WIDTH_PX)
        self.save_button = button("Save…", self.save, role="primary")
        self.finished.connect(self.deleteLater)
        desk.leaving.connect(self.reject)

    def lay_out(self, *parts: QWidget | QLayout) -> None:
        buttons = row(None, button("Cancel", self.reject), self.save_button)
        self.setLayout(column(*parts, None, buttons, margin=16, spacing=10))
        self.save_button.setDefault(True)

    def save(self) -> None:
        raise NotImplementedError

    def ask_where(self, name: str, file_type: str, chosen: Callable[[Path], object]) -> None:
        """Ask for a file like `name`; then close, and hand it to `chosen`."""
        ending = Path(name).suffix
        files = QFileDialog(self, self.windowTitle(), str(self._folder()), f"{file_type} (*{ending})")
        files.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        files.setDefaultSuffix(ending)
        files.selectFile(name)

        def answered(text: str) -> None:
            self._preferences.set(FOLDER_PREFERENCE, str(Path(text).parent))
            chosen(Path(text))
            self.accept()

        files.fileSelected.connect(answered)
        files.finished.connect(files.deleteLater)
        files.open()

    def _folder(self) -> Path:
        folders = (self._preferences.get(FOLDER_PREFERENCE, ""), self._worklist.folder)
        return next(
            (Path(folder) for folder in folders if folder and os.access(folder, os.W_OK)), Path.home()
        )


def once_loaded(jobs: Jobs, modules: Sequence[str], then: Callable[[], object]) -> None:
    """Import slow modules in a worker, so that the window does not freeze before a dialog opens."""
    jobs.submit("dialog", "", lambda _: list(map(importlib.import_module, modules)), lambda _: then())


def announce(notices: Notices, text: str, remedy: str, path: Path) -> None:
    notices.post(text, problem=False, remedy=remedy, act=lambda: show_in_system(path))


def show_in_system(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
