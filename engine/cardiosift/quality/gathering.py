"""Measuring the segments that have labels."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cardiosift.errors import AnalysisError, RecordingError
from cardiosift.io.files import first_bytes
from cardiosift.io.options import ReadOptions
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress, no_progress, step_of
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.drift import device_of
from cardiosift.quality.grades import SHORTEST_TRAINED_S, grade_segments
from cardiosift.quality.segments import ecg_leads, measure_segments
from cardiosift.quality.sources import LabelledRecording, from_store
from cardiosift.quality.subjects import Subjects, alike_names, name_subjects
from cardiosift.quality.table_source import from_table, read_training_table
from cardiosift.wording import counted

SQLITE_SIGNATURE = b"SQLite format 3"


def read_labelled_segments(
    labels: str | Path,
    *,
    rater: str | None = None,
    subjects: Subjects | None = None,
    usable_is_good: bool = True,
    options: ReadOptions | None = None,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> LabelledSegments:
    """Measure what a label store, or a CSV table beside its recordings, has labels for.

    Without `rater`, the raters' majority counts. `subjects` is the word `prefix` (a record's name up to
    its first underscore or hyphen), a regular expression, a CSV file of `record,subject`, or a mapping.
    """
    recordings = find_labels(Path(labels), rater=rater, options=options)
    return gather(
        recordings, subjects=subjects, usable_is_good=usable_is_good, cache=cache, progress=progress
    )


def find_labels(
    path: Path, *, rater: str | None = None, options: ReadOptions | None = None
) -> list[LabelledRecording]:
    """List what a label store, the folder of one, or a CSV table has labels for: one rater's, or all."""
    if path.is_dir() or first_bytes(path, len(SQLITE_SIGNATURE)) == SQLITE_SIGNATURE:
        with LabelStore.at(path, read_only=True) as store:
            sheets = store.quality_labels()
        raters = {sheet.rater for sheet in sheets}
        found = from_store([sheet for sheet in sheets if rater in (None, sheet.rater)], options)
    else:
        labels = read_training_table(path)
        raters = {label.row.rater for label in labels if label.row.rater}
        found = from_table(path, [label for label in labels if rater in (None, label.row.rater)], options)
    if not found:
        whose = "" if rater is None else f" by {rater!r}"
        others = f"; its raters are {', '.join(sorted(raters))}" if raters else ""
        raise AnalysisError(f"{path} has no quality labels{whose}{others}.")
    return found


def gather(
    recordings: Sequence[LabelledRecording],
    *,
    subjects: Subjects | None = None,
    usable_is_good: bool = True,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> LabelledSegments:
    """Open each recording in turn and measure its labelled segments."""
    if subjects is None and any(each.subject for each in recordings):
        subjects = {each.name: each.subject for each in recordings}
    named = () if subjects is None else name_subjects([each.name for each in recordings], subjects)
    blocks: list[dict[str, Any]] = []
    devices: set[str] = set()
    left_out: Counter[str] = Counter()
    failures = []
    for owner, labelled in enumerate(recordings):
        step = step_of(progress, owner, len(recordings))
        step(0.0)
        try:
            for block in _measure(labelled, usable_is_good, cache, devices, left_out, step):
                blocks.append(block | {"owners": np.full(len(block["good"]), owner)})
        except (RecordingError, AnalysisError) as error:
            if isinstance(error, RecordingError) and not labelled.optional:
                raise
            failures.append(str(error))
    notes = [f"Left out {counted(count, 'segment')} {why}." for why, count in left_out.items() if count]
    if failures:
        notes.append(f"Left out {counted(len(failures), 'recording')}. {failures[0]}")
    if blocks and not named and (pair := alike_names([each.name for each in recordings])):
        notes.append(f"{' and '.join(pair)} count as two people; if they are one, name the subjects.")
    if not blocks:
        advice = (
            f"A label must cover most of a 10 s segment, and the last counts from {SHORTEST_TRAINED_S:g} s."
        )
        raise AnalysisError(f"There is no labelled ECG segment to train on. {' '.join(notes) or advice}")
    return LabelledSegments(
        **{name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]},
        recordings=tuple(recordings),
        subjects=named,
        devices=tuple(sorted(devices)),
        usable_is_good=usable_is_good,
        notes=tuple(notes),
    )


def _measure(
    labelled: LabelledRecording,
    usable_is_good: bool,
    cache: FeatureCache | None,
    devices: set[str],
    left_out: Counter[str],
    progress: Progress,
) -> list[dict[str, Any]]:
    """Return columns of `LabelledSegments`, a block for each set of leads that can be read together."""
    recording = labelled.open()
    whole, leads = recording.whole, ecg_leads(recording)
    raters = labelled.spans(recording)
    grades = grade_segments(
        raters, len(whole.channels), whole.samples, whole.fs, usable_is_good=usable_is_good
    )
    named = {span.channel for spans in raters for span in spans}
    others = [
        index for index in recording.whole_indices if index in named and index not in leads.whole_indices
    ]
    left_out["on channels that are not ECG leads"] += int(grades.labelled[others].sum())
    left_out["on which the raters are evenly split"] += int(grades.disputed[list(leads.whole_indices)].sum())
    alike: dict[tuple[float, bytes], list[int]] = {}
    for index, lead in zip(leads.whole_indices, leads.channels, strict=True):
        if grades.labelled[index].any():
            alike.setdefault((lead.fs, grades.labelled[index].tobytes()), []).append(index)
            devices.add(device_of(lead))
    blocks = []
    for position, members in enumerate(alike.values()):
        which = grades.labelled[members[0]]
        step = step_of(progress, position, len(alike))
        values = measure_segments(whole.select(members), grades.starts_s[which], cache=cache, progress=step)
        blocks.append(
            {
                "values": values.reshape(-1, values.shape[2]),
                "good": grades.good[members][:, which].ravel(),
                "accepted": grades.accepted[members][:, which].ravel(),
                "leads": np.repeat(members, which.sum()),
                "lead_names": np.repeat([whole.channels[index].name for index in members], which.sum()),
                "starts_s": np.tile(grades.starts_s[which], len(members)),
            }
        )
    return blocks
