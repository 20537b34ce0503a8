"""A page of many rows: one lead, read like lines of text."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import column
from cardiosift_app.widgets.lead_editor import LeadEditor

ROWS = 6


class RowViewport(Viewport):
    """One row's share of the page, on the chosen lead or else the first."""

    def __init__(self, page: Viewport, selection: Selection, row: int) -> None:
        super().__init__(page)
        self._page, self._selection, self._row = page, selection, row
        for signal in (page.moved, page.restyled, selection.changed):
            signal.connect(self._follow)
        self._follow()

    def scroll(self, pages: float) -> None:
        self._page.scroll(pages * 10 / ROWS)  # a row for each notch of the wheel

    def zoom(self, factor: float, anchor_s: float | None = None) -> None:
        self._page.zoom(factor, anchor_s)

    def _follow(self) -> None:
        page, lead = self._page, self._selection.lead
        self.duration_s, self.span_s, self.gain, self.filters = (
            page.duration_s,
            page.span_s / ROWS,
            page.gain,
            page.filters,
        )
        self.start_s = page.start_s + self._row * self.span_s
        self.leads = page.leads[:1] if lead is None else (lead,)
        self.moved.emit()


class RowsPage(QWidget):
    def __init__(self, state: LeadState) -> None:
        super().__init__()
        viewports = [RowViewport(state.viewport, state.selection, row) for row in range(ROWS)]
        self.rows = [LeadEditor(replace(state, viewport=each), row=True) for each in viewports]
        self.setLayout(column(*self.rows, spacing=0))
