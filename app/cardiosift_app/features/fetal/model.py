"""What the Fetal view knows: the search of the whole recording, the windows in view, and who is who."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.fetal.settings import HEART_NAMES, MOTHER, TRACKS, FetalSettings
from cardiosift.fetal.windowing import seams, window_bounds
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.features.fetal import DEMO
from cardiosift_app.features.fetal.search import HeartSearch
from cardiosift_app.features.fetal.signals import Piece, pieced_signal
from cardiosift_app.features.fetal.summary import FetalSummary, summarise
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport

if TYPE_CHECKING:
    from cardiosift.fetal.components import FetalWindow

WINDOW_LANE, SUMMARY_LANE = "fetal window", "fetal summary"
MOST_IN_VIEW, MOST_KEPT = 5, 10
NO_COMPONENT = -1
OWN_BEATS_STAY = "Only suggestions were reassigned. Beats that you added or accepted stay with their heart."


class FetalModel(QObject):
    """The label store says which beats are whose; a window's components take their names from it."""

    changed = Signal()

    def __init__(
        self,
        desk: Desk,
        viewport: Viewport,
        edits: Edits,
        marking: Marking,
        jobs: Jobs,
        notices: Notices,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._desk, self._viewport, self._edits = desk, viewport, edits
        self._marking, self._jobs, self._notices = marking, jobs, notices
        self._session: Session | None = None
        self._opened: dict[int, FetalWindow] = {}
        self._asked: int | None = None
        self._shown: list[int] = []
        self.search = HeartSearch(desk, jobs, notices, self._searched)
        self.windows: dict[int, FetalWindow] = {}
        self.summary = FetalSummary({}, [])

    @property
    def up_to_date(self) -> bool:
        return self._session is not None and self._session is self._desk.session

    @property
    def current(self) -> FetalWindow | None:
        """The window in the middle of the view, once it is separated."""
        return self.windows.get(self._shown[0]) if self._shown else None

    @property
    def stretch(self) -> tuple[int, int]:
        """The samples of the whole recording that the current window answers for."""
        return self._own(self._shown[0])

    def refresh(self) -> None:
        session = self._desk.session
        assert session
        if session is not self._session:
            self._session, self.summary = session, FetalSummary({}, [])
            self._bounds = window_bounds(session.chosen)
            self._seams_s = seams(self._bounds) / session.chosen.fs
            self.restart(None)
        self.catch_up()

    def restart(self, settings: FetalSettings | None) -> None:
        """Separate afresh. None keeps the settings of the stored suggestions."""
        self._opened, self._shown, self._asked = {}, [], None
        self._jobs.drop(WINDOW_LANE)
        self.search.start(settings)
        self.follow_view()

    def follow_view(self) -> None:
        view = self._viewport
        stop_s = min(view.stop_s, view.duration_s)
        times_s = (view.start_s, (view.start_s + stop_s) / 2, stop_s)
        first, middle, last = np.searchsorted(self._seams_s[1:-1], times_s, side="right").tolist()
        shown = sorted(range(first, last + 1), key=lambda index: abs(index - middle))[:MOST_IN_VIEW]
        if shown != self._shown:
            self._shown = shown
            self._name_windows()
            self._open_next()

    def catch_up(self) -> None:
        """Read the store again, after any change to its beats."""
        editor = self._desk.editor
        assert editor
        self.follow_view()
        self._name_windows()
        seen, expected, references = not self._desk.blind, self.search.settings.fetuses, self._references()
        self._jobs.submit(
            SUMMARY_LANE, "", lambda _: summarise(editor, seen, expected, references), self._summarised
        )

    def signal_of(self, track: str) -> Recording:
        pieces = []
        for index, window in self.windows.items():
            if track in window.hearts:
                trace = window.components[window.hearts[track]].signal
                scaled = (
                    np.where(trace == 0, np.nan, trace) / trace.std()
                )  # exactly zero where no lead has a sample
                pieces.append(Piece(scaled, window.start_s, *self._seams_s[index : index + 2]))
        fs = next((window.fs for window in self.windows.values()), 1.0)
        return pieced_signal(HEART_NAMES[track], pieces, fs, self._viewport.duration_s)

    def reassign(self, component: int, track: str | None) -> None:
        """Make a component of the current window a heart, or none, as one undo step."""
        before = self.current
        if before is None:
            return
        try:
            after = before.reassigned(component, track)
        except AnalysisError as error:
            self._notices.post(str(error), problem=False)
            self.changed.emit()
            return
        picks = {
            name: (NO_COMPONENT, Beats.at([], 1.0))
            if index is None
            else (index, after.components[index].beats)
            for name in TRACKS
            if (index := after.hearts.get(name)) != before.hearts.get(name)
        }
        stretch, method = self.stretch, self.search.method
        if any(len(self._marking.marks(*stretch, name).confirmed) for name in picks):
            self._notices.post(OWN_BEATS_STAY, problem=False)
        self._edits.edit(lambda editor: editor.pick_components(*stretch, picks, settings=method))

    @property
    def reassigned(self) -> bool:
        editor = self._desk.editor
        return bool(
            editor and self._shown and any(editor.picks(*self.stretch, track=name) for name in TRACKS)
        )

    def restore(self) -> None:
        """Go back to the automatic assignment in the current window."""
        stretch = self.stretch
        self._edits.edit(lambda editor: editor.pick_components(*stretch, dict.fromkeys(TRACKS)))

    def _own(self, index: int) -> tuple[int, int]:
        assert self._session
        start, stop = np.rint(self._seams_s[index : index + 2] * self._session.recording.fs).tolist()
        return int(start), int(stop)

    def _open_next(self) -> None:
        """Separate the first window in view that is missing, or else the one after them."""
        ahead = min(max(self._shown) + 1, len(self._bounds) - 1)
        index = next((index for index in (*self._shown, ahead) if index not in self._opened), None)
        jobs = self._jobs
        if index is None or self.search.refused or (index == self._asked and jobs.busy(WINDOW_LANE)):
            return
        assert self._session
        self._asked = index
        recording, (start, stop), settings = (
            self._session.chosen,
            self._bounds[index].tolist(),
            self.search.settings,
        )

        def work(progress: Progress) -> FetalWindow:
            from cardiosift.fetal.components import separate_hearts  # slow to load

            return separate_hearts(recording, start, stop, settings, progress=progress)

        title = "Separating the hearts in view" if index in self._shown else ""
        jobs.submit(
            WINDOW_LANE,
            title,
            work,
            lambda window: self._keep(index, window),
            failed=self.search.fail,
            cancelled=self.search.note_cancelled,
        )

    def _keep(self, index: int, window: FetalWindow) -> None:
        self._opened[index] = window
        for far in sorted(self._opened, key=lambda other: abs(other - self._shown[0]))[MOST_KEPT:]:
            del self._opened[far]
        if len(self._bounds) > 1:
            self.search.suggest_meanwhile(window, *self._own(index))
        self._name_windows()
        self._open_next()

    def _name_windows(self) -> None:
        self.windows = {index: self._named(index) for index in self._shown if index in self._opened}
        self.changed.emit()

    def _named(self, index: int) -> FetalWindow:
        editor, window, own = self._desk.editor, self._opened[index], self._own(index)
        assert editor
        picked = [track for track in TRACKS if editor.picks(*own, track=track)]
        if not (self.search.complete or picked):
            return replace(
                window,
                hearts={t: i for t, i in window.hearts.items() if t == MOTHER or len(window.hearts) < 3},
            )
        return window.named_after(
            {
                track: editor.beats(*own, track=track).beats
                if track in picked
                else editor.suggestions(*own, track=track)
                for track in TRACKS
            }
        )

    def _references(self) -> dict[str, Beats]:
        session, reference = self._session, self._desk.reference
        if self._desk.blind or reference is None or session is None:
            return {}
        if session.demo is DEMO and reference is session.reference:
            return dict(zip(TRACKS, session.truth.beats, strict=True))
        return {track: reference.beats for track in TRACKS if reference.describes(track)}

    def _searched(self) -> None:
        self.summary = replace(self.summary, notes=[])
        self._edits.announce()

    def _summarised(self, summary: FetalSummary) -> None:
        self.summary = summary
        self.changed.emit()
