"""The quality of each ECG lead in each 10 s of a recording, from a model or from the index."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from cardiosift.arrays import Floats, Mask
from cardiosift.io.options import channel_key
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.features.cache import FeatureCache
from cardiosift.quality.index import index_p_good
from cardiosift.quality.segments import ecg_leads, measure_recording, segment_starts
from cardiosift.recording import Recording
from cardiosift.writing import write_csv

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

COLUMNS = ("record", "channel", "start_s", "end_s", "quality", "p_good")


@dataclass(frozen=True, eq=False)
class QualityPrediction:
    """`p_good` is `(leads, segments)`, from 0 to 1; from 0.5 a segment counts as good.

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

    @property
    def good(self) -> Mask:
        return self.p_good >= 0.5

    def write_csv(self, path: str | Path) -> None:
        """Write one row per lead and segment. The file can be imported as labels."""
        write_csv(Path(path), COLUMNS, self._rows())

    def _rows(self) -> Iterator[tuple[object, ...]]:
        for channel, scores in zip(self._channel_keys or self.channels, self.p_good.tolist(), strict=True):
            for start_s, end_s, score in zip(self.starts_s, self.ends_s, scores, strict=True):
                # Rounding down keeps a bad segment's score below 0.5.
                rounded = math.floor(score * 1e4) / 1e4
                quality = "good" if score >= 0.5 else "bad"
                yield self.record, channel, _seconds(start_s), _seconds(end_s), quality, rounded


def predict_quality(
    recording: Recording,
    model: QualityModel | None = None,
    *,
    start_s: float = 0.0,
    stop_s: float = math.inf,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> QualityPrediction:
    """Judge each ECG lead in 10 s segments, with `model` or else with the training-free index.

    Other channels, such as a PPG, are left out. A short last segment is judged by the last 10 s.
    """
    starts_s = segment_starts(ecg_leads(recording).duration_s, start_s, stop_s)
    measured = measure_recording(
        recording, starts_s=starts_s, with_paper=model is not None, cache=cache, progress=progress
    )
    notes = []
    if pulse := [recording.channels[index].name for index in recording.indices_of("ppg")]:
        notes.append(f"Quality is judged for ECG leads only, so not for {', '.join(pulse)}.")
    if model is not None:
        notes += filter(None, [model.refit_note, model.drift_warning(measured)])
    return QualityPrediction(
        recording.name,
        tuple(lead.name for lead in measured.leads),
        measured.indices,
        measured.starts_s,
        measured.ends_s,
        index_p_good(measured.values) if model is None else model.p_good(measured.values),
        tuple(notes),
        tuple(channel_key(recording.whole.channels, index) for index in measured.indices),
    )


def _seconds(time_s: float) -> str:
    return f"{time_s:.6f}".rstrip("0").rstrip(".")
