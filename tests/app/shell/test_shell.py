import importlib
import json
import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QLabel

from cardiosift.errors import AnalysisError
from cardiosift_app.cli import main
from cardiosift_app.cli.window import VIEW_NAMES
from cardiosift_app.shell.features import OWNERS, VIEWS
from cardiosift_app.state.preferences import Preferences


def endless(started):
    def work(progress):
        started.set()
        while True:
            progress(0.5)
            time.sleep(0.001)

    return work


def test_a_folder_is_a_worklist_that_resumes_where_the_rater_stopped(write_record, new_user):
    paths = [write_record(name, seed=seed)[0] for seed, name in enumerate("abc")]
    user = new_user()
    user.open(paths[0].parent)
    user.press("1", "1", "1", "1", "Ctrl+PgDown")
    user.settle()
    user.press("2")
    user.close()

    user = new_user()
    user.click(user.window.start_page.recent[0])
    user.settle()
    assert (user.workspace.desk.session.recording.name, user.workspace.viewport.start_s) == ("b", 10)
    assert [user.workspace.worklist.progress[path].share for path in paths] == [1, 0.25, 0]
    assert user.window.worklist.heading.text() == "1 of 3 done"


def test_a_bad_file_is_named_and_the_others_still_open(user, write_record):
    paths = [write_record(name, seed=seed)[0] for seed, name in enumerate("abc")]
    paths[1].with_suffix(".dat").write_bytes(b"short")
    user.open(paths[0].parent)
    user.press("Ctrl+PgDown")
    user.settle()
    assert "b.dat" in user.window.notices.text.text()
    user.press("Ctrl+PgDown")
    user.settle()
    assert user.workspace.desk.session.recording.name == "c"
    assert not user.window.notices.isVisible()


def test_a_dropped_file_opens(user, write_record):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(write_record()[0]))])
    keys = Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(
        QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, keys)
    )
    user.settle()
    assert user.window.windowTitle() == "walk – CardioSift"


def test_a_file_with_no_rate_asks_for_one(user, tmp_path):
    (tmp_path / "bare.csv").write_text("".join(f"{n % 7}.5\n" for n in range(900)))
    user.open(tmp_path / "bare.csv")
    dialog = QApplication.activeModalWidget()
    assert type(dialog).__name__ == "ImportDialog"
    dialog.reject()
    assert user.workspace.desk.session is None


def test_a_lane_keeps_only_its_newest_job(user):
    jobs, started, results = user.workspace.jobs, threading.Event(), []
    jobs.submit("lane", "First", endless(started), results.append)
    started.wait()
    for number in range(50):
        jobs.submit("lane", "Later", lambda _, number=number: number, results.append)
    user.settle()
    assert results == [49]


def test_the_status_bar_shows_progress_and_cancels(user):
    started, heard, status = threading.Event(), [], user.window.status
    user.workspace.jobs.submit(
        "lane", "Working", endless(started), heard.append, cancelled=lambda: heard.append("cancelled")
    )
    user.wait_until(lambda: status.progress.value() == 500)
    assert status.job.text().startswith("Working")
    user.click(status.cancel)
    user.settle()
    assert heard == ["cancelled"]
    assert not status.cancel.isVisible()


def test_closing_in_mid_job_leaves_no_thread(user):
    started, ended = threading.Event(), threading.Event()

    def work(progress):
        try:
            endless(started)(progress)
        finally:
            ended.set()

    user.workspace.jobs.submit("lane", "Working", work, print, lasting=True)
    started.wait()
    user.close()
    assert ended.is_set()


def test_bad_input_in_a_job_is_one_line_of_plain_text(user):
    def work(progress):
        raise AnalysisError("<img src=x> has no signal.")

    user.workspace.jobs.submit("lane", "Working", work, print)
    user.settle()
    line = user.window.notices.text
    assert (line.text(), line.textFormat()) == ("<img src=x> has no signal.", Qt.TextFormat.PlainText)


def test_a_bug_in_a_job_gives_details_to_copy(user):
    user.workspace.notices.crashed.disconnect(user.faults.append)
    user.workspace.jobs.submit("lane", "Working", lambda _: 1 / 0, print)
    user.settle()
    user.click(user.window.fault.copy)
    assert "ZeroDivisionError" in QApplication.clipboard().text()


def test_the_theme_the_size_and_dismissed_hints_are_remembered(new_user, write_record):
    path, _ = write_record()
    user = new_user()
    user.open(path)
    assert user.window.hints.isVisible()
    user.click(user.window.hints.dismiss)
    user.workspace.modes.set_theme("dark")
    user.close()
    user = new_user()
    user.open(path)
    assert user.window.palette().window().color().lightness() < 60
    assert not user.window.hints.isVisible()
    assert user.workspace.preferences.get("geometry", "")


@pytest.mark.parametrize("content", ['{"version": 99, "theme": "dark"}', "not JSON"])
def test_preferences_from_a_newer_version_are_kept_and_damaged_ones_replaced(user_home, content):
    file = user_home / "config" / "preferences.json"
    file.parent.mkdir()
    file.write_text(content)
    Preferences().set("rater", "B")
    expected = {"version": 99, "theme": "dark"} if "99" in content else {"version": 1, "rater": "B"}
    assert json.loads(file.read_text()) == expected


def test_no_key_has_two_meanings_and_the_sheet_lists_them_all(user):
    actions = list(user.window.menus.actions)
    for name, feature in OWNERS.items():
        view = getattr(importlib.import_module(f"cardiosift_app.features.{feature}.view"), f"{name}View")
        keys = [
            shortcut.toString()
            for action in actions
            if action.needs in ("nothing", "recording", name, *view.offers)
            for shortcut in user.window.menus.actions[action].shortcuts()
        ]
        assert len(keys) == len(set(keys))
        assert "" not in keys
    user.press("?")
    listed = {label.text() for label in user.window.key_sheet.findChildren(QLabel)}
    assert {action.text for action in actions if action.keys} <= listed
    assert user.window.key_sheet.width() < user.window.screen().availableSize().width()


def test_every_view_can_be_named_on_the_command_line_and_fits_a_small_screen(user, write_record):
    assert tuple(name.lower() for name in VIEWS) == VIEW_NAMES
    user.open(write_record()[0])
    for number, name in enumerate(VIEWS, start=1):
        user.press(f"Ctrl+{number}")
        user.settle()
        module = importlib.import_module(f"cardiosift_app.features.{OWNERS[name]}.view")
        assert type(user.view) is getattr(module, f"{name}View")
        assert user.view.panel.minimumSizeHint().width() <= user.window.stack.panels.minimumWidth()
    needed = user.window.minimumSizeHint()
    assert needed.width() <= 1366 - 150
    assert needed.height() <= 560


def test_a_screenshot_waits_for_the_analysis(tmp_path):
    command = [sys.executable, "-m", "cardiosift_app", "demo", "--screenshot", str(tmp_path / "demo.png")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    image = QImage(str(tmp_path / "demo.png"))
    assert "#d97c00" in {image.pixelColor(1, y).name() for y in range(image.height())}  # the pick's orange


def test_a_screenshot_of_a_truncated_record_is_one_line_and_no_picture(write_record, tmp_path):
    path, _ = write_record()
    path.with_suffix(".dat").write_bytes(b"short")
    command = [sys.executable, "-m", "cardiosift_app", str(path), "--screenshot", str(tmp_path / "x.png")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "walk.dat" in done.stderr
    assert not (tmp_path / "x.png").exists()


def test_a_missing_path_is_one_line(capsys):
    assert main(["detcet"]) == 1
    assert "detcet does not exist" in capsys.readouterr().err


def test_submitting_a_job_moves_no_widget_since_a_plot_may_be_painting(user):
    user.workspace.jobs.submit("lane", "Working", endless(threading.Event()), print)
    assert not user.window.status.cancel.isVisible()
    user.wait_until(user.window.status.cancel.isVisible)


def test_a_recording_is_not_done_when_one_lead_of_three_is_graded(user, write_record):
    path, _ = write_record()
    user.open(path)
    user.press("1", "Ctrl+Down", "3", "3", "3")
    progress = user.workspace.desk.session.store.progress(user.workspace.desk.rater, [path])[path]
    assert progress.share == pytest.approx(1 / 4 + 3 / 4 / 3)


def test_a_mistyped_command_is_wrong_usage(capsys):
    assert main(["detcet", "night.edf"]) == 2
    assert "did you mean detect?" in capsys.readouterr().err


def test_a_folder_opens_at_its_first_readable_recording(user, write_record):
    paths = [write_record(name, seed=seed)[0] for seed, name in enumerate("ab")]
    paths[0].with_suffix(".dat").write_bytes(b"short")
    user.open(paths[0].parent)
    assert user.workspace.desk.session.recording.name == "b"
    assert "a.dat" in user.workspace.worklist.problems[paths[0]]
