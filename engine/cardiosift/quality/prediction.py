"""The quality of each ECG lead in each 10 s of a recording, from the default judge, a model or the index."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.errors import SettingError
from cardiosift.io.options import channel_key
from cardiosift.labels.spans import QUALITIES
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.index import index_p_good
from cardiosift.quality.segments import ecg_leads, measure_recording, segment_starts
from cardiosift.quality.together import AllLeads
from cardiosift.quality.verdict import grades_of, judge_p_good
from cardiosift.recording import Recording
from cardiosift.writing import write_csv

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

COLUMNS = ("record", "channel", "start_s", "end_s", "quality", "p_good", "grade", "all_leads")


@dataclass(frozen=True, eq=False)
class QualityPrediction:
    """`p_good` is `(leads, segments)`, from 0 to 1; from 0.5 a segment counts as good, meaning not bad.

    `channels` names the leads and `indices` tells where they stand among all the recording's channels.
    `notes` holds warnings, such as that the recording looks unlike the model's training data.
    """

    record: str
    channels: tuple[str, ...]
    indices: tuple[int, ...]
    starts_s: Floats
    ends_s: Floats
    p_good: Floats
    notes: tuple[str, ...] = ()
    _channel_keys: tuple[str, ...] = field(default=(), repr=False)
    _clean: Mask | None = field(default=None, repr=False)
    _together: Ints | None = field(default=None, repr=False)

    @property
    def good(self) -> Mask:
        return self.p_good >= 0.5

    @property
    def grades(self) -> Ints:
        """`(leads, segments)` of 0 for good, 1 for usable and 2 for bad."""
        return grades_of(self.good, self.good if self._clean is None else self._clean)

    @property
    def together(self) -> Ints:
        """Each segment's grade for all leads: the best one's, or usable if all are bad but the beats sure."""
        return self.grades.min(axis=0) if self._together is None else self._together

    def write_csv(self, path: str | Path) -> None:
        """Write one row per lead and segment. The file can be imported as labels."""
        write_csv(Path(path), COLUMNS, self._rows())

    def _rows(self) -> Iterator[tuple[object, ...]]:
        grades, together = self.grades, self.together
        for lead, channel in enumerate(self._channel_keys or self.channels):
            for segment, score in enumerate(self.p_good[lead].tolist()):
                yield (
                    *(self.record, channel, _seconds(self.starts_s[segment]), _seconds(self.ends_s[segment])),
                    "good" if score >= 0.5 else "bad",
                    math.floor(score * 1e4) / 1e4,  # rounding down keeps a bad segment's score below 0.5
                    *(QUALITIES[grades[lead, segment]], QUALITIES[together[segment]]),
                )


def predict_quality(
    recording: Recording,
    model: QualityModel | Literal["index"] | None = None,
    *,
    start_s: float = 0.0,
    stop_s: float = math.inf,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> QualityPrediction:
    """Judge each ECG lead in 10 s segments: by the default judge, by `model`, or by the `"index"`.

    Other channels, such as a PPG, are left out. A short last segment is judged by the last 10 s.
    Only the default judge, and a model that starts from it and counts usable as good, say usable.
    """
    if isinstance(model, str) and model != "index":
        raise SettingError(f'The model must be one from load_model, "index" or None, not {model!r}.')
    trained = None if isinstance(model, str) else model
    with_judge = model is None or (trained is not None and trained.recipe.uses_judge)
    measured = measure_recording(
        recording,
        starts_s=segment_starts(ecg_leads(recording).duration_s, start_s, stop_s),
        with_paper=trained is not None,
        with_judge=with_judge,
        cache=cache,
        progress=part_of(progress, 0, 0.9),
    )
    notes = []
    if pulse := [recording.channels[index].name for index in recording.indices_of("ppg")]:
        notes.append(f"Quality is judged for ECG leads only, so not for {', '.join(pulse)}.")
    if trained is not None:
        notes += filter(None, [trained.refit_note, trained.drift_warning(measured)])
    score = trained.p_good if trained else judge_p_good if with_judge else index_p_good
    p_good, clean, together = score(measured.values), None, None
    if with_judge and (trained is None or trained.usable_is_good):
        clean = judge_p_good(measured.values, usable_is_good=False) >= 0.5
        grades = grades_of(p_good >= 0.5, clean)
        together = AllLeads(recording).grades(measured, grades, part_of(progress, 0.9, 1))
    progress(1.0)
    return QualityPrediction(
        recording.name,
        tuple(lead.name for lead in measured.leads),
        measured.indices,
        measured.starts_s,
        measured.ends_s,
        p_good,
        tuple(notes),
        tuple(channel_key(recording.whole.channels, index) for index in measured.indices),
        clean,
        together,
    )


def _seconds(time_s: float) -> str:
    return f"{time_s:.6f}".rstrip("0").rstrip(".")
