"""The default judge on the held-out side of its material, and that the material is what it claims to be."""

import numpy as np
import pytest

from cardiosift.detection.matching import BeatScore
from cardiosift.quality.judge.inputs import own_beats
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.verdict import BAD, GOOD
from cardiosift.recording import Recording
from fitting.quality import recorded
from fitting.quality.hearts import hearts

pytestmark = pytest.mark.usefixtures("data")


def grades_of(examples):
    leads = [Recording.from_array(example.signal, example.fs) for example in examples]
    return np.array([predict_quality(lead).grades[0, 0] for lead in leads])


def test_what_a_holter_s_annotators_marked_as_noisy_is_seldom_good():
    examples = list(recorded.holter("svdb", held_out=True))
    noisy, plain = ([each for each in examples if each.kind == kind] for kind in ("noisy", "plain"))
    assert np.mean(grades_of(noisy) == GOOD) < 0.3
    assert np.mean(grades_of(plain[::8]) == GOOD) > 0.9


def test_ventricular_fibrillation_is_not_taken_for_noise():
    assert np.mean(grades_of(recorded.fibrillation(held_out=True)) == BAD) < 0.1


def test_quickened_hearts_keep_their_reference_beats_and_no_held_out_patient_is_among_them():
    made = [heart for heart, _ in hearts(40, False, np.random.default_rng(0))]
    scores = [heart.score(own_beats(heart.signal, heart.fs)) for heart in made]
    assert sum(scores, BeatScore()).f1 > 0.98
    assert sum(np.sum(heart.beats_s < 10) > 20 for heart in made) >= 4
    held_out = recorded.names_of("mitdb", True) + recorded.names_of("svdb", True)
    assert not {heart.record for heart in made} & set(held_out)
