from dataclasses import replace

import numpy as np
import pytest

from cardiosift.errors import AnalysisError, SettingError
from cardiosift.quality.active import Learner, is_confident, replay
from cardiosift.quality.features.paper import PAPER_FEATURES
from cardiosift.quality.learning.scores import Confusion
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.settings import TrainingSettings
from cardiosift.quality.training import train_quality
from cardiosift.quality.verdict import BAD, GOOD, USABLE, judge_grades, judge_p_good
from cardiosift.quality.wording import headline
from cardiosift.recording import Recording

LOGISTIC = TrainingSettings(classifiers="logistic")


def test_the_default_learns_ranks_and_judges_a_new_recording(segments, make_ecg):
    result = train_quality(segments)
    assert result.model.scores["bacc"] > 0.95
    assert [each.bacc for each in result.ranking] == sorted(
        (each.bacc for each in result.ranking), reverse=True
    )
    assert len(result.parts.test) == 24
    recording = Recording.from_array(np.r_[make_ecg(0.02, 0.8, seed=99), np.zeros(2500)], 250, unit="mV")
    quality = predict_quality(recording, result.model)
    assert quality.good.tolist() == [[True, False, False]]
    assert quality.notes == ()


def test_a_subject_is_never_on_both_sides(segments):
    segments = replace(segments, subjects=tuple("aabbccddee"))
    parts = train_quality(segments, LOGISTIC).parts
    subject = np.array(segments.subjects)[segments.owners]
    assert not set(subject[parts.test]) & set(subject[parts.training])
    for held in parts.folds:
        assert not set(subject[parts.training][held]) & set(subject[parts.training][~held])


@pytest.mark.parametrize("selection", ["hybrid", "nca"])
def test_the_test_part_has_no_say_in_scaling_selection_or_choice(segments, selection):
    settings = TrainingSettings("paper", selection, "logistic,fine-knn")
    first = train_quality(segments, settings)
    values = segments.values.copy()
    kept, *others = first.parts.test
    values[others, :43] = np.random.default_rng(0).normal(0, 100, (len(others), 43))
    second = train_quality(replace(segments, values=values), settings)
    assert set(first.model.recipe.features) < set(PAPER_FEATURES)
    assert second.model.recipe == first.model.recipe
    unchanged = [kept, *first.parts.training]
    np.testing.assert_allclose(second.p_good[unchanged], first.p_good[unchanged])


def test_labels_that_only_tell_recordings_apart_do_not_score_well(segments):
    rng = np.random.default_rng(0)
    owners = np.arange(600) // 6
    values = np.tile(segments.values[1], (600, 1))
    values[:, :43] = rng.normal(size=(100, 43))[owners] + rng.normal(0, 0.01, (600, 43))
    leaky = replace(segments.take(np.arange(600) % 120), values=values, owners=owners, good=owners % 2 == 0)
    assert train_quality(leaky, TrainingSettings(classifiers="fine-knn")).chosen.bacc < 0.7


def test_accepted_suggestions_are_learnt_from_but_never_scored(segments):
    accepted = np.arange(120) % 4 == 0
    result = train_quality(replace(segments, accepted=accepted, good=segments.good ^ accepted), LOGISTIC)
    assert np.isnan(result.p_good[accepted]).all()
    assert result.model.scores["bacc"] > 0.95
    assert len(result.model.good) == 120
    assert "30 accepted suggestions" in result.model.notes[-1]


def test_a_wrong_label_heads_the_misjudged(segments):
    good = segments.good.copy()
    good[30] = True
    assert train_quality(replace(segments, good=good), LOGISTIC).misjudged[0] == 30


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda all_: all_.take(all_.good), "80 good and 0 bad; label 5 more bad"),
        (lambda all_: all_.take(np.arange(6)), "label 1 more good and 3 more bad"),
        (lambda all_: replace(all_, accepted=~all_.good), "Accepted suggestions do not count"),
    ],
)
def test_too_few_labels_say_what_is_missing(segments, change, message):
    with pytest.raises(AnalysisError, match=message):
        train_quality(change(segments))


def test_one_recording_is_scored_on_stretches_of_time_and_says_so(segments):
    one = replace(segments, owners=np.zeros(120, dtype=int), starts_s=10.0 * (np.arange(120) // 2))
    result = train_quality(one, LOGISTIC)
    assert headline(result.model.scores)[1].startswith("On held-out stretches of time")
    assert "one recording" in result.model.notes[0]
    assert not set(one.starts_s[result.parts.test]) & set(one.starts_s[result.parts.training])


def test_one_moment_gives_a_model_but_no_score(segments):
    moment = replace(segments, owners=np.zeros(120, dtype=int), starts_s=np.zeros(120))
    result = train_quality(moment, TrainingSettings(selection="hybrid"))
    assert result.model.scores == {}
    assert result.test is None
    assert "no test score" in result.model.notes[0]


def test_an_unknown_classifier_lists_the_known_ones():
    with pytest.raises(SettingError, match="fine-gaussian-svm"):
        TrainingSettings(classifiers="logistic,magic")


def test_another_device_or_waveform_is_warned_of(segments, make_ecg):
    model = train_quality(segments, LOGISTIC).model
    lead = make_ecg(0.02, 0.02, seed=50)
    (device,) = predict_quality(Recording.from_array(lead, 250), model).notes
    assert "uncalibrated at 250 Hz" in device
    (waveform,) = predict_quality(Recording.from_array(-np.gradient(lead), 250, unit="mV"), model).notes
    assert "waveform" in waveform


def grades(good):
    return np.where(good, GOOD, BAD)


def test_the_learner_starts_as_the_default_judge_and_comes_to_follow_the_rater(segments):
    values, contrary = segments.values, ~segments.good
    np.testing.assert_array_equal(Learner().p_good(values), judge_p_good(values))
    np.testing.assert_array_equal(Learner().grades(values), judge_grades(values))
    assert (Learner().taught(values[1:2], grades([False])).p_good(values) >= 0.5)[segments.good].all()
    assert Confusion.of(contrary, Learner().taught(values, grades(contrary)).p_good(values)).bacc > 0.95


@pytest.mark.parametrize("usable_is_good", [True, False])
def test_the_learner_follows_a_rater_s_middle_grade(segments, usable_is_good):
    given = np.where(segments.good, USABLE, BAD)
    learner = Learner(usable_is_good=usable_is_good).taught(segments.values[:60], given[:60])
    assert np.mean(learner.grades(segments.values[60:]) == given[60:]) > 0.95


def test_a_model_of_a_few_labels_keeps_what_the_default_judge_knows(segments):
    model = train_quality(segments.take(np.arange(24)), LOGISTIC).model
    hum = np.sin(2 * np.pi * 50 * np.arange(2500) / 250)
    assert predict_quality(Recording.from_array(hum, 250), model).grades.tolist() == [[BAD]]
    assert not train_quality(segments, TrainingSettings("paper", "none", "logistic")).model.recipe.uses_judge


def test_one_lucky_test_subject_does_not_make_the_headline(segments):
    segments = replace(segments, subjects=tuple("aabbccddee"))
    parts = train_quality(segments, LOGISTIC).parts
    good = segments.good.copy()
    for subject in np.unique(segments.groups[parts.training])[:2]:
        good[np.flatnonzero(segments.groups == subject)[:9]] ^= True
    scores = (result := train_quality(replace(segments, good=good), LOGISTIC)).model.scores
    assert scores["headline_bacc"] == Confusion.of(good, result.p_good).bacc < 0.9
    assert scores["headline_low"] < scores["headline_bacc"] - 0.15
    figure, basis = headline(scores)
    assert f"{scores['headline_bacc']:.3f} ({scores['headline_low']:.2f} to" in figure
    assert "all 5 subjects" in basis


def test_a_test_of_many_recordings_is_the_headline_and_a_perfect_one_has_an_interval(segments):
    scores = train_quality(replace(segments, owners=np.arange(120) // 2), LOGISTIC).model.scores
    assert scores["headline_bacc"] == scores["bacc"] == 1
    assert 0.8 < scores["headline_low"] < 0.95
    assert "the test's 12 recordings" in headline(scores)[1]


def test_an_earlier_model_leads_with_the_lower_of_its_scores():
    assert headline({"bacc": 0.958, "validation_bacc": 0.699})[0] == "Balanced accuracy 0.699"


def test_the_loop_finds_a_stricter_rater_s_line_sooner_than_random_order(segments):
    rng = np.random.default_rng(0)
    share = rng.uniform(size=(900, 1))
    values = share * segments.values[1] + (1 - share) * segments.values[0]
    good, held = share[:, 0] > np.quantile(share[judge_p_good(values) > 0.5], 0.3), np.arange(900) % 3 == 0
    counts = np.arange(4, 61, 4)

    def score(**order):
        return Confusion.of(good[held], replay(values, good, held, counts, **order)[-1]).bacc

    assert score() > max(0.97, np.mean([score(at_random=True, seed=seed) for seed in range(3)]))


def test_a_trained_model_is_retrained_only_on_what_is_new_and_a_new_grade_wins(segments):
    model = train_quality(segments, TrainingSettings(classifiers="fine-knn")).model
    assert Learner(model).taught(segments.values, grades(segments.good)).fitted is None
    regraded = Learner(model).taught(segments.values[:2], grades([True, True]))
    assert regraded.labels == 1
    assert regraded.p_good(segments.values[:4]).round().tolist() == [1, 1, 1, 0]


def test_a_few_labels_are_enough_for_confident_suggestions(segments):
    p_good = Learner().taught(segments.values[:30], grades(segments.good[:30])).p_good(segments.values[30:])
    assert is_confident(p_good).mean() > 0.7
