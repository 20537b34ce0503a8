from PySide6.QtTest import QTest

from cardiosift.report import pdf
from cardiosift_app.features.files.report_dialog import ReportDialog


def test_the_report_takes_the_raters_labels_and_the_title(user, write_record, notices, tmp_path, monkeypatch):
    made, write = [], pdf.write_report
    monkeypatch.setattr(pdf, "write_report", lambda *args, **options: made.append(write(*args, **options)))
    user.open(write_record(duration_s=12)[0])
    user.press("3", "Ctrl+P")
    dialog = user.window.findChild(ReportDialog)
    dialog.title.selectAll()
    QTest.keyClicks(dialog.title, "Subject 7")
    user.save_as(dialog, tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").exists() and "r.pdf" in notices[-1]
    assert (made[0].recording.name, made[0].rater) == ("Subject 7", user.workspace.desk.rater)
    assert made[0].quality.labelled[:, 0].all()
