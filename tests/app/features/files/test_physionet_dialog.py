"""Downloads, in the engine and in the dialog, from a server that the test starts on loopback."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from cardiosift.errors import CardioSiftError, RecordingError
from cardiosift.io.annotations import annotation_files
from cardiosift.io.opening import open_recording
from cardiosift.io.physionet import download_record
from cardiosift_app.features.files.physionet_dialog import PhysioNetDialog

SAMPLES = (np.arange(100_000) % 999).astype("<i2")
FILES = {
    "ANNOTATORS": b"atr\treference beats\nqrs\tnot for every record\n",
    "100.hea": b"100 1 360 100000\n100.dat 16 1",
    "100.dat": SAMPLES.tobytes(),
    "100.atr": b"\x09\x04\0\0",
    "p1/long.hea": b"long/3 1 360 5\na 2\n~ 1\na 2",
    "p1/a.hea": b"a 1 360 2\na.dat 16 1",
    "p1/a.dat": SAMPLES[1:3].tobytes(),
    "stray.hea": b"stray 1 360 2\n../../a.dat 16 1",
}


class Archive(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = (
            b"page"
            if self.path == "/content/db/1.0.2/"
            else FILES.get(self.path.removeprefix("/files/db/1.0.2/"))
        )
        status = (
            302 if self.path == "/content/db/" else 403 if "locked" in self.path else 200 if content else 404
        )
        self.send_response(status)
        self.send_header("Location", "/content/db/1.0.2/")
        self.send_header("Content-Length", str(len(content or b"")))
        self.end_headers()
        with suppress(ConnectionError):
            if self.path.endswith("100.dat") and self.server.fault:
                self.wfile.write(content[:150_000])
                if self.server.fault == "stall":
                    self.server.resumed.wait(20)
                    self.wfile.write(content[150_000:])
            else:
                self.wfile.write(content or b"")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Archive) as archive:
        archive.requests, archive.fault, archive.resumed = [], None, threading.Event()
        archive.url = f"http://127.0.0.1:{archive.server_port}"
        thread = threading.Thread(target=archive.serve_forever, args=(0.01,))
        thread.start()
        yield archive
        archive.resumed.set()
        archive.shutdown()
        thread.join()


@pytest.fixture
def dialog(qtbot, server):
    made = PhysioNetDialog(server=server.url)
    qtbot.addWidget(made)
    made.show()
    made.database.setCurrentText("db")
    return made


def cached_files(home):
    return [path for path in home.rglob("*") if path.is_file()]


def test_a_record_comes_with_its_annotations_and_then_from_the_cache(server):
    shares = []
    path = download_record("db", "100", server=server.url, progress=shares.append)
    np.testing.assert_array_equal(open_recording(path).read(), [SAMPLES])
    assert [file.name for file in annotation_files(path)] == ["100.atr"]
    assert shares == sorted(shares) and len(set(shares)) > 4 and shares[-1] == 1
    server.requests.clear()
    assert download_record("db", "100.hea", server=server.url) == path and not server.requests


def test_a_record_in_a_folder_comes_with_its_segments(server):
    path = download_record("db/1.0.2", "p1/long", server=server.url)
    np.testing.assert_array_equal(open_recording(path).read(), [[1, 2, np.nan, 1, 2]])


@pytest.mark.parametrize(
    ("database", "record", "cause"),
    [
        ("nowhere", "100", "no database called 'nowhere'"),
        ("db", "999", "record 999 of db cannot be fetched"),
        ("db", "locked", "needs a PhysioNet account"),
        ("db", "../100", "not the name of a record"),
        ("db", "stray", "outside its own folder"),
    ],
)
def test_a_failure_names_its_cause_and_caches_nothing(server, user_home, database, record, cause):
    with pytest.raises(CardioSiftError, match=cause):
        download_record(database, record, server=server.url)
    assert not cached_files(user_home)


def test_a_download_that_breaks_off_is_not_taken_for_whole(server, user_home):
    server.fault = "break"
    with pytest.raises(RecordingError, match="broke off"):
        download_record("db", "100", server=server.url)
    assert not cached_files(user_home)


def test_the_dialog_reports_a_wrong_name_and_then_opens_the_right_one(qtbot, dialog):
    qtbot.keyClicks(dialog.record, "10")
    qtbot.keyClick(dialog.record, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: "cannot be fetched" in dialog.status.text())
    qtbot.keyClicks(dialog.record, "0")
    with qtbot.waitSignal(dialog.accepted):
        qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    assert open_recording(dialog.path).samples == len(SAMPLES)


def test_cancel_does_not_wait_for_a_stalled_server(qtbot, dialog, server, user_home):
    server.fault = "stall"
    qtbot.keyClicks(dialog.record, "100")
    qtbot.keyClick(dialog.record, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: dialog.bar.value() > dialog.bar.maximum() / 2)
    download = dialog.download
    qtbot.mouseClick(dialog.cancel_button, Qt.MouseButton.LeftButton)
    assert download.is_alive() and dialog.open_button.isEnabled() and "cancelled" in dialog.status.text()
    server.resumed.set()
    download.join()
    assert not cached_files(user_home) and dialog.result() != QDialog.DialogCode.Accepted
