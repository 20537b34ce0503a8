"""The views and their side panels, of which one pair is in front."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QWidget

from cardiosift.labels.marks import HEART
from cardiosift_app.shell.features import OWNERS
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import PAPER_GAIN, Gain, Viewport
from cardiosift_app.widgets.feature import Feature
from cardiosift_app.widgets.view import View

PANEL_WIDTH_PX = 272
SMALLEST = QSize(400, 120)


class ViewStack(QStackedWidget):
    """Each view keeps a gain of its own. Until the user sets one, it is 10 mm/mV where that suits."""

    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        viewport: Viewport,
        selection: Selection,
        features: Mapping[str, Feature],
        start_page: QWidget,
    ) -> None:
        super().__init__()
        self._desk, self._modes, self._viewport, self._selection = desk, modes, viewport, selection
        self._features = features
        self.views: dict[str, View] = {}
        self.panels = QStackedWidget()
        self.panels.setMinimumWidth(PANEL_WIDTH_PX)
        self.front: View | None = None
        self._gains: dict[View, Gain] = {}
        self._usual = viewport.gain
        self.addWidget(start_page)
        desk.opened.connect(self._take_keys)

    def refresh(self) -> None:
        self.panels.setVisible(self._desk.session is not None)
        if self._desk.session is None:
            return
        if self._modes.view not in OWNERS:  # remembered from a release with other features
            self._modes.view = next(iter(OWNERS))
        view = self.views.get(self._modes.view) or self._build(self._modes.view)
        if self.front and (self._viewport.gain != self._usual or self.front in self._gains):
            self._gains[self.front] = self._viewport.gain
        self._usual = PAPER_GAIN if view.on_paper and self._desk.session.suits_paper else Gain(fit=True)
        self._viewport.set_gain(self._gains.get(view, self._usual))
        if view is not self.front:
            if self.front:
                self.front.in_front = False
                self.front.leave()
            self.front, view.in_front = view, True
            self._selection.set_track(HEART)
            self.setCurrentWidget(view)
            self.panels.setCurrentIndex(list(self.views).index(self._modes.view))
            view.setFocus()
        # Left to itself, a stack is as tall as its tallest page, and pushes the window off a small screen.
        self.setMinimumSize(view.minimumSizeHint().expandedTo(SMALLEST))
        view.refresh()

    def _take_keys(self) -> None:
        if self.front:
            self.front.setFocus()

    def _build(self, name: str) -> View:
        build = self._features[OWNERS[name]].view
        assert build
        view = self.views[name] = build()
        for feature in self._features.values():
            if name in feature.panels:
                view.add_panel(feature.panels[name]())
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        scroller.setWidget(view.panel)
        self.panels.addWidget(scroller)
        self.addWidget(view)
        return view
