"""A key stores what the rater saw and meant, at the speed at which people type."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.selection import Span

FS = 250


@pytest.fixture
def editor(write_record, user):
    user.open(write_record()[0])
    return user.workspace.desk.editor


def grades(editor):
    return [(span.start / FS, span.stop / FS, span.quality, span.note) for span in editor.spans()]


def test_refreshes_between_keys_leave_a_note_as_it_was_typed(user, editor, monkeypatch):
    user.press("1", "1", "1", "T")
    written = []
    monkeypatch.setattr(Preferences, "set", lambda self, key, value: written.append(key))
    for letter in "patient coughing":
        QTest.keyClicks(QApplication.focusWidget(), letter, delay=10)
        user.workspace.edits.announce()
    assert written.count("draft_notes") < 3
    user.press("Return", "3")
    assert grades(editor)[-1] == (30, 40, "bad", "patient coughing")


def test_a_grade_covers_only_what_is_in_view_and_then_the_rest_is_shown(user, editor):
    user.workspace.viewport.set_speed(50)
    assert "in part" in user.view.grades.where.text()
    user.press("1", "3", "2")
    assert grades(editor) == [(0, 5, "good", ""), (5, 10, "bad", ""), (10, 15, "usable", "")]


def test_a_span_that_was_scrolled_half_out_of_view_is_graded_as_far_as_it_is_seen(user, editor):
    user.workspace.selection.select_span(Span(0, 4 * FS))
    user.press("Right", "Right", "3")
    assert grades(editor) == [(2, 4, "bad", "")]


def test_a_segments_grade_keeps_the_artefact_in_it_and_the_panel_says_mixed(user, editor):
    user.workspace.selection.select_span(Span(2 * FS, 5 * FS))
    user.press("T")
    QTest.keyClicks(QApplication.focusWidget(), "cable")
    user.press("Return", "3", "1", "PgUp")
    assert grades(editor) == [(0, 2, "good", ""), (2, 5, "bad", "cable"), (5, 10, "good", "")]
    assert user.view.grades.state.text() == "Mixed: 70% good, 30% bad"
    assert not any(each.isChecked() for each in user.view.grades.buttons.values())


@pytest.mark.parametrize("hidden_by", ["another view", "a hidden lead"])
def test_enter_accepts_no_grade_that_is_not_drawn(user, editor, hidden_by):
    user.workspace.grading.set_subject("quality")
    user.wait_until(lambda: user.view.leads.suggested)
    if hidden_by == "another view":
        user.workspace.modes.set_view("Inspect")
    else:
        user.workspace.viewport.set_leads((1,))
    user.settle()
    user.press("Return")
    channels = {span.channel for span in editor.spans()}
    assert channels - {None} == {1} if hidden_by == "a hidden lead" else not channels


def test_escape_stops_no_job_and_cancel_says_what_it_stopped(user):
    release = threading.Event()
    user.workspace.jobs.submit("slow", "Finding beats", lambda progress: release.wait(60), lambda _: None)
    user.press("Esc", "Esc")
    assert user.workspace.jobs.busy("slow")
    user.click(user.window.status.cancel)
    release.set()
    assert user.window.status.currentMessage() == "Cancelled: Finding beats."


def test_no_button_moves_as_the_panels_texts_change(user, editor):
    def places():
        QApplication.processEvents()
        return [
            each.mapTo(user.window, QPoint()) for each in (user.view.beats.delete, user.view.beats.accept)
        ]

    before = places()
    for key in ("Ctrl+Right", "V", "Ctrl+Left", "1", "PgUp"):
        user.press(key)
        assert places() == before


def test_quitting_asks_about_unsaved_work_and_the_toolbar_does_not_say_saved(user, editor):
    saved = []
    user.workspace.unsaved.put("model", lambda: saved.append(True))
    assert user.window.toolbar.saved.text() == "Model not saved"
    for answer in (QMessageBox.StandardButton.Save, QMessageBox.StandardButton.Discard):
        assert not user.window.close()
        (box,) = [each for each in user.window.findChildren(QMessageBox) if each.isVisible()]
        user.click(box.button(answer))
    assert saved == [True]
    assert not user.window.isVisible()


def test_a_french_keyboard_grades_without_shift_and_shifted_signs_do_not(user, editor):
    for sign, modifier in (("&", "No"), ("é", "No"), ('"', "Shift"), ('"', "No")):
        modifiers = getattr(Qt.KeyboardModifier, f"{modifier}Modifier")
        QApplication.sendEvent(
            user.view.leads, QKeyEvent(QEvent.Type.KeyPress, ord(sign.upper()), modifiers, sign)
        )
    assert np.array_equal(editor.segment_quality()[0], [0, 1, 2, -1])
