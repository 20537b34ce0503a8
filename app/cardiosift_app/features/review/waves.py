"""The signal around single beats, read in the background for the cards and the strips."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.arrays import Floats, Ints
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.features.review.looks import Look, read_around
from cardiosift_app.state.jobs import Jobs

POINTS = 400  # of a snippet, at most
VALUES_KEPT = 4_000_000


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
                return _thinned(
                    read_around(look.leads, np.array(missing), fs, self._reach_s, look.pace, progress)
                )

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
