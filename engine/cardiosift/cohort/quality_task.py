"""Judging the signal quality of each recording in a cohort."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from cardiosift.cohort.task import Findings, Task
from cardiosift.progress import Progress
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel


@dataclass(frozen=True)
class QualityTask(Task):
    """Writes NAME.quality.csv, by the model in the file `model`, or else by the training-free index."""

    name: ClassVar[str] = "quality"
    model: Path | None = None

    def check(self) -> None:
        self._loaded()

    def files(self) -> Sequence[Path]:
        return () if self.model is None else (self.model,)

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.quality.prediction import predict_quality

        quality = predict_quality(recording, self._loaded(), progress=progress)
        return Findings(
            writers={".quality.csv": quality.write_csv},
            figures={
                "judged_by": "index" if self.model is None else self.model.name,
                "segments": quality.p_good.size,
                "good_share": round(float(quality.good.mean()), 3),
            },
            notes=quality.notes,
        )

    def _loaded(self) -> QualityModel | None:
        if self.model is None:
            return None
        try:
            status = self.model.stat()
        except OSError:
            return _load(self.model, None)
        return _load(self.model, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=1)
def _load(path: Path, stamp: tuple[int, int] | None) -> QualityModel:
    """Load once for all the recordings that a process gets, and again if the file's `stamp` changes."""
    from cardiosift.quality.model_file import load_model

    return load_model(path)
