import multiprocessing

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from cardiosift.io.opening import open_recording
from cardiosift_app.features.files.import_dialog import ImportDialog
from cardiosift_app.features.files.worklist_analysis import WorklistAnalysis


def test_the_worklist_is_analysed_and_a_rerun_skips(user, write_record, notices):
    header, _ = write_record("a", duration_s=12)
    (header.parent / "broken.hea").write_text("<b>no header")
    user.open(header.parent)
    dialog = user.dialog("Analyse the worklist…", WorklistAnalysis)
    QTest.keyClicks(dialog.analysis, "Signal")
    user.click(dialog.run_button)
    assert dialog.cancel_button.isVisible() and not dialog.run_button.isVisible()
    user.settle()
    assert [dialog.table.item(line, 1).text() for line in (0, 1)] == ["✓ Done", "✗ Failed"]
    assert dialog.status.text().startswith("1 done, 1 failed")
    assert (header.parent / "results" / "a.quality.csv").exists()
    user.click(dialog.run_button)
    dialog.close()
    user.settle()
    assert notices[-1].startswith("Worklist: 1 already done, 1 failed")


def test_cancel_and_closing_the_window_leave_no_worker(user, write_record):
    header, _ = write_record("a", duration_s=12)
    user.open(header.parent)
    dialog = user.dialog("Analyse the worklist…", WorklistAnalysis)
    user.click(dialog.run_button)
    user.wait_until(multiprocessing.active_children)
    user.click(dialog.cancel_button)
    user.settle()
    assert dialog.status.text().startswith("Cancelled") and dialog.run_button.isVisible()
    assert not multiprocessing.active_children()
    user.click(dialog.run_button)
    user.wait_until(multiprocessing.active_children)
    user.close()
    assert not multiprocessing.active_children()


def test_one_answer_serves_the_analysis_of_like_files(user, write_record, qtbot):
    header, _ = write_record("a", duration_s=12)
    for name in "bc":
        np.savetxt(header.with_name(f"{name}.csv"), open_recording(header).read()[0], header="ECG")
    user.open(header)
    dialog = user.dialog("Analyse the worklist…", WorklistAnalysis)
    QTest.keyClick(dialog.analysis, Qt.Key.Key_Down)
    user.click(dialog.run_button)
    user.settle()
    assert dialog.table.item(2, 2).text() == "c.csv has no time column or sampling rate."
    user.click(dialog.answer_button)
    question = dialog.findChild(ImportDialog)
    QTest.keyClicks(question.settings.rate, "250")
    with qtbot.waitSignal(question.accepted, timeout=30_000):
        QTest.keyClick(question.settings.rate, Qt.Key.Key_Return)
    user.settle()
    assert dialog.status.text().startswith("2 done, 1 already done") and not dialog.answer_button.isVisible()
