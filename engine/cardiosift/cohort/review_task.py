"""Reviewing each recording in a cohort: types, families, events and heart-rate variability."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from cardiosift.cohort.detect_task import DetectTask
from cardiosift.cohort.quality_task import QualityTask
from cardiosift.cohort.task import Figures, Findings, Task
from cardiosift.labels.location import store_of
from cardiosift.progress import Progress, part_of
from cardiosift.recording import Recording
from cardiosift.review.beat_types import count_types
from cardiosift.writing import write_csv

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings
    from cardiosift.report.content import ReportContent

COUNTED_EVENTS = {"pause": "pauses", "v_run": "v_runs", "s_run": "s_runs"}


@dataclass(frozen=True)
class ReviewTask(Task):
    """Writes NAME.families.csv and NAME.events.csv. The last three fields are as for a report.

    With `use_labels`, a recording's labels by `rater`, or by its only rater, come before the suggestions.
    """

    name: ClassVar[str] = "review"
    rater: str | None = None
    use_labels: bool = True
    method: str | Settings | None = None
    species: str = "human"
    model: Path | None = None

    def check(self) -> None:
        DetectTask(self.method or "auto", self.species).check()
        QualityTask(self.model).check()

    def files(self) -> Sequence[Path]:
        return QualityTask(self.model).files()

    def stamp(self, path: Path) -> str:
        try:
            status = store_of(path.parent.resolve()).stat()
        except OSError:
            return ""
        return f"labels of {status.st_size} bytes at {status.st_mtime_ns}" * self.use_labels

    def analyse(self, recording: Recording, progress: Progress) -> Findings:
        from cardiosift.quality.model_file import load_model
        from cardiosift.report.content import gather_content
        from cardiosift.report.sheets import labels_of
        from cardiosift.review.families import find_families

        with labels_of(recording, self.rater) if self.use_labels else nullcontext() as labels:
            model = load_model(self.model) if self.model else None
            content = gather_content(
                recording,
                labels=labels,
                method=self.method,
                species=self.species,
                model=model,
                progress=part_of(progress, 0, 0.9),
            )
        beats = content.marks.beats
        families = find_families(recording, beats, progress=part_of(progress, 0.9, 1))
        columns = {
            "sample": beats.samples,
            "time_s": beats.times_s.round(6),
            "symbol": beats.symbols,
            "family": families.family + 1,
        } | ({"origin": content.marks.origins} if content.rater else {})
        rows = list(zip(*(column.tolist() for column in columns.values()), strict=True))
        events = [(round(event.start_s, 6), round(event.end_s, 6), event.kind) for event in content.events]
        return Findings(
            writers={
                ".families.csv": lambda path: write_csv(path, list(columns), rows),
                ".events.csv": lambda path: write_csv(path, ("start_s", "end_s", "kind"), events),
            },
            figures=_figures(content, families.count),
            notes=[note for note in content.notes if note not in recording.notes]
            + ([] if len(beats) else ["No heartbeat was found."]),
        )


def _figures(content: ReportContent, families: int) -> Figures:
    marks, kinds = content.marks, [event.kind for event in content.events]
    return {
        "method": content.beat_method,
        "beats": len(marks),
        **{kind.column: count for kind, count in count_types(marks.beats.symbols).items()},
        "families": families,
        **{column: kinds.count(kind) for kind, column in COUNTED_EVENTS.items()},
        **{
            name: None if math.isnan(value) else round(value, 3)
            for name, value in content.hrv.figures().items()
        },
        "hrv_warnings": " ".join(content.hrv.warnings),
        "rater": content.rater,
        "typed_alone": int(marks.alone.sum()),
        "typed_in_families": int((marks.origins == "family").sum()),
        "accepted": int((marks.origins == "accepted").sum()),
    }
