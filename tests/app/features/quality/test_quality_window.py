import re

import numpy as np
import pytest
import wfdb
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from cardiosift.errors import AnalysisError
from cardiosift.io.opening import open_recording
from cardiosift.labels.store import LabelStore
from cardiosift.quality.model_file import load_model
from cardiosift.quality.pool import SegmentPool
from cardiosift.quality.prediction import predict_quality
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.features.quality.model_panel import ModelPanel

FS = 200
CLEAN, NOISY = 0.01, 2.0


def write(folder, name, noise_mv, *, names=("I", "II"), fs=FS):
    """Write a record with the given noise in each lead and 10 s, and its true beats."""
    seed, noise_mv = sum(map(ord, name)), np.array(noise_mv)
    heart = simulate_ecg(10 * noise_mv.shape[1], fs, seed=seed)
    noise = np.random.default_rng(seed).normal(size=(len(names), heart.signal.size))
    signals = np.ascontiguousarray((heart.signal + noise * np.repeat(noise_mv, 10 * fs, axis=1)).T)
    wfdb.wrsamp(
        name, fs, ["mV"] * len(names), list(names), signals, fmt=["16"] * len(names), write_dir=str(folder)
    )
    wfdb.wrann(name, "atr", heart.beats.samples, list(heart.beats.symbols), fs=fs, write_dir=str(folder))
    return folder / f"{name}.hea"


@pytest.fixture(autouse=True)
def no_beat_search(monkeypatch):
    monkeypatch.setattr("cardiosift_app.state.beat_search.BeatSearch.run", lambda self, again=False: None)


@pytest.fixture(scope="module")
def doubtful(tmp_path_factory):
    """The noise at which the default judge is least sure of the last segment of `b`."""
    folder = tmp_path_factory.mktemp("doubt")

    def doubt(noise_mv):
        path = write(folder, "b", [[CLEAN, NOISY], [CLEAN, noise_mv]])
        return -abs(predict_quality(open_recording(path).select([1]), start_s=10).p_good.item() - 0.5)

    return max(np.linspace(0.35, 0.9, 15), key=doubt)


@pytest.fixture
def study(tmp_path, doubtful):
    write(tmp_path, "a", [[CLEAN, CLEAN], [NOISY, CLEAN]])
    write(tmp_path, "b", [[CLEAN, NOISY], [CLEAN, doubtful]])
    (tmp_path / "broken.hea").write_text("not a header")
    return tmp_path


@pytest.fixture
def labelled(tmp_path, user):
    """Five records graded by the user, of which the noisy segment of lead II in r3 is wrongly called good."""
    with LabelStore.for_folder(tmp_path) as store:
        for number in range(5):
            path = write(tmp_path, f"r{number}", [[CLEAN, NOISY, CLEAN]] * 2)
            editor = store.editor(open_recording(path), user.workspace.desk.rater)
            editor.label_quality(0, 30 * FS, "good")
            editor.label_quality(10 * FS, 20 * FS, "bad", channel=0 if number == 3 else None)
    return tmp_path


def suggestions(user, start_s=0):
    adviser = user.workspace.grading.adviser
    user.wait_until(lambda: adviser.suggested(start_s * FS, (start_s + 10) * FS))
    return [span.quality for span in adviser.suggested(start_s * FS, (start_s + 10) * FS)]


def stored(user):
    labels = user.workspace.desk.session.store.quality_labels()
    return sorted(
        (
            each.recording.name,
            -1 if span.channel is None else span.channel,
            start // FS,
            span.quality,
            span.origin,
        )
        for each in labels
        for span in each.spans
        for start in range(span.start, span.stop, 10 * FS)
    )


def review_quality(user):
    user.click(user.view.beats.subjects["quality"])
    user.settle()


def test_the_default_judge_suggests_per_lead_and_stores_nothing_until_accepted(user, study):
    user.open(study / "a.hea")
    assert suggestions(user) == ["good", "bad"]
    assert stored(user) == []
    review_quality(user)
    user.press("Return")
    assert stored(user) == [("a", 0, 0, "good", "accepted"), ("a", 1, 0, "bad", "accepted")]


def test_space_says_that_measuring_failed_and_then_tries_again(user, study, monkeypatch):
    def fail(*_):
        raise AnalysisError("The disk is gone.")

    said = []
    monkeypatch.setattr(user.workspace.notices, "say", said.append)
    user.open(study / "a.hea")
    with monkeypatch.context() as broken:
        broken.setattr(SegmentPool, "survey", fail)
        review_quality(user)
        user.press("Space")
        user.settle()
    assert said[-1] == "Measuring the recordings failed. Press Space to try again."
    user.press("Space")
    user.wait_until(lambda: "is the most doubtful" in said[-1])


def test_space_finds_the_doubtful_lead_in_another_recording_and_the_grade_is_learnt(user, study):
    user.open(study / "a.hea")
    review_quality(user)
    user.press("Space")
    user.settle()
    loop = user.find(QualityLoop)
    assert (user.workspace.desk.session.recording.name, user.workspace.viewport.start_s) == ("b", 10)
    grade = "3" if suggestions(user, 10)[1] != "bad" else "1"
    user.press(grade)
    assert stored(user) == [("b", 1, 10, "bad" if grade == "3" else "good", "hand")]
    user.wait_until(lambda: loop.learner.labels == 1)
    assert "1 of your grades" in user.find(ModelPanel).source.text()

    seen = set()
    for _ in range(7):
        user.press("Space")
        user.settle()
        seen.add((user.workspace.desk.session.recording.name, user.workspace.selection.span))
    assert len(seen) == 7


def test_confident_suggestions_of_the_folder_are_one_undo_step_and_spare_the_rater_s(user, study):
    user.open(study / "a.hea")
    user.press("2")
    own = stored(user)
    user.wait_until(user.find(ModelPanel).accept_folder.isEnabled)
    user.click(user.find(ModelPanel).accept_folder)
    user.wait_until(lambda: stored(user) != own)
    user.settle()
    accepted = [row[:4] for row in stored(user) if row not in own]
    assert accepted == [
        ("a", 0, 10, "good"),
        ("a", 1, 10, "good"),
        ("b", 0, 0, "good"),
        ("b", 0, 10, "bad"),
        ("b", 1, 0, "good"),
    ]
    user.open(study / "b.hea")
    user.press("Ctrl+Z")
    user.settle()
    assert stored(user) == own
    user.press("Ctrl+Shift+Z")
    user.settle()
    assert [row[:4] for row in stored(user) if row not in own] == accepted


def test_a_later_edit_is_undone_before_the_acceptance(user, study):
    user.open(study / "a.hea")
    user.click(user.find(ModelPanel).accept_here)
    user.settle()
    accepted = stored(user)
    assert {row[0] for row in accepted} == {"a"}
    user.press("3", "Ctrl+Z")
    user.settle()
    assert stored(user) == accepted
    user.press("Ctrl+Z")
    user.settle()
    assert stored(user) == []


def test_a_recording_without_an_ecg_says_that_quality_does_not_apply(user, tmp_path):
    user.open(write(tmp_path, "wrist", [[CLEAN]], names=["PPG"]))
    user.wait_until(lambda: "ECG leads only" in user.find(ModelPanel).source.text())
    assert not user.find(ModelPanel).accept_here.isEnabled()
    user.workspace.modes.set_view("Train")
    user.settle()
    assert "ECG leads only" in user.view.heart_rate.figures.text()


def test_without_labels_train_says_what_is_missing(user, study):
    user.open(study / "a.hea", "Train")
    assert not user.view.start.train.isEnabled()
    assert "label 5 more good and 5 more bad" in user.view.start.remark.text()


def test_train_shows_its_scores_and_a_misjudged_segment_is_a_click_away(user, labelled):
    user.open(labelled / "r0.hea", "Train")
    view = user.view
    assert view.start.balance.text() == "21 good and 9 bad segments"
    view.labels.recordings.item(4).setCheckState(Qt.CheckState.Unchecked)
    assert view.start.balance.text() == "17 good and 7 bad segments"
    user.click(view.start.train)
    user.settle()
    assert len(view.training.result.segments) == 24
    assert view.summary.headline.text().startswith("Balanced accuracy")
    assert view.scores.ranking.rowCount() == 5
    assert np.sum(view.scores.confusion.counts) == 6
    assert view.features.table.rowCount() == 78

    view.pages.setCurrentWidget(view.heart_rate)
    user.settle()
    assert view.heart_rate.rates.good.tolist() == [True, False, True]
    assert view.heart_rate.figures.text().startswith("RMSE")

    view.pages.setCurrentWidget(view.misjudged)
    table = view.misjudged.table
    counts = re.match(r"(\d+) in the held-out test and (\d+) in validation", view.misjudged.remark.text())
    assert sum(map(int, counts.groups())) == table.rowCount()
    user.click(table.viewport(), table.visualItemRect(table.item(0, 0)).center())
    user.settle()
    span = user.workspace.selection.span
    assert (user.workspace.modes.view, user.workspace.desk.session.recording.name) == ("Label", "r3")
    assert (span.start, span.channel) == (10 * FS, 1)
    user.press("3")
    user.wait_until(lambda: "retrained with" in user.find(ModelPanel).source.text())


def test_cancel_leaves_no_model(user, labelled):
    user.open(labelled / "r0.hea", "Train")
    user.view.training.train()
    assert user.view.start.cancel.isVisible()
    user.view.start.cancel.click()
    user.settle()
    assert user.find(QualityLoop).model is None
    assert user.view.start.train.isVisible()


def test_a_saved_model_opens_again_and_warns_of_another_device(user, labelled, monkeypatch, tmp_path_factory):
    path = labelled / "model.skops"
    for dialog in ("getSaveFileName", "getOpenFileName"):
        monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
    user.open(labelled / "r0.hea", "Train")
    user.click(user.view.start.train)
    user.settle()
    user.click(user.view.summary.save)
    user.settle()
    user.open(write(tmp_path_factory.mktemp("other"), "shirt", [[CLEAN], [CLEAN]], fs=300))
    panel = user.find(ModelPanel)
    user.click(panel.forget)
    assert "default judge" in panel.source.text()
    user.click(panel.open)
    user.wait_until(panel.warning.isVisible)
    assert "model.skops" in panel.source.text()
    assert "300 Hz" in panel.warning.text()


def test_a_trained_model_is_unsaved_work_until_it_is_saved(user, labelled, monkeypatch):
    path, unsaved = labelled / "model.skops", user.workspace.unsaved
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.open(labelled / "r0.hea", "Train")
    user.click(user.view.start.train)
    user.settle()
    user.find(QualityLoop).set_model(None)
    assert not user.window.close()
    question = user.window.findChild(QMessageBox)
    user.click(question.button(QMessageBox.StandardButton.Save))
    user.wait_until(lambda: not unsaved.items)
    assert len(load_model(path).good) == 30
