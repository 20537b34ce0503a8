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
    """Writes NAME.beats.csv and NAME.qrs. The fields are as for `detect_beats`."""

    name: ClassVar[str] = "detect"
    method: str | Settings = "auto"
    species: str = "human"
    example_s: float | None = None

    def check(self) -> None:
        if self != DetectTask():  # the defaults are valid, and spare the import of every method
            from cardiosift.heartbeats.methods import check_method

            check_method(self.method, self.species, self.example_s)

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.heartbeats.auto.absence import explain_absence
        from cardiosift.heartbeats.methods import detect_beats
        from cardiosift.labels.exchange.beat_csv import write_beats_csv
        from cardiosift.labels.exchange.wfdb_writer import write_beats_wfdb

        beats = detect_beats(
            recording, method=self.method, species=self.species, example_s=self.example_s, progress=progress
        )
        absence = explain_absence(recording, beats, species=self.species)
        advice = f"; try --species {absence.species}" if absence and absence.species else ""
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
            notes=(f"{absence.text}{advice}.",) if absence else (),
        )
