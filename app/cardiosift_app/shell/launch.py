"""Starting Qt and running the window, for a person or for a screenshot."""

import atexit
import gc
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from cardiosift.errors import ExportError
from cardiosift.writing import atomic_path
from cardiosift_app.shell.main_window import MainWindow
from cardiosift_app.state.workspace import Workspace

# Each Qt call that lets go of the interpreter waits this long to get it back from a busy worker.
SWITCH_INTERVAL_S = 0.0002
SCREENSHOT_SIZE_PX = (1600, 900)
QUIET_MS = 150  # longer than the delay between a change and any job whose result is drawn


def start_application() -> QApplication:
    application = QApplication.instance() or QApplication(["cardiosift"])
    assert isinstance(application, QApplication)
    application.setApplicationName("CardioSift")
    application.setDesktopFileName("cardiosift")
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    return application


def run_window(begin: Callable[[Workspace], object], screenshot: Path | None) -> int:
    """Show the window, call `begin` to open something, and return the exit status."""
    application = start_application()
    window = MainWindow()
    gc.freeze()
    atexit.register(gc.freeze)  # or the libraries' objects are searched for garbage several times on leaving
    if screenshot:
        _save_screenshot(window, begin, screenshot)
        return 0
    window.workspace.desk.attended = True
    sys.excepthook = lambda kind, error, trace: window.workspace.notices.report(error)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    window.show()
    QTimer.singleShot(0, lambda: begin(window.workspace))
    return application.exec()


def _save_screenshot(window: MainWindow, begin: Callable[[Workspace], object], target: Path) -> None:
    workspace = window.workspace
    errors: list[BaseException] = []
    workspace.opener.options_needed.disconnect()
    workspace.opener.failed.connect(errors.append)
    workspace.notices.crashed.connect(errors.append)
    if QApplication.platformName() == "offscreen":
        qInstallMessageHandler(lambda *_: None)  # that platform warns of every size hint
        window.resize(*SCREENSHOT_SIZE_PX)
    window.show()
    try:
        begin(workspace)
        _wait_until_quiet(workspace)
        if errors:
            raise errors[0]
        with atomic_path(target) as temporary:
            if not window.grab().save(str(temporary)):
                raise ExportError(f"{target} cannot be written; give it the ending .png.")
    finally:
        window.close()


def _wait_until_quiet(workspace: Workspace) -> None:
    loop = QEventLoop()
    quiet = QTimer(loop, interval=QUIET_MS)
    quiet.timeout.connect(lambda: loop.quit() if workspace.jobs.idle else None)
    workspace.jobs.changed.connect(quiet.start)
    quiet.start()
    loop.exec()
    quiet.stop()
