"""Two raters side by side on the open recording, and the way through their disagreements to a consensus."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.labels.agreement import (
    Agreement,
    Disagreement,
    QualityDisagreement,
    SheetComparison,
)
from cardiosift.labels.consensus import CONSENSUS, Consensus
from cardiosift.labels.undoable import Edit
from cardiosift_app.features.raters.comparison_request import ComparisonRequest, Pair
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.selection import Selection, Span
from cardiosift_app.state.viewport import Viewport

LANE, FOLDER_LANE = "compare raters", "compare raters in the folder"


class RaterComparison(QObject):
    """While `settling`, the window's rater is the consensus, so that every key and Undo work on that."""

    changed = Signal()

    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        viewport: Viewport,
        selection: Selection,
        edits: Edits,
        jobs: Jobs,
        notices: Notices,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._desk, self._modes, self._viewport = desk, modes, viewport
        self._selection, self._edits, self._jobs = selection, edits, jobs
        self._notices = notices
        self._request: ComparisonRequest | None = None
        self._own_rater: str | None = None
        self._started: ComparisonRequest | None = None
        self._wanted: Pair = (desk.rater, "")
        self._active = False
        self.raters: list[str] = []
        self.shared_only = self.whole_folder = False
        self.comparison: SheetComparison | None = None
        self.pooled: tuple[Agreement, int] | None = None
        self.decisions: list[str | None] = []
        self.index: int | None = None
        self._steps: tuple[Edit | None, Edit | None] = (None, None)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        for signal in (desk.opened, desk.rater_changed, desk.blind_changed, edits.changed):
            signal.connect(self._soon.start)
        selection.changed.connect(self._follow_selection)

    @property
    def pair(self) -> Pair | None:
        return self._request.pair if self._request else None

    @property
    def current(self) -> Disagreement | None:
        return (
            None
            if self.comparison is None or self.index is None
            else self.comparison.disagreements[self.index]
        )

    @property
    def settling(self) -> bool:
        return self._started is not None and self._started == self._request and self._desk.rater == CONSENSUS

    def set_active(self, active: bool) -> None:
        self._active = active
        if not active:
            self.stop_consensus()
        self.refresh()

    def configure(self, pair: Pair, *, shared_only: bool, whole_folder: bool) -> None:
        self._wanted, self.shared_only, self.whole_folder = pair, shared_only, whole_folder
        self.refresh()

    def refresh(self) -> None:
        self._follow_edit()
        request = self._current_request()
        if self._started not in (None, request):
            self.stop_consensus()
            self._notices.say(
                f"The consensus is saved so far. You are labelling as {self._desk.rater} again."
            )
        if request != self._request:
            self._request, self.comparison, self.pooled, self.decisions, self.index = (
                request,
                None,
                None,
                [],
                None,
            )
        self.changed.emit()
        if request is None:
            self._jobs.drop(LANE)
        else:
            self._jobs.submit(LANE, "", lambda _: request.with_decisions(), self._show)
        if request is None or not self.whole_folder:
            self._jobs.drop(FOLDER_LANE)
        elif self.pooled is None or not self.settling:
            self._jobs.submit(FOLDER_LANE, "Comparing the raters", request.pool, self._show_pooled)

    def step(self, by: int) -> None:
        """Go to the next disagreement (1) or the previous one (-1), at first from the page in view."""
        if not self.comparison or not (items := self.comparison.disagreements):
            return
        if self.index is None:
            start, _ = self._viewport.samples(self.comparison.first.recording.fs)
            self._go_to((bisect_left(items, start, key=lambda item: item.start) - (by < 0)) % len(items))
        else:
            self._go_to((self.index + by) % len(items))

    def start_consensus(self) -> None:
        if self._desk.rater != CONSENSUS:
            self._own_rater = self._desk.rater
            self._desk.set_rater(CONSENSUS, remember=False)  # the next run starts under one's own name
        self._started = self._request
        self._edit(Consensus.adopt_agreed, long=True)
        self._go_to_unsettled(0)

    def stop_consensus(self) -> None:
        if self._own_rater and self._desk.rater == CONSENSUS:
            self._desk.set_rater(self._own_rater)
        self._own_rater = self._started = None
        self.changed.emit()

    def settle(self, change: Callable[[Consensus], Edit | None]) -> None:
        """Save a decision on the current disagreement, and go on to the next that has none."""
        if self.settling and (index := self.index) is not None:
            self._edit(change)
            self._follow_edit()
            if self.index == index and not self._edits.save_problem:  # it was decided so already
                self._go_to_unsettled(index)

    def _current_request(self) -> ComparisonRequest | None:
        session = self._desk.session
        if not self._active or session is None or self._desk.blind:
            self.raters = []
            return None
        self.raters = session.store.raters(session.stored)
        by_preference = [*self._wanted, *sorted(self.raters, key=lambda name: name == CONSENSUS)]
        names = [name for name in dict.fromkeys(by_preference) if name in self.raters]
        if len(names) < 2:
            return None
        self._wanted = names[0], names[1]
        track, segment_s = self._selection.track, self._selection.segment_s
        return ComparisonRequest(
            session.store, session.stored, self._wanted, track, segment_s, self.shared_only
        )

    def _follow_edit(self) -> None:
        """Show the place of an undo or redo, or go on from one that is settled, before the next key."""
        editor, comparison = self._desk.editor, self.comparison
        if not (self.settling and editor and comparison) or self._edits.saving:
            return
        (undoable, redoable), self._steps = self._steps, (editor.next_undo, editor.next_redo)
        if editor.next_undo is undoable and editor.next_redo is redoable:
            return
        self._jobs.drop(LANE)  # its decisions are from before this edit
        before, self.decisions = self.decisions, Consensus(comparison, editor).decisions()
        changed = [index for index, decision in enumerate(self.decisions) if decision != before[index]]
        is_replay = (undoable and editor.next_redo is undoable) or (redoable and editor.next_undo is redoable)
        if is_replay and changed:
            self._go_to(changed[0])
        elif is_replay:
            self.index = None
        elif self.index in changed and self.decisions[self.index]:
            self._go_to_unsettled(self.index)
        self.changed.emit()

    def _follow_selection(self) -> None:
        self._follow_edit()
        selection, request = self._selection, self._request
        if request and (request.track, request.segment_s) != (selection.track, selection.segment_s):
            self._soon.start()

    def _show(self, result: tuple[SheetComparison, list[str | None]]) -> None:
        current = self.current
        self.comparison, self.decisions = result
        items = self.comparison.disagreements
        self.index = items.index(current) if current in items else None
        self.changed.emit()

    def _show_pooled(self, pooled: tuple[Agreement, int]) -> None:
        self.pooled = pooled
        self.changed.emit()

    def _edit(self, change: Callable[[Consensus], Edit | None], *, long: bool = False) -> None:
        if comparison := self.comparison:
            self._edits.edit(lambda editor: change(Consensus(comparison, editor)), long=long)

    def _go_to_unsettled(self, first: int) -> None:
        order = [*range(first, len(self.decisions)), *range(first)]
        index = next((index for index in order if self.decisions[index] is None), None)
        if index is None:
            self._notices.say("The consensus on this recording is complete.")
            self.changed.emit()
        else:
            self._go_to(index)

    def _go_to(self, index: int) -> None:
        assert self.comparison and self.pair
        item = self.comparison.disagreements[index]
        fs, selection, viewport = self.comparison.first.recording.fs, self._selection, self._viewport
        self.index = index
        if self._modes.view != "Label":
            self._modes.set_view("Label")
        other, beside = self.pair[self._desk.rater != self.pair[1]], self._desk.beside
        if beside is None or beside.rater != other:
            self._desk.show_beside(other)
        if isinstance(item, QualityDisagreement):
            viewport.show(item.start / fs)
            if hidden := [channel for channel in item.channels or () if channel not in viewport.leads]:
                viewport.set_leads((*viewport.leads, *hidden))
            only = item.channels[0] if item.channels and len(item.channels) == 1 else None
            selection.select_span(Span(item.start, item.stop, only))
        else:
            viewport.centre(item.start / fs)
            selection.select_beat(item.start)
        self.changed.emit()
