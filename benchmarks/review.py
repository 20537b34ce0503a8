"""Suggested types, families and retyping, with `auto`'s own beats, on patients that were not fitted on.

python benchmarks/review.py types    types with no help, families, 50 decisions; fibrillation and pacing
python benchmarks/review.py noise    how many beats are Q, and how the rest are typed, as noise grows
python benchmarks/review.py hrv      the report's HRV with no help
python benchmarks/review.py day      time and memory at 24 h

`--cache DIR` keeps the detections between runs.
"""

import argparse
import resource
import tempfile
import time
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from measuring import best_time, report

from cardiosift import Beats, LabelStore, Recording, open_recording
from cardiosift.arrays import runs
from cardiosift.beats import joined
from cardiosift.filters import band_pass
from cardiosift.report.content import gather_content
from cardiosift.review.beat_types import LETTERS, PACED, F, N, Q, S, V, type_indices
from cardiosift.review.families import FORMAT_VERSION, Families, find_families
from cardiosift.review.hrv import heart_rate_variability
from cardiosift.review.retyping import ANSWERS, retype
from cardiosift.review.suggesting import suggest_types
from fitting.beat_types import records
from fitting.patients import data_folder

NOT_IN_DS2 = ("mitdb/107", "mitdb/217", "mitdb/118", "mitdb/119")
FIBRILLATION_OR_PACED = ("102", "104", "107", "201", "202", "203", "210", "217", "219", "221", "222")
FIBRILLATION = ("mitdb/210", "mitdb/219", "mitdb/221", "af/data_101_6", "af/data_101_8", "af/data_101_9")
DECISIONS = 50
NOISY_RECORDS = ("mitdb/119", "mitdb/214", "mitdb/221", "mitdb/233")
DAY_RECORD, DAY_REPEATS = "mitdb/214", 48


def report_type(title, kind, pairs, *, at_least=None):
    """Gross Se and PPV, as in EC57: missed and false beats count, and fusion and unclassified ones do not."""
    hits = claimed = true = 0
    for record, symbols in pairs:
        called = symbols == LETTERS[kind]
        hits += (called & (record.truth == kind)).sum()
        claimed += (called & ~np.isin(record.truth, (F, Q))).sum()
        true += (type_indices(record.reference.symbols) == kind).sum()
    report(f"{title}, {LETTERS[kind]} ({true:,}): Se", hits / true, at_least=at_least)
    report(f"{title}, {LETTERS[kind]}: PPV", hits / max(claimed, 1), at_least=at_least)


def errors_after_help(record, families):
    """Return the errors once each family has its commonest true type, and then after single decisions."""
    counts = np.zeros((families.count, len(ANSWERS)))
    np.add.at(counts, (families.family, record.truth), 1)
    decided, true = ANSWERS[counts.argmax(axis=1)][families.family], ANSWERS[record.truth]
    scored, alone = ~np.isin(record.truth, (F, Q)), np.zeros(len(families), dtype=bool)
    before = (decided != true)[scored].sum()
    for _ in range(DECISIONS):
        row = retype(families, decided, alone).next
        decided[row], alone[row] = true[row], True
    offered = retype(families, decided, alone).symbols
    return scored.sum(), before, (offered != true)[scored].sum(), (decided != true)[scored].sum()


def types(load):
    @cache
    def typed(name):
        record = load(name)
        return record, find_families(record.recording, record.found)

    ds2 = [name for name in records.names("mitdb", held_out=True) if name not in NOT_IN_DS2]
    for title, names, v_target, s_target, right_target in (
        ("DS2 less 202", ds2, 0.97, None, 99.2),
        ("svdb", records.names("svdb", held_out=True), 0.9, 0.75, 98.5),
    ):
        results = [typed(name) for name in names]
        pairs = [(record, families.symbols) for record, families in results]
        report_type(title, V, pairs, at_least=v_target)
        report_type(title, S, pairs, at_least=s_target)
        report(f"{title}: Q (%)", 100 * np.concatenate([symbols == "Q" for _, symbols in pairs]).mean())
        counts = [families.count for _, families in results]
        scored, before, after, unaided = np.sum([errors_after_help(*result) for result in results], axis=0)
        report(f"{title}: families, mean", np.mean(counts), at_most=15)
        report(f"{title}: families, most", max(counts), at_most=30)
        report(f"{title}: beats right by family (%)", 100 - 100 * before / scored, at_least=right_target)
        report(f"{title}: share of {before} errors gone after {DECISIONS}", 1 - after / before, at_least=0.5)
        report(f"{title}: the same without retyping", 1 - unaided / before)
    for name in FIBRILLATION:
        record, families = typed(name)
        called_s = families.symbols[record.truth == N] == "S"
        report(f"{name}, with fibrillation: N called S (%)", 100 * called_s.mean())
    every = [typed(name) for name in records.names("mitdb", held_out=True)]
    report_type("mitdb", PACED, [(record, families.symbols) for record, families in every])
    record = every[0][0]
    report("typing half an hour, CPU s", best_time(partial(suggest_types, record.recording, record.found)))


def motion(length):
    """The half of the electrode-motion record that no fit has seen, with a unit RMS in the QRS band."""
    noise = open_recording(data_folder() / "nstdb" / "em.hea")
    half = noise.read(noise.samples // 2)
    half = (half - half.mean(axis=1, keepdims=True)) / band_pass(half, noise.fs, 3, 30).std(axis=1)[:, None]
    return np.array([np.resize(np.append(row, row[::-1]), length) for row in half])


def noise(load):
    """The beats stay those found before the noise was added, so that only typing is measured."""
    loaded = [load(name) for name in NOISY_RECORDS]
    for level_mv, leads in ((0.05, 2), (0.1, 2), (0.2, 2), (0.4, 2), (0.4, 1)):
        pairs = []
        for record in loaded:
            signals = record.recording.read()
            signals[:leads] += level_mv * motion(signals.shape[1])[:leads]
            noisy = Recording.from_array(signals, record.recording.fs)
            pairs.append((record, suggest_types(noisy, record.found).symbols))
        truth = np.concatenate([record.truth for record, _ in pairs])
        symbols = np.concatenate([symbols for _, symbols in pairs])
        title = f"{level_mv} mV of motion in {leads} of 2 leads"
        report(f"{title}: Q (%)", 100 * np.mean(symbols == "Q"))
        report(f"{title}: V called N (%)", 100 * np.mean(symbols[truth == V] == "N"))
        report(f"{title}: N called V (%)", 100 * np.mean(symbols[truth == N] == "V"))


def hrv(load):
    errors, unseen = [], []
    for path in sorted((data_folder() / "mitdb").glob("*.hea")):
        if path.stem not in FIBRILLATION_OR_PACED:
            record = load(f"mitdb/{path.stem}")
            with tempfile.TemporaryDirectory() as folder, LabelStore.for_folder(Path(folder)) as store:
                editor = store.editor(record.recording, "benchmark")
                editor.set_suggestions(record.found, "auto")
                content = gather_content(record.recording, labels=editor)
            good_s = content.quality.edges_s[runs(content.quality.good)]
            true = heart_rate_variability(record.reference, good_s=good_s, checked=True).figures()
            found = content.hrv.figures()
            errors.append({name: 100 * abs(found[name] / (true[name] or np.nan) - 1) for name in true})
            unseen.append(record.name in records.names("mitdb", held_out=True))
    for name, target in (("mean_rr_ms", None), ("sdnn_ms", None), ("rmssd_ms", 34)):
        column = np.array([error[name] for error in errors])
        report(f"{name}: median error (%)", np.nanmedian(column))
        report(f"{name}: of {len(column)} records, within 10 %", np.sum(column <= 10), at_least=target)
        report(f"{name}: of the {sum(unseen)} held out", np.sum(column[unseen] <= 10))
        report(f"{name}: largest error (%)", np.nanmax(column))


def write_day(record, folder):
    """Repeat a record, with leads that drift in size and noise that comes and goes. Return its beats."""
    signals, fs = record.recording.read(), record.recording.fs
    length, random = signals.shape[1], np.random.default_rng(0)
    added, beats = motion(length), []
    with (folder / "day.dat").open("wb") as file:
        for repeat in range(DAY_REPEATS):
            phase = 2 * np.pi * (repeat + np.arange(length) / length)
            gains = 1 + 0.3 * np.sin([phase / 7, phase / 11])
            noisy = gains * signals + random.uniform(0, 0.06) * np.roll(added, random.integers(length), 1)
            np.rint(200 * noisy.T).astype("<i2").tofile(file)
            beats.append(replace(record.found, samples=record.found.samples + repeat * length))
    leads = "".join(f"day.dat 16 200/mV 16 0 0 0 0 {name}\n" for name in ("MLII", "V1"))
    (folder / "day.hea").write_text(f"day 2 {fs:g} {DAY_REPEATS * length}\n{leads}")
    return joined(beats, fs)


def day(load):
    with tempfile.TemporaryDirectory() as name, LabelStore.for_folder(Path(name)) as store:
        beats = write_day(load(DAY_RECORD), Path(name))
        recording = open_recording(Path(name) / "day.hea")
        find_families(recording, Beats.at(beats.samples[:50], beats.fs))
        start = time.process_time()
        families = find_families(recording, beats)
        report(f"families of {len(beats):,} beats, CPU s", time.process_time() - start, at_most=30)
        report("families", families.count, at_most=60)
        editor = store.editor(recording, "benchmark")
        editor.set_suggestions(replace(beats, symbols=families.symbols), "auto")
        editor.keep_derived("families", families.to_bytes(), version=FORMAT_VERSION)

        def opinion(families):
            decisions = editor.decisions(families.samples)
            return retype(families, decisions.symbols, decisions.alone)

        def type_family(number):
            rows = families.members(number)
            editor.type_beats(families.samples[rows], families.symbols[rows[0]], alone=False)
            opinion(families)

        for _ in range(DECISIONS):
            row = opinion(families).next
            editor.type_beats(families.samples[[row]], "V", alone=True)
        sizes = np.bincount(families.family)
        times = [best_time(partial(type_family, number), repeats=1) for number in np.argsort(-sizes)[:8]]
        report(f"storing and retyping the largest family ({sizes.max():,}), CPU s", times[0], at_most=0.3)
        report("the same for the next seven, median", np.median(times[1:]), at_most=0.3)
        reading = partial(editor.derived, "families", version=FORMAT_VERSION)
        report(
            "reading all back, CPU s", best_time(lambda: opinion(Families.from_bytes(reading()))), at_most=1
        )
    report("peak memory, MB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, at_most=800)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (types, noise, hrv, day)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--cache", type=Path, metavar="DIR")
    args = parser.parse_args()
    parts[args.part](partial(records.load, cache=args.cache))
