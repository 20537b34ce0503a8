"""Where marks land when a recording's rate is corrected, and what they keep."""

import edfio
import numpy as np
import pytest
import wfdb

from cardiosift.io.annotations import read_annotations, read_beats
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions


def write_record(folder, first_line, *, storage="16", stated_fs=None, scale=1):
    (folder / "r.hea").write_text(f"{first_line}\nr.dat {storage}")
    (folder / "r.dat").write_bytes(bytes(4000))
    samples, notes = np.array([10, 77, 370]) * scale, ["(AFIB", "", ""]
    wfdb.wrann("r", "atr", samples, ["+", "N", "V"], aux_note=notes, fs=stated_fs, write_dir=str(folder))
    return folder / "r.hea", folder / "r.atr"


@pytest.mark.parametrize(
    ("first_line", "written", "expected"),
    [
        ("r 1", {}, [77, 370]),
        ("r 1 250", {}, [77, 370]),
        ("r 1 250", {"stated_fs": 250}, [77, 370]),
        ("r 1 250", {"stated_fs": 360}, [77, 370]),
        ("r 1 250", {"stated_fs": 1000, "scale": 4}, [77, 370]),
        ("r 1 250", {"storage": "16x2"}, [154, 740]),
    ],
)
def test_correcting_the_rate_moves_no_beat(tmp_path, first_line, written, expected):
    header, marks = write_record(tmp_path, first_line, **written)
    recording = open_recording(header, ReadOptions(fs=360, force_fs=True))
    beats = read_beats(marks, recording=recording)
    assert (beats.samples.tolist(), beats.fs) == (expected, 360)


def test_a_rate_alone_serves_a_header_without_one_and_converts_otherwise(tmp_path):
    assert read_beats(write_record(tmp_path, "r 1")[1], fs=360).samples.tolist() == [77, 370]
    marks = read_annotations(write_record(tmp_path, "r 1 250")[1], fs=500)
    assert marks.samples.tolist() == [20, 154, 740]
    assert (marks.symbols[0], marks.notes[0]) == ("+", "(AFIB")


def test_edf_annotations_keep_their_text_and_their_samples(tmp_path):
    marks = [edfio.EdfAnnotation(1, 2.5, "Husten, stärker"), edfio.EdfAnnotation(2, None, "QRS")]
    edfio.Edf([edfio.EdfSignal(np.arange(1000.0), 200)], annotations=marks).write(path := tmp_path / "r.edf")
    found = read_annotations(path, recording=open_recording(path, ReadOptions(fs=400, force_fs=True)))
    assert (found.samples.tolist(), found.fs) == ([200, 400], 400)
    assert (found.notes[0], found.durations_s[0]) == ("Husten, stärker", 1.25)
