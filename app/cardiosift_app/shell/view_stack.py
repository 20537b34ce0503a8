"""The views and their side panels, of which one pair is in front."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QWidget

from cardiosift.labels.marks import HEART
from cardiosift_app.state.viewport import Gain
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.view import View, build_view

PANEL_WIDTH_PX = 272
SMALLEST = QSize(400, 120)


class ViewStack(QStackedWidget):
    """Each view keeps a gain of its own. Until the user sets one, Label has 10 mm/mV if readable."""

    def __init__(self, workspace: Workspace, start_page: QWidget) -> None:
        super().__init__()
        self._workspace = workspace
        self.views: dict[str, View] = {}
        self.panels = QStackedWidget()
        self.panels.setMinimumWidth(PANEL_WIDTH_PX)
        self.front: View | None = None
        self._gains: dict[View, Gain] = {}
        self._usual = workspace.viewport.gain
        self.addWidget(start_page)
        workspace.opened.connect(self._take_keys)

    def refresh(self) -> None:
        workspace = self._workspace
        self.panels.setVisible(workspace.session is not None)
        if workspace.session is None:
            return
        view = self.views.get(workspace.view) or self._build(workspace.view)
        if self.front and (workspace.viewport.gain != self._usual or self.front in self._gains):
            self._gains[self.front] = workspace.viewport.gain
        self._usual = Gain(fit=workspace.view != "Label" or not workspace.session.suits_paper)
        workspace.viewport.set_gain(self._gains.get(view, self._usual))
        if view is not self.front:
            if self.front:
                self.front.leave()
            self.front = view
            workspace.selection.set_track(HEART)
            self.setCurrentWidget(view)
            self.panels.setCurrentIndex(list(self.views).index(workspace.view))
            view.setFocus()
        # Left to itself, a stack is as tall as its tallest page, and pushes the window off a small screen.
        self.setMinimumSize(view.minimumSizeHint().expandedTo(SMALLEST))
        view.refresh()

    def _take_keys(self) -> None:
        if self.front:
            self.front.setFocus()

    def _build(self, name: str) -> View:
        view = self.views[name] = build_view(name, self._workspace)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        scroller.setWidget(view.panel)
        self.panels.addWidget(scroller)
        self.addWidget(view)
        return view
