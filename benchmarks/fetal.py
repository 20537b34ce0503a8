"""Fetal beats on CinC 2013, DaISy and simulated twins; false fetuses in adults; the contrasts on ABio7."""

import argparse
import time
from itertools import permutations
from pathlib import Path

import numpy as np
from measuring import report

from cardiosift.beats import Beats
from cardiosift.detection.matching import score_beats
from cardiosift.fetal.detection import detect_fetal
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.simulation.twins import simulate_twins
from cardiosift.studies.contrasts import study_contrasts
from cardiosift.studies.contrasts_conditions import benchmark_condition
from cardiosift.studies.contrasts_report import TABLE_IV
from fitting.patients import data_folder

TOLERANCE_S = 0.05
UNRELIABLE = {"a33", "a38", "a47", "a52", "a54", "a71", "a74"}  # their reference beats are partly wrong
NEAR_TABLE_IV = ("gauss", "tanh", "pow3", "skew", "abspow")
TWIN_SEEDS = 20
EXCERPT_S, EXCERPT_START_S = 60, 900


def f1(found: Beats, true: Beats) -> float:
    return score_beats(found, true, tolerance_s=TOLERANCE_S).f1


def cinc2013() -> None:
    detect_fetal(simulate_twins(duration_s=10).recording)  # compiles
    scores, speeds, twins = {}, [], 0
    for path in sorted((data_folder() / "cinc2013").glob("*.hea")):
        if path.stem in UNRELIABLE:
            continue
        start = time.process_time()
        recording = open_recording(path)
        fetuses = detect_fetal(recording).fetuses
        speeds.append(recording.duration_s / (time.process_time() - start))
        scores[path.stem] = (
            f1(fetuses[0], read_beats(path.with_suffix(".fqrs"), fs=recording.fs)) if fetuses else 0
        )
        twins += len(fetuses) == 2
    held_out = {name: score for name, score in scores.items() if int(name[1:]) % 4 == 3}
    for part, some in (("held out", held_out), ("all", scores)):
        worst = min(some, key=some.__getitem__)
        report(f"cinc2013, {part}: mean F1 of {len(some)} records", np.mean([*some.values()]), at_least=0.98)
        report(f"cinc2013, {part}: lowest F1 ({worst})", some[worst])
    report("cinc2013, records with a false twin", twins, at_most=0)
    report("cinc2013, slowest record, times real time", min(speeds), at_least=30)
    report("cinc2013, median record, times real time", np.median(speeds))


def daisy() -> None:
    result = detect_fetal(open_recording(data_folder() / "daisy" / "foetal_ecg.dat"))
    report("DaISy, hearts found", bool(len(result.mother)) + len(result.fetuses), at_least=2)
    for name, beats in zip(("mother", "fetus"), (result.mother, *result.fetuses), strict=False):
        report(f"DaISy, {name}'s BPM ({len(beats)} beats)", 60 / np.median(np.diff(beats.times_s)))


def twins() -> None:
    scores = np.zeros((TWIN_SEEDS, 3))
    for seed in range(TWIN_SEEDS):
        simulated = simulate_twins(seed)
        result = detect_fetal(simulated.recording)
        scores[seed, 0] = f1(result.mother, simulated.beats[0])
        if len(result.fetuses) == 2:
            pairings = (list(map(f1, order, simulated.beats[1:])) for order in permutations(result.fetuses))
            scores[seed, 1:] = max(pairings, key=sum)
    for name, column in zip(("mother", "twin at 150 BPM", "twin at 147 BPM"), scores.T, strict=True):
        report(f"Simulated {name}, mean F1 over {TWIN_SEEDS} seeds", column.mean(), at_least=0.98)
        report(f"Simulated {name}, lowest F1", column.min(), at_least=0.98)


def excerpt(path: Path) -> Recording:
    recording = open_recording(path)
    start = round(EXCERPT_START_S * recording.fs) if recording.duration_s > EXCERPT_START_S + EXCERPT_S else 0
    return Recording.from_array(recording.read(start, start + round(EXCERPT_S * recording.fs)), recording.fs)


def adults() -> None:
    for folder in ("mitdb", "nstdb", "motion-array", "ludb", "cinc2011"):
        paths = sorted((data_folder() / folder).glob("*.hea"))
        false = [path.stem for path in paths if detect_fetal(excerpt(path), fetuses=2).fetuses]
        report(f"{folder}, false fetuses in {len(paths)} records {' '.join(false)}", len(false))


def abio7() -> None:
    sources = open_recording(data_folder() / "abio7" / "ABio7.mat", fs=250)
    for score in study_contrasts([benchmark_condition(sources)]):
        paper = TABLE_IV[score.contrast]
        figures = f"PI {score.mean_pi:.2f}, paper {paper:.2f}, {score.mean_time_ms:.0f} ms"
        what = f"ABio7 {score.contrast}: {figures}; apart"
        report(what, abs(score.mean_pi - paper), at_most=0.15 if score.contrast in NEAR_TABLE_IV else None)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cinc2013, daisy, twins, adults, abio7)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=parts, help="cinc2013 holds the timing")
    for name in parser.parse_args().only:
        parts[name]()
