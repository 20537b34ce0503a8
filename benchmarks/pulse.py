"""Accuracy and speed of the pulse methods. Without a flag, every part runs."""

import argparse
from collections.abc import Sequence
from itertools import compress

import numpy as np
from measuring import best_time, report
from pulse_stress import FS, STEP, WINDOW, Case, Run, plain, stress_sets

from cardiosift.filters import band_pass
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings
from cardiosift.pulse.agreement import compare_rates
from cardiosift.pulse.eemd import NOISE_SHARE, SIFTS, TRIALS, eemd, mean_modes
from cardiosift.pulse.methods import track_pulse
from cardiosift.pulse.rate_files import find_reference, rate_files, read_reference
from cardiosift.studies.pulse import PAPER_AERROR_BPM
from fitting.patients import data_folder

OURS = ("auto", "causal")
SEEDS = 5
WRONG_BPM = 10.0
# The subjects that no constant of the rates was chosen on. All of spc2015 was tuned on.
HELD_OUT = {
    "treadmill": lambda name: int(name.partition("_")[2]) % 4 == 3,
    "exercise": lambda name: name.partition("_")[0] not in ("s6", "s9"),
}


def errors_bpm(cases: Sequence[Case], method: str, seed: int = 0) -> np.ndarray:
    tracks = ((track_pulse(recording, method=method, seed=seed), bpm) for recording, bpm in cases)
    return np.array([compare_rates(track.bpm, bpm).aerror_bpm for track, bpm in tracks])


def score(title: str, cases: Sequence[Case], held_out: Sequence[bool] = ()) -> None:
    """Print the mean of the recordings' errors, the share of sure windows, and the wrong share of those."""
    for method in OURS:
        tracks = [(track_pulse(recording, method=method), bpm) for recording, bpm in cases]
        parts = {"all": tracks} | ({"held out": list(compress(tracks, held_out))} if held_out else {})
        for part, some in parts.items():
            errors = [compare_rates(track.bpm, bpm).aerror_bpm for track, bpm in some]
            misses = np.hstack(
                [np.abs(track.bpm - bpm)[track.sure & np.isfinite(bpm)] for track, bpm in some]
            )
            sure = misses.size / sum(np.isfinite(bpm).sum() for _, bpm in some)
            wrong = np.sum(misses > WRONG_BPM) / max(misses.size, 1)
            print(
                f"{title}, {part} ({len(some)}), {method}: {np.mean(errors):.2f} BPM; {sure:.1%} sure, "
                f"{wrong:.1%} of them wrong; by recording",
                *(f"{error:.2f}" for error in errors),
            )


def accuracy(cases: Sequence[Case]) -> None:
    score("spc2015", cases)
    score("spc2015, first PPG and axis", [(recording.select([0, 2]), bpm) for recording, bpm in cases])
    score("spc2015, no accelerometer", [(recording.select([0, 1]), bpm) for recording, bpm in cases])
    for folder, is_held_out in HELD_OUT.items():
        recordings = [open_recording(path) for path in sorted((data_folder() / folder).glob("*.hea"))]
        others = [(each, read_reference(find_reference(each), each)) for each in recordings]
        score(folder, others, [is_held_out(each.name) for each in recordings])


def realigned() -> None:
    """Show how much of the error on `treadmill` is its reference's own. This is not an accuracy."""
    errors, jitters, shifts_s = [], [], np.arange(-20, 20.1, 0.5)
    for path in sorted((data_folder() / "treadmill").glob("*.hea")):
        recording = open_recording(path)
        track, bpm = track_pulse(recording), read_reference(find_reference(recording), recording)
        shifted = (np.interp(track.start_s + shift_s, track.start_s, track.bpm) for shift_s in shifts_s)
        errors.append([compare_rates(each, bpm).aerror_bpm for each in shifted])
        over_a_window = np.convolve(bpm, np.array([1, 2, 2, 2, 1]) / 8, "valid")
        jitters.append(compare_rates(over_a_window, bpm[2:-2]).aerror_bpm)
    report("treadmill, the reference against its own mean over 8 s, BPM", np.mean(jitters))
    print("  best shifts, s:", *shifts_s[np.argmin(errors, axis=1)])
    report("treadmill, each reference shifted with hindsight: auto, BPM", np.min(errors, axis=1).mean())


def published(cases: Sequence[Case]) -> None:
    errors = np.array([errors_bpm(cases, "eemd", seed) for seed in range(SEEDS)])
    for number, (own, paper) in enumerate(zip(errors.T, PAPER_AERROR_BPM, strict=True), start=1):
        print(f"  {number:>2}: {own.mean():5.2f} ({own.min():.2f} to {own.max():.2f}); paper {paper:.2f}")
    print("  by seed:", *(f"{error:.2f}" for error in errors.mean(axis=1)))
    report(f"eemd: mean absolute error, BPM (paper: {np.mean(PAPER_AERROR_BPM):.2f})", errors.mean())


def stress(runs: Sequence[Run]) -> None:
    for title, cases in stress_sets(runs):
        for method in OURS:
            errors = errors_bpm(cases, method)
            report(f"{title}: {method}, BPM (median {np.median(errors):.2f})", errors.mean())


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
    for part in ("accuracy", "realigned", "published", "stress", "timing"):
        parser.add_argument(f"--{part}", action="store_true")
    wanted = vars(parser.parse_args())
    runs = []
    for path in find_recordings(data_folder() / "spc2015"):
        recording = open_recording(path, fs=FS)
        bpm = read_reference(rate_files(path)[0], recording)
        runs.append(Run(recording.read(0, WINDOW + (bpm.size - 1) * STEP)[1:], bpm))
    cases = [plain(run.signals, run.bpm) for run in runs]
    parts = {
        "accuracy": lambda: accuracy(cases),
        "realigned": realigned,
        "published": lambda: published(cases),
        "stress": lambda: stress(runs),
        "timing": lambda: timing(runs, cases),
    }
    for name, part in parts.items():
        if wanted[name] or not any(wanted.values()):
            part()


if __name__ == "__main__":
    main()
