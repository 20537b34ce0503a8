"""Public recordings with `auto`'s own beats, and the true type of each."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats
from cardiosift.detection.matching import match_beats
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.labels.marks import SAME_BEAT_S
from cardiosift.recording import Recording
from cardiosift.review.beat_types import TYPES, type_indices
from fitting.patients import data_folder, record_names

FALSE_BEAT = len(TYPES)
FITTED_AF_PATIENT = "data_84_"


@dataclass(frozen=True, eq=False)
class Record:
    """`truth` is the reference's type of each of the `found` beats, as an index, or `FALSE_BEAT`."""

    name: str
    recording: Recording
    found: Beats
    truth: Ints
    reference: Beats


def names(database: str, *, held_out: bool) -> list[str]:
    if database != "af":
        return record_names(database, held_out=held_out)
    headers = sorted((data_folder() / database).glob("*.hea"))
    return [f"af/{path.stem}" for path in headers if path.stem.startswith(FITTED_AF_PATIENT) != held_out]


def load(name: str, cache: Path | None = None) -> Record:
    """Detect the beats of a record such as `mitdb/100`, or take them from the folder `cache`."""
    path = data_folder() / name
    recording = open_recording(path.with_suffix(".hea")).ecg()
    kept = cache / f"{name.replace('/', '_')}.npz" if cache else None
    if kept and kept.exists():
        with np.load(kept) as stored:
            found = Beats.at(stored["samples"], recording.fs, confidence=stored["confidence"])
    else:
        found = detect_auto(recording).beats
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            np.savez(kept, samples=found.samples, confidence=found.confidence)
    reference = read_beats(path.with_suffix(".atr"), fs=recording.fs)
    pairs = match_beats(found.samples, reference.samples, SAME_BEAT_S * recording.fs)
    truth = np.full(len(found), FALSE_BEAT)
    truth[pairs[:, 0]] = type_indices(reference.symbols[pairs[:, 1]])
    return Record(name, recording, found, truth, reference)
