"""An open recording with its label store, and the work of opening one. All of it runs in a worker."""

from __future__ import annotations

import importlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cardiosift.beats import Beats
from cardiosift.errors import RecordingError
from cardiosift.io.annotations import annotation_files, read_beats
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift.user_folders import user_folder
from cardiosift_app.state.catalogue import Demo

REFERENCE_ENDINGS = (".atr", ".fqrs")  # other annotation files may be a detector's, so the user chooses them
TRUE_BEATS = "True beats"
PROBES, PROBE_S = 3, 5.0
READABLE_MV = (0.2, 2.0)  # a typical lead's swing; a few leads have room for more
PAPER_HEIGHT_MV = 14.0


@dataclass(frozen=True, eq=False)
class Reference:
    """Beats to compare with, at the whole recording's rate. `fetal` ones are not the wearer's."""

    name: str
    beats: Beats
    fetal: bool = False

    def describes(self, track: str) -> bool:
        return self.fetal == track.startswith("fetus")


@dataclass(frozen=True, eq=False)
class Session:
    """`chosen` holds the channels that analyses may use. `truth` is a demo's simulation."""

    chosen: Recording
    store: LabelStore
    stored: StoredRecording
    options: ReadOptions = ReadOptions()  # noqa: RUF009 (it is frozen)
    annotation_files: tuple[Path, ...] = ()
    reference: Reference | None = None
    notes: tuple[str, ...] = ()
    demo: Demo | None = None
    truth: Any = None
    suits_paper: bool = True

    @property
    def recording(self) -> Recording:
        """All the channels. Labels and the viewport count samples and channels in this one."""
        return self.chosen.whole


def suits_paper(recording: Recording) -> bool:
    """Say whether the leads can be read at 10 mm/mV, rather than run into each other or lie flat."""
    length, swings_mv = round(PROBE_S * recording.fs), []
    for start in np.linspace(0, max(recording.samples - length, 0), PROBES).astype(int):
        for channel, signal in zip(recording.channels, recording.read(start, start + length), strict=True):
            if channel.millivolts_per_unit and (ordered := np.sort(signal[np.isfinite(signal)])).size:
                swings_mv.append(
                    (ordered[-1 - ordered.size // 200] - ordered[ordered.size // 200])
                    * channel.millivolts_per_unit
                )
    most_mv = max(PAPER_HEIGHT_MV / len(recording.channels), READABLE_MV[1])
    return not swings_mv or bool(READABLE_MV[0] < np.median(swings_mv) < most_mv)


def reference_in(path: Path, recording: Recording) -> Reference:
    return Reference(path.name, read_beats(path, recording=recording), fetal=path.suffix == ".fqrs")


def open_file(path: Path, options: ReadOptions, store: LabelStore | None, progress: Progress) -> Session:
    """Open a recording with its reference beats. `store` is used if it is that of the recording's folder."""
    chosen = open_recording(path, options, progress=progress)
    recording = chosen.whole
    folder = path.absolute().parent.resolve()
    if store is None or store.folder != folder:
        store = LabelStore.for_folder(folder)
    files = tuple(annotation_files(recording))
    session = Session(
        chosen,
        store,
        store.identify(recording),
        options,
        files,
        notes=recording.notes,
        suits_paper=suits_paper(chosen),
    )
    for file in files:
        if file.suffix in REFERENCE_ENDINGS:
            try:
                return replace(session, reference=reference_in(file, recording))
            except RecordingError as error:
                return replace(session, notes=(*session.notes, str(error)))
    return session


def open_demo(demo: Demo) -> Session:
    module, function = demo.simulator.split(":")
    truth = getattr(importlib.import_module(module), function)()
    beats = truth.beats if isinstance(truth.beats, Beats) else truth.beats[0]
    folder = user_folder("data") / "demos"
    folder.mkdir(parents=True, exist_ok=True)
    store = LabelStore.for_folder(folder)
    reference = Reference(TRUE_BEATS, beats.at_rate(truth.recording.fs))
    return Session(
        truth.recording,
        store,
        store.identify(truth.recording),
        reference=reference,
        demo=demo,
        truth=truth,
        suits_paper=suits_paper(truth.recording),
    )
