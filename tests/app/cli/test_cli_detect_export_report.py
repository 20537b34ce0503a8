import csv

import numpy as np
import pytest
import wfdb

from cardiosift.detection.matching import score_positions
from cardiosift.io.export import write_signals
from cardiosift.io.opening import open_recording
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift.report import pdf
from cardiosift.simulation.array import simulate_array
from cardiosift_app.cli import main


@pytest.fixture(scope="module")
def array():
    return simulate_array(0, duration_s=20)


@pytest.fixture
def header(array, tmp_path):
    write_signals(array.recording, tmp_path / "in" / "night.hea")
    return tmp_path / "in" / "night.hea"


def cardiosift(*words):
    return main([str(word) for word in words])


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("flags", "method"),
    [
        ([], "auto"),
        (["--method", "rcode"], "rcode"),
        (["--contrast", "skew", "--lags", "12"], "Settings(lags=12)"),
    ],
)
def test_detect_writes_the_same_beats_as_csv_and_wfdb(array, header, tmp_path, capsys, flags, method):
    assert cardiosift("detect", header, "--out", tmp_path / "out", *flags) == 0
    rows = rows_of(tmp_path / "out" / "night.beats.csv")
    samples = wfdb.rdann(str(tmp_path / "out" / "night"), "qrs").sample
    assert list(rows[0]) == ["sample", "time_s", "symbol", "confidence"]
    assert [int(row["sample"]) for row in rows] == samples.tolist()
    assert score_positions(samples, array.beats.samples, 500).acc > 0.85
    (row,) = rows_of(tmp_path / "out" / "summary.csv")
    assert (row["record"], row["method"], int(row["beats"])) == ("night", method, len(rows))
    assert capsys.readouterr().err == ""


def test_no_beats_is_a_result(tmp_path):
    write_signals(Recording.from_array(np.zeros((2, 2500)), 250), tmp_path / "flat.hea")
    assert cardiosift("detect", tmp_path / "flat", "--out", tmp_path / "out") == 0
    assert rows_of(tmp_path / "out" / "flat.beats.csv") == []
    assert rows_of(tmp_path / "out" / "summary.csv")[0]["message"].startswith("No heartbeat was found: ")


def test_each_bad_input_gets_one_line_and_the_rest_is_done(header, tmp_path, capsys):
    assert cardiosift("detect", tmp_path / "gone.hea", header, "--out", tmp_path / "out") == 1
    complaints = [line for line in capsys.readouterr().err.splitlines() if line.startswith("cardiosift:")]
    assert len(complaints) == 1 and "gone.hea" in complaints[0]
    assert (tmp_path / "out" / "night.qrs").exists()


@pytest.mark.parametrize(
    "words",
    [
        "detect --jobs 0 --out o",
        "detect --method best --out o",
        "detect --method auto --lags 3 --out o",
        "detect --window 0.1 --out o",
        "export --out o.wav",
        "report --out o.edf",
    ],
)
def test_wrong_usage_exits_with_2_and_writes_nothing(header, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as stop:
        cardiosift(*words.split(), header)
    assert stop.value.code == 2 and not list(tmp_path.glob("o*"))


def test_export_writes_a_stretch_of_cleaned_leads(header, tmp_path):
    flags = ["--signals", "cleaned", "--start", 5, "--stop", 17, "--channels", "1,2,3"]
    assert cardiosift("export", header, "--out", tmp_path / "c.edf", *flags) == 0
    cleaned = open_recording(tmp_path / "c.edf")
    assert (len(cleaned.channels), cleaned.duration_s) == (3, 12)


def test_report_finds_the_labels_and_never_guesses_the_rater(header, tmp_path, capsys, monkeypatch):
    def label_as(rater):
        with LabelStore.for_folder(header.parent) as store:
            store.editor(open_recording(header), rater).label_quality(0, 2500, "bad")

    def report(*flags):
        return cardiosift("report", header, "--out", tmp_path / "r.pdf", *flags)

    assert report() == 0 and (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    used = []
    monkeypatch.setattr(pdf, "write_report", lambda *_, labels, **__: used.append(labels and labels.rater))
    label_as("A")
    assert (report(), report("--no-labels"), report("--rater", "B")) == (0, 0, 1)
    label_as("B")
    assert (report(), report("--rater", "B")) == (1, 0)
    assert used == ["A", None, "B"]
    assert "labels by A, B; choose one with --rater" in capsys.readouterr().err
