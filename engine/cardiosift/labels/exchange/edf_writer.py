"""A rater's labels as an EDF+ file that holds annotations and no signals."""

from pathlib import Path

from cardiosift.labels.content import LabelSet
from cardiosift.labels.exchange.annotation_text import NO_LABELS, marker_text, span_text
from cardiosift.labels.marks import HEART


def write_edf_labels(path: Path, labels: LabelSet, fs: float) -> None:
    """Write a beat as its symbol, with its track after it where the symbol alone could be misread."""
    import edfio

    # A lone letter passes for a beat only in a file that has an N; elsewhere it may be a sleep stage.
    plain = HEART if HEART in labels.beats and "N" in labels.beats[HEART].symbols else None

    def seconds(samples: int) -> float:
        return round(samples / fs, 6)

    annotations = [
        edfio.EdfAnnotation(seconds(sample), None, symbol if track == plain else f"{symbol} (track {track})")
        for track, beats in labels.beats.items()
        for sample, symbol in zip(beats.samples.tolist(), beats.symbols.tolist(), strict=True)
    ]
    annotations += [
        edfio.EdfAnnotation(
            seconds(span.start), seconds(span.stop - span.start), span_text(span, with_length=False)
        )
        for span in labels.spans
    ]
    annotations += [
        edfio.EdfAnnotation(
            seconds(marker.start),
            seconds(marker.stop - marker.start) or None,
            marker_text(marker, for_wfdb=False),
        )
        for marker in labels.markers
    ]
    edfio.Edf([], annotations=annotations or [edfio.EdfAnnotation(0, None, NO_LABELS)]).write(path)
