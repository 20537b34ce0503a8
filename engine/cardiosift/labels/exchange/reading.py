"""Reading a file of labels for one recording, and saying what of it cannot be taken."""

import re
from itertools import product
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.paths import FORMAT_BY_ENDING
from cardiosift.labels.clipping import within
from cardiosift.labels.exchange.annotation_labels import annotation_labels
from cardiosift.labels.exchange.label_set import FileLabels
from cardiosift.labels.exchange.table import LabelTable, read_label_table
from cardiosift.labels.exchange.table_labels import table_labels
from cardiosift.labels.marks import HEART
from cardiosift.recording import Recording

TABLE_ENDINGS = (".csv", ".tsv", ".txt")
TRACK_BY_ENDING = {"maternal": "maternal", "fetus1": "fetus1", "fetus2": "fetus2", "fqrs": "fetus1"}
_NAMED_AFTER = re.compile(r"(.+?)\.((beats|labels|markers|maternal|fetus\d)(\.csv|\.edf)?|atr|f?qrs)")


def is_table(path: Path) -> bool:
    return path.suffix.lower() in TABLE_ENDINGS


def read_labels(source: Path | LabelTable, recording: Recording, *, track: str | None = None) -> FileLabels:
    """Read a WFDB annotation file, a CSV table or EDF+ annotations, or take a table that is already read.

    Beats go to `track`, or else to the one that the file's name shows, as in `NAME.fetus1.csv`.
    """
    path = source.path if isinstance(source, LabelTable) else source
    ending = (Path(path.stem) if is_table(path) else path).suffix[1:].lower()
    track = track or TRACK_BY_ENDING.get(ending, HEART)
    whole = recording.whole
    if isinstance(source, LabelTable) or is_table(path):
        found = table_labels(
            source if isinstance(source, LabelTable) else read_label_table(path), whole, track
        )
    elif path.suffix.lower() == ".sqlite":
        raise RecordingError(f"{path} is a label store; merge it instead of importing it.")
    else:
        found = annotation_labels(path, whole, track)
    fitted = [within(labels, whole) for labels in found.sets]
    if not all(labels.is_empty for labels in found.sets) and all(labels.is_empty for labels, _ in fitted):
        raise RecordingError(
            f"No label in {path} lies within {whole.name}, which lasts {whole.duration_s:g} s; "
            "check that it belongs to this recording, and that its times are in seconds."
        )
    losses = [*_namesake(path, whole), *found.losses, *(loss for _, lost in fitted for loss in lost)]
    return FileLabels([labels for labels, _ in fitted], losses)


def _namesake(path: Path, recording: Recording) -> list[str]:
    """Warn of a file that is named after another recording, as 100.atr would be for 101."""
    folder = recording.path.absolute().parent if recording.path else path.parent
    own = (recording.name, f"{recording.name}_{folder.name}")
    if path == recording.path or path.name.startswith(tuple(f"{name}." for name in own)):
        return []
    stems = (path.stem, Path(path.stem).stem)
    for place, stem, ending in product((path.parent, folder), stems, FORMAT_BY_ENDING):
        if (other := place / (stem + ending)).is_file() and not other.samefile(path):
            return [f"{path.name} may belong to {other.name}, not to {recording.name}."]
    if named := _NAMED_AFTER.fullmatch(path.name):
        return [f"{path.name} is named after {named[1]}, not {recording.name}; check that it belongs here."]
    return []
