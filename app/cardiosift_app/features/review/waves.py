"""The signal around single beats, read in the background for the cards and the strips."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QRectF, Signal

from cardiosift.arrays import Floats, Ints
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.state.jobs import Jobs

if TYPE_CHECKING:
    from cardiosift.review.families import Families

BEAT_S = (-0.36, 0.44)  # around the mark, at a person's pace
STRIP_S = (-1.15, 0.85)  # far enough back to show how early a beat came
SMALL_HEART_S = 0.3
POINTS = 400  # of a snippet, at most
PROBES = 24
SCALED_FAMILIES = 12  # the largest, whose beats must fit their cards
LEADS_SHOWN = 3
VALUES_KEPT = 4_000_000
OVERLAID = 24
WILD_SPANS = 1.8  # of the range that holds the beats
SMOOTH_SHARE = 0.04  # of a snippet's swing; with no step as large, it is drift without a beat


@dataclass(frozen=True, eq=False)
class Look:
    """How a recording's beats are drawn: leads from the clearest, the usual beat, ranges, time scale."""

    leads: Recording
    order: tuple[int, ...]
    usual: Floats
    lows: Floats
    highs: Floats
    pace: float

    def readable_first(self, wave: Floats) -> list[int]:
        """Return the leads in order, but last those that are lost or far off their scale in a snippet."""
        spans = self.highs - self.lows
        swings = np.ptp(wave, axis=1)
        steepest = np.abs(np.diff(wave, axis=1)).max(axis=1)
        readable = (swings < WILD_SPANS * spans) & (steepest > SMOOTH_SHARE * swings)
        return sorted(self.order, key=lambda lead: not readable[lead])

    def heights(self, values: Floats, lead: int, box: QRectF) -> Floats:
        """Return the pixel of each value, on a scale that all beats share."""
        share = (values - self.lows[lead]) / (self.highs[lead] - self.lows[lead] or 1.0)
        return np.asarray(box.bottom() - box.height() * np.clip(share, -1, 2))


def choose_look(leads: Recording, families: Families) -> Look:
    """A clear lead is one in which the largest family's beats stand far above their differences."""
    usual_s = float(np.median(np.diff(families.samples))) / families.fs if len(families.samples) > 1 else 1.0
    pace = usual_s / 0.8 if usual_s < SMALL_HEART_S else 1.0
    sizes = np.bincount(families.family)
    commonest = spread(families.members(int(sizes.argmax())), PROBES)
    others = [np.flatnonzero(families.family == family) for family in np.argsort(-sizes)[:SCALED_FAMILIES]]
    rows = np.concatenate([commonest, *(spread(members, 2) for members in others)])
    beats = np.nan_to_num(_read(leads, families.samples[rows], families.fs, BEAT_S, pace))
    usual = np.median(beats[: len(commonest)], axis=0)
    scatter = np.abs(beats[: len(commonest)] - usual).mean(axis=(0, 2))
    order = np.argsort(-np.ptp(usual, axis=1) / np.maximum(scatter, 1e-12), kind="stable")
    lows, highs = np.quantile(beats.min(axis=2), 0.05, axis=0), np.quantile(beats.max(axis=2), 0.95, axis=0)
    return Look(leads, tuple(order.tolist()), usual, lows, highs, pace)


def spread(rows: Ints, count: int = OVERLAID) -> Ints:
    """Return rows from evenly along a list, so that an overlay shows odd beats as often as they occur."""
    count = min(count, len(rows))
    return rows[((np.arange(count) + 0.5) * len(rows) / max(count, 1)).astype(np.int64)]


def _read(leads: Recording, samples: Ints, fs: float, reach_s: tuple[float, float], pace: float) -> Floats:
    from cardiosift.review.snippets import read_snippets

    at = np.rint(samples * leads.fs / fs).astype(np.int64)
    return read_snippets(leads, at, before_s=-reach_s[0] * pace, after_s=reach_s[1] * pace)


class Waves(QObject):
    """Serves one widget. `ready` says when to ask again."""

    ready = Signal()

    def __init__(self, jobs: Jobs, reach_s: tuple[float, float], parent: QObject) -> None:
        super().__init__(parent)
        self._jobs, self._reach_s = jobs, reach_s
        self._lane = f"waves {id(self)}"
        self._of: Recording | None = None
        self._kept: dict[int, Floats] = {}
        self._asked: set[int] = set()

    def fetch(self, look: Look, samples: Ints, fs: float) -> dict[int, Floats]:
        """Return `(leads, points)` by sample for those at hand, and have the others read."""
        if look.leads is not self._of:
            self._of, self._kept, self._asked = look.leads, {}, set()
        wanted = samples.tolist()
        missing = sorted({sample for sample in wanted if sample not in self._kept})
        if not self._asked.issuperset(missing):
            self._asked = set(missing)

            def work(progress: Progress) -> Floats:
                return _thinned(_read(look.leads, np.array(missing), fs, self._reach_s, look.pace))

            def keep(snippets: Floats) -> None:
                if look.leads is self._of:
                    if len(self._kept) * snippets[0].size > VALUES_KEPT:
                        self._kept = {sample: self._kept[sample] for sample in wanted if sample in self._kept}
                    self._kept.update(zip(missing, snippets, strict=True))
                    self._asked = set()
                    self.ready.emit()

            self._jobs.submit(self._lane, "", work, keep)
        return self._kept


def _thinned(snippets: Floats) -> Floats:
    """Keep each block's largest swing, so that no spike is lost at a high sampling rate."""
    block = max(snippets.shape[-1] // POINTS, 1)
    blocks = snippets[..., : snippets.shape[-1] // block * block].reshape(*snippets.shape[:2], -1, block)
    largest = np.nan_to_num(np.abs(blocks)).argmax(axis=-1)[..., None]
    return np.take_along_axis(blocks, largest, axis=-1)[..., 0].astype(np.float32)
