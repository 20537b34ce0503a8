"""`detect --species` and `--example`."""

import csv

import numpy as np
import pytest

from cardiosift.simulation.ecg import simulate_ecg
from cardiosift_app.cli import main


def detect(tmp_path, lead, fs, *flags):
    np.savetxt(tmp_path / "lead.csv", lead, "%.4f", header=f"# fs={fs}\nECG (mV)", comments="")
    assert main(["detect", str(tmp_path / "lead.csv"), "--out", str(tmp_path / "out"), *flags]) == 0
    return [
        list(csv.DictReader((tmp_path / "out" / name).read_text("utf-8").splitlines()))
        for name in ("summary.csv", "lead.beats.csv")
    ]


def test_a_mouse_is_recognised_and_then_found(tmp_path):
    made = simulate_ecg(40, 1000 / 7.5)
    (summary,), _ = detect(tmp_path, made.signal, 1000)
    assert summary["message"].endswith("try --species mouse.")
    _, beats = detect(tmp_path, made.signal, 1000, "--species", "mouse")
    assert [int(beat["sample"]) for beat in beats] == pytest.approx(made.beats.samples, abs=3)


def test_the_marks_go_to_the_wave_of_the_example(tmp_path):
    times_s, beats_s = np.arange(5000)[:, None] / 250, np.arange(0.6, 19.5, 0.9)
    r, s = (np.exp(-0.5 * ((times_s - beats_s - delay_s) / 0.01) ** 2).sum(axis=1) for delay_s in (0, 0.04))
    _, beats = detect(tmp_path, r - 0.7 * s, 250, "--example", "1.54")
    assert [float(beat["time_s"]) for beat in beats] == pytest.approx(beats_s + 0.04, abs=0.005)
