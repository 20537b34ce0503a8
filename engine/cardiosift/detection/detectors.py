"""The QRS detectors, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.maximum_search import maximum_search
from cardiosift.detection.pan_tompkins import pan_tompkins
from cardiosift.detection.wavelet import wavelet_peaks


@dataclass(frozen=True)
class Detector:
    """`detect(signal, fs)` returns the sorted beat positions in one conditioned signal."""

    title: str
    summary: str
    detect: Callable[[Floats, float], Ints]


DETECTORS: dict[str, Detector] = {
    "maximum-search": Detector(
        "Maximum search",
        "The highest points at least 0.3 s apart, kept if they pass a threshold that follows the beats.",
        maximum_search,
    ),
    "pan-tompkins": Detector(
        "Pan–Tompkins", "The classic detector: steep slopes in the QRS band, of either sign.", pan_tompkins
    ),
    "wavelet": Detector(
        "Continuous wavelet", "Peaks in the likeness to a QRS-sized wavelet, of either sign.", wavelet_peaks
    ),
}
