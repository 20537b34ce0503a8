"""All the components of the window in view, in a list that scrolls while the picks stay in sight."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QToolTip

from cardiosift_app.features.inspect import terms
from cardiosift_app.features.inspect.component_row import CODE_PX, ROW_PX, Row, draw_row
from cardiosift_app.features.inspect.inspected import AUTO
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE
from cardiosift_app.widgets.theme import pen, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, MARGIN_PX, WHEEL_NOTCH, TimePlot

ROW_KEYS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class ComponentList(TimePlot):
    def __init__(self, viewport: Viewport, edits: Edits, inspector: Inspector) -> None:
        super().__init__(viewport)
        self._inspector = inspector
        self._listed: object = None
        self.bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.bar.setSingleStep(ROW_PX // 2)
        self.bar.valueChanged.connect(self.redraw)
        self.setMinimumHeight(2 * ROW_PX)
        self._inspector.changed.connect(self._refresh)
        edits.changed.connect(self.redraw)

    def rows(self) -> list[Row]:
        """Return the rows in view, in the order to draw them. Picks stick to the edge that they reach."""
        inspector = self._inspector
        if inspector.current is None:
            return []
        own, order, inks = inspector.own_pick, inspector.order, inspector.inks
        tops = {component: place * ROW_PX - self.bar.value() for place, component in enumerate(order)}
        sticky = sorted(inks, key=order.index)
        for place, component in enumerate(sticky):
            lowest = self.height() - (len(sticky) - place) * ROW_PX
            tops[component] = max(min(tops[component], lowest), place * ROW_PX)
        shown = [each for each in order if each not in inks and -ROW_PX < tops[each] < self.height()]
        return [
            Row(
                each,
                tops[each],
                self._tags(each, own),
                inks.get(each),
                each == inspector.selected,
                each in inspector.rejected,
            )
            for each in [*shown, *sorted(sticky, key=lambda each: inks[each] == theme().pick)]
        ]

    def reveal(self) -> None:
        """Scroll the selected component to the middle."""
        if self._inspector.selected != AUTO:
            place = self._inspector.order.index(self._inspector.selected)
            self.bar.setValue(place * ROW_PX - (self.height() - ROW_PX) // 2)

    def draw(self, painter: QPainter) -> None:
        if current := self._inspector.current:
            for row in self.rows():
                draw_row(painter, self, current, row)
        else:
            painter.setPen(pen(theme().muted))
            box = QRectF(self.rect()).adjusted(40, 0, -40, 0)
            painter.drawText(box, CENTRE | Qt.TextFlag.TextWordWrap, self._inspector.windows.status)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if row := self._row_at(event.position().y()):
            self._inspector.select(row.component)
        else:
            self._inspector.windows.follow_view()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self._row_at(event.position().y()):
            self._inspector.use_selected()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        inspector = self._inspector
        if inspector.current and (step := ROW_KEYS.get(Qt.Key(event.key()))):
            order = [AUTO, *inspector.order]
            inspector.select(order[min(max(order.index(inspector.selected) + step, 0), len(order) - 1)])
            self.reveal()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or not event.angleDelta().y():
            super().wheelEvent(event)
        else:
            self.bar.setValue(self.bar.value() - event.angleDelta().y() * ROW_PX // WHEEL_NOTCH)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.bar.setGeometry(self.width() - MARGIN_PX + 1, 0, MARGIN_PX - 1, self.height())
        self._refresh()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return super().event(event)
        text = ""
        if row := self._row_at(event.y()):
            text = "Click to see why; double-click to use this component's beats."
            if event.x() < GUTTER_PX:
                text = "\n".join([terms.D_H, terms.ALT_SKEW, terms.ACC])
            elif event.y() > row.top + ROW_PX - CODE_PX - 4:
                text = terms.CODE
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True

    def _row_at(self, y: float) -> Row | None:
        return next((row for row in self.rows()[::-1] if row.top <= y < row.top + ROW_PX), None)

    def _tags(self, component: int, own: int | None) -> tuple[str, ...]:
        from cardiosift.selection.selectors import SELECTORS

        assert self._inspector.current
        window, sort = self._inspector.current.window, self._inspector.sort
        tags = self._inspector.pickers(component)
        if component == own:
            tags.insert(int(component == window.selections["rcode"].pick), "Your pick")
        if sort in SELECTORS and sort != "rcode":
            tags.append(f"{SELECTORS[sort].score_title} {window.selections[sort].scores[component]:.3g}")
        return tuple(tags)

    def _refresh(self) -> None:
        current = self._inspector.current
        self.bar.setRange(0, max(len(current.weights) * ROW_PX - self.height(), 0) if current else 0)
        self.bar.setPageStep(self.height())
        self.bar.setVisible(self.bar.maximum() > 0)
        if self._listed != (current, self._inspector.sort):
            self._listed = (current, self._inspector.sort)
            self.bar.setValue(0)
        self.update()
