"""Downloads from a server that the test starts on loopback."""

import ssl
import threading
import urllib.error
import urllib.request
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from cardiosift.errors import RecordingError
from cardiosift.io import physionet
from cardiosift.io.annotations import annotation_files


class Archive(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/content/db/":
            self.send_response(302)
            self.send_header("Location", "/content/db/1.0.0/")
            self.end_headers()
        elif self.path.endswith("/hidden/"):
            self.send_error(403)
        else:
            super().do_GET()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def download(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "content/db/1.0.0").mkdir(parents=True)
    for name, ending in (("set-a", "odd"), ("hidden", "fqrs"), ("listed/hidden", "pu0")):
        (folder := tmp_path / "files/db/1.0.0" / name).mkdir(parents=True)
        (folder / "a01.hea").write_text("a01 1 1000 2\na01.dat 16")
        (folder / "a01.dat").write_bytes(bytes(4))
        (folder / f"a01.{ending}").write_bytes(b"\x01\x04\0\0")
    (folder.parent / "ANNOTATORS").write_text("pu0\twave limits\n")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Archive, directory=tmp_path)) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield partial(physionet.download_record, server=f"http://127.0.0.1:{server.server_port}")
        server.shutdown()
        thread.join()


@pytest.mark.parametrize(
    ("database", "record", "annotations"),
    [
        ("db/set-a", "a01", "a01.odd"),
        ("db/1.0.0/set-a", "a01", "a01.odd"),
        ("db", "hidden/a01", "a01.fqrs"),
        ("db/listed", "hidden/a01", "a01.pu0"),
    ],
)
def test_a_record_in_a_subfolder_comes_with_its_annotations(download, database, record, annotations):
    assert [file.name for file in annotation_files(download(database, record))] == [annotations]


def test_a_python_without_certificates_still_has_roots_to_trust(monkeypatch):
    monkeypatch.setattr(ssl.SSLContext, "load_default_certs", lambda *arguments: None)
    assert physionet._trusted_roots.__wrapped__().cert_store_stats()["x509_ca"] > 50


def test_a_certificate_that_fails_is_explained(download, monkeypatch):
    def fail(*arguments, **options):
        raise urllib.error.URLError(ssl.SSLCertVerificationError("unable to get local issuer certificate"))

    monkeypatch.setattr(urllib.request, "urlopen", fail)
    with pytest.raises(RecordingError, match=r"Install Certificates\.command"):
        download("db", "set-a/a01")
