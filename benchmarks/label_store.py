"""The label store with a day of beats against half an hour of them, and how well a click snaps.

The recordings for the timings are made here. `--timing` leaves out the part that needs MIT-BIH.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from measuring import report

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.labels.snapping import snap_to_peak
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Channel, Recording
from fitting.patients import data_folder

FS = 500
RR_SAMPLES = 432  # 100,000 beats in 24 hours
PAGE = 10 * FS
REPEATS = 40


class Noise:
    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        return np.random.default_rng(start).normal(size=(len(channels), stop - start))


def median_ms(work: Callable[[int], object]) -> float:
    times = []
    for repeat in range(REPEATS):
        start = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def timings(folder: Path, hours: float) -> dict[str, float]:
    """Label a 12-lead recording completely, then time what a rater does in the middle of it."""
    samples = round(hours * 3600 * FS)
    recording = Recording("noise", (Channel("lead", "mV", "ecg", FS, samples),) * 12, Noise())
    middle = samples // 2 // RR_SAMPLES * RR_SAMPLES
    with LabelStore.for_folder(folder) as store:
        editor = store.editor(recording, "A")
        editor.set_suggestions(Beats.at(np.arange(0, samples, RR_SAMPLES), FS), "auto")
        editor.accept_beats()
        editor.accept_quality([QualitySpan(start, start + PAGE, "good") for start in range(0, samples, PAGE)])
    opening = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        with LabelStore.for_folder(folder) as store:
            store.editor(recording, "A").beats(middle, middle + PAGE)
            opening.append(1000 * (time.perf_counter() - start))
    with LabelStore.for_folder(folder) as store:
        editor = store.editor(recording, "A")

        def page(number: int) -> object:
            start = middle + number * PAGE
            return editor.beats(start, start + PAGE), editor.spans(start, start + PAGE)

        return {
            "open": statistics.median(opening),
            "read a page": median_ms(page),
            "move a beat": median_ms(
                lambda n: editor.move_beat(middle + n * RR_SAMPLES, middle + n * RR_SAMPLES + 9)
            ),
            "grade a segment": median_ms(
                lambda n: editor.label_quality(middle + n * PAGE, middle + (n + 1) * PAGE, "bad")
            ),
        }


def family_timings_s(folder: Path) -> dict[str, float]:
    """Time the edits of a family of 50,000 beats among a day's 100,000, each until it is on disk."""
    samples = 24 * 3600 * FS
    recording = Recording("noise", (Channel("lead", "mV", "ecg", FS, samples),), Noise())
    beats = np.arange(RR_SAMPLES // 2, samples, RR_SAMPLES)
    family, times = beats[::2], {}
    with LabelStore.for_folder(folder) as store:
        editor = store.editor(recording, "A")
        editor.set_suggestions(Beats.at(beats, FS), "auto")
        editor.type_beats(beats[1::2], "N")
        edits: dict[str, Callable[[], object]] = {
            "type": lambda: editor.type_beats(family, "V"),
            "retype": lambda: editor.type_beats(family, "S"),
            "undo": editor.undo,
            "shift": lambda: editor.shift_beats(family, 20),
            "reject": lambda: editor.reject_beats(family + 20),
        }
        for name, edit in edits.items():
            start = time.perf_counter()
            edit()
            times[name] = time.perf_counter() - start
    return times


def snapping_errors_ms() -> Floats:
    """Click up to 40 ms beside 100 reference beats of each MIT-BIH record, on the first lead."""
    random, errors = np.random.default_rng(0), []
    for header in sorted((data_folder() / "mitdb").glob("*.hea")):
        recording = open_recording(header)
        for beat in random.choice(read_beats(header.with_suffix(".atr"), fs=recording.fs).samples, 100):
            click = beat + round(random.uniform(-0.04, 0.04) * recording.fs)
            errors.append(1000 * abs(snap_to_peak(recording, click, channel=0) - beat) / recording.fs)
    return np.array(errors)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timing", action="store_true")
    timing_only = parser.parse_args().timing
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        os.environ["CARDIOSIFT_HOME"] = first
        short, long = timings(Path(first), 0.5), timings(Path(second), 24)
        (Path(first) / "families").mkdir()
        family = family_timings_s(Path(first) / "families")
    for what in short:
        report(f"{what}, 24 h (ms)", long[what])
        report(f"{what}, 24 h against 30 min", long[what] / short[what], at_most=1.5)
    for what, taken_s in family.items():
        report(f"{what} 50,000 of 100,000 beats (s)", taken_s, at_most=0.3)
    if not timing_only:
        report(
            "clicks that snap to within 10 ms of the reference (share)", np.mean(snapping_errors_ms() <= 10)
        )


if __name__ == "__main__":
    main()
