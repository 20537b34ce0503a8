import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.labels.doubts import next_doubt
from cardiosift.labels.snapping import snap_to_peak
from cardiosift.recording import Recording


def all_doubts(sheet, start=-1, **options):
    found = []
    while doubt := next_doubt(sheet, found[-1][0] if found else start, **options):
        found.append((doubt.sample, doubt.reason))
    return found


@pytest.fixture
def long_editor(store, folder, save):
    editor = store.editor(save(folder / "long.bin", samples=200_000), "A")
    samples = np.setdiff1d([*range(0, 200_000, 100), 60_040], [150_000])
    editor.set_suggestions(Beats.at(samples, 100, confidence=np.where(samples == 0, 0.2, 1)), "auto")
    return editor


def test_each_doubt_is_visited_once_in_either_direction(long_editor):
    assert all_doubts(long_editor) == [
        (0, "Low confidence (0.20)"),
        (60_040, "Short RR interval (400 ms)"),
        (60_100, "Short RR interval (600 ms)"),
        (150_100, "Long RR interval (2000 ms)"),
    ]
    assert all_doubts(long_editor, 200_000, backwards=True) == all_doubts(long_editor)[::-1]


def test_what_a_person_has_dealt_with_is_no_longer_doubtful(long_editor):
    long_editor.accept_beats(0, 1)
    long_editor.retype_beats(60_040, 60_041, "V")
    long_editor.label_quality(150_000, 151_000, "bad")
    assert all_doubts(long_editor) == []


def test_a_disagreement_with_the_reference_is_doubtful(editor):
    editor.set_suggestions(Beats.at(range(100, 1000, 100), 100), "auto")
    reference = Beats.at(np.arange(200, 1100, 100) * 2 + 6, 200)
    assert all_doubts(editor, reference=reference) == [
        (100, "The reference has no beat here"),
        (1003, "Only the reference has a beat here"),
    ]


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("click", [480, 500, 525])
def test_a_click_snaps_to_the_peak_despite_drift_and_dead_leads(polarity, click):
    times = np.arange(1000)
    lead = polarity * np.exp(-(((times - 500) / 5) ** 2)) + 0.02 * times + 40
    recording = Recording.from_array([lead, np.zeros(1000), np.full(1000, np.nan)], 500)
    assert snap_to_peak(recording, click) == snap_to_peak(recording, click, channel=0) == 500
    assert snap_to_peak(recording, click, channel=1) == snap_to_peak(recording, click, channel=2) == click


def test_snapping_stays_inside_the_recording():
    recording = Recording.from_array(np.r_[5.0, np.zeros(98), 5.0], 100)
    assert [snap_to_peak(recording, sample) for sample in (-20, 3, 96, 500)] == [0, 0, 99, 99]


def test_a_clash_of_type_is_doubted_unless_types_are_hidden_or_the_reference_has_none(editor):
    at = [100, 200, 300, 400]
    editor.set_suggestions(Beats.at(at, 100, symbols=list("NSNN")), "auto")
    typed = Beats.at(at, 100, symbols=list("LAVN"))
    assert vars(next_doubt(editor, 0, reference=typed)) == {
        "sample": 300,
        "reason": "The reference has V here",
    }
    assert next_doubt(editor, 0, reference=typed, types=False) is None
    assert next_doubt(editor, 0, reference=Beats.at(at, 100)) is None
