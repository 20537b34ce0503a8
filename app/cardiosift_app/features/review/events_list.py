"""The recording's events and the rater's own marks, by kind. A click goes there."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from cardiosift.labels.markers import Marker
from cardiosift.wording import format_time
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.state.desk import Desk
from cardiosift_app.widgets.controls import tooltip

if TYPE_CHECKING:
    from cardiosift.review.events import Event

MARKS = "Your marks"
TITLE = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class Entry:
    start_s: float
    end_s: float
    detail: str
    source: Event | Marker


class EventsList(QTreeWidget):
    """A group's rows are made when it is opened, since a day may hold thousands."""

    chosen = Signal(object)

    def __init__(self, model: ReviewModel, desk: Desk) -> None:
        super().__init__()
        self._model, self._desk = model, desk
        self._groups: dict[str, list[Entry]] = {}
        self._chief: dict[str, Entry] = {}
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setStyleSheet("QTreeView::item { padding: 2px; }")
        self.setExpandsOnDoubleClick(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(90)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.header().setResizeContentsPrecision(0)
        self.itemExpanded.connect(self._fill)
        self.itemClicked.connect(self._choose)
        model.found.connect(self.refresh)

    @property
    def entry(self) -> Entry | None:
        """The selected one. A group stands for its longest."""
        item = self.currentItem()
        if item is None or item.isDisabled():
            return None
        group = item.parent()
        return (
            self._groups[group.data(0, TITLE)][group.indexOfChild(item)]
            if group
            else self._chief[item.data(0, TITLE)]
        )

    def step(self, step: int) -> None:
        """Go to the next or the previous event in the list."""
        order = [(title, at) for title, entries in self._groups.items() for at in range(len(entries))]
        if not order:
            return
        entry = self.entry
        now = next((n for n, (title, at) in enumerate(order) if self._groups[title][at] == entry), None)
        self._select(*order[(now + step) % len(order) if now is not None else 0])
        self.chosen.emit(self.entry)

    def refresh(self) -> None:
        groups, self._chief = self._gather()
        if groups == self._groups and groups:
            return
        items = [item for at in range(self.topLevelItemCount()) if (item := self.topLevelItem(at))]
        opened = {item.data(0, TITLE) for item in items if item.isExpanded()} | ({MARKS} - set(self._groups))
        scrolled, self._groups = self.verticalScrollBar().value(), groups
        self.clear()
        for title, entries in groups.items():
            several = len(entries) > 1 or title == MARKS
            item = QTreeWidgetItem(
                self, [title, f"{len(entries):,}" if several else entries[0].detail.split(",")[0]]
            )
            item.setData(0, TITLE, title)
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            longest = self._chief[title]
            item.setToolTip(
                0, tooltip(f"{'Longest: ' * several}{longest.detail}, at {format_time(longest.start_s)}")
            )
            if several:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
                item.setExpanded(title in opened)
        if not groups:
            QTreeWidgetItem(self, ["None found" if self._model.hrv else ""]).setDisabled(True)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _gather(self) -> tuple[dict[str, list[Entry]], dict[str, Entry]]:
        groups: dict[str, list[Entry]] = {}
        longest: dict[str, Entry] = {}
        if self._model.markers and self._desk.session:
            fs = self._desk.session.recording.fs
            groups[MARKS] = [
                Entry(mark.start / fs, mark.stop / fs, mark.title, mark) for mark in self._model.markers
            ]
            longest[MARKS] = max(groups[MARKS], key=lambda entry: entry.end_s - entry.start_s)
        if self._model.events:
            from cardiosift.review.events import EVENT_TITLES, chief  # loaded by now, in a worker

            for first in chief(self._model.events):
                alike = [event for event in self._model.events if event.kind == first.kind]
                title = EVENT_TITLES[first.kind][len(alike) > 1]
                groups[title] = [Entry(event.start_s, event.end_s, event.detail, event) for event in alike]
                longest[title] = groups[title][alike.index(first)]
        return groups, longest

    def _fill(self, group: QTreeWidgetItem) -> None:
        if not group.childCount():
            for entry in self._groups[group.data(0, TITLE)]:
                text = f"{format_time(entry.start_s)}  {' '.join(entry.detail.split())}"
                item = QTreeWidgetItem(group, [text])
                item.setFirstColumnSpanned(True)
                if isinstance(entry.source, Marker):
                    item.setToolTip(0, tooltip(entry.detail))

    def _select(self, title: str, at: int) -> None:
        item = self.topLevelItem(list(self._groups).index(title))
        assert item
        if len(self._groups[title]) > 1 or title == MARKS:
            item.setExpanded(True)
            item = item.child(at) or item
        self.setCurrentItem(item)

    def _choose(self, item: QTreeWidgetItem) -> None:
        if entry := self.entry:
            self.chosen.emit(entry)
