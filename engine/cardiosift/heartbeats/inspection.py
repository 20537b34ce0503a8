"""Everything that the published methods see in one window."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.bands import bridge_dead_stretches
from cardiosift.heartbeats.dropouts import dropouts
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import SeparatedWindow, separate_window
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording
from cardiosift.selection.candidates import Selection
from cardiosift.selection.selectors import SELECTORS
from cardiosift.selection.sparse_code import SparseCode

SEPARATION_SHARE = 0.5  # of the work


@dataclass(frozen=True, eq=False)
class Inspection(SeparatedWindow):
    """A separated window with every selector's verdict, by the selector's name."""

    selections: Mapping[str, Selection]

    @property
    def pick(self) -> int:
        """The component that the settings' selector chose."""
        return self.selections[self.settings.selector].pick

    @property
    def peaks(self) -> tuple[Ints, ...]:
        """The peaks that each sparse code is made from, in samples from the window's start."""
        return self.candidates.peaks

    @property
    def codes(self) -> tuple[SparseCode, ...]:
        return self.candidates.codes

    @property
    def hamming_distance(self) -> Floats:
        """Each component's d_H."""
        return self.selections["rcode"].scores

    @property
    def alt_skew(self) -> Floats:
        return self.candidates.alt_skew

    @property
    def saturated(self) -> Mask:
        """Which of the leads that were separated stick at a rail, or go flat, for part of the window."""
        return self.used & (bridge_dead_stretches(self.leads, self.fs)[1] & np.isfinite(self.leads)).any(
            axis=1
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about the leads in this window."""
        asked = np.array(
            [bool({index, name} & {*self.settings.without}) for index, name in enumerate(self.lead_names)]
        )
        reasons = {"flat or missing": ~self.live, "mixtures of other leads": self.live & ~self.used & ~asked}
        notes = tuple(
            f"Left out as {reason}: {', '.join(itertools.compress(self.lead_names, leads))}."
            for reason, leads in reasons.items()
            if leads.any()
        )
        if lost_s := np.diff(dropouts(self.leads, self.fs)).sum() / self.fs:
            notes += (f"Every lead is flat or missing for {lost_s:.1f} s, which can mislead the selectors.",)
        return notes


def inspect_window(
    recording: Recording,
    start: int,
    stop: int,
    settings: Settings | None = None,
    *,
    progress: Progress = no_progress,
) -> Inspection:
    """Separate the ECG leads from sample `start` to before `stop`, and run every selector on the result.

    Raises `AnalysisError` with the reason if the window is too short or holds no signal.
    """
    separating = part_of(progress, 0, SEPARATION_SHARE)
    window = separate_window(recording, start, stop, settings or Settings(), progress=separating)
    selections = {}
    for name in SELECTORS:
        selections[name] = window.select(name)
        progress(SEPARATION_SHARE + (1 - SEPARATION_SHARE) * len(selections) / len(SELECTORS))
    parts = {field.name: getattr(window, field.name) for field in fields(window)}
    return Inspection(**parts, selections=selections)
