"""Accuracy floors for `auto` on real recordings, none of whose hearts it was fitted on."""

import numpy as np
import pytest

from cardiosift.detection.matching import match_beats, score_beats
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording


def found_and_reference(data, name, leads=None):
    recording = open_recording(data / f"{name}.hea")
    found = detect_auto(recording.select(leads) if leads else recording).beats
    return found, read_beats(data / f"{name}.atr", fs=recording.fs)


@pytest.mark.parametrize(
    ("name", "leads", "floor"),
    [
        ("motion-array/moderate02", None, 0.97),
        ("motion-array/severe02", None, 0.95),
        ("motion-array/severe04", None, 0.95),
        ("mitdb/105", None, 0.99),  # noise
        ("mitdb/217", [0], 0.995),  # paced
        ("mitdb/232", [0], 0.995),  # pauses
        ("mitdb/233", None, 0.995),  # ventricular beats of several shapes
    ],
)
def test_accuracy_floor(data, name, leads, floor):
    assert score_beats(*found_and_reference(data, name, leads)).acc >= floor


def test_under_noise_stress_the_least_confident_tenth_holds_most_false_beats(data):
    found, reference = found_and_reference(data, "nstdb/118e00")
    assert score_beats(found, reference).f1 >= 0.95
    hits = match_beats(found.samples, reference.samples, 0.1 * found.fs)[:, 0]
    false = np.delete(found.confidence, hits)
    assert np.mean(false <= np.quantile(found.confidence, 0.1)) > 0.5
