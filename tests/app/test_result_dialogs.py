"""File → Analyse the worklist, Export signals and Report."""

import multiprocessing

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from cardiosift.io.opening import open_recording
from cardiosift.report import pdf
from cardiosift_app.dialogs.report import ReportDialog
from cardiosift_app.dialogs.signal_export import SignalExport, export_signals
from cardiosift_app.dialogs.worklist_analysis import WorklistAnalysis, analyse_worklist


@pytest.fixture
def notices(user):
    posted = []
    user.workspace.notices.posted.connect(lambda notice: posted.append(notice.text))
    return posted


def opened(user, action, kind):
    action(user.workspace, user.window)
    user.wait_until(lambda: user.window.findChild(kind))
    return user.window.findChild(kind)


def save_as(user, dialog, path):
    user.click(dialog.save_button)
    files = dialog.findChild(QFileDialog)
    files.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    files.accept()
    user.settle()


def test_the_worklist_is_analysed_and_a_rerun_skips(user, write_record, notices):
    header, _ = write_record("a", duration_s=12)
    (header.parent / "broken.hea").write_text("<b>no header")
    user.open(header.parent)
    dialog = opened(user, analyse_worklist, WorklistAnalysis)
    QTest.keyClick(dialog.analysis, Qt.Key.Key_Down)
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
    dialog = opened(user, analyse_worklist, WorklistAnalysis)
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


def test_the_stretch_in_view_is_exported(user, write_record, notices, tmp_path):
    user.open(write_record()[0])
    user.press("PgDown")
    viewport = user.workspace.viewport
    dialog = opened(user, export_signals, SignalExport)
    assert not dialog.method.isEnabled()
    for box in (dialog.signals, dialog.stretch, dialog.format):
        QTest.keyClick(box, Qt.Key.Key_Down)
    save_as(user, dialog, tmp_path / "part")
    exported = open_recording(tmp_path / "part.edf")
    assert (len(exported.channels), exported.duration_s) == (3, pytest.approx(viewport.span_s, abs=1))
    assert "part.edf" in notices[-1]


@pytest.mark.parametrize("rejected", [frozenset(), frozenset({0, 2})])
def test_what_inspect_shows_is_exported(user, write_record, tmp_path, rejected):
    user.open(write_record(duration_s=20)[0], "Inspect")
    user.press("PgDown")
    user.settle()
    inspector = user.workspace.inspector
    window = inspector.current.window
    inspector.select((window.pick + 1) % len(window.components))
    inspector.use_selected()
    user.settle()
    inspector.set_rejected(rejected)
    expected = window.rebuilt(rejected)[0] if rejected else window.components[inspector.own_pick]
    save_as(user, opened(user, export_signals, SignalExport), tmp_path / "shown")
    np.testing.assert_allclose(open_recording(tmp_path / "shown.hea").read()[0], expected, atol=1e-5)


def test_the_report_takes_the_raters_labels_and_the_title(user, write_record, notices, tmp_path, monkeypatch):
    made, write = [], pdf.write_report
    monkeypatch.setattr(pdf, "write_report", lambda *args, **options: made.append(write(*args, **options)))
    user.open(write_record(duration_s=12)[0])
    user.press("3", "Ctrl+P")
    dialog = user.window.findChild(ReportDialog)
    dialog.title.selectAll()
    QTest.keyClicks(dialog.title, "Subject 7")
    save_as(user, dialog, tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").exists() and "r.pdf" in notices[-1]
    assert (made[0].recording.name, made[0].rater) == ("Subject 7", user.workspace.rater)
    assert made[0].quality.labelled[:, 0].all()
