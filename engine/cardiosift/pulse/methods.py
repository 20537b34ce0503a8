"""The pulse methods by name, and the call that runs one."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from cardiosift.errors import SettingError, choose
from cardiosift.progress import Progress, no_progress
from cardiosift.pulse.channels import ChannelKeys, Wrist, choose_wrist
from cardiosift.pulse.track import PulseTrack
from cardiosift.recording import Recording


@dataclass(frozen=True)
class PulseMethod:
    """`function` is `module:name`, and is imported on first use so that listing the methods costs nothing."""

    title: str
    summary: str
    function: str
    is_random: bool = False

    def load(self) -> Callable[[Wrist, int, Progress], PulseTrack]:
        module, name = self.function.split(":")
        return getattr(importlib.import_module(module), name)


PULSE_METHODS = {
    "auto": PulseMethod(
        "Auto",
        "Uses every PPG and axis, and the whole recording. The most accurate.",
        "cardiosift.pulse.tracking:track_auto",
    ),
    "causal": PulseMethod(
        "Causal",
        "Uses every PPG and axis, but only the past, as a watch must.",
        "cardiosift.pulse.tracking:track_causal",
    ),
    "eemd": PulseMethod(
        "EEMD (Zhang 2015)",
        "As published: splits the first PPG into oscillations, and subtracts the first axis's spectrum.",
        "cardiosift.pulse.zhang_tracking:track_eemd",
        is_random=True,
    ),
}


def track_pulse(
    recording: Recording,
    *,
    method: str = "auto",
    ppg: ChannelKeys | None = None,
    acceleration: ChannelKeys | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> PulseTrack:
    """Estimate the heart rate from a PPG, for each 8 s window, every 2 s.

    `ppg` and `acceleration` list channels by name or by index from 0; by default those of that kind are
    used, and `acceleration=()` uses none. `seed` sets the noise of `eemd`; the other methods have none.
    """
    run = pulse_method(method).load()
    if seed < 0:
        raise SettingError(f"A seed must be a whole number from 0 up, not {seed}.")
    track = run(choose_wrist(recording, ppg, acceleration), seed, progress)
    progress(1.0)
    return track


def pulse_method(name: str) -> PulseMethod:
    return choose(PULSE_METHODS, name, "pulse method")
