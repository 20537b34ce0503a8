"""Suggest the type of each beat."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording
from cardiosift.review.beat_types import LETTERS, PACED, TYPES, N, Q, S, V, type_indices
from cardiosift.review.judging.description import Description, describe
from cardiosift.review.judging.kinship import group_means
from cardiosift.review.judging.network import CLASSES, fitted_network
from cardiosift.review.judging.pacing import is_paced

PACED_CHANCE = 0.95
S_ODDS = 1.35  # evens S's Se and PPV over the fitted patients, left out a quarter at a time
V_ODDS = 0.5  # does the same for V, over the half of svdb that the networks were not fitted on
ON_TIME_S_ODDS = 0.05  # a fast rhythm that began gradually is exercise
KIN_SHARE = 0.6  # of the way to the mean log-odds of a beat's group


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
        _temper(chances, block)
        # A stranger that is on time may be noise as well as ectopic, but cannot be vouched for as normal.
        strangers = block.is_stranger & (chances.argmax(axis=1) == N)
        chances[np.ix_(strangers, [N, Q])] = chances[np.ix_(strangers, [Q, N])]
        paced = is_paced(block)
        chances[paced] *= 1 - PACED_CHANCE
        chances[paced, PACED] = PACED_CHANCE
        chances[~block.shapes.weights.any(axis=1)] = np.arange(len(TYPES)) == Q
        yield block, chances
        done += len(chances)
        progress(done / len(beats))


def _temper(chances: Floats, block: Description) -> None:
    """Beats of one shape start in one place, so move the odds of V towards those of a beat's near kin."""
    chances += 1e-6
    odds = np.log(chances[:, V] / (chances[:, N] + chances[:, S]))
    clarity = block.shapes.weights.max(axis=1, keepdims=True)
    kin = group_means(odds[:, None, None], block.groups, clarity)[block.groups, 0, 0]
    chances[:, V] *= V_ODDS * np.exp(KIN_SHARE * block.belonging * (kin - odds))
    chances[:, S] *= np.where(block.may_be_early, S_ODDS, ON_TIME_S_ODDS)
    chances /= chances.sum(axis=1, keepdims=True)
