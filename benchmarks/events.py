"""HRV against NeuroKit2 on the same intervals, and what is said of the stretches without beats.

python benchmarks/events.py hrv      every figure, on MIT-BIH's unbroken normal stretches of five minutes
python benchmarks/events.py gaps     fibrillation (CUDB), noise (NSTDB), and pauses against missed beats
"""

import argparse
from collections import Counter

import numpy as np
import wfdb
from measuring import report

from cardiosift import Beats, Recording, detect_beats, open_recording, read_beats
from cardiosift.arrays import runs
from cardiosift.review import gaps
from cardiosift.review.events import find_events
from cardiosift.review.hrv import heart_rate_variability
from fitting.patients import data_folder

PEER_NAMES = {
    "sdnn_ms": "SDNN",
    "rmssd_ms": "RMSSD",
    "pnn50_percent": "pNN50",
    "sd1_ms": "SD1",
    "sd2_ms": "SD2",
    "lf_ms2": "LF",
    "hf_ms2": "HF",
}
STRETCH_S = 300


def annotated(folder: str) -> list[tuple[Recording, Beats]]:
    paths = sorted((data_folder() / folder).glob("*.atr"))
    recordings = [open_recording(path.with_suffix(".hea")) for path in paths]
    return [(one, read_beats(path, fs=one.fs)) for one, path in zip(recordings, paths, strict=True)]


def against_neurokit() -> None:
    import neurokit2 as nk

    ours, theirs = [], []
    for _, reference in annotated("mitdb"):
        for first, last in runs(heart_rate_variability(reference, checked=True).normal):
            start = reference.samples[first]
            if reference.samples[last] - start >= STRETCH_S * reference.fs:
                beats = reference.between(start, start + round(STRETCH_S * reference.fs))
                figures = heart_rate_variability(beats, checked=True).figures()
                peaks, fs = beats.samples, beats.fs
                peer = {
                    **nk.hrv_time(peaks, fs).iloc[0],
                    **nk.hrv_nonlinear(peaks, fs).iloc[0],
                    **nk.hrv_frequency(peaks, fs, normalize=False).iloc[0],
                }
                ours.append([figures[name] for name in PEER_NAMES])
                theirs.append([peer[f"HRV_{name}"] for name in PEER_NAMES.values()])
    report("stretches", len(ours))
    for name, own, other in zip(PEER_NAMES.values(), np.transpose(ours), np.transpose(theirs), strict=True):
        unit, differences = ("points", own - other) if name == "pNN50" else ("%", 100 * (own / other - 1))
        report(f"{name}, median difference ({unit})", np.median(np.abs(differences)))
        report(f"{name}, largest difference ({unit})", np.abs(differences).max())


def fibrillation() -> None:
    """The limits were chosen on the other records."""
    seconds: Counter[str] = Counter()
    found = episodes = 0
    for recording, _ in annotated("cudb")[1::2]:
        marks = wfdb.rdann(str(data_folder() / "cudb" / recording.name), "atr")
        edges = [at for at, symbol in zip(marks.sample, marks.symbol, strict=True) if symbol in "[]"]
        inside = np.searchsorted(edges, np.arange(recording.samples), side="right") % 2 == 1
        said = np.full(recording.samples, "beats", dtype=object)
        for event in find_events(recording, detect_beats(recording)):
            if not event.count:
                said[round(event.start_s * recording.fs) : round(event.end_s * recording.fs)] = event.kind
        seconds.update(said[inside])
        episodes += len(runs(inside))
        found += sum((said[start:stop] == gaps.OSCILLATING).any() for start, stop in runs(inside))
    report(f"flutter or fibrillation: episodes listed as oscillating, of {episodes}", found)
    for kind, count in seconds.most_common():
        report(f"flutter or fibrillation: time listed as {kind} (%)", 100 * count / seconds.total())


def noise() -> None:
    """The limits were chosen on the first halves."""
    oscillating_s = total_s = 0.0
    for name in ("em", "ma", "bw"):
        whole = open_recording(data_folder() / "nstdb" / f"{name}.hea")
        for lead in whole.read(whole.samples // 2):
            events = find_events(Recording.from_array(lead, whole.fs), Beats.at([], whole.fs))
            oscillating_s += sum(event.duration_s for event in events if event.kind == gaps.OSCILLATING)
            total_s += len(lead) / whole.fs
    report("noise: time listed as oscillating (%)", 100 * oscillating_s / total_s)


def pauses() -> None:
    """True pauses, and the gaps made by leaving out two beats in every 100."""
    true: Counter[str] = Counter()
    made: Counter[str] = Counter()
    for recording, reference in annotated("mitdb") + annotated("svdb"):
        if recording.name != "207":  # whose gaps are flutter
            true.update(event.kind for event in find_events(recording, reference) if not event.count)
        left_out = np.arange(len(reference)) % 100 >= 98
        for event in find_events(recording, reference.take(~left_out)):
            inside = (reference.times_s > event.start_s) & (reference.times_s < event.end_s)
            if not event.count and (inside & left_out).any():
                made[event.kind] += 1
    report(f"gaps in the reference listed as pauses, of {true.total()}", true[gaps.PAUSE])
    report(f"gaps that hide beats listed as pauses, of {made.total()}", made[gaps.PAUSE])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=("hrv", "gaps"))
    for measure in [against_neurokit] if parser.parse_args().part == "hrv" else [pauses, noise, fibrillation]:
        measure()
