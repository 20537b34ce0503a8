"""One window's components held against `auto` and against each other."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.beats import Beats
from cardiosift.detection.conditioning import condition
from cardiosift.detection.matching import score_beats
from cardiosift.heartbeats.window import SeparatedWindow
from cardiosift.selection.alt_skew import alt_skew
from cardiosift.selection.candidates import Candidates
from cardiosift.selection.selectors import SELECTORS
from cardiosift.selection.sparse_code import SparseCode, hamming_distance, sparse_codes

SAME_BEATS_ACC = 0.9  # two series that match this well show the same heart; a beat at an edge may differ


@dataclass(frozen=True, eq=False)
class Judged:
    """A signal by the measures of Wedekind 2018. `peaks` count from the window's start."""

    signal: Floats
    peaks: Ints
    code: SparseCode
    hamming_distance: float
    alt_skew: float


def judge_component(window: SeparatedWindow, component: int) -> Judged:
    candidates, code = window.candidates, window.candidates.codes[component]
    return Judged(
        window.components[component],
        candidates.peaks[component],
        code,
        hamming_distance(code),
        float(candidates.alt_skew[component]),
    )


def judge_signal(window: SeparatedWindow, signal: Floats) -> Judged:
    """Judge another signal as if it were one more component, though it changes no component's code."""
    fs, present = window.fs, np.isfinite(signal)
    own = Candidates(condition(np.where(present, signal, 0)[None], fs)[0], fs)
    peaks = own.peaks[0][present[own.peaks[0]]]
    code = sparse_codes([each / fs for each in (*window.candidates.peaks, peaks)], signal.size / fs)[-1]
    return Judged(signal, peaks, code, hamming_distance(code), alt_skew(own.components[0], peaks, fs))


def agreement(beats: Beats, others: Beats) -> float:
    """Return the ACC of one series against another, which is 1 if both are empty."""
    return score_beats(beats, others).acc if len(beats) or len(others) else 1.0


def selectors_disagree(window: SeparatedWindow) -> bool:
    """Tell whether any selector's pick gives other beats than that of the window's own selector.

    Different picks alone mean little, since many components show the same heart.
    """
    own = window.beats(window.select().pick)
    picks = {window.select(name).pick for name in SELECTORS}
    return any(agreement(window.beats(pick), own) < SAME_BEATS_ACC for pick in picks)


def pick_differs(window: SeparatedWindow, beats: Beats) -> bool:
    """Tell whether the pick gives other beats than those of `beats` that lie in the window."""
    inside = beats.at_rate(window.fs).between(window.start, window.stop)
    return agreement(window.beats(window.select().pick), inside) < SAME_BEATS_ACC
