"""The short questions behind menu items: which file, which folder, which channels."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import FILE_PATTERNS
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import open_once


def open_file(opener: Opener, worklist: Worklist, parent: QWidget) -> None:
    types = f"Recordings ({' '.join(FILE_PATTERNS)});;All files (*)"
    if name := QFileDialog.getOpenFileName(parent, "Open a recording", _last_folder(opener, worklist), types)[
        0
    ]:
        opener.open(Path(name))


def open_folder(opener: Opener, worklist: Worklist, parent: QWidget) -> None:
    if name := QFileDialog.getExistingDirectory(parent, "Open a folder", _last_folder(opener, worklist)):
        opener.open(Path(name))


def open_from_physionet(opener: Opener, parent: QWidget) -> None:
    from cardiosift_app.features.files.physionet_dialog import PhysioNetDialog

    dialog = PhysioNetDialog(parent)
    dialog.accepted.connect(lambda: opener.open(dialog.path) if dialog.path else None)
    open_once(dialog)


def import_options(opener: Opener, parent: QWidget, path: Path, options: ReadOptions) -> None:
    from cardiosift_app.features.files.import_dialog import ImportDialog

    dialog = ImportDialog(path, options, parent)
    dialog.accepted.connect(lambda: opener.open(path, dialog.options))
    open_once(dialog)


def correct_channels(desk: Desk, opener: Opener, notices: Notices, parent: QWidget) -> None:
    session = desk.session
    if session and session.recording.path:
        import_options(opener, parent, session.recording.path, session.options)
    else:
        notices.say("A demo has no file whose channels could be corrected.")


def _last_folder(opener: Opener, worklist: Worklist) -> str:
    recent = opener.recent
    return str(worklist.folder or (recent[0].parent if recent else ""))
