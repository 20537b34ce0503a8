"""Opening the file of a recording that a store has labels for."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.io.remembered import given_or_remembered
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.identity import fingerprint, is_same_content
from cardiosift.recording import ArraySource, Channel, Recording


def stand_in(stored: StoredRecording, path: Path | None) -> Recording:
    """Return a recording without samples, for exporting the labels of one whose file has changed or gone."""
    gaps = np.broadcast_to(np.nan, (len(stored.channels), stored.samples))
    channels = tuple(Channel(name, "", "unknown", stored.fs, stored.samples) for name in stored.channels)
    return Recording(stored.name, channels, ArraySource(gaps), path)


def reopen(stored: StoredRecording, options: ReadOptions | None = None) -> Recording:
    """Raises `RecordingError` if the file is gone, or now holds another recording."""
    if stored.path is None:
        raise RecordingError(f"{stored.name} has no file.")
    options = given_or_remembered(stored.path, options)
    try:
        recording = open_recording(stored.path, options)
    except RecordingError:
        # The rate may have been given on the command line when the recording was labelled.
        recording = open_recording(stored.path, replace(options, fs=options.fs or stored.fs))
    if not is_same_content(fingerprint(recording), stored.fingerprint):
        raise RecordingError(f"{stored.path} has changed since it was labelled.")
    return recording
