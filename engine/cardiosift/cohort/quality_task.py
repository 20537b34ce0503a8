"""Judging the signal quality of each recording in a cohort."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal

from cardiosift.cohort.task import Findings, Task
from cardiosift.errors import SettingError
from cardiosift.progress import Progress
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel


@dataclass(frozen=True)
class QualityTask(Task):
    """Writes NAME.quality.csv, by the default judge, the model in the file `model`, or the `"index"`."""

    name: ClassVar[str] = "quality"
    model: Path | Literal["index"] | None = None

    def check(self) -> None:
        if isinstance(self.model, str) and self.model != "index":
            raise SettingError(f'The model must be a Path, "index" or None, not {self.model!r}.')
        self._loaded()

    def settings(self) -> Mapping[str, object]:
        """Name the default judge's fit too, so that no other judge's results are kept."""
        from cardiosift.quality.judge.edition import judge_edition

        return {**super().settings(), "judge": judge_edition()}

    def files(self) -> Sequence[Path]:
        return (self.model,) if isinstance(self.model, Path) else ()

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.quality.prediction import predict_quality

        quality = predict_quality(recording, self._loaded(), progress=progress)
        return Findings(
            writers={".quality.csv": quality.write_csv},
            figures={
                "judged_by": self.model.name if isinstance(self.model, Path) else self.model or "default",
                "segments": quality.p_good.size,
                "good_share": round(float(quality.good.mean()), 3),
            },
            notes=quality.notes,
        )

    def _loaded(self) -> QualityModel | Literal["index"] | None:
        if not isinstance(self.model, Path):
            return self.model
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
