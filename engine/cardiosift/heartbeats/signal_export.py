"""The signals that can be exported, by name."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cardiosift.errors import choose
from cardiosift.heartbeats.derived_signals import cleaned_leads, heart_channel, ranked_components
from cardiosift.heartbeats.methods import Pick
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.trace import TRACE_CAVEAT
from cardiosift.io.export import check_target, write_signals
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording

SEPARATING_SHARE = 0.85


@dataclass(frozen=True)
class Signals:
    title: str
    summary: str
    derive: Callable[..., Recording] | None
    needs_method: bool = True


SIGNALS = {
    "leads": Signals("Leads", "Every channel, as it was recorded.", None, needs_method=False),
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
    "heart": Signals(
        "Heart trace",
        f"The ECG leads combined into one, so that the noise cancels. {TRACE_CAVEAT}",
        heart_channel,
        needs_method=False,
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
    species: str = "human",
    progress: Progress = no_progress,
) -> tuple[str, ...]:
    """Write the `leads`, `cleaned` leads, `components` or `heart` trace to a `.hea`, `.edf` or `.csv` file.

    `method` separates and selects, unless one of the `picks` is for the very same window and settings.
    `species` is for the heart trace. Return notes on anything that the format could not hold as it was.
    """
    kind = choose(SIGNALS, signals, "kind of signals")
    if kind.derive is None:
        return write_signals(recording, target, start_s=start_s, stop_s=stop_s, progress=progress)
    check_target(recording, Path(target))
    separating = part_of(progress, 0, SEPARATING_SHARE)
    choices = {"method": method, "picks": picks} if kind.needs_method else {"species": species}
    derived = kind.derive(recording, start_s=start_s, stop_s=stop_s, progress=separating, **choices)
    return write_signals(derived, target, origin_s=start_s, progress=part_of(progress, SEPARATING_SHARE, 1))
