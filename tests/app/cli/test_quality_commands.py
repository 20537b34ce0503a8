import csv
import json

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.labels.exchange.wfdb_writer import write_beats_wfdb
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift_app.cli import main


def write_device(folder, fs):
    """Six recordings of a minute from three people. Every second segment is noisy, and labelled bad."""
    folder.mkdir()
    lines = ["record,channel,start_s,end_s,quality"]
    for seed, name in enumerate(["ann_1", "ann_2", "bob_1", "bob_2", "cy_1", "cy_2"]):
        heart = simulate_ecg(60, fs, bpm=60 + 5 * seed, seed=seed)
        noise = np.random.default_rng(seed).normal(size=60 * fs) * np.repeat([0.02, 0.7] * 3, 10 * fs)
        table = np.column_stack([np.arange(60 * fs) / fs, heart.signal + noise])
        np.savetxt(folder / f"{name}.csv", table, "%.4f", ",", header="time,II", comments="")
        write_beats_wfdb(folder / f"{name}.atr", Beats.at(heart.beats.samples, fs))
        lines += [f"{name},II,{s},{s + 10},{'bad' if s % 20 else 'good'}" for s in range(0, 60, 10)]
    (folder / "labels.csv").write_text("\n".join(lines))
    return folder


@pytest.fixture(scope="module")
def patch(tmp_path_factory):
    return write_device(tmp_path_factory.mktemp("devices") / "patch", 200)


@pytest.fixture(scope="module")
def shirt(patch):
    return write_device(patch.with_name("shirt"), 125)


def run(*words):
    return main([str(word) for word in words])


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_a_trained_model_predicts_and_warns_of_another_device(patch, shirt, tmp_path, capsys):
    model = tmp_path / "model.skops"
    assert run("quality", "train", patch / "labels.csv", "--out", model, "--subjects", "prefix") == 0
    printed = capsys.readouterr()
    assert "18 good and 18 bad segments from 3 subjects" in printed.out
    assert printed.out.startswith("Balanced accuracy 1.000 (0.")
    assert "BAcc 1.000" in printed.out
    assert "only 3 subjects" in printed.err
    assert run("quality", "predict", patch / "cy_1.csv", "--out", tmp_path, "--model", model) == 0
    assert [row["quality"] for row in table(tmp_path / "cy_1.quality.csv")] == ["good", "bad"] * 3
    assert "unlike" not in capsys.readouterr().err
    assert run("quality", "predict", shirt / "cy_2.csv", "--out", tmp_path, "--model", model) == 0
    assert "cy_2 looks unlike" in capsys.readouterr().err


def test_the_paper_s_pipeline_can_be_chosen_and_printed_as_json(patch, tmp_path, capsys):
    flags = ["--features", "paper", "--selection", "hybrid", "--classifiers", "fine-gaussian-svm", "--json"]
    assert run("quality", "train", patch / "labels.csv", "--out", tmp_path / "model", *flags) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["classifier"] == "fine-gaussian-svm"
    assert len(summary["features"]) < 43


@pytest.mark.parametrize(("flags", "judge"), [([], "default"), (["--model", "index"], "index")])
def test_the_default_judge_and_the_index_need_no_model(patch, tmp_path, flags, judge):
    assert run("quality", "predict", patch / "ann_1.csv", "--out", tmp_path, *flags) == 0
    rows = table(tmp_path / "ann_1.quality.csv")
    assert [row["quality"] for row in rows] == [row["grade"] for row in rows] == ["good", "bad"] * 3
    assert table(tmp_path / "summary.csv")[0]["judged_by"] == judge


def test_bad_input_gets_one_line_and_overwrites_nothing(patch, tmp_path, capsys):
    labels, few = patch / "labels.csv", patch / "few.labels.csv"
    before = labels.read_text()
    few.write_text("\n".join(before.splitlines()[:2]))
    for words, message in [
        (
            ["predict", patch / "ann_1.csv", "--out", tmp_path, "--model", labels],
            "labels.csv is not a CardioSift",
        ),
        (["train", labels, "--out", labels], "is not a model"),
        (["train", few, "--out", tmp_path / "model"], "5 more bad"),
        (["train", tmp_path / "absent.csv", "--out", tmp_path / "model"], "absent.csv"),
        (["train", patch / "ann_1.csv", "--out", tmp_path / "model"], "holds no quality labels"),
    ]:
        assert run("quality", *words) == 1
        (line,) = capsys.readouterr().err.splitlines()
        assert message in line
    assert labels.read_text() == before
    assert not (tmp_path / "model").exists()
    with pytest.raises(SystemExit, match="2"):
        run("quality", "train", labels, "--out", tmp_path / "model", "--classifiers", "magic")


def test_the_study_writes_table_4_the_cross_device_test_and_the_use_case(patch, shirt, tmp_path):
    labels = [patch / "labels.csv", shirt / "labels.csv"]
    flags = ["--classifiers", "linear-svm,fine-knn", "--heart-rate", patch / "bob_1.csv"]
    assert run("study", "quality", *labels, "--out", tmp_path, *flags) == 0
    rows = table(tmp_path / "table4.csv")
    assert [row["features"] for row in rows] == ["all", "nca", "hybrid", "default", "index"] * 2
    across = {
        (row["trained_on"], row["features"], row["tested_on"]): row
        for row in table(tmp_path / "cross_device.csv")
    }
    assert len(across) == 16
    assert across["patch", "all", "patch"]["bacc"] == rows[0]["bacc"]
    assert len(table(tmp_path / "delong.csv")) == 12
    rate = table(tmp_path / "heart_rate.csv")[0]
    assert float(rate["rmse_good_bpm"]) < 1 < float(rate["rmse_all_bpm"])
    assert (tmp_path / "roc.png").stat().st_size > 5000


def test_the_study_refuses_an_unwritable_folder_before_it_reads_anything(tmp_path, capsys):
    (tmp_path / "taken").write_text("")
    assert run("study", "quality", tmp_path / "absent.csv", "--out", tmp_path / "taken") == 1
    assert "taken cannot be written" in capsys.readouterr().err


def test_training_says_why_it_passed_over_the_best_ranked(patch, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("cardiosift.quality.training._winner", lambda ranking, *_, **__: ranking[-1])
    assert run("quality", "train", patch / "labels.csv", "--out", tmp_path / "model.skops") == 0
    assert "was kept because none is clearly better" in capsys.readouterr().out
