"""Dividing labelled segments into a test part and validation folds, and saying what the scores are worth."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Ints, Mask
from cardiosift.errors import AnalysisError
from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.learning.splits import FOLDS, held_out_part, validation_folds
from cardiosift.quality.wording import missing_labels
from cardiosift.wording import counted

FEW_TESTED_PER_CLASS = 30
FEW_GROUPS = 5


@dataclass(frozen=True, eq=False)
class Partition:
    """Rows of the labelled segments. Accepted suggestions are in neither part, and `test` may be empty.

    Each of `folds` marks the rows of `training` that it validates on; there may be none.
    The last two tell whether whole subjects or recordings were held out, and not stretches of time.
    """

    training: Ints
    test: Ints
    folds: list[Mask]
    notes: tuple[str, ...]
    test_by_group: bool = False
    folds_by_group: bool = False


def partition(segments: LabelledSegments, *, seed: int = 0) -> Partition:
    """Split by subject or recording; failing that by stretches of time; failing that, not at all."""
    rows = np.flatnonzero(~segments.accepted)
    good, groups, word = segments.good[rows], segments.groups[rows], segments.group_word
    if missing := missing_labels(int(good.sum()), int((~good).sum())):
        raise AnalysisError(missing + (" Accepted suggestions do not count." * bool(segments.accepted.any())))
    stretches = _stretches(segments.take(rows))
    count = len(np.unique(groups))
    notes = []
    test = held_out_part(good, groups, seed=seed)
    test_by_group = test is not None
    if test is None:
        cause = f"All the labels are from one {word}" if count == 1 else f"One {word} holds all of one class"
        groups, test = stretches, held_out_part(good, stretches, seed=seed)
        if test is None:
            note = f"{cause}, close together, so nothing could be held out and the model has no test score."
            return Partition(rows, rows[:0], [], (f"{note} Label both classes in another {word}.",))
        notes.append(
            f"{cause}, so the test holds out stretches of time instead. Its score is optimistic, and says "
            f"nothing about other people or recordings; label both classes in another {word}."
        )
    elif count < FEW_GROUPS:
        notes.append(f"With only {count} {word}s, the score could be quite different on the next one.")
    folds = validation_folds(good[~test], groups[~test], seed=seed)
    folds_by_group = test_by_group and bool(folds)
    if not folds:
        folds = validation_folds(good[~test], stretches[~test], seed=seed)
        if folds:
            notes.append("Validation holds out stretches of time, so its scores are optimistic.")
    tested, name = min((good[test].sum(), "good"), ((~good[test]).sum(), "bad"))
    if tested < FEW_TESTED_PER_CLASS:
        notes.append(
            f"The test part has only {counted(tested, f'{name} segment')}: "
            f"each one moves the balanced accuracy by {0.5 / tested:.2f}."
        )
    return Partition(rows[~test], rows[test], folds, tuple(notes), test_by_group, folds_by_group)


def _stretches(segments: LabelledSegments) -> Ints:
    """Cut each recording's labelled times into runs. The leads of one moment share their noise, and a run."""
    stretches = np.empty(len(segments), dtype=np.int64)
    for owner in np.unique(segments.owners):
        own = segments.owners == owner
        times, ranks = np.unique(segments.starts_s[own], return_inverse=True)
        stretches[own] = 2 * FOLDS * owner + 2 * FOLDS * ranks // len(times)
    return stretches
