"""Scores as the spans that the label store and the Label view deal in."""

from cardiosift.arrays import Floats
from cardiosift.labels.spans import QualitySpan
from cardiosift.quality.segments import MeasuredRecording


def suggested_spans(measured: MeasuredRecording, p_good: Floats, fs: float) -> list[list[QualitySpan]]:
    """Return, for each segment, a span for each lead, in samples at `fs`."""
    return [
        [
            QualitySpan(round(start_s * fs), round(end_s * fs), "good" if score >= 0.5 else "bad", channel)
            for channel, score in zip(measured.indices, scores, strict=True)
        ]
        for start_s, end_s, scores in zip(
            measured.starts_s.tolist(), measured.ends_s.tolist(), p_good.T.tolist(), strict=True
        )
    ]
