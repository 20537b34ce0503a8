"""Labelled segments with their features: what a model is trained and tested on."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.wording import counted

if TYPE_CHECKING:
    from cardiosift.quality.sources import LabelledRecording


@dataclass(frozen=True, eq=False)
class LabelledSegments:
    """One row per lead and segment. `owners` indexes `recordings`, and `leads` that recording's channels.

    `accepted` marks a suggestion that a rater accepted, rather than a label that they gave.
    `subjects` names each recording's subject, or is empty if the user has named none.
    """

    values: Floats = field(repr=False)
    good: Mask = field(repr=False)
    accepted: Mask = field(repr=False)
    owners: Ints = field(repr=False)
    leads: Ints = field(repr=False)
    lead_names: NDArray[np.str_] = field(repr=False)
    starts_s: Floats = field(repr=False)
    recordings: tuple[LabelledRecording, ...] = field(repr=False)
    subjects: tuple[str, ...] = ()
    devices: tuple[str, ...] = ()
    usable_is_good: bool = True
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.good)

    @property
    def groups(self) -> Ints:
        """For each segment, the number of its subject, or else of its recording."""
        if not self.subjects:
            return self.owners
        return np.unique(self.subjects, return_inverse=True)[1][self.owners]

    @property
    def group_word(self) -> str:
        return "subject" if self.subjects else "recording"

    def describe(self) -> str:
        """Say how many segments of each class there are, and from how many recordings or subjects."""
        groups = counted(len(np.unique(self.groups)), self.group_word)
        return f"{self.good.sum():,} good and {(~self.good).sum():,} bad segments from {groups}"

    def take(self, rows: Mask | Ints) -> LabelledSegments:
        columns = ("values", "good", "accepted", "owners", "leads", "lead_names", "starts_s")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})
