"""Finding the mother's and the fetuses' beats in each recording of a cohort."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from cardiosift.beats import Beats
from cardiosift.cohort.task import Findings, Task
from cardiosift.fetal.settings import TRACKS, FetalSettings
from cardiosift.progress import Progress
from cardiosift.recording import Recording


@dataclass(frozen=True)
class FetalTask(Task):
    """Writes NAME.maternal.csv, NAME.fetus1.csv, and NAME.fetus2.csv if twins are expected or found."""

    name: ClassVar[str] = "fetal"
    fetuses: int | None = None
    contrast: str = str(FetalSettings.contrast)
    seed: int = 0

    def check(self) -> None:
        FetalSettings(self.fetuses, self.contrast, self.seed)

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.fetal.detection import detect_fetal
        from cardiosift.fetal.timing import median_bpm
        from cardiosift.labels.exchange.beat_csv import write_beats_csv

        result = detect_fetal(
            recording, fetuses=self.fetuses, contrast=self.contrast, seed=self.seed, progress=progress
        )
        none = Beats.at([], recording.fs)
        hearts = dict(zip(TRACKS, (result.mother, *result.fetuses, none, none), strict=False))
        written = TRACKS[: 1 + max(self.fetuses or 1, len(result.fetuses))]
        figures: dict[str, int | float | None] = {"fetuses": len(result.fetuses)}
        for track, beats in hearts.items():
            figures[f"{track}_beats"] = len(beats)
            figures[f"{track}_median_bpm"] = (
                round(median_bpm(beats.times_s, 1), 1) if len(beats) > 1 else None
            )
        writers = {f".{track}.csv": partial(write_beats_csv, beats=hearts[track]) for track in written}
        return Findings(writers, figures, result.notes)
