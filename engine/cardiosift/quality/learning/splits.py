"""Splits that keep each group of segments, such as a recording or a subject, on one side."""

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Ints, Mask

FOLDS = 5  # also makes the test part, one fold, the paper's 20 %

Groups = NDArray[np.str_] | Ints


def assign_folds(good: Mask, groups: Groups, *, folds: int = FOLDS, seed: int = 0) -> Ints:
    """Give each segment a fold, so that folds hold whole groups and about equal shares of each class."""
    _, members = np.unique(groups, return_inverse=True)
    shares = np.column_stack([np.bincount(members, side) / max(side.sum(), 1) for side in (good, ~good)])
    # The large groups go first so that the small ones can even out; the jitter lets seeds differ.
    jitter = np.random.default_rng(seed).uniform(0.5, 1.0, len(shares))
    filled = np.zeros((min(folds, len(shares)), 2))
    fold_of_group = np.empty(len(shares), dtype=np.int64)
    for group in np.argsort(-shares.sum(axis=1) * jitter):
        fold_of_group[group] = fold = np.lexsort((filled.sum(axis=1), filled @ shares[group]))[0]
        filled[fold] += shares[group]
    return fold_of_group[members]


def has_both(good: Mask) -> bool:
    return bool(good.any() and not good.all())


def validation_folds(good: Mask, groups: Groups, *, seed: int = 0) -> list[Mask]:
    """Return the segments that each fold validates on; none unless the rest always holds both classes."""
    folds = assign_folds(good, groups, seed=seed)
    held_out = [folds == fold for fold in np.unique(folds)]
    return held_out if all(has_both(good[~held]) for held in held_out) else []


def held_out_part(good: Mask, groups: Groups, *, seed: int = 0) -> Mask | None:
    """Return about a fifth of the segments to test on, or None if no split has both classes on both sides."""
    folds = assign_folds(good, groups, seed=seed)
    parts = [folds == fold for fold in np.random.default_rng(seed).permutation(np.unique(folds))]
    usable = [part for part in parts if has_both(good[part]) and has_both(good[~part])]
    return min(usable, key=lambda part: part.mean() > 0.5, default=None)
