"""The main window. It only wires the state, the shell and the views together."""

from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QSplitter

from cardiosift.io.options import ReadOptions
from cardiosift_app.dialogs import asking
from cardiosift_app.dialogs.fault_dialog import FaultDialog
from cardiosift_app.dialogs.key_sheet import KeySheet
from cardiosift_app.shell.actions import key_columns
from cardiosift_app.shell.menus import Menus
from cardiosift_app.shell.start_page import StartPage
from cardiosift_app.shell.status_bar import StatusBar
from cardiosift_app.shell.toolbar import Toolbar
from cardiosift_app.shell.view_stack import PANEL_WIDTH_PX, ViewStack
from cardiosift_app.shell.worklist_panel import WorklistPanel
from cardiosift_app.state.demos import DEMOS
from cardiosift_app.state.garbage import GarbageCollector
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.banners import HintBar, NoticeBar
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.overview import Overview
from cardiosift_app.widgets.plot_export import ask_to_export
from cardiosift_app.widgets.theme import apply_theme

FIRST_SIZE_PX = (1500, 900)
WORKLIST_WIDTH_PX = 150


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = workspace = Workspace()
        self._garbage = GarbageCollector(workspace.jobs, self)
        apply_theme(workspace.theme)
        self.setWindowIcon(QIcon(str(files("cardiosift_resources") / "cardiosift.svg")))
        self.setAcceptDrops(True)

        self.menus = Menus(self, self.menuBar())
        self.toolbar = Toolbar(workspace, self.menus.actions)
        self.status = StatusBar(workspace)
        self.worklist = WorklistPanel(workspace)
        self.start_page = StartPage(workspace, self.windowIcon())
        self.stack = ViewStack(workspace, self.start_page)
        self.overview = Overview(workspace)
        self.notices, self.hints = NoticeBar(), HintBar(workspace.preferences)
        self.fault = FaultDialog(self)
        self.key_sheet: KeySheet | None = None

        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        middle = holding(column(self.notices, self.hints, self.stack, self.overview, spacing=0))
        for part in (self.worklist, middle, self.stack.panels):
            self._splitter.addWidget(part)
        self._splitter.setStretchFactor(1, 1)
        self.addToolBar(self.toolbar)
        self.setCentralWidget(self._splitter)
        self.setStatusBar(self.status)
        self._restore_layout()

        workspace.opened.connect(self.notices.clear)
        workspace.changed.connect(self._refresh)
        workspace.worklist.changed.connect(self._show_worklist)
        workspace.notices.posted.connect(self.notices.post)
        workspace.notices.crashed.connect(self.fault.report)
        workspace.opener.options_needed.connect(self._ask_options)
        self._refresh()

    def toggle_worklist(self) -> None:
        self.workspace.preferences.set("worklist", not self.workspace.preferences.get("worklist", True))
        self._show_worklist()

    def edit_note(self) -> None:
        if self.stack.front:
            self.stack.front.edit_note()

    def export_plot(self) -> None:
        if self.stack.front:
            ask_to_export(self.stack.front)

    def show_keys(self) -> None:
        self.key_sheet = self.key_sheet or KeySheet(key_columns(), self)
        self.key_sheet.show()

    def restore_hints(self) -> None:
        self.hints.restore()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in [url for url in event.mimeData().urls() if url.isLocalFile()][:1]:
            self.workspace.opener.open(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        preferences = self.workspace.preferences
        preferences.set("geometry", self.saveGeometry().toHex().toStdString())
        preferences.set("splitter", self._splitter.saveState().toHex().toStdString())
        self.hide()  # a job may take a moment to stop
        self.workspace.close()
        self._garbage.close()
        super().closeEvent(event)

    def _restore_layout(self) -> None:
        def stored(key: str) -> QByteArray:
            return QByteArray.fromHex(self.workspace.preferences.get(key, "").encode())

        if not self.restoreGeometry(stored("geometry")):
            room = self.screen().availableSize() * 0.95
            self.resize(min(FIRST_SIZE_PX[0], room.width()), min(FIRST_SIZE_PX[1], room.height()))
        if not self._splitter.restoreState(stored("splitter")):
            self._splitter.setSizes([WORKLIST_WIDTH_PX, 1, PANEL_WIDTH_PX])

    def _ask_options(self, path: Path, options: ReadOptions) -> None:
        asking.import_options(self.workspace, self, path, options)

    def _show_worklist(self) -> None:
        workspace = self.workspace
        self.worklist.setVisible(
            len(workspace.worklist.paths) > 1 and workspace.preferences.get("worklist", True)
        )

    def _refresh(self) -> None:
        workspace, session = self.workspace, self.workspace.session
        apply_theme(workspace.theme)
        self.stack.refresh()
        view = self.stack.front
        leads_shown = view is not None and view.edits
        self.menus.refresh(view)
        self.toolbar.refresh(leads_shown)
        self.overview.setVisible(leads_shown)
        self._show_worklist()
        if session and session.demo and DEMOS[session.demo].view == workspace.view:
            self.hints.offer(f"demo {session.demo}", DEMOS[session.demo].hints)
        elif view:
            self.hints.offer(workspace.view, view.hints)
        name = f"{session.recording.name}{' (simulated)' * session.recording.simulated} – " if session else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}CardioSift")
