"""Finding the beats of each recording in a cohort."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from cardiosift.cohort.task import Findings, Task
from cardiosift.progress import Progress
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings


@dataclass(frozen=True)
class DetectTask(Task):
    """Writes NAME.beats.csv and NAME.qrs. `method` is as for `detect_beats`."""

    name: ClassVar[str] = "detect"
    method: str | Settings = "auto"

    def check(self) -> None:
        if self.method != DetectTask.method:  # the default is valid, and spares the import of every method
            from cardiosift.heartbeats.methods import settings_of

            settings_of(self.method)

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.heartbeats.methods import detect_beats
        from cardiosift.labels.exchange.beat_csv import write_beats_csv
        from cardiosift.labels.exchange.wfdb_writer import write_beats_wfdb

        beats = detect_beats(recording, method=self.method, progress=progress)
        return Findings(
            writers={
                ".beats.csv": lambda path: write_beats_csv(path, beats),
                ".qrs": lambda path: write_beats_wfdb(path, beats),
            },
            figures={
                "method": str(self.method),
                "beats": len(beats),
                "median_bpm": round(60 / float(np.median(np.diff(beats.times_s))), 1)
                if len(beats) > 1
                else None,
                "mean_confidence": round(float(beats.confidence.mean()), 3) if len(beats) else None,
            },
            notes=() if len(beats) else ("No heartbeat was found.",),
        )
