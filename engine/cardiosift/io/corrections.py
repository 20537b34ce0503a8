"""Applying what the user has said about a recording's rate, kinds, units and channels."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from cardiosift.io.options import EVERY_CHANNEL, Corrections, ReadOptions
from cardiosift.io.units import tidy_unit
from cardiosift.recording import ChannelKind, Recording

SAME_RATE_TOLERANCE = 1e-6


def apply_options(recording: Recording, options: ReadOptions) -> Recording:
    channels, notes, correction = list(recording.channels), recording.notes, recording.rate_correction
    if options.fs is not None and not math.isclose(options.fs, recording.fs, rel_tol=SAME_RATE_TOLERANCE):
        if options.force_fs:
            channels = [replace(channel, fs=channel.fs / recording.fs * options.fs) for channel in channels]
            correction *= options.fs / recording.fs
            notes += (f"Read at {options.fs:g} Hz as asked, although the file gives {recording.fs:g} Hz.",)
        else:
            notes += (
                f"Read at the file's own rate of {recording.fs:g} Hz, not {options.fs:g} Hz; "
                "--force-fs overrules the file.",
            )
    for index, kind in _targets(recording, options.kinds):
        channels[index] = replace(channels[index], kind=cast(ChannelKind, kind))
    for index, unit in _targets(recording, options.units):
        channels[index] = replace(channels[index], unit=tidy_unit(unit))
    recording = replace(recording, channels=tuple(channels), notes=notes, rate_correction=correction)
    return recording if options.channels is None else _trust_choice(recording.select(options.channels))


def _targets(recording: Recording, corrections: Corrections) -> Iterator[tuple[int, str]]:
    for key, value in corrections:
        if key == EVERY_CHANNEL:
            yield from ((index, value) for index in range(len(recording.channels)))
        else:
            yield recording.channel_index(key), value


def _trust_choice(chosen: Recording) -> Recording:
    """Keep `Recording.ecg` from dropping a channel that the user named, on the strength of a mere guess."""
    kinds = {channel.kind for channel in chosen.channels}
    promoted: dict[ChannelKind, ChannelKind] = {}
    if "ecg" in kinds:
        promoted = {"unknown": "ecg"}
    elif kinds <= {"other", "unknown"}:
        promoted = {"other": "unknown"}
    channels = tuple(replace(each, kind=promoted.get(each.kind, each.kind)) for each in chosen.channels)
    return replace(chosen, channels=channels)
