import csv
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QFileDialog

from cardiosift.beats import Beats
from cardiosift.heartbeats.settings import Settings
from cardiosift_app.state.session import Reference


@pytest.fixture
def view(user, write_record):
    path, _ = write_record(duration_s=43, leads=2, motion=6)
    user.open(path, "Compare")
    return user.view


def column(view, index):
    return [view.table.item(row, index).text() for row in range(view.table.rowCount())]


def bar(view, row, time_s):
    return QPoint(round(view.timeline.x_at(time_s)), round(view.timeline.row_box(row).center().y()))


def tick(user, box):
    user.click(box, QPoint(6, box.height() // 2))


def test_a_short_recording_is_scored_at_once_and_a_click_inspects_that_window(user, view):
    assert column(view, 0) == ["Auto", "RCODE", "PeriodTest", "SKEW", "Raw leads"]
    assert column(view, 1) == [f"{mean:.3f}" for mean in view.outcome.accuracies.mean(axis=1)]
    outcome = view.outcome

    user.click(view.timeline, bar(view, 4, 41))
    user.settle()
    inspected = user.inspector.current
    assert user.workspace.modes.view == "Inspect"
    assert (inspected.window.start, inspected.window.stop) == (7500, 10750)
    assert inspected.window.settings.detector == "wavelet"
    assert inspected.accuracies[inspected.window.pick] == outcome.accuracies[4, 3]

    user.workspace.modes.set_view("Compare")
    user.settle()
    assert view.outcome is outcome
    user.focus()
    user.press("Left", "Up", "Return")
    user.settle()
    window = user.inspector.current.window
    assert (window.start, window.settings.selector) == (5000, "skew")


def test_other_methods_and_windows_are_scored_saved_and_remembered(user, view, tmp_path):
    user.workspace.modes.settings = Settings(separator="pca")
    for name in ("auto", "rcode", "periodtest", "skew", "raw"):
        tick(user, view.choices.boxes[name])
    assert not view.run_button.isEnabled()
    tick(user, view.choices.boxes["jade"])
    tick(user, view.choices.own)
    view.choices.window_s.setValue(20)
    user.click(view.run_button)
    user.settle()
    assert column(view, 0) == ["JADE", "As in Inspect"]
    assert user.workspace.preferences.get("compared_methods", []) == ["jade"]

    user.click(view.save_button)
    files = view.findChild(QFileDialog)
    files.fileSelected.emit(str(tmp_path / "scores.csv"))
    files.reject()
    user.settle()
    with (tmp_path / "scores.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["method"], row["end_s"]) for row in rows[:2]] == [("JADE", "20.0"), ("JADE", "43.0")]
    assert [float(row["acc"]) for row in rows] == pytest.approx(view.outcome.accuracies.ravel(), abs=1e-5)


def test_the_scores_follow_the_reference_and_say_why_when_there_are_none(user, view):
    beats = user.workspace.desk.reference.beats
    user.workspace.desk.set_reference(Reference("<b>Ann</b>", beats.between(2500, 5000)))
    user.settle()
    assert view.outcome.spans_s.tolist() == [[10, 20]]
    assert "<b>Ann</b>" in view.caption.text()
    assert "skipped for having none: 3" in view.caption.text()

    for reference, reason in (
        (None, "Choose a reference"),
        (Reference("twin.fqrs", beats, fetal=True), "fetus"),
        (Reference("empty.qrs", Beats.at([], 250)), "empty.qrs has no beats"),
    ):
        user.workspace.desk.set_reference(reference)
        user.settle()
        assert view.message.isVisible()
        assert reason in view.message.text()
        assert not view.save_button.isEnabled()


def test_cancelling_and_blind_labelling_show_no_scores(user, view):
    user.workspace.desk.set_blind(True)
    assert "Blind" in view.message.text()
    assert not view.table.isVisible()
    user.workspace.desk.set_blind(False)
    user.workspace.desk.set_reference(replace(user.workspace.desk.reference))
    user.workspace.jobs.cancel()
    user.settle()
    assert view.outcome is None
    assert "Cancelled" in view.message.text()


def test_in_a_day_long_timeline_one_bad_window_can_still_be_clicked(view):
    starts_s = np.arange(8640) * 10.0
    accuracies = np.ones((5, 8640))
    accuracies[1, 5000] = 0.2
    day = replace(view.outcome, accuracies=accuracies, spans_s=np.column_stack([starts_s, starts_s + 10]))
    view.timeline.show_outcome(day)
    middle = view.timeline.row_box(1).center().y()
    assert view.timeline.cell_at(QPointF(view.timeline.x_at(50000), middle)) == (1, 5000)
