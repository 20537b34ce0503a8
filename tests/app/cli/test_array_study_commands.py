import csv

import pytest
import wfdb

from cardiosift.simulation.array import simulate_array
from cardiosift_app.cli import main


@pytest.fixture
def folder(tmp_path):
    records = tmp_path / "records"
    records.mkdir()
    for seed, name in enumerate(("one", "two", "cut", "bare")):
        array = simulate_array(seed, duration_s=12, fs=125, leads=2, motion=0)
        signals = array.recording.read().T
        wfdb.wrsamp(name, 125, ["mV"] * 2, ["I", "II"], signals, fmt=["16"] * 2, write_dir=str(records))
        if name != "bare":
            wfdb.wrann(name, "atr", array.beats.samples, ["N"] * len(array.beats), write_dir=str(records))
    (records / "cut.dat").write_bytes(b"1234")
    return records


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_selection_study_goes_on_past_bad_records(folder, tmp_path, capsys):
    out = tmp_path / "out"
    assert main(["study", "selection", str(folder), str(folder / "one"), "--out", str(out)]) == 1
    printed = capsys.readouterr()
    bare, cut = printed.err.splitlines()
    assert "bare.hea has no reference beats" in bare
    assert "cut." in cut
    assert "RCODE" in printed.out
    assert [(row["record"], row["segments"]) for row in rows(out / "selection.records.csv")] == [
        ("one", "3"),
        ("two", "3"),
    ]
    assert float(rows(out / "selection.csv")[1]["acc_mean"]) > 0.75
    assert len(rows(out / "selection.pairs.csv")) == 15
    assert [row["test"] for row in rows(out / "selection.tests.csv")] == ["Friedman", "Brown-Forsythe"]
    assert len(list(out.glob("*.png"))) == 2


def test_the_array_study_writes_table_1_and_the_sweep(folder, tmp_path):
    out = tmp_path / "out"
    assert main(["study", "arrays", str(folder / "one.hea"), "--windows", "5,12", "--out", str(out)]) == 0
    table = rows(out / "arrays.csv")
    assert [row["method"] for row in table] == ["raw", "differences", "pca", "jade", "fastica"]
    assert {(row["window_s"], row["best_de"]) for row in table} == {("12.0", "0.0")}
    assert len(rows(out / "arrays.windows.csv")) == 5 * 2 * 3
    assert len(list(out.glob("*.png"))) == 2


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["one.hea", "--annotator", "qrs"], "one.qrs"),
        (["gone"], "gone"),
        (["one", "--channels", "1"], "one ECG"),
    ],
)
def test_nothing_to_study_is_one_line(folder, tmp_path, capsys, words, reason):
    assert main(["study", "arrays", str(folder / words[0]), *words[1:], "--out", str(tmp_path / "out")]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line


@pytest.mark.parametrize(
    "words", [["arrays", "--windows", "0"], ["selection", "--segments", "0"], ["arrays", "--seed", "-1"]]
)
def test_a_bad_number_is_wrong_usage(words, tmp_path):
    with pytest.raises(SystemExit) as stop:
        main(["study", *words, str(tmp_path), "--out", str(tmp_path)])
    assert stop.value.code == 2
