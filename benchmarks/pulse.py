"""Accuracy and speed of the pulse methods on the 12 runs of `spc2015`. Without a flag, every part runs."""

import argparse
import itertools
from collections.abc import Sequence
from contextlib import ExitStack
from unittest import mock

import numpy as np
from measuring import best_time, data_folder, report
from pulse_stress import FS, STEP, WINDOW, Case, Run, plain, stress_sets

from cardiosift.filters import band_pass
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings
from cardiosift.pulse.agreement import compare_rates
from cardiosift.pulse.eemd import NOISE_SHARE, SIFTS, TRIALS, eemd, mean_modes
from cardiosift.pulse.methods import track_pulse
from cardiosift.pulse.rate_files import rate_files, read_reference
from cardiosift.pulse.reference import rates_from_ecg
from cardiosift.recording import Recording
from cardiosift.studies.pulse import PAPER_AERROR_BPM

TARGETS_BPM = {"causal": 1.0, "auto": 0.75}
SEEDS = 5
RETUNED = {
    "cancelling.MEMORY": (50, 200, 800),
    "evidence.HARMONIC_WEIGHT": (0.0, 0.5, 1.0),
    "evidence.BACKGROUND_EXPONENT": (0.0, 0.8),
    "tracking.CHANGE_BPM": (1.5, 3.0, 6.0),
}


def errors_bpm(cases: Sequence[Case], method: str, seed: int = 0) -> np.ndarray:
    tracks = ((track_pulse(recording, method=method, seed=seed), bpm) for recording, bpm in cases)
    return np.array([compare_rates(track.bpm, bpm).aerror_bpm for track, bpm in tracks])


def accuracy(recordings: Sequence[Recording], cases: Sequence[Case]) -> None:
    for method, target in TARGETS_BPM.items():
        errors = errors_bpm(cases, method)
        report(f"{method}: mean absolute error, BPM", errors.mean(), at_most=target)
        print("  by recording:", *(f"{error:.2f}" for error in errors))
        tracks = [track_pulse(recording, method=method) for recording, _ in cases]
        misses = np.abs(np.hstack([track.bpm - bpm for track, (_, bpm) in zip(tracks, cases, strict=True)]))
        sure = np.hstack([track.confidence for track in tracks]) >= 0.9
        report(f"{method}: error in the {sure.mean():.0%} with confidence ≥ 0.9, BPM", misses[sure].mean())
        report(f"{method}: error in the rest, BPM", misses[~sure].mean())
    pairs = zip(recordings, cases, strict=True)
    from_ecg = [compare_rates(rates_from_ecg(recording, 0), bpm).aerror_bpm for recording, (_, bpm) in pairs]
    report("reference from the ECG channel against the given one, BPM", np.mean(from_ecg))


def published(cases: Sequence[Case]) -> None:
    errors = np.array([errors_bpm(cases, "eemd", seed) for seed in range(SEEDS)])
    for number, (own, paper) in enumerate(zip(errors.T, PAPER_AERROR_BPM, strict=True), start=1):
        print(f"  {number:>2}: {own.mean():5.2f} ({own.min():.2f} to {own.max():.2f}); paper {paper:.2f}")
    print("  by seed:", *(f"{error:.2f}" for error in errors.mean(axis=1)))
    report(f"eemd: mean absolute error, BPM (paper: {np.mean(PAPER_AERROR_BPM):.2f})", errors.mean())


def stress(runs: Sequence[Run]) -> None:
    for title, cases in stress_sets(runs):
        for method in TARGETS_BPM:
            errors = errors_bpm(cases, method)
            report(f"{title}: {method}, BPM (median {np.median(errors):.2f})", errors.mean())


def held_out(cases: Sequence[Case]) -> None:
    """Choose the constants on eleven subjects, and score them on the twelfth."""
    for method, target in TARGETS_BPM.items():
        rows = []
        for values in itertools.product(*RETUNED.values()):
            with ExitStack() as patches:
                for name, value in zip(RETUNED, values, strict=True):
                    patches.enter_context(mock.patch(f"cardiosift.pulse.{name}", value))
                rows.append(errors_bpm(cases, method))
        errors = np.array(rows)
        chosen = np.argmin(errors.sum(axis=1, keepdims=True) - errors, axis=0)
        report(
            f"{method}: each subject left out, BPM", errors[chosen, range(len(cases))].mean(), at_most=target
        )
        report(f"{method}: median of the {len(errors)} settings, BPM", np.median(errors.mean(axis=1)))


def timing(runs: Sequence[Run], cases: Sequence[Case]) -> None:
    from PyEMD import EEMD

    ours_s = theirs_s = largest_difference = 0.0
    for run in runs[::3]:
        window = band_pass(run.signals[0, 40 * STEP :][:WINDOW], FS, 0.4, 5.0)
        window /= window.std()
        peer = EEMD(TRIALS, NOISE_SHARE / np.ptp(window), parallel=False, separate_trends=True, FIXE=SIFTS)
        peer.noise_seed(0)
        copies = window + np.array([peer.generate_noise(NOISE_SHARE, WINDOW) for _ in range(TRIALS)])
        ours = mean_modes(copies)
        ours_s += best_time(lambda: eemd(window), repeats=5)  # noqa: B023
        peer.noise_seed(0)
        theirs_s += best_time(lambda: peer.eemd(window, max_imf=len(ours) - 1), repeats=1)  # noqa: B023
        # PyEMD averages an IMF over the trials that have it; ours counts the others as zero.
        *modes, trends = (np.sum(each, axis=0) / TRIALS for each in peer.all_imfs.values())
        theirs = np.vstack([modes, np.zeros((len(ours) - len(modes) - 1, WINDOW)), trends])
        largest_difference = max(largest_difference, np.abs(ours - theirs).max())
    report("EEMD of one window, ms", 1e3 * ours_s / len(runs[::3]))
    report("EEMD, times as fast as PyEMD", theirs_s / ours_s, at_least=50)
    report("EEMD, largest difference from PyEMD, in standard deviations", largest_difference)
    for method, some in (("auto", cases), ("causal", cases), ("eemd", cases[:1])):
        taken_s = best_time(lambda: errors_bpm(some, method))  # noqa: B023
        speed = sum(recording.duration_s for recording, _ in some) / taken_s
        report(f"{method}, times as fast as real time", speed, at_least=500 if method == "auto" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for part in ("accuracy", "published", "stress", "held-out", "timing"):
        parser.add_argument(f"--{part}", action="store_true")
    wanted = vars(parser.parse_args())
    recordings, runs = [], []
    for path in find_recordings(data_folder() / "spc2015"):
        recordings.append(open_recording(path, fs=FS))
        bpm = read_reference(rate_files(path)[0], recordings[-1])
        runs.append(Run(recordings[-1].read(0, WINDOW + (bpm.size - 1) * STEP)[1:], bpm))
    cases = [plain(run.signals, run.bpm) for run in runs]
    parts = {
        "accuracy": lambda: accuracy(recordings, cases),
        "published": lambda: published(cases),
        "stress": lambda: stress(runs),
        "held_out": lambda: held_out(cases),
        "timing": lambda: timing(runs, cases),
    }
    for name, part in parts.items():
        if wanted[name] or not any(wanted.values()):
            part()


if __name__ == "__main__":
    main()
