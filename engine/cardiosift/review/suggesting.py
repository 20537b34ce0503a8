"""Suggest the type of each beat."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording
from cardiosift.review.beat_types import LETTERS, PACED, TYPES, Q, type_indices
from cardiosift.review.judging.description import Description, describe
from cardiosift.review.judging.network import CLASSES, fitted_network
from cardiosift.review.judging.pacing import is_paced

PACED_CHANCE = 0.95


def suggest_types(recording: Recording, beats: Beats, *, progress: Progress = no_progress) -> Beats:
    """Return the same beats as N, S, V, F, / (paced) or Q (too noisy to type, or no beat at all).

    Each is judged against this recording's own usual beat and rhythm, on the ECG leads that are clean there.
    """
    types = [chances.argmax(axis=1) for _, chances in judge(recording, beats, progress)]
    return replace(beats, symbols=LETTERS[np.concatenate(types)]) if types else beats


def judge(recording: Recording, beats: Beats, progress: Progress) -> Iterator[tuple[Description, Floats]]:
    """Yield the beats a block at a time, with `(beats, TYPES)` probabilities."""
    leads, done = recording.ecg(), 0
    for block in describe(leads, beats.at_rate(leads.fs).samples) if len(beats) else ():
        chances = np.zeros((len(block.groups), len(TYPES)), dtype=np.float32)
        chances[:, type_indices(list(CLASSES))] = fitted_network()(
            block.leads, block.shapes.weights, block.rhythm
        )
        paced = is_paced(block)
        chances[paced] *= 1 - PACED_CHANCE
        chances[paced, PACED] = PACED_CHANCE
        chances[~block.shapes.weights.any(axis=1)] = np.arange(len(TYPES)) == Q
        yield block, chances
        done += len(chances)
        progress(done / len(beats))
