"""Families: a recording's beats grouped by shape and prematurity, so that one decision types many."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cardiosift.arrays import Floats, Ints, nearest
from cardiosift.beats import Beats
from cardiosift.errors import StoreError
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording
from cardiosift.review.beat_types import LETTERS, TYPES, Q
from cardiosift.review.dividing import divide, into_families
from cardiosift.review.suggesting import judge
from cardiosift.review.traits import block_traits, traits_of

FORMAT_VERSION = 2
SAME_BEAT_S = 0.15  # the matching window of ANSI/AAMI EC57
LEAST_CHANCE = 1e-4
TYPE_SCALE = 2.0  # of the roots of the types' probabilities, beside the traits
LEAST_DOUBT = 0.02  # even a sure beat may be wrong, so a large family of sure ones is divided too


@dataclass(frozen=True, eq=False)
class Families:
    """One row for each beat, in order of time. Get one from `find_families`.

    `evidence` is `(beats, types + 1)` log-probabilities, the last for no beat at all. `traits` place
    similar beats near each other. `clarity` runs from 0, where every lead is noise, to 1.
    """

    samples: Ints
    fs: float
    family: Ints
    evidence: Floats
    traits: Floats
    clarity: Floats

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def count(self) -> int:
        return int(self.family.max(initial=-1)) + 1

    @cached_property
    def symbols(self) -> NDArray[np.str_]:
        """The machine's type of each beat."""
        return LETTERS[self.evidence[:, :-1].argmax(axis=1)]

    @cached_property
    def doubt(self) -> Floats:
        """The chance that each of `symbols` is wrong. A Q is no answer, and always in doubt."""
        return 1 - np.exp(np.delete(self.evidence[:, :-1], Q, axis=1).max(axis=1).astype(np.float64))

    def members(self, family: int) -> Ints:
        """Return the rows of a family's beats, least typical first."""
        rows = np.flatnonzero(self.family == family)
        if not rows.size:
            return rows
        points = self._points(rows)
        distances = ((points - np.median(points[:: len(rows) // 2000 | 1], axis=0)) ** 2).sum(axis=1)
        return rows[np.argsort(-distances, kind="stable")]

    def split(self, family: int) -> Families:
        """Give the smaller half of a family the next number. Beats that are all alike stay together."""
        rows = np.flatnonzero(self.family == family)
        if len(rows) < 2:
            return self
        second = divide(self._points(rows), self._weights(rows)).second
        return self.set_apart(rows[second if second.mean() < 0.5 else ~second])

    def merge(self, families: Sequence[int]) -> Families:
        """Join families under the first one's number."""
        return replace(self, family=np.where(np.isin(self.family, families), families[0], self.family))

    def set_apart(self, rows: ArrayLike) -> Families:
        """Make a new family of some beats."""
        family = self.family.copy()
        family[np.asarray(rows, dtype=np.int64)] = self.count
        return replace(self, family=family)

    def shifted(self, rows: ArrayLike, by: ArrayLike) -> Families:
        """Follow marks that were moved by a number of samples. The rows keep their order."""
        samples = self.samples.copy()
        samples[np.asarray(rows, dtype=np.int64)] += np.asarray(by, dtype=np.int64)
        return replace(self, samples=samples)

    def index_of(self, samples: ArrayLike) -> Ints:
        """Return the row nearest to each sample, or -1 where none is near enough to be the same beat."""
        samples = np.asarray(samples, dtype=np.int64)
        if not len(self):
            return np.full(samples.shape, -1)
        order = np.argsort(self.samples, kind="stable")
        ranks = nearest(samples, self.samples[order], SAME_BEAT_S * self.fs)
        return np.where(ranks >= 0, order[ranks], -1)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        np.savez(buffer, version=FORMAT_VERSION, **arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, blob: bytes) -> Families:
        try:
            with np.load(io.BytesIO(blob), allow_pickle=False) as stored:
                if stored["version"] != FORMAT_VERSION:
                    raise StoreError("The stored families are of another version; find them again.")
                samples, fs, *rest = (stored[field.name] for field in fields(cls))
                return cls(samples, float(fs), *rest)
        except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile) as error:
            raise StoreError("The stored families are damaged; find them again.") from error

    def _points(self, rows: Ints) -> Floats:
        chances = np.exp(self.evidence[rows].astype(np.float32) / 2)
        return np.hstack([self.traits[rows].astype(np.float32), TYPE_SCALE * chances])

    def _weights(self, rows: Ints) -> Floats:
        return (self.doubt[rows] + LEAST_DOUBT) * (self.clarity[rows].astype(np.float64) + 0.01)


def find_families(recording: Recording, beats: Beats, *, progress: Progress = no_progress) -> Families:
    """Type the beats, whatever symbols they have, and group them by shape and then by prematurity."""
    chances, blocks, clarity = [], [], []
    for block, block_chances in judge(recording, beats, part_of(progress, 0, 0.9)):
        chances.append(block_chances)
        blocks.append(block_traits(block))
        clarity.append(block.shapes.weights.max(axis=1))
    if not blocks:
        nothing = np.empty((0, len(TYPES) + 1))
        return Families(beats.samples, beats.fs, np.empty(0, dtype=np.int32), nothing, nothing, np.empty(0))
    real = np.clip(beats.confidence, 0.1, 1)[:, None]
    typed = np.vstack(chances)
    evidence = np.log(np.hstack([typed * real, 1 - real + typed[:, [Q]] / 2]) + LEAST_CHANCE)
    evidence -= np.log(np.exp(evidence).sum(axis=1, keepdims=True))
    rows = np.arange(len(beats))
    small = (part.astype(np.float16) for part in (traits_of(blocks), np.concatenate(clarity)))
    families = Families(beats.samples, beats.fs, rows, evidence.astype(np.float32), next(small), next(small))
    family = into_families(typed.argmax(axis=1), families._points(rows), families._weights(rows))
    progress(1.0)
    return replace(families, family=family)
