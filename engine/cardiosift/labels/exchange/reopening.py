"""Opening the file of a recording that a store has labels for."""

from dataclasses import replace

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.io.remembered import given_or_remembered
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.identity import fingerprint, is_same_content
from cardiosift.recording import Recording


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
