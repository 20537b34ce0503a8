"""The Pulse view's state: the choices made, the selected window, and the results as they arrive."""

import math
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.arrays import Floats
from cardiosift.errors import CardioSiftError
from cardiosift.pulse.agreement import RateAgreement, compare_rates
from cardiosift.pulse.channels import Wrist, choose_wrist
from cardiosift.pulse.rate_files import rate_files
from cardiosift.pulse.track import STEP_S, WINDOW_S
from cardiosift_app.features.pulse import work
from cardiosift_app.features.pulse.roles import remember_roles, roles_of
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport

TRACK_LANE, STAGES_LANE, REFERENCE_LANE = "pulse track", "pulse stages", "pulse reference"
NO_PPG = "No channel is marked as a PPG. Say which is which under Channels, at the right."


class PulseModel(QObject):
    """`changed`: a choice or a whole-recording result. `selected`: the window, or its stages.

    `message` and `reference_message` say why there is no track, or no reference, when there is none.
    """

    changed = Signal()
    selected = Signal()

    def __init__(
        self,
        desk: Desk,
        viewport: Viewport,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._desk, self._viewport, self._jobs = desk, viewport, jobs
        self._notices, self._preferences = notices, preferences
        self.session: Session | None = None
        self.roles: tuple[str, ...] = ()
        self.method = "auto"
        self.wrist: Wrist | None = None
        self.tracked: work.Tracked | None = None
        self.stages: work.ZhangStages | None = None
        self.window = 0
        self.source: work.ReferenceSource | None = None
        self.message = self.reference_message = ""
        self.stopped = False
        self._reference_bpm: Floats | None = None

    @property
    def blind(self) -> bool:
        return self._desk.blind

    @property
    def reference_bpm(self) -> Floats | None:
        return None if self._desk.blind else self._reference_bpm

    @property
    def agreement(self) -> RateAgreement | None:
        if self.tracked is None or self.reference_bpm is None:
            return None
        return compare_rates(self.tracked.track.bpm, self.reference_bpm)

    @property
    def sure_agreement(self) -> RateAgreement | None:
        if self.tracked is None or self.reference_bpm is None:
            return None
        track = self.tracked.track
        return compare_rates(np.where(track.sure, track.bpm, np.nan), self.reference_bpm)

    def rates_here(self) -> tuple[float, float]:
        """The selected window's estimate and reference, each NaN if there is none."""
        truth = self.reference_bpm
        return (
            float(self.tracked.track.bpm[self.window]) if self.tracked else math.nan,
            float(truth[self.window]) if truth is not None and self.window < len(truth) else math.nan,
        )

    def channels(self, role: str) -> list[int]:
        return [index for index, own in enumerate(self.roles) if own == role]

    def sources(self) -> dict[str, work.ReferenceSource]:
        """The references on offer by title, the most trusted first."""
        assert self.session
        chosen, beats = self.session.chosen, self._desk.reference
        found: dict[str, work.ReferenceSource] = {}
        found |= {file.name: file for file in rate_files(chosen.path)} if chosen.path else {}
        found |= {beats.name: beats.beats} if beats and not beats.fetal else {}
        found |= {
            f"Channel {index + 1}: {chosen.channels[index].name}": index for index in self.channels("ecg")
        }
        if isinstance(self.source, Path):
            found[self.source.name] = self.source
        elif self.source is not None and self.source not in found.values():
            found["Beats chosen earlier"] = self.source
        return found

    def open(self, session: Session) -> None:
        self.session, self.source = session, None
        self.roles = roles_of(session.chosen, self._preferences)
        self.set_source(next(iter(self.sources().values()), None), tell=False)
        self.track()

    def set_role(self, channel: int, role: str) -> None:
        assert self.session
        before = self.roles[channel]
        self.roles = (*self.roles[:channel], role, *self.roles[channel + 1 :])
        remember_roles(self.session.chosen, self.roles, self._preferences)
        if self.source == channel or (role == "ecg" and self.source is None):
            self.set_source(channel if role == "ecg" else None, tell=False)
        if {before, role} & {"ppg", "acceleration"}:
            self.track()
        else:
            self.changed.emit()

    def set_method(self, method: str) -> None:
        self.method = method
        self.track()

    def track(self) -> None:
        assert self.session
        jobs, method = self._jobs, self.method
        jobs.drop(TRACK_LANE)
        jobs.drop(STAGES_LANE)
        self.wrist = self.tracked = self.stages = None
        self.stopped = False
        try:
            wrist = choose_wrist(self.session.chosen, self.channels("ppg"), self.channels("acceleration"))
        except CardioSiftError as error:
            self.message = str(error) if self.channels("ppg") else NO_PPG
        else:
            self.wrist, self.message = wrist, "Tracking the heart rate…"
            jobs.submit(
                TRACK_LANE,
                "Tracking the heart rate",
                lambda progress: work.track_with_spectrograms(wrist, method, progress),
                self._tracked,
                failed=self._stop,
                cancelled=self._stop,
            )
            self._select(self._window_in_view())
        self.changed.emit()

    def set_source(self, source: work.ReferenceSource | None, *, tell: bool = True) -> None:
        assert self.session
        jobs, chosen = self._jobs, self.session.chosen
        self.source, self._reference_bpm = source, None
        jobs.drop(REFERENCE_LANE)
        if source is None:
            self.reference_message = "To score the track, choose a reference, or mark an ECG under Channels."
        else:
            self.reference_message = "Reading the reference…"
            jobs.submit(
                REFERENCE_LANE,
                "Reading the reference",
                lambda progress: work.reference_rates(source, chosen, progress),
                self._referenced,
                failed=self._unreferenced,
                cancelled=self._unreferenced,
            )
        if tell:
            self.changed.emit()

    def go_to(self, time_s: float) -> None:
        """Select the window centred nearest to a time, and bring its signals into view."""
        if self.wrist:
            window = self._window_at(time_s)
            self._viewport.centre(window * STEP_S + WINDOW_S / 2)
            if window != self.window:
                self._select(window)

    def follow_view(self) -> None:
        if self.wrist and self.session is self._desk.session and self._window_in_view() != self.window:
            self._select(self._window_in_view())

    def _window_in_view(self) -> int:
        view = self._viewport
        return self._window_at((view.start_s + min(view.stop_s, view.duration_s)) / 2)

    def _window_at(self, time_s: float) -> int:
        assert self.wrist
        return min(max(math.ceil((time_s - WINDOW_S / 2) / STEP_S - 0.5), 0), self.wrist.windows - 1)

    def _select(self, window: int) -> None:
        wrist, self.window, self.stages = self.wrist, window, None
        assert wrist
        self._jobs.submit(STAGES_LANE, "", lambda _: work.stages_of(wrist, window), self._decomposed)
        self.selected.emit()

    def _decomposed(self, stages: work.ZhangStages) -> None:
        self.stages = stages
        self.selected.emit()

    def _tracked(self, tracked: work.Tracked) -> None:
        self.tracked, self.message = tracked, ""
        self.changed.emit()

    def _stop(self, error: Exception | None = None) -> None:
        self.stopped, self.message = True, "Tracking has stopped. Press Track again, at the right."
        if error:
            self._notices.report(error)
        self.changed.emit()

    def _referenced(self, bpm: Floats) -> None:
        self._reference_bpm, self.reference_message = bpm, ""
        self.changed.emit()

    def _unreferenced(self, error: Exception | None = None) -> None:
        if error:
            self._notices.report(error)
        self.set_source(None)
