"""The heart trace: what a plain threshold finds on it, what it shows where a beat is missing, and its cost.

python benchmarks/heart_trace.py    about a minute
"""

import numpy as np
from measuring import best_time, report
from scipy import ndimage, signal

import cardiosift as cs
from cardiosift.detection.matching import BeatScore, score_positions
from cardiosift.filters import band_pass
from cardiosift.heartbeats.trace import HeartTracer, heart_trace
from fitting.patients import data_folder

TUNED_ARRAYS = range(1, 5)
UNSEEN_MITDB = (100, 103, 105, 117, 119, 121, 123, 210, 212, 213, 214, 221, 228, 233)
NORMAL = ("N", "L", "R")
EXCERPT_S = 120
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


def spoiled(clean: np.ndarray, beats: cs.Beats, db: float, random: np.random.Generator) -> cs.Recording:
    """Mix seven leads, and give each its own recorded noise, at the noise stress test's ratio."""
    leads, length = random.normal(size=(7, 2)) @ clean, clean.shape[1]
    noise = np.zeros_like(leads)
    for name in ("em", "ma"):
        source = cs.open_recording(data_folder() / f"nstdb/{name}.hea")
        for lead, start in zip(noise, random.integers(source.samples - length, size=7), strict=True):
            lead += source.read(start, start + length)[random.integers(2)]
    swings = np.median(np.ptp(around(leads, beats.samples, PEAK_REACH_S * beats.fs), axis=2), axis=1)
    deviations = np.sqrt(noise.reshape(7, EXCERPT_S, -1).var(axis=2).mean(axis=1))
    gains = swings / np.sqrt(8) / deviations / 10 ** (db / 20)
    return cs.Recording.from_array(leads + gains[:, None] * noise, beats.fs)


def around(signals: np.ndarray, places: np.ndarray, reach: float) -> np.ndarray:
    return signals.take(places[:, None] + np.arange(-round(reach), round(reach) + 1), axis=-1, mode="clip")


def likeness(trace: np.ndarray, beats: cs.Beats) -> np.ndarray:
    """Each beat's correlation with the median normal beat, both centred on their peaks."""
    reach = round(PEAK_REACH_S * beats.fs)
    peaks = beats.samples - reach + np.abs(around(trace, beats.samples, reach)).argmax(axis=1)
    cuts = around(trace, peaks, 2 * reach)
    usual = np.median(cuts[np.isin(beats.symbols, NORMAL)], axis=0)
    return cuts @ usual / (np.linalg.norm(cuts, axis=1) * np.linalg.norm(usual) + 1e-12)


def cut_beats_and_ectopics(db: float) -> None:
    """Cut every tenth beat out of clean leads before spoiling them."""
    random, gaps, rows = np.random.default_rng(0), [], []
    for number in UNSEEN_MITDB:
        recording, reference = load(f"mitdb/{number}")
        fs, length = recording.fs, round(EXCERPT_S * recording.fs)
        clean, beats = recording.read(0, length), reference.between(0, length)
        intervals = np.diff(beats.times_s)
        roomy = 1 + np.flatnonzero(np.minimum(intervals[:-1], intervals[1:]) > CUT_S[1] + 0.1)
        cut = beats.samples[roomy[::10]]
        for first, last in cut[:, None] + np.rint(np.multiply(CUT_S, fs)).astype(int):
            clean[:, first:last] = np.linspace(clean[:, first], clean[:, last], last - first, axis=1)
        kept = beats.take(~np.isin(beats.samples, cut))
        trace = np.nan_to_num(heart_trace(spoiled(clean, kept, db, random)).signal)
        height = heights(trace, fs) / np.median(heights(trace, fs)[kept.samples])
        gaps += height[cut].tolist()
        rows.append((kept.symbols, height[kept.samples], likeness(trace, kept)))
    symbols, height, alike = map(np.concatenate, zip(*rows, strict=True))
    report(f"At {db} dB, the median height where {len(gaps)} beats were cut out", np.median(gaps))
    report("  the highest", max(gaps), at_most=0.3)
    report("  share under 0.3", np.mean(np.less(gaps, 0.3)))
    for name, which in (("normal", np.isin(symbols, NORMAL)), ("ventricular", symbols == "V")):
        report(f"  of {which.sum()} {name} beats, above half height", np.mean(height[which] > 0.5))
        report("    shaped like the usual beat (r > 0.8)", np.mean(alike[which] > 0.8))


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
    cut_beats_and_ectopics(0)
    cut_beats_and_ectopics(-6)
    cost()
