"""The main window. It only wires the state, the shell and the views together."""

import importlib
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QSplitter

from cardiosift_app.shell.about import about
from cardiosift_app.shell.actions import shared_actions
from cardiosift_app.shell.banners import HintBar, NoticeBar
from cardiosift_app.shell.fault_dialog import FaultDialog
from cardiosift_app.shell.features import FEATURES
from cardiosift_app.shell.garbage import GarbageCollector
from cardiosift_app.shell.key_sheet import KeySheet
from cardiosift_app.shell.manual import Manual
from cardiosift_app.shell.menus import Menus
from cardiosift_app.shell.overview import Overview
from cardiosift_app.shell.quitting import ask_before_quitting
from cardiosift_app.shell.start_page import StartPage
from cardiosift_app.shell.status_bar import StatusBar
from cardiosift_app.shell.toolbar import Toolbar
from cardiosift_app.shell.view_stack import PANEL_WIDTH_PX, ViewStack
from cardiosift_app.shell.worklist_panel import WorklistPanel
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.feature import Action, Feature, Groups
from cardiosift_app.widgets.keys import AZERTY_DIGITS
from cardiosift_app.widgets.plot_export import ask_to_export
from cardiosift_app.widgets.theme import apply_theme

FIRST_SIZE_PX = (1500, 900)
WORKLIST_WIDTH_PX = 150


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = workspace = Workspace()
        self._garbage = GarbageCollector(workspace.jobs, self)
        apply_theme(workspace.modes.theme)
        self.setWindowIcon(QIcon(str(files("cardiosift_resources") / "cardiosift.svg")))
        self.setAcceptDrops(True)

        desk, modes, jobs, opener = workspace.desk, workspace.modes, workspace.jobs, workspace.opener
        self.features: dict[str, Feature] = {
            name: importlib.import_module(f"cardiosift_app.features.{name}.feature").attach(workspace, self)
            for name in FEATURES
        }
        features = self.features.values()
        tables = [*(each.actions for each in features), shared_actions(workspace), self._own_actions()]
        self.menus = Menus(self.menuBar(), tables, desk, opener)
        fields = [each.toolbar for each in features if each.toolbar]
        self.toolbar = Toolbar(
            desk, workspace.viewport, workspace.edits, workspace.unsaved, self.menus.actions, fields
        )
        self.status = StatusBar(jobs, workspace.notices, self.toolbar.flags)
        self.worklist = WorklistPanel(desk, opener, workspace.worklist)
        self.start_page = StartPage(opener, self.menus.actions, self.windowIcon())
        self.stack = ViewStack(
            desk, modes, workspace.viewport, workspace.selection, self.features, self.start_page
        )
        self.overview = Overview(desk, modes, workspace.viewport, workspace.selection, workspace.edits, jobs)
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

        desk.opened.connect(self.notices.clear)
        desk.leaving.connect(self.status.clearMessage)
        for signal in (desk.opened, modes.view_changed, modes.theme_changed):
            signal.connect(self._refresh)
        for signal in (
            workspace.edits.changed,
            desk.rater_changed,
            desk.blind_changed,
            modes.calipers_changed,
            modes.types_hidden_changed,
        ):
            signal.connect(self.menus.update)
        workspace.worklist.changed.connect(self._show_worklist)
        workspace.notices.posted.connect(self.notices.post)
        workspace.notices.crashed.connect(self.fault.report)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # These cannot be shortcuts: other keyboards give the same signs with Shift and another digit.
        if event.text() in AZERTY_DIGITS and not event.modifiers() and not event.isAutoRepeat():
            self.menus.press(AZERTY_DIGITS[event.text()])
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in [url for url in event.mimeData().urls() if url.isLocalFile()][:1]:
            self.workspace.opener.open(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace.unsaved.items:
            event.ignore()
            ask_before_quitting(self.workspace.unsaved, self)
            return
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

    def _own_actions(self) -> Groups:
        return {
            ("File", 40): [Action("Export plot…", (), self._export_plot, "recording")],
            ("File", 90): [Action("Quit", ("Ctrl+Q",), self.close, "nothing")],
            ("Edit", 20): [Action("Write a note", ("T",), self._edit_note)],
            ("View", 30): [
                Action("Show or hide the worklist", ("Ctrl+L",), self._toggle_worklist, "nothing")
            ],
            ("Help", 10): [
                Action("Manual", ("F1",), self._show_manual, "nothing"),
                Action("Keys and mouse", ("?",), self._show_keys, "nothing"),
                Action("Show the hints again", (), lambda: self.hints.restore(), "nothing"),
            ],
            ("Help", 90): [Action("About CardioSift", (), lambda: about(self), "nothing")],
        }

    def _toggle_worklist(self) -> None:
        self.workspace.preferences.set("worklist", not self.workspace.preferences.get("worklist", True))
        self._show_worklist()

    def _edit_note(self) -> None:
        if self.stack.front and not self.stack.front.edit_note():
            self.workspace.modes.set_view("Label")
            self.stack.front.edit_note()

    def _export_plot(self) -> None:
        if self.stack.front:
            ask_to_export(self.stack.front)

    def _show_manual(self) -> None:
        (self.findChild(Manual) or Manual(self)).show()

    def _show_keys(self) -> None:
        mouse = {gesture: text for each in self.features.values() for gesture, text in each.mouse.items()}
        self.key_sheet = self.key_sheet or KeySheet(self.menus.by_menu, mouse, self)
        self.key_sheet.show()

    def _show_worklist(self) -> None:
        workspace = self.workspace
        self.worklist.setVisible(
            len(workspace.worklist.paths) > 1 and workspace.preferences.get("worklist", True)
        )

    def _refresh(self) -> None:
        workspace, session = self.workspace, self.workspace.desk.session
        apply_theme(workspace.modes.theme)
        self.stack.refresh()
        view = self.stack.front
        leads_shown = view is not None and "leads" in view.offers
        self.menus.enable(
            {"nothing", "recording", workspace.modes.view, *view.offers} if view else {"nothing"}
        )
        self.toolbar.refresh(leads_shown)
        self.overview.setVisible(leads_shown)
        self._show_worklist()
        if session and session.demo and session.demo.view == workspace.modes.view:
            self.hints.offer(f"demo {session.demo.name}", session.demo.hints)
        elif view:
            self.hints.offer(workspace.modes.view, view.hints)
        name = f"{session.recording.name}{' (simulated)' * session.recording.simulated} – " if session else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}CardioSift")
