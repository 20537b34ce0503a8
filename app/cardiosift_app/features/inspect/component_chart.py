"""The base of the pictures in which a click selects a component."""

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from cardiosift_app.features.inspect.component_row import name_of
from cardiosift_app.features.inspect.inspected import Inspected
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, theme


class ComponentChart(QWidget):
    """Override `draw` and, if it can be clicked, `component_at`."""

    chosen = Signal()

    def __init__(self, inspector: Inspector) -> None:
        super().__init__()
        self.inspector = inspector
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        inspector.changed.connect(self.update)

    def draw(self, painter: QPainter, current: Inspected) -> None:
        raise NotImplementedError

    def component_at(self, point: QPointF, current: Inspected) -> int | None:
        return None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(theme().surface))
            if current := self.inspector.current:
                self.draw(painter, current)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        current = self.inspector.current
        if current and (component := self.component_at(event.position(), current)) is not None:
            self.inspector.select(component)
            self.chosen.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            current = self.inspector.current
            if current and (component := self.component_at(QPointF(event.pos()), current)) is not None:
                judged = current.rows[component]
                scores = (
                    f"{name_of(component)}: d_H {judged.hamming_distance:.3f}, AltSkew {judged.alt_skew:.3g}"
                )
                lines = [scores, *self.inspector.pickers(component)]
                QToolTip.showText(event.globalPos(), tooltip("\n".join(lines)), self)
                return True
        return super().event(event)
