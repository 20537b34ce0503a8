"""The lowest and highest sample of each channel, found without loading a recording whole."""

import numpy as np

from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

CHUNK_VALUES = 2**20


def channel_ranges(
    recording: Recording, *, progress: Progress = no_progress
) -> list[tuple[float | None, float | None]]:
    """Return `(min, max)` of each channel as stored, at its own rate. One that is all gaps has None."""
    lows, highs = np.full((2, len(recording.channels)), np.nan)
    groups: dict[tuple[float, int], list[int]] = {}
    for index, channel in enumerate(recording.channels):
        groups.setdefault((channel.fs, channel.samples), []).append(index)
    done, total = 0, sum(channel.samples for channel in recording.channels)
    for members in groups.values():
        group, step = recording.select(members), CHUNK_VALUES // len(members)
        holding = {
            at for first, stop in group.recorded_spans() for at in range(first // step, -(-stop // step))
        }
        for start in (step * at for at in sorted(holding)):
            chunk = group.read(start, start + step)
            lows[members] = np.fmin(lows[members], np.fmin.reduce(chunk, axis=1))
            highs[members] = np.fmax(highs[members], np.fmax.reduce(chunk, axis=1))
            done += chunk.size
            progress(done / total)
    return [
        (None, None) if np.isnan(low) else (float(low), float(high))
        for low, high in zip(lows, highs, strict=True)
    ]
