"""The heart trace: what a plain threshold finds on it, what it shows where a beat is missing, and its cost.

python benchmarks/heart_trace.py    about a minute
"""

import numpy as np
from measuring import best_time, data_folder, report
from scipy import ndimage, signal

import cardiosift as cs
from cardiosift.detection.matching import BeatScore, score_positions
from cardiosift.filters import band_pass
from cardiosift.heartbeats.trace import HeartTracer, heart_trace

TUNED_ARRAYS = range(1, 5)
UNSEEN_MITDB = (100, 103, 105, 117, 119, 121, 123, 210, 212, 213, 214, 221, 228, 233)
APART_S = 0.2
PEAK_REACH_S = 0.05
CUT_S = (-0.25, 0.45)  # from the P wave to the end of the T wave


def load(name: str) -> tuple[cs.Recording, cs.Beats]:
    path = data_folder() / name
    return cs.open_recording(path.with_suffix(".hea")), cs.read_beats(path.with_suffix(".atr"))


def heights(trace: np.ndarray, fs: float) -> np.ndarray:
    """The trace's largest absolute value around each sample. Where no lead carries the heart, it is 0."""
    return ndimage.maximum_filter1d(np.abs(np.nan_to_num(trace)), 2 * round(PEAK_REACH_S * fs) + 1)


def threshold_score(name: str) -> BeatScore:
    recording, reference = load(name)
    trace, fs = np.nan_to_num(heart_trace(recording).signal), recording.fs
    half = np.median(heights(trace, fs)[reference.samples]) / 2
    peaks = signal.find_peaks(np.abs(trace), height=half, distance=round(APART_S * fs))[0]
    return score_positions(peaks, reference.samples, fs)


def thresholds() -> None:
    for level, target in (("severe", 0.97), ("moderate", 0.99)):
        acc = {number: threshold_score(f"motion-array/{level}{number:02}").acc for number in range(1, 11)}
        report(f"{level}, mean ACC", np.mean(list(acc.values())), at_least=target)
        report("  the six not tuned on", np.mean([acc[n] for n in acc if n not in TUNED_ARRAYS]))
        report("  the worst record", min(acc.values()))
    scores = {db: threshold_score(f"nstdb/118e{db:02}") for db in (12, 6, 0)}
    report("nstdb 118, F1 over all beats", sum(scores.values(), BeatScore()).f1, at_least=0.97)
    for db, score in scores.items():
        report(f"  at {db} dB", score.f1)
    for path in sorted((data_folder() / "exercise").glob("*.atr")):
        report(f"exercise/{path.stem}, F1", threshold_score(f"exercise/{path.stem}").f1)


def cut_beats_and_ectopics() -> None:
    """Cut every tenth beat out of two minutes, then mix seven leads and add recorded noise at 0 dB."""
    random = np.random.default_rng(0)
    noises = np.vstack([cs.open_recording(data_folder() / f"nstdb/{n}.hea").read() for n in ("em", "ma")])
    gaps, ectopics = [], []
    for number in UNSEEN_MITDB:
        recording, reference = load(f"mitdb/{number}")
        fs, length = recording.fs, round(120 * recording.fs)
        clean, beats = recording.read(0, length), reference.between(0, length)
        intervals = np.diff(beats.times_s)
        roomy = 1 + np.flatnonzero(np.minimum(intervals[:-1], intervals[1:]) > CUT_S[1] + 0.1)
        cut = beats.samples[roomy[::10]]
        for first, last in cut[:, None] + np.rint(np.multiply(CUT_S, fs)).astype(int):
            clean[:, first:last] = np.linspace(clean[:, first], clean[:, last], last - first, axis=1)
        kept = beats.take(~np.isin(beats.samples, cut))
        leads = random.normal(size=(7, 2)) @ clean
        swings = np.median(
            np.ptp(leads.take(kept.samples[:, None] + np.arange(-18, 19), 1, mode="clip"), 2), 1
        )
        starts = random.integers(noises.shape[1] - length, size=(7, len(noises)))
        noise = np.array(
            [sum(n[at : at + length] for n, at in zip(noises, row, strict=True)) for row in starts]
        )
        deviations = np.sqrt(noise.reshape(7, 120, -1).var(axis=2).mean(axis=1))
        leads += noise * (swings / np.sqrt(8) / deviations)[:, None]
        height = heights(heart_trace(cs.Recording.from_array(leads, fs)).signal, fs)
        height /= np.median(height[kept.samples])
        gaps += height[cut].tolist()
        ectopics += height[kept.samples[kept.symbols == "V"]].tolist()
    report(f"Height where a beat was cut out, median of {len(gaps)}", np.median(gaps))
    report("  the highest", max(gaps), at_most=0.3)
    report("  share under 0.3", np.mean(np.less(gaps, 0.3)))
    report(
        f"Share of {len(ectopics)} ventricular beats above half height", np.mean(np.greater(ectopics, 0.5))
    )


def cost() -> None:
    recording, _ = load("motion-array/severe03")
    tracer, page = HeartTracer(recording), round(10 * recording.fs)
    tracer.read(0, page)
    detecting = best_time(lambda: cs.detect_beats(recording))
    report("A new minute of 7 leads, over auto alone", best_time(lambda: heart_trace(recording)) / detecting)
    filtering = best_time(lambda: band_pass(recording.read(0, page), recording.fs, 0.5, 40))
    report(
        "A page of it again, over reading and filtering its leads",
        best_time(lambda: tracer.cached(0, page)) / filtering,
    )


if __name__ == "__main__":
    thresholds()
    cut_beats_and_ectopics()
    cost()
