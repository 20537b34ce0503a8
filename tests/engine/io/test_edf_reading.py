import edfio
import numpy as np
import pytest

from cardiosift.errors import RecordingError
from cardiosift.io.annotations import annotation_files, read_annotations, read_beats
from cardiosift.io.edf import record
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings

ECG, PPG = np.random.default_rng(0).normal(size=2000), np.random.default_rng(1).normal(size=500)


def write(path, annotations=((0.5, None, "start"),)):
    signal, file = (edfio.BdfSignal, edfio.Bdf) if path.suffix == ".bdf" else (edfio.EdfSignal, edfio.Edf)
    signals = [signal(ECG, 200, label="ECG II", physical_dimension="uV"), signal(PPG, 50, label="Pleth")]
    marks = [edfio.EdfAnnotation(*annotation) for annotation in annotations]
    made = file(signals, patient=edfio.Patient(name="Jo_Example"), annotations=marks)
    made.write(path)
    return [signal.data for signal in made.signals]


@pytest.mark.parametrize("ending", [".edf", ".bdf"])
@pytest.mark.parametrize("setting", [{}, {"LARGE_RECORD_BYTES": 0}, {"BATCH_BYTES": 2000}])
def test_windows_equal_what_edfio_reads_at_each_rate(tmp_path, monkeypatch, ending, setting):
    for name, value in setting.items():
        monkeypatch.setattr(record, name, value)
    expected = write(path := tmp_path / f"night{ending}")
    recording = open_recording(path)
    described = [(each.name, each.unit, each.kind, each.fs) for each in recording.channels]
    assert described == [("ECG II", "µV", "ecg", 200), ("Pleth", "", "ppg", 50)]
    for index, samples in enumerate(expected):
        for start, stop in ((0, len(samples)), (199, 451), (3, 4)):
            np.testing.assert_array_equal(recording.select([index]).read(start, stop)[0], samples[start:stop])
    assert "Example" not in repr(recording)


def test_gaps_between_records_stay_gaps(tmp_path):
    ecg, ppg = write(
        path := tmp_path / "night.edf", [(9.5, None, "a long text makes room for longer onsets")]
    )
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    for old, new in ((8, b"+30.5"), (7, b"+29.5"), (6, b"+8.00"), (5, b"+7.00")):
        content = content.replace(b"+%d\x14\x14\0\0\0\0" % old, new + b"\x14\x14\0")
    path.write_bytes(content.replace(b"+9\x14\x14\0+9.5\x14a long", b"+31.5\x14\x14\0+32\x14long"))
    recording = open_recording(path)
    for index, (stored, fs) in enumerate(((ecg, 200), (ppg, 50))):
        parts = np.split(stored, [5 * fs, 7 * fs])
        expected = np.concatenate(
            [parts[0], np.full(2 * fs, np.nan), parts[1], np.full(41 * fs // 2, np.nan), parts[2]]
        )
        channel = recording.select([index])
        np.testing.assert_array_equal(channel.read()[0], expected)
        for start in range(0, len(expected), 173):
            np.testing.assert_array_equal(channel.read(start, start + 300)[0], expected[start : start + 300])
    assert "22.5 s" in recording.notes[0]
    assert read_annotations(path).times_s.tolist() == [32]


def test_annotations_give_beats_and_notes(tmp_path):
    marks = [(1, None, "N"), (2, None, "V"), (3, None, "QRS"), (4, 2.5, "R"), (5, None, "Électrode")]
    write(path := tmp_path / "night.edf", marks)
    assert annotation_files(open_recording(path)) == [path]
    beats, found = read_beats(path), read_annotations(path, 800)
    assert (beats.samples.tolist(), beats.symbols.tolist()) == ([200, 400, 600], ["N", "V", "N"])
    assert (found.notes.tolist(), found.durations_s.tolist()) == (["R", "Électrode"], [2.5, 0])


def test_a_file_of_annotations_is_no_recording_and_keeps_exact_times(tmp_path):
    edfio.Edf([], annotations=[edfio.EdfAnnotation(2047 / 2048, None, "N")]).write(
        path := tmp_path / "marks.edf"
    )
    assert read_beats(path, fs=2048).samples.tolist() == [2047]
    assert find_recordings(tmp_path) == []
    with pytest.raises(RecordingError, match="annotations only"):
        open_recording(path)


def test_an_unknown_number_of_records_comes_from_the_size(tmp_path):
    write(path := tmp_path / "night.edf")
    content = path.read_bytes()
    path.write_bytes(content[:236] + b"-1      " + content[244:-100])
    assert open_recording(path).duration_s == 9


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content[:-100], "truncated: it holds 9 of the 10"),
        (lambda content: content[:300], "ends inside the header"),
        (lambda content: content[:236] + b"99999999" + content[244:], "truncated"),
        (lambda content: content[:244] + b"0       " + content[252:], "last 0 s"),
        (lambda content: content[:244] + b"1e-9    " + content[252:], "limit is 100000 Hz"),
        (lambda content: content[:244] + b"long    " + content[252:], "duration of a data record is 'long'"),
        (lambda content: content[:252] + b"9999" + content[256:], "limit is 512"),
        (lambda content: b"<html>" + content, "not an EDF"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(tmp_path, damage, cause):
    write(path := tmp_path / "night.edf")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(RecordingError, match=cause):
        open_recording(path)


def test_real_files_equal_what_edfio_reads(data):
    paths = sorted((data / "formats" / "edf").glob("*.?df"))
    assert paths
    for path in paths:
        theirs = (edfio.read_bdf if path.suffix == ".bdf" else edfio.read_edf)(path)
        np.testing.assert_array_equal(open_recording(path).read(), [signal.data for signal in theirs.signals])
        onsets = sorted(annotation.onset for annotation in theirs.annotations)
        np.testing.assert_allclose(read_annotations(path, fs=10_000).times_s, onsets, atol=1e-4)
