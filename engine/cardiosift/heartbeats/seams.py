"""Laying windows over a recording, and joining their beats with none lost or doubled."""

import math

import numpy as np

from cardiosift.beats import Beats, joined

OVERLAP_S = 2.0
SEAM_REACH_S = 0.3  # how far a cut may move to fall between beats
SAME_BEAT_S = 0.2  # two windows' beats that are closer than this are one


def overlapping_windows(samples: int, length: int, fs: float) -> list[tuple[int, int]]:
    """Cover `samples` with full windows that overlap by 2 s, or by half. The last ends with the recording."""
    hop = length - min(round(OVERLAP_S * fs), length // 2)
    last = max(samples - length, 0)
    return [(start, min(start + length, samples)) for start in [*range(0, last, hop), last]]


def consecutive_windows(samples: int, length: int) -> list[tuple[int, int]]:
    """Cut `samples` into windows that do not overlap. A remainder under half a window joins the last."""
    starts = [index * length for index in range(max(math.floor(samples / length + 0.5), 1))]
    return list(zip(starts, [*starts[1:], samples], strict=True))


def cut_at_seam(earlier: Beats, later: Beats, earliest: int, latest: int) -> tuple[Beats, Beats]:
    """Return `earlier` up to a cut and `later` from it on.

    The cut falls between `earliest` and `latest`, as far as can be from any beat of either.
    """
    cut = earliest
    margin = round(SAME_BEAT_S * earlier.fs)
    near = [beats.between(earliest - margin, latest + margin).samples for beats in (earlier, later)]
    if (nearby := np.concatenate(near)).size:
        cut += int(np.abs(np.arange(earliest, latest + 1)[:, None] - nearby).min(axis=1).argmax())
    before, after = earlier.take(earlier.samples < cut), later.take(later.samples >= cut)
    if len(before) and len(after) and after.samples[0] - before.samples[-1] < margin:
        after = after.take(slice(1, None))
    return before, after


def splice(beats: Beats, patch: Beats, start: int, stop: int) -> Beats:
    """Return `beats` with those from sample `start` to before `stop` replaced by a window's own, `patch`.

    A beat on the window's very edge, which the window sees only in part, is left as it was.
    """
    patch = patch.at_rate(beats.fs)
    reach = min(round(SAME_BEAT_S * beats.fs), (stop - start) // 2)
    before, inside = cut_at_seam(beats, patch, start, start + reach if start > 0 else start)
    inside, after = cut_at_seam(inside, beats, stop - reach, stop)
    return joined([before, inside, after], beats.fs)
