import csv

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.detection.matching import score_beats
from cardiosift.simulation.twins import simulate_twins
from cardiosift_app.cli import main


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def saved(folder, name, **options):
    simulated = simulate_twins(duration_s=20, fs=250, **options)
    np.save(folder / f"{name}.npy", simulated.recording.read())
    return str(folder / f"{name}.npy"), simulated.beats


def test_each_heart_gets_a_file(tmp_path):
    twins, true = saved(tmp_path, "twins")
    single, _ = saved(tmp_path, "single", fetal_bpm=(140,))
    assert main(["fetal", twins, single, "--fs", "250", "--jobs", "1", "--out", str(tmp_path / "out")]) == 0
    for track, beats in zip(("maternal", "fetus1", "fetus2"), true, strict=True):
        table = rows(tmp_path / "out" / f"twins.{track}.csv")
        assert list(table[0]) == ["sample", "time_s", "symbol", "confidence"]
        assert (
            score_beats(Beats.at([int(row["sample"]) for row in table], 250), beats, tolerance_s=0.05).f1
            > 0.97
        )
    assert not (tmp_path / "out" / "single.fetus2.csv").exists()
    assert {row["record"]: row["fetuses"] for row in rows(tmp_path / "out" / "summary.csv")} == {
        "twins": "2",
        "single": "1",
    }


def test_a_missing_twin_is_said_and_gets_an_empty_file(tmp_path, capsys):
    single, _ = saved(tmp_path, "single", fetal_bpm=(140,))
    assert main(["fetal", single, "--fs", "250", "--fetuses", "2", "--out", str(tmp_path / "out")]) == 0
    assert "Only one of two" in capsys.readouterr().err
    assert rows(tmp_path / "out" / "single.fetus2.csv") == []


def test_the_study_writes_a_table_and_a_figure_for_each_experiment(tmp_path, capsys):
    np.save(tmp_path / "sources.npy", np.random.default_rng(0).laplace(size=(3, 2000)))
    quick = [
        "--trials",
        "1",
        "--lengths",
        "3,5",
        "--rate-length",
        "3",
        "--abio7",
        str(tmp_path / "sources.npy"),
    ]
    assert main(["study", "contrasts", "--out", str(tmp_path / "out"), *quick]) == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        f"contrasts-{name}.{ending}" for name in ("length", "rate", "abio7") for ending in ("csv", "png")
    }
    table = {row["contrast"]: row for row in rows(tmp_path / "out" / "contrasts-abio7.csv")}
    assert len(table) == 10 and float(table["tanh"]["mean_pi"]) < 0.2
    assert "poly-3" in capsys.readouterr().out


@pytest.mark.parametrize("words", [["--trials", "0"], ["--lengths", "1"], ["--lengths", "long"]])
def test_a_wrong_study_setting_is_wrong_usage(tmp_path, words):
    with pytest.raises(SystemExit, match="2"):
        main(["study", "contrasts", "--out", str(tmp_path), *words])
