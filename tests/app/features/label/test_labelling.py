import hashlib
import sqlite3

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from cardiosift.beats import Beats
from cardiosift.errors import StoreError
from cardiosift.labels.location import STORE_NAME

FS = 250
SHIFT, CONTROL, ALT = (
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
    Qt.KeyboardModifier.AltModifier,
)


@pytest.fixture
def record(write_record, user):
    path, truth = write_record()
    user.open(path)
    return path, truth


def grades(user):
    return [(s.start / FS, s.stop / FS, s.quality, s.channel) for s in user.workspace.desk.editor.spans()]


def shown_beats(user):
    return user.workspace.desk.editor.beats().beats.samples.tolist()


def checksums(folder):
    return {p.name: hashlib.sha256(p.read_bytes()).digest() for p in folder.glob("walk.*")}


def test_edits_are_there_on_reopening_and_the_recording_is_untouched(write_record, new_user):
    path, _ = write_record()
    before = checksums(path.parent)
    user = new_user()
    user.open(path)
    leads, suggested = user.view.leads, shown_beats(user)
    user.click(leads, user.point(leads, suggested[2] / FS))
    user.press("Del")
    user.click(leads, user.point(leads, suggested[4] / FS))
    user.press("V", "1", "3")
    assert user.window.toolbar.saved.text() == "✓ Saved"
    user.close()

    user = new_user()
    user.open(path)
    assert grades(user) == [(0, 10, "good", None), (10, 20, "bad", None)]
    assert shown_beats(user) == suggested[:2] + suggested[3:]
    own = user.workspace.desk.editor.beats().confirmed
    assert (own.samples.tolist(), own.symbols.tolist()) == ([suggested[4]], ["V"])
    assert user.workspace.viewport.start_s == 20
    assert checksums(path.parent) == before


def test_a_grade_moves_on_and_undo_comes_back_to_it(user, record):
    user.press("1", "2", "3")
    assert user.workspace.viewport.start_s == 30
    user.press("Ctrl+Z")
    assert [grade for _, _, grade, _ in grades(user)] == ["good", "usable"]
    assert user.workspace.viewport.start_s == 20
    user.press("Ctrl+Shift+Z", "Home", "0")
    assert grades(user) == [(10, 20, "usable", None), (20, 30, "bad", None)]


@pytest.mark.parametrize("speed", [12.5, 25])
def test_every_segment_in_view_gets_one_grade(user, record, speed):
    user.workspace.viewport.set_speed(speed)
    user.press("1", "2", "3", "2")
    assert user.workspace.desk.editor.segment_quality()[0].tolist() == [0, 1, 2, 1]


def test_free_spans_cover_all_leads_with_shift_and_one_with_control(user, record):
    leads = user.view.leads
    user.drag(leads, user.point(leads, 1), user.point(leads, 3), SHIFT)
    user.press("2")
    user.drag(leads, user.point(leads, 8, lane=2), user.point(leads, 6, lane=2), CONTROL)
    user.press("3")
    about = [pytest.approx(time_s, abs=0.02) for time_s in (1, 3, 6, 8)]
    assert grades(user) == [(*about[:2], "usable", None), (*about[2:], "bad", 2)]
    assert user.workspace.viewport.start_s == 0


def test_one_lead_is_graded_without_the_mouse(user, record):
    user.press("Ctrl+Down", "Ctrl+Down", "3", "Esc", "1")
    assert set(grades(user)) == {(0, 10, "bad", 1), (10, 20, "good", None)}


def test_a_note_stays_text_and_its_letters_are_no_commands(user, record):
    user.press("3", "PgUp", "T")
    QTest.keyClicks(QApplication.focusWidget(), "<b>lead 1 off</b>")
    user.press("Return")
    (span,) = user.workspace.desk.editor.spans()
    assert (span.quality, span.note) == ("bad", "<b>lead 1 off</b>")
    assert len(user.workspace.desk.editor.beats().confirmed) == 0


@pytest.mark.parametrize("leave", ["page", "close"])
def test_a_half_typed_note_is_kept_on_its_own_segment(user, new_user, record, leave):
    user.press("3", "PgUp", "T")
    QTest.keyClicks(QApplication.focusWidget(), "cough")
    if leave == "page":
        user.press("PgDown")
    user.close()
    again = new_user()
    again.open(record[0])
    assert [(span.start, span.note) for span in again.workspace.desk.editor.spans()] == [(0, "cough")]


def test_a_note_begun_before_any_grade_waits_for_the_grade(user, record):
    user.press("T")
    QTest.keyClicks(QApplication.focusWidget(), "walking")
    user.press("Return", "2")
    assert [(span.quality, span.note) for span in user.workspace.desk.editor.spans()] == [
        ("usable", "walking")
    ]
    assert user.view.grades.note.text() == ""


def test_an_added_beat_snaps_to_the_peak_unless_alt_is_held(user, record):
    leads, peak = user.view.leads, int(record[1].beats.samples[3])
    tallest = int(np.abs(record[1].recording.read(peak, peak + 1)).argmax())
    user.drag(leads, user.point(leads, 0.01), user.point(leads, 9.9), SHIFT)
    user.press("Del")
    assert len(user.workspace.desk.editor.beats(0, int(9.8 * FS))) == 0
    user.double_click(leads, user.point(leads, peak / FS - 0.04, lane=tallest))
    user.double_click(leads, user.point(leads, peak / FS + 0.45), ALT)
    snapped, exact = user.workspace.desk.editor.beats().confirmed.samples
    assert abs(snapped - peak) <= 2
    assert abs(exact - (peak + 0.45 * FS)) <= 2


def test_dragging_moves_a_beat_in_one_undo_step(user, record):
    leads, before = user.view.leads, shown_beats(user)
    user.drag(leads, user.point(leads, before[3] / FS), user.point(leads, before[3] / FS + 0.3), ALT)
    assert shown_beats(user)[3] == pytest.approx(before[3] + 0.3 * FS, abs=2)
    user.press("Ctrl+Z")
    assert shown_beats(user) == before


def test_escape_abandons_a_drag_and_never_closes(user, record):
    leads, before = user.view.leads, shown_beats(user)
    QTest.mousePress(leads, Qt.MouseButton.LeftButton, pos=user.point(leads, before[3] / FS))
    QTest.mouseMove(leads, user.point(leads, before[3] / FS + 0.3))
    user.press("Esc", "Esc")
    QTest.mouseRelease(leads, Qt.MouseButton.LeftButton, pos=user.point(leads, before[3] / FS + 0.3))
    assert shown_beats(user) == before
    assert user.window.isVisible()


def test_enter_accepts_the_page_and_control_enter_the_recording(user, record):
    everything = shown_beats(user)
    user.press("Return")
    assert user.workspace.desk.editor.beats().confirmed.samples.tolist() == [
        s for s in everything if s < 10 * FS
    ]
    user.press("Ctrl+Return")
    assert set(user.workspace.desk.editor.beats().origins) == {"accepted"}


def test_detecting_again_leaves_a_deleted_beat_deleted(user, record):
    user.press("Ctrl+Right", "Ctrl+Right", "Del", "Ctrl+Right", "A")
    before = user.workspace.desk.editor.beats().beats
    user.press("F5")
    user.settle()
    after = user.workspace.desk.editor.beats().beats
    assert len(after) == len(record[1].beats) - 1
    assert np.array_equal(after.samples, before.samples)
    assert after.symbols[1] == "A"


def test_space_finds_a_missed_beat_and_insert_adds_it(user, record):
    true = record[1].beats.samples
    user.workspace.desk.editor.set_suggestions(Beats.at(np.delete(true, 25), FS), "example")
    user.press("Space")
    user.settle()
    viewport = user.workspace.viewport
    assert viewport.start_s < true[25] / FS < viewport.stop_s
    assert "reference" in user.window.status.currentMessage()
    user.press("Ins")
    assert shown_beats(user) == true.tolist()


def test_keys_never_change_a_beat_that_has_left_the_page(user, record):
    before = shown_beats(user)
    user.press("Ctrl+Right", "PgDown", "Del")
    assert shown_beats(user) == before


def test_a_blind_rater_sees_and_accepts_no_suggestions(user, record):
    user.click(user.view.beats.blind, QPoint(8, user.view.beats.blind.height() // 2))
    user.press("Return")
    assert len(user.view.leads.marks) == 0
    assert len(user.workspace.desk.editor.beats().confirmed) == 0


def test_a_failed_save_is_shown_and_does_not_move_on(user, record, monkeypatch):
    def full(*args, **options):
        raise StoreError("The disk is full.")

    with monkeypatch.context() as patch:
        patch.setattr(user.workspace.desk.editor, "label_quality", full)
        user.press("1")
    assert user.window.toolbar.saved.text() == "✕ Not saved"
    assert user.window.notices.text.text() == "The disk is full."
    assert user.workspace.viewport.start_s == 0
    user.press("1")
    assert user.window.toolbar.saved.text() == "✓ Saved"


def test_two_windows_on_one_store_lose_nothing(user, new_user, record):
    other = new_user()
    other.open(record[0])
    other.press("PgDown", "3")
    user.focus()
    user.press("1")
    assert grades(user) == grades(other) == [(0, 10, "good", None), (10, 20, "bad", None)]


def test_a_newer_store_is_refused_and_left_as_it_is(user, new_user, record):
    user.press("1")
    user.close()
    store = record[0].parent / STORE_NAME
    connection = sqlite3.connect(store)
    connection.execute("PRAGMA user_version = 999")
    connection.close()
    before = store.read_bytes()
    again = new_user()
    again.open(record[0])
    assert "newer" in again.window.notices.text.text()
    assert store.read_bytes() == before


def test_undo_goes_back_to_the_recording_of_the_last_edit(user, write_record):
    paths = [write_record(name, seed=seed)[0] for seed, name in enumerate("ab")]
    user.open(paths[0].parent)
    user.press("3", "Ctrl+PgDown")
    user.settle()
    user.press("Ctrl+Z")
    user.settle()
    assert (user.workspace.desk.session.recording.name, len(grades(user))) == ("a", 1)
    user.press("Ctrl+Z")
    assert grades(user) == []


def test_a_draft_note_stays_with_its_segment_and_frees_the_keys(user, new_user, write_record):
    paths = [write_record(name, seed=seed)[0] for seed, name in enumerate("ab")]
    user.open(paths[0].parent)
    user.press("T")
    QTest.keyClicks(QApplication.focusWidget(), "cough")
    listed = user.window.worklist.list
    user.click(listed.viewport(), listed.visualItemRect(listed.item(1)).center())
    user.settle()
    user.press("1")
    assert [(span.quality, span.note) for span in user.workspace.desk.editor.spans()] == [("good", "")]
    user.close()
    again = new_user()
    again.open(paths[0])
    again.press("3")
    assert [(span.quality, span.note) for span in again.workspace.desk.editor.spans()] == [("bad", "cough")]


def test_space_stops_at_a_beat_that_auto_could_mark_but_doubts(user, record):
    true = record[1].beats.samples
    confidence = np.where(np.arange(len(true)) == 20, 0.7, 0.99)
    user.workspace.desk.editor.set_suggestions(Beats.at(true, FS, confidence=confidence), "example")
    user.press("Space")
    user.settle()
    assert (user.workspace.selection.beat, user.window.status.currentMessage()) == (
        true[20],
        "Low confidence (0.70).",
    )
