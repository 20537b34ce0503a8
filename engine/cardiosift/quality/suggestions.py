"""Grades as the spans that the label store and the Label view deal in."""

from cardiosift.arrays import Ints
from cardiosift.labels.spans import QUALITIES, QualitySpan
from cardiosift.quality.segments import MeasuredRecording


def suggested_spans(
    measured: MeasuredRecording, grades: Ints, together: Ints, fs: float
) -> list[list[QualitySpan]]:
    """Return each segment's spans at `fs`: one a lead, then one for all if they are better together."""
    spans = []
    for start_s, end_s, own, joint in zip(
        measured.starts_s, measured.ends_s, grades.T, together, strict=True
    ):
        graded = [*zip(measured.indices, own, strict=True), *[(None, joint)] * int(joint < own.min())]
        start, stop = round(start_s * fs), round(end_s * fs)
        spans.append([QualitySpan(start, stop, QUALITIES[grade], channel) for channel, grade in graded])
    return spans
