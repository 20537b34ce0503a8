"""Examples from the public recordings, graded by what their databases' own labels say."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from cardiosift.arrays import Floats, Ints, evenly
from cardiosift.io.annotations import read_annotations
from cardiosift.io.marks import Annotations
from cardiosift.io.opening import open_recording
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.quality.segments import read_segments, segment_starts
from cardiosift.recording import Recording
from fitting.patients import data_folder, record_names
from fitting.quality.example import UNKNOWN, Example

LONG_ARTEFACT_S = 2.0
DRY_STRIDE_S = 3.0  # when fitting: there is little of it
PER_LEAD = 10  # segments of each kind from a Holter lead; twice as many noisy ones, which few leads have
PER_RECORD = 8
RUN = 4  # ventricular beats in a row
FIBRILLATION_SPEEDS = (0.72, 0.84, 1.0, 1.2, 1.4)  # stand in for more patients


def names_of(database: str, held_out: bool) -> list[str]:
    """Return one side of the split. Where each record is a person of its own, every third is held out."""
    if database not in ("handheld", "cinc2011", "wearable"):
        return record_names(database, held_out=held_out)
    names = sorted(path.stem for path in (data_folder() / database).glob("*.hea"))
    unseen = set(names if database == "wearable" else names[2::3])
    return [f"{database}/{name}" for name in names if (name in unseen) == held_out]


@lru_cache(maxsize=64)
def opened(name: str) -> Recording:
    return open_recording(data_folder() / name).ecg()


@lru_cache(maxsize=64)
def marks_of(name: str) -> Annotations:
    return read_annotations(data_folder() / f"{name}.atr", recording=opened(name))


def graded(database: str, held_out: bool) -> Iterator[Example]:
    """`cinc2011` and `wearable`, whose good takes in usable."""
    rows = _table(f"{database}/labels.csv")
    for position, name in enumerate(names_of(database, held_out)):
        # The leads of one record are much alike, so half of them teach as much as all.
        for row in rows[name] if held_out else rows[name][position % 2 :: 2]:
            lead, good = opened(name).select([row["channel"]]), row["quality"] == "good"
            signal = read_segments(lead, [float(row["start_s"])])[0, 0]
            yield Example(name, signal, lead.fs, float(good))


def handheld(held_out: bool) -> Iterator[Example]:
    rows = _table("handheld/classes.csv")
    for name in names_of("handheld", held_out):
        lead, kind = opened(name), rows[name][0]["class"]
        for signal in read_segments(lead, segment_starts(lead.duration_s))[0]:
            yield Example(name, signal, lead.fs, float(kind != "noisy"), kind=kind, whole_record=True)


def dry(held_out: bool) -> Iterator[Example]:
    rows = _table("dry/artefacts.csv")
    for name in names_of("dry", held_out):
        lead = opened(name)
        artefacts_s = np.reshape(
            [(float(row["start_s"]), float(row["end_s"])) for row in rows[name]], (-1, 2)
        )
        has_beats = (data_folder() / f"{name}.atr").exists()
        beats_s = marks_of(name).beats().times_s if has_beats else np.empty(0)
        starts_s = np.arange(0, lead.duration_s - SEGMENT_S, SEGMENT_S if held_out else DRY_STRIDE_S)
        for start_s, signal in zip(starts_s, read_segments(lead, starts_s)[0], strict=True):
            spoilt_s = np.diff(np.clip(artefacts_s - start_s, 0, SEGMENT_S)).sum()
            kind = "artefact" if spoilt_s > LONG_ARTEFACT_S else "brief" if spoilt_s else "readable"
            trusted = {"artefact": 0.0, "brief": UNKNOWN, "readable": 1.0}[kind]
            yield Example(
                name, signal, lead.fs, trusted, UNKNOWN, beats_s - start_s, artefacts_s - start_s, kind
            )


def with_beats(database: str, held_out: bool) -> Iterator[Example]:
    """`strips` and `icu`, which have reference beats and no word on noise: usable if the beats are found."""
    for name in names_of(database, held_out):
        lead, beats_s = opened(name).select([0]), marks_of(name).beats().times_s
        starts_s = evenly(segment_starts(lead.duration_s - SEGMENT_S + 1), PER_RECORD)
        for start_s, signal in zip(starts_s, read_segments(lead, starts_s)[0], strict=True):
            yield Example(name, signal, lead.fs, 1.0, beats_s=beats_s - start_s)


def holter(database: str, held_out: bool) -> Iterator[Example]:
    """`mitdb` and `svdb`, whose noise marks part good from the rest. Held out, all ventricular ones count."""
    for name in names_of(database, held_out):
        leads, beats = opened(name), marks_of(name).beats()
        beats_s, is_v = beats.times_s, beats.symbols == "V"
        starts_s = segment_starts(leads.duration_s - SEGMENT_S + 1)
        ventricular = counts_in(beats_s[is_v], starts_s) >= 2
        in_run = np.convolve(is_v, np.ones(RUN), "same") == RUN
        runs = counts_in(beats_s[in_run], starts_s) > 0
        for lead, noisy_s in enumerate(marked_noisy_s(name, starts_s)):
            chosen = {
                "ventricular": evenly(
                    starts_s[ventricular & (noisy_s == 0)], len(starts_s) if held_out else PER_LEAD
                ),
                "run": evenly(starts_s[runs & (noisy_s == 0)], PER_LEAD),
                "noisy": evenly(starts_s[noisy_s >= SEGMENT_S / 2], 2 * PER_LEAD),
                "plain": evenly(starts_s[~ventricular & (noisy_s == 0)], PER_LEAD),
            }
            for kind, own_s in chosen.items():
                trusted, clean = (UNKNOWN, 0.0) if kind == "noisy" else (1.0, 1.0)
                for start_s in own_s:
                    signal = read_segments(leads.select([lead]), [start_s])[0, 0]
                    yield Example(name, signal, leads.fs, trusted, clean, beats_s - start_s, kind=kind)


def counts_in(times_s: Floats, starts_s: Floats) -> Ints:
    """Count the sorted times in each segment."""
    return np.searchsorted(times_s, starts_s + SEGMENT_S) - np.searchsorted(times_s, starts_s)


def marked_noisy_s(name: str, starts_s: Floats) -> Floats:
    """Return `(2, segments)`: for how long in the segment a `~` mark calls the lead noisy."""
    marks = marks_of(name)
    marks = marks.take(marks.symbols == "~")
    from_s = marks.samples / marks.fs
    to_s = np.append(from_s[1:], np.inf)[: from_s.size]
    overlaps_s = np.minimum(to_s, starts_s[:, None] + SEGMENT_S) - np.maximum(from_s, starts_s[:, None])
    # A subtype's low bits name the noisy leads, and the next four the unreadable ones.
    return np.array([overlaps_s.clip(min=0) @ (marks.subtypes & (0x11 << lead) != 0) for lead in (0, 1)])


def fibrillation(held_out: bool) -> Iterator[Example]:
    """The first seconds of each ventricular flutter or fibrillation in `cudb`, before anyone treats it."""
    for name in names_of("cudb", held_out):
        lead, marks = opened(name), marks_of(name)
        onsets_s, ends_s = (marks.samples[marks.symbols == symbol] / marks.fs for symbol in "[]")
        for onset_s, end_s in zip(onsets_s, np.append(ends_s, lead.duration_s), strict=False):
            for start_s in np.arange(onset_s - SEGMENT_S / 2, end_s - SEGMENT_S, SEGMENT_S / 2)[:PER_RECORD]:
                for fs in lead.fs * np.array((1.0,) if held_out else FIBRILLATION_SPEEDS):
                    length = round(SEGMENT_S * fs)
                    first = int(np.clip(round(start_s * lead.fs), 0, lead.samples - length))
                    signal = lead.read(first, first + length)[0]
                    if np.isfinite(signal).all():  # what is missing was off the scale
                        yield Example(name, signal, fs, 1.0)


def _table(name: str) -> dict[str, list[dict[str, str]]]:
    rows = defaultdict(list)
    with (data_folder() / name).open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            rows[f"{name.split('/')[0]}/{row['record']}"].append(row)
    return rows
