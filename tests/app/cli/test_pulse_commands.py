import csv

import numpy as np
import pytest
from scipy.io import savemat

from cardiosift.filters import resample
from cardiosift.simulation.wrist import simulate_wrist
from cardiosift_app.cli import main

CHANNELS = ["--fs", "125", "--ppg", "2,3", "--acc", "4,5,6"]


@pytest.fixture
def run_file(tmp_path):
    """A simulated run laid out like the paper's: ECG, two PPGs and three axes, with the rates beside it."""
    wrist = simulate_wrist(duration_s=30, fs=125, activities=["walking"], bpm=80)
    starts_s = np.arange(12) * 2
    (folder := tmp_path / "runs").mkdir()
    savemat(folder / "run.mat", {"sig": np.roll(wrist.recording.read(), 1, axis=0)})
    savemat(folder / "run_BPMtrace.mat", {"BPM0": wrist.mean_bpm(starts_s, starts_s + 8)[:, None]})
    return folder / "run.mat"


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("method", [[], ["--method", "causal"], ["--method", "eemd"]])
def test_pulse_writes_a_row_for_each_window(method, run_file, tmp_path):
    assert main(["pulse", str(run_file), *CHANNELS, *method, "--out", str(tmp_path / "out")]) == 0
    table = rows(tmp_path / "out" / "run.pulse.csv")
    assert list(table[0]) == ["start_s", "end_s", "bpm", "confidence"]
    assert [(float(row["start_s"]), float(row["end_s"])) for row in table] == [
        (s, s + 8) for s in range(0, 24, 2)
    ]
    assert np.median([float(row["bpm"]) for row in table]) == pytest.approx(80, abs=2)


def test_the_summary_sets_unsure_rates_apart(tmp_path, capsys):
    drowned = 5 * resample(np.random.default_rng(1).standard_normal(800), 10, 25)[0]
    savemat(tmp_path / "ppg.mat", {"sig": np.r_[np.sin(2 * np.pi * 1.5 * np.arange(750) / 25), drowned]})
    assert main(["pulse", str(tmp_path / "ppg.mat"), "--fs", "25", "--out", str(tmp_path / "out")]) == 0
    unsure = sum(float(row["confidence"]) < 0.5 for row in rows(tmp_path / "out" / "ppg.pulse.csv"))
    (summary,) = rows(tmp_path / "out" / "summary.csv")
    assert int(summary["windows_unsure"]) == unsure > 25
    assert float(summary["sure_median_bpm"]) == pytest.approx(90, abs=1)
    assert f"{unsure} of 52 rates are unsure" in capsys.readouterr().err


def test_unnamed_channels_get_one_line_that_says_what_to_do(run_file, tmp_path, capsys):
    assert main(["pulse", str(run_file), "--fs", "125", "--out", str(tmp_path / "out")]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "run.mat" in line
    assert "--ppg" in line


@pytest.mark.parametrize(("flags", "warns"), [([], True), (["--acc", "none"], False)])
def test_going_without_an_accelerometer_is_pointed_out_unless_asked_for(
    flags, warns, run_file, tmp_path, capsys
):
    assert main(["pulse", str(run_file), *CHANNELS[:4], *flags, "--out", str(tmp_path / "out")]) == 0
    assert ("--acc" in capsys.readouterr().err) == warns


def test_an_unknown_method_is_wrong_usage(run_file, tmp_path):
    with pytest.raises(SystemExit, match="2"):
        main(["pulse", str(run_file), "--method", "best", "--out", str(tmp_path)])


def test_the_study_writes_table_1_and_the_plots_despite_a_bad_file(run_file, tmp_path, capsys):
    run_file.with_name("torn.mat").write_bytes(run_file.read_bytes()[:300])
    out = tmp_path / "out"
    assert main(["study", "pulse", str(run_file.parent), *CHANNELS, "--seeds", "2", "--out", str(out)]) == 1
    printed = capsys.readouterr()
    assert "torn.mat" in printed.err
    table = {row["method"]: row for row in rows(out / "pulse.csv")}
    errors = [f"{float(row['aerror_bpm']):.2f}" for row in table.values()]
    assert [line.split() for line in printed.out.splitlines()[:2]] == [
        ["Aerror", "(BPM)", *table],
        ["run", *errors],
    ]
    assert float(table["auto"]["aerror_bpm"]) < 1
    windows = [row for row in rows(out / "pulse.windows.csv") if row["method"] == "eemd"]
    assert {row["seed"] for row in windows} == {"0", "1"}
    misses = [abs(float(row["bpm"]) - float(row["reference_bpm"])) for row in windows]
    assert float(table["eemd"]["aerror_bpm"]) == pytest.approx(np.mean(misses), abs=1e-3)
    assert {path.name for path in out.glob("*.png")} == {"pulse.agreement.png", "pulse.tracks-1.png"}


def test_the_study_takes_its_reference_from_an_ecg_channel(run_file, tmp_path):
    flags = ["--ecg", "1", "--methods", "auto", "--out", str(tmp_path / "out")]
    assert main(["study", "pulse", str(run_file), *CHANNELS, *flags]) == 0
    (row,) = rows(tmp_path / "out" / "pulse.csv")
    assert row["reference"] == "channel ch1"
    assert float(row["aerror_bpm"]) < 1
