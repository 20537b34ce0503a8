"""Who is labelling, with real keys at typing speed."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from cardiosift_app.features.raters.name_dialog import NameDialog
from cardiosift_app.features.raters.rater_field import RaterList
from cardiosift_app.state.beat_search import BeatSearch

KEY_GAP_MS = 30


@pytest.fixture
def header(write_record, monkeypatch):
    monkeypatch.setattr(BeatSearch, "run", lambda self, *_, **__: None)
    return write_record()[0]


def asked(user):
    return next((each for each in user.window.findChildren(NameDialog) if each.isVisible()), None)


def answer(user, name, button=None):
    dialog = asked(user)
    dialog.activateWindow()
    assert QTest.qWaitForWindowActive(dialog)
    QTest.keyClicks(QApplication.focusWidget(), name, delay=KEY_GAP_MS)
    remark = dialog.remark.text()
    user.click(getattr(dialog, button)) if button else user.press("Return")
    user.focus()
    return remark


def choose(user, text):
    box = user.find(RaterList)
    user.click(box)
    listed = [box.itemText(index) for index in range(box.count()) if box.itemText(index)]
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    QApplication.processEvents()
    return listed


def grades(user):
    return [(span.rater, span.quality) for span in user.workspace.desk.editor.spans()]


def test_the_name_is_asked_once_and_no_grade_ends_up_in_it(new_user, header):
    for first in (True, False):
        user = new_user()
        user.workspace.desk.attended = True
        user.open(header)
        assert bool(asked(user)) == first
        if first:
            answer(user, "Ana")
            QTest.keyClicks(QApplication.focusWidget() or user.window, "112", delay=KEY_GAP_MS)
        assert grades(user) == [("Ana", "good"), ("Ana", "good"), ("Ana", "usable")]
        user.close()


def test_raters_are_listed_and_a_name_in_another_case_is_asked_about(user, header):
    user.workspace.desk.set_rater("Ana")
    user.open(header)
    user.press("1")
    choose(user, "Someone else…")
    assert "a rater called Ana" in answer(user, "ana")
    assert grades(user) == [("Ana", "good")]
    choose(user, "Someone else…")
    answer(user, "ANA", "other")
    user.press("3")
    assert grades(user) == [("ANA", "bad")]
    assert choose(user, "Ana") == ["ANA", "Ana", "Someone else…", "Rename…"]
    user.focus()
    user.press("2")
    assert grades(user) == [("Ana", "good"), ("Ana", "usable")]


def test_renaming_takes_the_labels_along(user, header):
    user.workspace.desk.set_rater("Ana112")
    user.open(header)
    user.press("1")
    choose(user, "Rename…")
    answer(user, "Ana")
    user.press("3")
    assert grades(user) == [("Ana", "good"), ("Ana", "bad")]
    assert (user.workspace.desk.session.store.raters(), user.find(RaterList).currentText()) == (
        ["Ana"],
        "Ana",
    )
