import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wfdb

from cardiosift.errors import RecordingError
from cardiosift.io.annotations import annotation_files, read_annotations, read_beats
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings, recording_files
from cardiosift.io.wfdb import signal_files

STORED = np.random.default_rng(0).integers(-100, 100, (3, 1001))


def write(folder, header, name="r", **files):
    (folder / f"{name}.hea").write_bytes(header.encode() if isinstance(header, str) else header)
    for stem, content in files.items():
        stored = content if isinstance(content, bytes) else np.asarray(content, dtype="<i2").T.tobytes()
        (folder / f"{stem}.dat").write_bytes(stored)
    return folder / f"{name}.hea"


def write_with_wfdb(folder, encoding, signals=STORED / 50):
    count = len(signals)
    wfdb.wrsamp(
        "r",
        250,
        ["mV"] * count,
        ["I", "II", "III"][:count],
        p_signal=signals.T,
        fmt=[encoding] * count,
        adc_gain=[50] * count,
        baseline=[3] * count,
        write_dir=str(folder),
    )
    return folder / "r.hea"


@pytest.mark.parametrize("encoding", ["16", "24", "32", "80", "212", "508", "516", "524"])
def test_every_window_of_what_wfdb_wrote_reads_back_with_its_gaps(tmp_path, encoding):
    signals = STORED / 50
    signals[1, 500:503] = np.nan
    recording = open_recording(write_with_wfdb(tmp_path, encoding, signals))
    for start, stop in ((0, 1001), (1, 2), (499, 504), (1000, 1001)):
        np.testing.assert_array_equal(recording.read(start, stop), signals[:, start:stop])


@pytest.mark.parametrize(
    ("encoding", "content"),
    [
        (61, struct.pack(">4h", 1, -2, 300, -5)),
        (160, struct.pack("<4H", 32769, 32766, 33068, 32763)),
        (310, struct.pack("<3H", 1 << 1 | (300 & 31) << 11, 1022 << 1 | (300 >> 5) << 11, 1019 << 1)),
        (311, struct.pack("<IH", 1 | 1022 << 10 | 300 << 20, 1019)),
    ],
)
def test_formats_that_wfdb_cannot_write_match_the_specification(tmp_path, encoding, content):
    recording = open_recording(write(tmp_path, f"r 1 100\nr.dat {encoding} 1", r=content))
    assert recording.read().tolist() == [[1, -2, 300, -5]]
    assert recording.read(2, 4).tolist() == [[300, -5]]


def test_differences_are_summed_from_the_start_wherever_a_read_begins(tmp_path, monkeypatch):
    monkeypatch.setattr(signal_files, "CHECKPOINT_SAMPLES", 64)
    header = "r 3 100\n" + "r.dat 8 1 8 0 7\n" * 3
    recording = open_recording(write(tmp_path, header, r=STORED.T.astype(np.int8).tobytes()))
    for start in (900, 30, 0):
        np.testing.assert_array_equal(recording.read(start), 7 + STORED.cumsum(axis=1)[:, start:])


def test_each_signal_keeps_its_own_rate_and_skew(tmp_path):
    header = "r 2 100 1001\nr.dat 16x2 1 16 0 0 0 0 ECG\nr.dat 16:3 1/mmHg 16 0 0 0 0 ABP"
    recording = open_recording(write(tmp_path, header, r=STORED))
    assert [(each.fs, each.samples, each.kind) for each in recording.channels] == [
        (200, 2002, "ecg"),
        (100, 1001, "other"),
    ]
    np.testing.assert_array_equal(recording.select([0]).read(5, 20)[0], STORED[:2].T.ravel()[5:20])
    np.testing.assert_array_equal(recording.select([1]).read()[0], [*STORED[2, 3:], *[np.nan] * 3])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_micro_is_not_dropped_from_a_unit(tmp_path, encoding):
    header = "r 1 100\r\nr.dat 16 10/µV 16 0 0 0 0 Dérivation I\r\n# Jo Example, 1970".encode(encoding)
    recording = open_recording(write(tmp_path, header, r=STORED[0]))
    assert (recording.channels[0].name, recording.channels[0].unit) == ("Dérivation I", "µV")
    assert "Example" not in repr(vars(recording))


def test_segments_of_varying_layout_join_with_their_gaps_and_gains(tmp_path):
    write(tmp_path, "l 2 100 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mV 16 0 0 0 0 V", "l")
    write(tmp_path, "a 1 100 2\na.dat 16 2/mV 16 0 0 0 0 V", "a", a=[2, 4])
    write(
        tmp_path,
        "b 2 100 2\nb.dat 16 1/uV 16 0 0 0 0 V\nb.dat 16 1/mV 16 0 0 0 0 II",
        "b",
        b=[[3000, 4000], [5, 6]],
    )
    path = write(tmp_path, "r/4 2 100 5\nl 0\na 2\n~ 1\nb 2")
    gap = np.nan
    np.testing.assert_array_equal(open_recording(path).read(), [[gap, gap, gap, 5, 6], [1, 2, gap, 3, 4]])
    np.testing.assert_array_equal(open_recording(path, channels=["V"]).read(1, 4), [[2, gap, 3]])
    assert find_recordings(tmp_path) == [path]
    assert {file.name for file in recording_files(path)} == {file.name for file in tmp_path.iterdir()}


def test_threads_can_read_at_once(tmp_path):
    recording = open_recording(write_with_wfdb(tmp_path, "212"))
    with ThreadPoolExecutor(4) as pool:
        windows = list(pool.map(lambda start: recording.read(start, start + 5), range(0, 1000, 5)))
    np.testing.assert_array_equal(np.hstack(windows), STORED[:, :1000] / 50)


def test_the_formats_default_rate_is_reported_and_can_be_replaced(tmp_path):
    path = write(tmp_path, "r 1\nr.dat 16", r=STORED[0])
    assert "250 Hz" in open_recording(path).notes[0]
    assert open_recording(path, fs=360).fs == 360


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("r 1 100 2000\nr.dat 16", "r.dat is truncated: it holds 1,001 of the 2,000"),
        ("r 1 100 5\nother.dat 16", "other.dat, which is missing"),
        ("r 2 100 5\nr.dat 16", "cut short"),
        ("r 1 100 5\nr.dat 17", "format 17"),
        ("r 1 100 5\nr.dat 516", "not valid FLAC"),
        ("r 1 fast 5\nr.dat 16", "line 1"),
        ("r 1 0 5\nr.dat 16", "impossible"),
        ("r 1 100 5\n../r.dat 16", "outside its own folder"),
        ("r 9999999 100 5\nr.dat 16", "limit is 512"),
        ("r 1 1e6 5\nr.dat 16", "limit is 100000 Hz"),
        ("r 1 100 999999999999\nr.dat 16", "limit is 30 days"),
        ("r/1 1 100 5\nr 5", "does not match"),
        ("r 0 100 5", "no signals"),
    ],
)
def test_a_header_that_the_files_cannot_honour_is_refused(tmp_path, header, cause):
    with pytest.raises(RecordingError, match=cause):
        open_recording(write(tmp_path, header, r=STORED[0]))


def test_a_truncated_flac_file_is_refused_on_opening(tmp_path):
    path = write_with_wfdb(tmp_path, "516", np.tile(STORED / 50, 20))
    signals = tmp_path / "r.dat"
    signals.write_bytes(signals.read_bytes()[:-2000])
    with pytest.raises(RecordingError, match="cut short"):
        open_recording(path)


def test_a_file_that_shrinks_later_gives_an_error(tmp_path):
    recording = open_recording(write_with_wfdb(tmp_path, "16"))
    (tmp_path / "r.dat").write_bytes(bytes(10))
    with pytest.raises(RecordingError, match="shorter"):
        recording.read()


def test_annotations_keep_their_fields_and_their_own_rate(tmp_path):
    recording = open_recording(write_with_wfdb(tmp_path, "16"))
    fields = {
        "chan": np.array([0, 2, 2, 1]),
        "num": np.array([0, 5, 5, 0]),
        "subtype": np.array([0, 0, 3, 0]),
    }
    samples, notes = np.array([10, 400, 404, 900_000]), ["(AFIB", "", "", "odd"]
    wfdb.wrann("r", "qrs", samples, list("+NVN"), aux_note=notes, fs=1000, write_dir=str(tmp_path), **fields)
    wfdb.wrann("r", "atr", np.array([7]), ["N"], write_dir=str(tmp_path))
    (tmp_path / "r.xws").write_text("not annotations")
    assert [path.name for path in annotation_files(recording)] == ["r.atr", "r.qrs"]
    marks = read_annotations(tmp_path / "r.qrs")
    assert (marks.fs, marks.samples.tolist(), marks.notes.tolist()) == (1000, samples.tolist(), notes)
    np.testing.assert_array_equal([marks.channels, marks.numbers, marks.subtypes], list(fields.values()))
    beats = read_beats(tmp_path / "r.qrs", 0, 1000, fs=recording.fs)
    assert (beats.samples.tolist(), beats.symbols.tolist()) == ([100, 101], ["N", "V"])
    assert read_beats(tmp_path / "r.atr").fs == 250


def test_a_comment_at_sample_0_is_kept_in_utf8(tmp_path):
    note = "## Électrode lâche".encode()
    content = struct.pack("<2H", 22 << 10, 63 << 10 | len(note)) + note + bytes(len(note) % 2)
    (tmp_path / "r.atr").write_bytes(content + struct.pack("<2H", 1 << 10 | 9, 0))
    marks = read_annotations(tmp_path / "r.atr", fs=100)
    assert (marks.samples.tolist(), marks.notes.tolist()) == ([0, 9], ["## Électrode lâche", ""])
    (tmp_path / "r.atr").write_bytes(content)
    with pytest.raises(RecordingError, match="cut short"):
        read_annotations(tmp_path / "r.atr", fs=100)


def test_real_records_equal_what_wfdb_reads(data):
    headers = sorted((data / "formats" / "wfdb").rglob("*.hea"))
    assert headers
    for header in headers:
        recording = open_recording(header)
        frames = min(wfdb.rdheader(str(header.with_suffix(""))).sig_len, 100_000)
        theirs = wfdb.rdrecord(str(header.with_suffix("")), sampto=frames, smooth_frames=False).e_p_signal
        for index, expected in enumerate(theirs):
            np.testing.assert_array_equal(recording.select([index]).read(0, len(expected))[0], expected)
