"""The short questions behind menu items: which file, which folder, which time."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from cardiosift.errors import SettingError
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import FILE_PATTERNS
from cardiosift.version import __version__
from cardiosift.wording import format_time
from cardiosift_app.state.clock import parse_time
from cardiosift_app.state.workspace import Workspace


def open_file(workspace: Workspace, parent: QWidget) -> None:
    types = f"Recordings ({' '.join(FILE_PATTERNS)});;All files (*)"
    if name := QFileDialog.getOpenFileName(parent, "Open a recording", _last_folder(workspace), types)[0]:
        workspace.opener.open(Path(name))


def open_folder(workspace: Workspace, parent: QWidget) -> None:
    if name := QFileDialog.getExistingDirectory(parent, "Open a folder", _last_folder(workspace)):
        workspace.opener.open(Path(name))


def open_from_physionet(workspace: Workspace, parent: QWidget) -> None:
    from cardiosift_app.dialogs.physionet_dialog import PhysioNetDialog

    dialog = PhysioNetDialog(parent)
    dialog.accepted.connect(lambda: workspace.opener.open(dialog.path) if dialog.path else None)
    _open(dialog)


def import_options(workspace: Workspace, parent: QWidget, path: Path, options: ReadOptions) -> None:
    from cardiosift_app.dialogs.import_dialog import ImportDialog

    dialog = ImportDialog(path, options, parent)
    dialog.accepted.connect(lambda: workspace.opener.open(path, dialog.options))
    _open(dialog)


def correct_channels(workspace: Workspace, parent: QWidget) -> None:
    session = workspace.session
    if session and session.recording.path:
        import_options(workspace, parent, session.recording.path, session.options)
    else:
        workspace.notices.say("A demo has no file whose channels could be corrected.")


def go_to_time(workspace: Workspace, parent: QWidget) -> None:
    viewport = workspace.viewport

    def go(text: str) -> None:
        try:
            viewport.show(parse_time(text))
        except SettingError as error:
            workspace.notices.say(str(error))

    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Go to a time")
    dialog.setLabelText(f"Seconds, m:ss or h:mm:ss, up to {format_time(viewport.duration_s)}")
    dialog.setTextValue(format_time(viewport.start_s))
    dialog.textValueSelected.connect(go)
    _open(dialog)


def about(workspace: Workspace, parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setWindowTitle("About CardioSift")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setIconPixmap(parent.windowIcon().pixmap(64, 64))
    box.setText(
        f"CardioSift {__version__}\n\nA workbench for heart recordings that motion has spoiled.\n"
        "It is for research, not diagnosis.\n\nFree software under the MIT licence."
    )
    _open(box)


def _open(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def _last_folder(workspace: Workspace) -> str:
    recent = workspace.opener.recent
    return str(workspace.worklist.folder or (recent[0].parent if recent else ""))
