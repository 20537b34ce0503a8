import json
import shutil

import numpy as np
import pytest
import wfdb

from cardiosift_app.cli import main


@pytest.fixture
def study(tmp_path):
    """Two WFDB records with reference beats, and a table of their quality."""
    folder = tmp_path / "study"
    folder.mkdir()
    for seed, name in enumerate(["r1", "r2"]):
        signals = np.random.default_rng(seed).normal(size=(3000, 2))
        wfdb.wrsamp(name, 100, ["mV"] * 2, ["I", "II"], signals, fmt=["16"] * 2, write_dir=str(folder))
        wfdb.wrann(name, "atr", np.array([100, 200, 300, 400]), list("NNVN"), write_dir=str(folder))
    rows = ["record,channel,start_s,end_s,quality", "r1,,0,20,good", "r1,,20,30,bad", "r2,,0,10,usable"]
    (folder / "labels.csv").write_text("\n".join(rows))
    return folder


@pytest.fixture
def labels(capsys):
    def labels(*words, status=0):
        assert main(["labels", *map(str, words)]) == status
        return capsys.readouterr()

    return labels


def test_labels_go_in_and_out_again(study, labels, tmp_path):
    assert "r2: 4 beats and 0 quality spans from r2.atr, as atr" in labels("import", study).out
    labels("import", study, study / "labels.csv", "--rater", "atr")
    printed = labels("export", study / "r1", "--out", tmp_path / "out", "--format", "wfdb")
    assert "does not hold who made a label" in printed.err
    assert wfdb.rdann(str(tmp_path / "out" / "r1"), "labels").symbol == list("~NNVN~~")
    labels("export", study, "--out", tmp_path / "out")
    labels("import", study, *(tmp_path / "out").glob("*.csv"), "--rater", "copy")
    (pair,) = json.loads(labels("compare", study, "--json").out)["pairs"]
    assert (pair["kappa"], pair["segments"], pair["tp"], pair["same_type"], pair["fn"]) == (1, 4, 8, 8, 0)


def test_a_colleagues_store_is_compared_and_merged(study, labels, tmp_path):
    theirs = shutil.copytree(study, tmp_path / "theirs")
    (theirs / "labels.csv").write_text("start_s,end_s,quality\n0,10,good\n10,30,bad\n")
    (theirs / "r1.beats.csv").write_text("sample\n102\n200\n300\n600\n700\n")
    labels("import", study / "r1.hea", study / "r1.atr", study / "labels.csv", "--rater", "Ana")
    labels("import", theirs / "r1.hea", theirs / "r1.beats.csv", theirs / "labels.csv", "--rater", "Bo")
    apart = labels("compare", study, theirs).out
    assert "r1 3 0.400 3 2 1 0.750 0.600" in " ".join(apart.split())
    assert labels("merge", theirs, "--into", study).out == "r1, Bo: added\n"
    assert labels("compare", study / "r1.hea", "--disagreements", tmp_path / "list.csv").out == apart
    assert (tmp_path / "list.csv").read_text().splitlines()[1:3] == [
        "r1,beat,,3.0,3.0,Ana,V,Bo,N",
        "r1,beat,,4.0,4.0,Ana,N,Bo,",
    ]
    assert "choose one with --rater" in labels("export", study / "r1", "--out", tmp_path, status=1).err


def test_a_reference_file_needs_force(study, labels):
    labels("import", study / "r1")
    before = (study / "r1.atr").read_bytes()
    words = ["export", study / "r1", "--out", study, "--format", "wfdb", "--annotator", "atr"]
    assert "--force" in labels(*words, status=1).err
    assert (study / "r1.atr").read_bytes() == before
    labels(*words, "--force")
    assert (study / "r1.atr").read_bytes() != before


def test_another_recordings_annotations_get_a_warning(study, labels):
    assert "r2.atr may belong to r2.hea, not to r1" in labels("import", study / "r1", study / "r2.atr").err


def test_namesakes_do_not_overwrite_each_other(study, labels, tmp_path):
    labels("import", study / "r1")
    other = shutil.copytree(study, tmp_path / "other")
    printed = labels(
        "export", study / "r1", other / "r1", "--out", tmp_path / "out", "--format", "edf", "--force"
    )
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "r1_other.labels.edf",
        "r1_study.labels.edf",
    ]
    assert len(printed.out.splitlines()) == 2


def test_rows_for_a_missing_recording_are_reported_and_the_rest_imported(study, labels):
    for path in study.glob("r2.*"):
        path.unlink()
    printed = labels("import", study, study / "labels.csv", status=1)
    assert "no recording called 'r2'" in printed.err
    assert "r1: 0 beats and 2 quality spans" in printed.out


def test_a_damaged_store_is_reported_and_restored(study, labels, tmp_path):
    labels("import", study)
    (study / "cardiosift-labels.sqlite").write_bytes(b"spoiled" * 1000)
    assert "labels restore" in labels("export", study, "--out", tmp_path / "out", status=1).err
    labels("restore", study)
    assert len(labels("export", study, "--out", tmp_path / "out").out.splitlines()) == 4


@pytest.mark.parametrize(
    "words",
    [
        ["import", "gone.hea"],
        ["import", "r1.hea", "gone.csv"],
        ["import", "r1.hea", "r1.dat"],
        ["export", "gone.hea", "--out", "out"],
        ["compare", "gone"],
        ["compare", "r1.atr"],
        ["merge", "gone.sqlite", "--into", "."],
        ["restore", "gone.sqlite"],
    ],
)
def test_bad_input_gets_one_line_and_makes_no_store(study, labels, monkeypatch, words):
    monkeypatch.chdir(study)
    before = set(study.iterdir())
    (line,) = labels(*words, status=1).err.splitlines()
    assert "gone" in line or "r1." in line
    assert set(study.iterdir()) == before


@pytest.fixture
def night(tmp_path):
    """Return a writer of the first samples of one table, which has two beats by A on its first 1000."""
    (tmp_path / "ward").mkdir()
    path, signal = tmp_path / "ward" / "night.csv", np.random.default_rng(0).normal(size=2000)

    def write(samples, skipped=0):
        np.savetxt(
            path, np.c_[np.arange(samples) / 100, signal[skipped:][:samples]], "%.3f", ",", header="time,ECG"
        )
        return path

    (tmp_path / "in.csv").write_text("sample,origin\n100,hand\n900,accepted\n")
    assert main(["labels", "import", str(write(1000)), str(tmp_path / "in.csv"), "--rater", "A"]) == 0
    return write


@pytest.mark.parametrize("change", ["grown", "trimmed", "moved"])
def test_labels_that_a_file_left_behind_are_exported_or_carried_over(night, labels, tmp_path, change):
    path, out = night(1000), tmp_path / "out"
    labels("export", path, "--out", out)
    good = (out / "night.beats.csv").read_bytes()
    if change == "moved":
        (path.parent / "done").mkdir()
        path = path.rename(path.parent / "done" / path.name)
    else:
        night(1500, skipped=50 * (change == "trimmed"))
    said = labels("export", path, "--out", out, "--force", status=1).err
    assert {"grown": "only grown", "trimmed": "may no longer fit", "moved": "folder that it was in"}[
        change
    ] in said
    assert (out / "night.beats.csv").read_bytes() == good
    labels("export", path, "--out", tmp_path / "earlier", "--earlier")
    assert (tmp_path / "earlier" / "night.beats.csv").read_bytes() == good
    if change == "trimmed":
        assert "--force" in labels("carry", path, status=1).err
    labels("carry", path, *["--force"] * (change == "trimmed"))
    assert labels("export", path, "--out", tmp_path / "after").err == ""
    assert (tmp_path / "after" / "night.beats.csv").read_bytes() == good
    assert "No earlier labels" in labels("carry", path, status=1).err


def test_a_deleted_store_outlasts_later_work_and_is_merged_back(night, labels, tmp_path):
    path = night(1000)
    (path.parent / "cardiosift-labels.sqlite").unlink()
    for spell in range(4):
        (tmp_path / "in.csv").write_text(f"start_s,end_s,quality\n{spell},{spell + 1},bad\n")
        assert "labels restore" in labels("import", path, tmp_path / "in.csv", "--rater", "A").err
    assert labels("restore", path.parent).out == "night, A: joined with the labels made since\n"
    labels("export", path, "--out", tmp_path / "out")
    tables = [(tmp_path / "out" / f"night.{kind}.csv").read_text() for kind in ("beats", "labels")]
    assert [table.count(",A,") for table in tables] == [2, 4]
    assert "left as it is" in labels("restore", path.parent, status=1).err


def test_a_name_in_another_case_is_pointed_out_and_can_be_joined(study, labels):
    labels("import", study / "r1", "--rater", "Ana")
    assert (
        "ana is now a rater beside Ana" in labels("import", study, study / "labels.csv", "--rater", "ana").err
    )
    labels("rename", study, "ana", "Ana")
    assert "its raters are Ana." in labels("rename", study, "ana", "Bo", status=1).err


def test_accents_are_marked_for_excel_only_on_request(study, labels, tmp_path):
    labels("import", study / "r1", "--rater", "Zoë")
    for flags, start in (([], b"sample"), (["--excel"], b"\xef\xbb\xbfsample")):
        labels("export", study / "r1", "--out", tmp_path, "--force", *flags)
        assert (tmp_path / "r1.beats.csv").read_bytes().startswith(start)
