"""A pyqtgraph plot in the house style, for whatever is not a trace on the shared time axis."""

import html

import pyqtgraph as pg
from PySide6.QtGui import QContextMenuEvent

from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import theme

pg.setConfigOptions(antialias=True)


class Chart(pg.PlotWidget):
    """Call `reset` and then draw, each time that the data or the theme changes."""

    def __init__(self, title: str = "", *, x: str = "", y: str = "", tip: str = "") -> None:
        super().__init__(enableMenu=False)
        self._texts = (title, x, y)
        self.setToolTip(tooltip(tip))
        self.setMinimumSize(120, 90)
        self.setAntialiasing(True)
        self.plotItem.hideButtons()
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.layout.setContentsMargins(4, 2, 10, 2)
        self.reset()

    def reset(self, title: str | None = None) -> None:
        """Remove everything drawn, and take on the theme's colours."""
        colours = theme()
        usual_title, x, y = self._texts
        title = usual_title if title is None else title
        self.plotItem.clear()
        self.setBackground(colours.surface)
        self.plotItem.setTitle(html.escape(title) or None, color=colours.text, size="9pt", bold=True)
        for side, text in (("bottom", x), ("left", y)):
            axis = self.plotItem.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            if text:
                axis.setLabel(html.escape(text), color=colours.muted)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())
