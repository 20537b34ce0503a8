"""The signals that can be exported, by name."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cardiosift.errors import choose
from cardiosift.heartbeats.derived_signals import cleaned_leads, ranked_components
from cardiosift.heartbeats.methods import Pick
from cardiosift.heartbeats.settings import Settings
from cardiosift.io.export import check_target, write_signals
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording

SEPARATING_SHARE = 0.85


@dataclass(frozen=True)
class Signals:
    title: str
    summary: str
    derive: Callable[..., Recording] | None


SIGNALS = {
    "leads": Signals("Leads", "Every channel, as it was recorded.", None),
    "cleaned": Signals(
        "Cleaned leads",
        "The ECG leads, rebuilt from the components that show the heartbeat. For rhythm, not wave shapes.",
        cleaned_leads,
    ),
    "components": Signals(
        "Components",
        "Each window's components: the selected one first, then the rest by rank.",
        ranked_components,
    ),
}


def export_signals(
    recording: Recording,
    target: str | os.PathLike[str],
    *,
    signals: str = "leads",
    method: str | Settings = "rcode",
    start_s: float = 0.0,
    stop_s: float | None = None,
    picks: Sequence[Pick] = (),
    progress: Progress = no_progress,
) -> tuple[str, ...]:
    """Write the `leads`, the `cleaned` leads or the `components` to a `.hea`, `.edf` or `.csv` file.

    `method` separates and selects, unless one of the `picks` is for the very same window and settings.
    Return notes on anything that the format could not hold as it was.
    """
    derive = choose(SIGNALS, signals, "kind of signals").derive
    if derive is None:
        return write_signals(recording, target, start_s=start_s, stop_s=stop_s, progress=progress)
    check_target(recording, Path(target))
    separating = part_of(progress, 0, SEPARATING_SHARE)
    derived = derive(
        recording, method=method, start_s=start_s, stop_s=stop_s, picks=picks, progress=separating
    )
    return write_signals(derived, target, origin_s=start_s, progress=part_of(progress, SEPARATING_SHARE, 1))
