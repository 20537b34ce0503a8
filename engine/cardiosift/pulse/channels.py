"""Which channels a pulse method is given. It sees no others, so it cannot look at an ECG."""

from collections.abc import Sequence
from dataclasses import dataclass

from cardiosift.errors import AnalysisError, SettingError
from cardiosift.pulse.track import WINDOW_S, count_windows
from cardiosift.recording import Recording

ChannelKeys = Sequence[str | int]
LOWEST_PPG_FS = 10.0  # twice the highest frequency that is searched


@dataclass(frozen=True, eq=False)
class Wrist:
    """The PPG channels and the axes of acceleration, each as a recording of one channel at its own rate."""

    ppg: tuple[Recording, ...]
    acceleration: tuple[Recording, ...]

    @property
    def windows(self) -> int:
        return count_windows(max(channel.duration_s for channel in self.ppg))


def default_ppg(recording: Recording) -> list[int]:
    """Return the PPG channels; or else the only channel of unknown kind; or else none."""
    unknown = recording.indices_of("unknown")
    return recording.indices_of("ppg") or (unknown if len(unknown) == 1 else [])


def choose_wrist(
    recording: Recording, ppg: ChannelKeys | None = None, acceleration: ChannelKeys | None = None
) -> Wrist:
    """Pick the channels. None takes them by their kind; an empty `acceleration` uses no accelerometer."""
    axes = None if acceleration is None else _indices(recording, acceleration)
    if ppg is None:
        lights = [index for index in default_ppg(recording) if index not in (axes or [])]
    else:
        lights = _indices(recording, ppg)
    if axes is None:
        axes = [index for index in recording.indices_of("acceleration") if index not in lights]
    names = [channel.name for channel in recording.channels]
    if not lights:
        raise AnalysisError(
            f"{recording.name} has no channel marked as a PPG; choose from {', '.join(names)} with --ppg."
        )
    if both := [names[index] for index in lights if index in axes]:
        raise SettingError(f"{both[0]!r} of {recording.name} cannot be both a PPG and an acceleration.")
    wrist = Wrist(*(tuple(recording.select([index]) for index in group) for group in (lights, axes)))
    if (slowest := min(channel.fs for channel in wrist.ppg)) < LOWEST_PPG_FS:
        raise AnalysisError(
            f"{recording.name} has a PPG at {slowest:g} Hz; a pulse needs {LOWEST_PPG_FS:g} Hz or more."
        )
    if wrist.windows == 0:
        raise AnalysisError(
            f"{recording.name} has {wrist.ppg[0].duration_s:g} s of PPG; a rate needs {WINDOW_S:g} s."
        )
    return wrist


def _indices(recording: Recording, keys: ChannelKeys) -> list[int]:
    listed = [keys] if isinstance(keys, str) else keys
    return list(dict.fromkeys(recording.channel_index(key) for key in listed))
