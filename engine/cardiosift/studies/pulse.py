"""Zhang 2015's evaluation: each method's rates against a reference, on each recording."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress, no_progress, step_of
from cardiosift.pulse.agreement import RateAgreement, compare_rates
from cardiosift.pulse.channels import ChannelKeys, choose_wrist
from cardiosift.pulse.methods import PULSE_METHODS, pulse_method, track_pulse
from cardiosift.pulse.rate_files import find_reference, rate_files, read_reference
from cardiosift.pulse.reference import rates_from_ecg
from cardiosift.pulse.track import PulseTrack
from cardiosift.recording import Recording
from cardiosift.studies.records import record_paths, study_each

PAPER_RECORDS = ("DATA_01_TYPE01", *(f"DATA_{number:02}_TYPE02" for number in range(2, 13)))
PAPER_AERROR_BPM = (2.06, 3.59, 0.92, 1.54, 0.97, 1.64, 2.25, 0.63, 0.62, 4.62, 1.30, 1.80)
PAPER_APERROR_PERCENT = (1.66, 3.50, 0.73, 1.41, 0.72, 1.24, 1.55, 0.53, 0.51, 2.83, 0.84, 1.25)
PUBLISHED = dict(zip(PAPER_RECORDS, zip(PAPER_AERROR_BPM, PAPER_APERROR_PERCENT, strict=True), strict=True))
"""Table 1 of the paper, by the name of the recording in the 2015 Signal Processing Cup's training set."""


@dataclass(frozen=True, eq=False)
class PulseScores:
    """One recording's true rates, where they came from, and each method's track for each of its seeds."""

    reference_bpm: Floats
    reference_name: str
    tracks: Mapping[str, Mapping[int, PulseTrack]]

    def agreements(self, method: str) -> dict[int, RateAgreement]:
        return {
            seed: compare_rates(each.bpm, self.reference_bpm) for seed, each in self.tracks[method].items()
        }


def study_pulse(
    recording: Recording,
    *,
    methods: Sequence[str] = tuple(PULSE_METHODS),
    ppg: ChannelKeys | None = None,
    acceleration: ChannelKeys | None = None,
    ecg: str | int | None = None,
    seeds: Sequence[int] = (0,),
    progress: Progress = no_progress,
) -> PulseScores:
    """Run the methods on one recording. A method without randomness runs for the first seed only.

    The reference is the channel `ecg`; or else a file beside the recording; or else its first ECG channel.
    """
    choose_wrist(recording, ppg, acceleration)  # a wrong channel is told before the reference is sought
    runs = [
        (name, seed) for name in methods for seed in (seeds if pulse_method(name).is_random else seeds[:1])
    ]
    steps = 1 + len(runs)
    reference_bpm, reference_name = _reference(recording, ecg, step_of(progress, 0, steps))
    tracks: dict[str, dict[int, PulseTrack]] = {name: {} for name in methods}
    for done, (name, seed) in enumerate(runs, start=1):
        step = step_of(progress, done, steps)
        tracks[name][seed] = track_pulse(
            recording, method=name, ppg=ppg, acceleration=acceleration, seed=seed, progress=step
        )
    return PulseScores(reference_bpm, reference_name, tracks)


def study_pulse_files(
    inputs: Sequence[str | Path],
    study: Callable[..., PulseScores] = study_pulse,
    *,
    options: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> tuple[dict[str, PulseScores], list[str]]:
    """Study each recording among files and folders. Return the scores by name, and a line for each failure.

    `study` is `study_pulse`, with any of its settings bound by `functools.partial`.
    """
    paths, unusable = record_paths(inputs)
    references = {file for path in paths for file in rate_files(path)}
    paths = [path for path in paths if path not in references]
    results, failures = study_each(
        paths, lambda path, step: study(open_recording(path, options), progress=step), progress
    )
    return results, unusable + failures


def _reference(recording: Recording, ecg: str | int | None, progress: Progress) -> tuple[Floats, str]:
    file = find_reference(recording) if ecg is None else None
    if file is not None:
        return read_reference(file, recording), file.name
    if ecg is None and not recording.indices_of("ecg"):
        raise AnalysisError(
            f"{recording.name} has no reference; put {recording.name}.reference.csv beside it, "
            "or name its ECG channel with --ecg."
        )
    index = recording.indices_of("ecg")[0] if ecg is None else recording.channel_index(ecg)
    bpm, name = rates_from_ecg(recording, index, progress=progress), recording.channels[index].name
    if not np.isfinite(bpm).any():
        raise AnalysisError(f"{recording.name} has no heartbeats in its channel {name!r} to compare with.")
    return bpm, f"channel {name}"
