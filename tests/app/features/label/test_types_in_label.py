"""Types, the page of many rows, and leads that stay in their lanes."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRectF

from cardiosift.beats import Beats
from cardiosift_app.widgets.beat_marks import UNTYPED, interval_labels, shown_symbols, type_clashes

FS = 250


@pytest.fixture
def beats(write_record, user):
    """Suggested beats, of which the fourth and the thirtieth are V."""
    path, truth = write_record(duration_s=70)
    user.open(path)
    typed = replace(truth.beats, symbols=np.where(np.isin(range(len(truth.beats)), [3, 29]), "V", "N"))
    user.workspace.desk.editor.set_suggestions(typed, "typed")
    user.workspace.edits.announce()
    return typed


def test_typing_goes_on_to_the_next_beat_and_undo_comes_back(user, beats):
    user.press("Ctrl+Right", "N", "S", "V")
    assert user.workspace.desk.editor.beats().confirmed.symbols.tolist() == ["N", "S", "V"]
    assert user.workspace.selection.beat == beats.samples[3]
    user.press("Ctrl+Z")
    assert user.workspace.selection.beat == beats.samples[2]


def test_the_next_beat_of_a_type_is_found_both_ways(user, beats):
    user.workspace.selection.select_beat(beats.samples[3])
    for key, wanted in (("Right", 29), ("Right", 29), ("Left", 3)):
        user.press(f"Ctrl+Shift+{key}")
        assert user.workspace.selection.beat == beats.samples[wanted]
        assert user.workspace.viewport.start_s <= beats.times_s[wanted] < user.workspace.viewport.stop_s


def test_hidden_types_keep_the_places_and_cannot_be_accepted_unseen(user, beats):
    user.click(user.view.beats.hide_types, QPoint(8, 8))
    user.workspace.selection.select_beat(beats.samples[3])
    assert "V" not in user.view.beats.selected.text()
    user.press("Return", "S")
    marks = user.view.leads.marks
    assert marks.beats.samples.tolist() == beats.between(0, 10 * FS).samples.tolist()
    assert shown_symbols(marks, True)[2:5].tolist() == [UNTYPED, "S", UNTYPED]
    assert len(user.workspace.desk.editor.beats().confirmed) == 1


def test_only_another_type_at_the_same_place_is_a_clash():
    shown = Beats.at([100, 300, 500, 700, 1100], FS, symbols=["N", "S", "N", UNTYPED, "Q"])
    reference = Beats.at([102, 300, 498, 700, 900, 1100], FS, symbols=["L", "A", "V", "V", "V", "N"])
    assert np.flatnonzero(type_clashes(reference, shown, shown.symbols)).tolist() == [2]


def test_an_early_beat_keeps_its_interval_where_the_others_have_no_room():
    beats = Beats.at([0, 200, 400, 520, 800, 1000], FS)
    assert [
        text
        for _, text in interval_labels(
            beats, beats.symbols != "N", beats.samples / 8, QRectF(0, 40, 900, 300)
        )
    ] == ["480"]


def test_many_rows_show_a_minute_and_each_row_can_be_edited(user, beats):
    user.press("M")
    rows = user.view.rows.rows
    assert [row.viewport.start_s for row in rows] == [0, 10, 20, 30, 40, 50]
    assert user.window.toolbar.speed.currentText() == "25 mm/s"
    row = rows[int(beats.times_s[29] // 10)]
    user.click(row, user.point(row, beats.times_s[29]))
    user.press("F", "M")
    assert user.workspace.desk.editor.beats().confirmed.samples.tolist() == [beats.samples[29]]
    assert user.view.leads.isVisible()
    assert user.workspace.selection.beat == beats.samples[30]


def test_twelve_leads_stay_in_their_lanes_at_the_first_gain(user, write_record):
    path, truth = write_record(leads=12, duration_s=10)
    user.open(path)
    for lane, signal in zip(user.view.leads.lanes, truth.recording.read(), strict=True):
        assert np.abs(signal - lane.middle_value).max() * lane.px_per_unit <= lane.box.height() / 2 + 0.5
