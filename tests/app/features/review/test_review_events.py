import numpy as np
import wfdb
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog

from cardiosift.review.hrv import heart_rate_variability


def answer(reviewer, text):
    dialog = reviewer.user.find(QInputDialog)
    dialog.setTextValue(text)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    reviewer.user.settle()
    reviewer.user.focus()


def test_the_demo_opens_in_review_and_a_click_goes_to_its_pause(user):
    user.demo("holter")
    events, viewport = user.view.side.events, user.workspace.viewport
    (pause,) = events.findItems("Pause", Qt.MatchFlag.MatchExactly)
    assert user.workspace.modes.view == "Review" and pause.text(1) == "4.0 s"
    user.click(events.viewport(), events.visualItemRect(pause).center())
    ((start_s, stop_s),) = user.workspace.desk.session.truth.pauses_s
    assert viewport.start_s < start_s < stop_s < viewport.stop_s


def test_a_dragged_range_has_its_own_hrv_and_takes_a_rhythm_and_a_marker(reviewer):
    view, plot = reviewer.view, reviewer.view.rates
    reviewer.user.drag(plot, *(QPoint(round(plot.x_at(time_s)), plot.height() - 6) for time_s in (10, 50)))
    start_s, stop_s = view.chooser.range_s
    part = heart_rate_variability(reviewer.editor.beats().beats, typed=True).between(start_s, stop_s)
    assert view.side.hrv.heading.text() == "HRV, 0:10 to 0:50"
    assert view.side.hrv.values["rmssd_ms"].text() == f"{part.rmssd_ms:.1f} ms"
    reviewer.press("R")
    answer(reviewer, "Atrial fibrillation")
    reviewer.press("Esc", "T")
    answer(reviewer, "<b>dizzy</b>")
    assert view.side.hrv.heading.text() == "HRV of the recording"
    marks = {mark.text: (mark.start, mark.stop, mark.is_rhythm) for mark in reviewer.editor.markers()}
    beat = reviewer.user.workspace.selection.beat
    assert marks == {
        "AFIB": (round(250 * start_s), round(250 * stop_s), True),
        "<b>dizzy</b>": (beat, beat, False),
    }
    assert view.side.events.topLevelItem(0).childCount() == 2
    reviewer.press("Ctrl+Z")
    assert view.side.events.topLevelItem(0).child(0).text(0) == "0:10  Atrial fibrillation"


def test_a_recording_without_beats_says_so_and_lists_the_stretch(user, tmp_path):
    wfdb.wrsamp("flat", 250, ["mV"], ["II"], np.zeros((5000, 1)), fmt=["16"], write_dir=str(tmp_path))
    user.open(tmp_path / "flat.hea", "Review")
    assert user.view.message.isVisible()
    user.press("V", "Space", "Down", "E")
    assert user.view.message.text() == "There are no beats to review."
    assert user.view.side.events.topLevelItem(0).text(0) == "No beats, flat"
