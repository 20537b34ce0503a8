"""Tracking the heart rate in the PPG of each recording in a cohort."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cardiosift.cohort.task import Findings, Task
from cardiosift.progress import Progress
from cardiosift.pulse.channels import choose_wrist
from cardiosift.pulse.methods import pulse_method, track_pulse
from cardiosift.pulse.track import SURE_CONFIDENCE
from cardiosift.recording import Recording

NOTED_UNSURE_SHARE = 0.25


@dataclass(frozen=True)
class PulseTask(Task):
    """Writes NAME.pulse.csv. The settings are those of `track_pulse`."""

    name: ClassVar[str] = "pulse"
    method: str = "auto"
    ppg: tuple[str | int, ...] | None = None
    acceleration: tuple[str | int, ...] | None = None
    seed: int = 0

    def check(self) -> None:
        pulse_method(self.method)

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.pulse.rate_files import write_pulse_csv

        track = track_pulse(
            recording,
            method=self.method,
            ppg=self.ppg,
            acceleration=self.acceleration,
            seed=self.seed,
            progress=progress,
        )
        rated = np.isfinite(track.bpm)
        sure, unsure = track.sure, int(track.unsure.sum())
        notes = []
        if self.acceleration is None and not choose_wrist(recording, self.ppg).acceleration:
            notes.append("No channel is marked as acceleration, so none was used; name them with --acc.")
        if not rated.any():
            notes.append("The PPG is flat or missing throughout, so no window has a rate.")
        elif unsure > NOTED_UNSURE_SHARE * rated.sum():
            notes.append(
                f"{unsure} of {rated.sum()} rates are unsure, with a confidence under {SURE_CONFIDENCE:g}: "
                "the pulse is faint, or cannot be told from movement."
            )
        return Findings(
            writers={".pulse.csv": lambda path: write_pulse_csv(path, track)},
            figures={
                "method": self.method,
                "windows": len(track),
                "windows_without_rate": int(np.sum(~rated)),
                "median_bpm": round(float(np.median(track.bpm[rated])), 1) if rated.any() else None,
                "mean_confidence": round(float(track.confidence[rated].mean()), 3) if rated.any() else None,
                "windows_unsure": unsure,
                "sure_median_bpm": round(float(np.median(track.bpm[sure])), 1) if sure.any() else None,
            },
            notes=notes,
        )
