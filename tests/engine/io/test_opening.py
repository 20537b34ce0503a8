import json
import pickle

import numpy as np
import pytest

from cardiosift.errors import ExportError, RecordingError, SettingError
from cardiosift.io.kinds import guess_kind
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import find_recordings, recording_name
from cardiosift.io.remembered import latest_options_beside, remember_options, remembered_options


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "night.2.csv"
    np.savetxt(
        path, np.random.default_rng(0).normal(size=(50, 4)), delimiter=",", header="II,mystery,Resp,PPG"
    )
    return path


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (
            "ecg",
            "ECG|EKG2|ecg_filtered|AECG1|MLII|aVR|Lead I|V|v4R|MCL1|LL-RA|"
            "ECG LA-RA|Abdomen_1|ЭКГ|ECGLeadI|ECG left leg|non-contact ECG",
        ),
        ("ppg", "PPG 1|pleth|BVP|ppgGreen|IR|Finger PPG"),
        ("acceleration", "acc1|AccX|ax|Accel_LN_Y|accelerometer z|ECGbelt_Accel_X"),
        ("other", "RESP|ABP|EEG Fpz-Cz|EMG|SpO2|HR|ECG_status|ECG_R_Peaks|Gyro X|Temp|Marker|EDA"),
        ("unknown", "ch1|channel_3|value|A2|signal|EXG Channel 0|x|mV|noise1|voltage"),
    ],
)
def test_a_name_shows_the_kind(kind, names):
    assert {name: guess_kind(name) for name in names.split("|")} == dict.fromkeys(names.split("|"), kind)


def test_kinds_and_units_can_be_corrected(table):
    recording = open_recording(
        table, fs=100, kinds={"mystery": "ecg", "1": "other"}, units={"*": "uV", "PPG": ""}
    )
    assert [(each.name, each.unit) for each in recording.ecg().channels] == [("mystery", "µV")]
    assert recording.channels[3].unit == ""
    with pytest.raises(SettingError, match="choose from ecg"):
        open_recording(table, fs=100, kinds={"II": "heart"})


@pytest.mark.parametrize("chosen", [["II", "mystery"], ["Resp"], ["mystery", "Resp"]])
def test_named_channels_are_analysed_and_the_rest_stay_in_the_whole(table, chosen):
    recording = open_recording(table, fs=100, channels=chosen)
    assert [channel.name for channel in recording.ecg().channels] == chosen
    assert [channel.kind for channel in recording.whole.channels] == ["ecg", "unknown", "other", "ppg"]


def test_a_record_opens_by_its_header_its_name_or_its_signal_file(tmp_path):
    (tmp_path / "r.1.hea").write_text("r 1 100\nr.1.dat 16")
    (tmp_path / "r.1.dat").write_bytes(bytes(20))
    for name in ("r.1.hea", "r.1", "r.1.dat"):
        recording = open_recording(tmp_path / name)
        assert (recording.name, recording.path, recording_name(tmp_path / name)) == (
            "r.1",
            tmp_path / "r.1.hea",
            "r.1",
        )


def test_a_missing_file_or_a_folder_gets_one_line(tmp_path):
    with pytest.raises(RecordingError, match=r"absent\.edf does not exist\.$"):
        open_recording(tmp_path / "absent.edf")
    with pytest.raises(RecordingError, match="is a folder"):
        open_recording(tmp_path)


def test_a_folder_lists_recordings_even_damaged_ones_and_nothing_else(tmp_path):
    recordings = ["2.hea", "10.hea", "a.CSV", "b.txt.gz", "c.edf", "d.dat", "e.npy", "f.mat"]
    others = [
        "2.dat",
        "2.atr",
        "10.dat",
        "labels.csv",
        "a.beats.csv",
        "a.reference.csv",
        "a.qrs",
        "README.txt",
        "._a.csv",
        "f_BPMtrace.mat",
    ]
    for name in recordings + others:
        (tmp_path / name).write_text("2 1 100\n2.dat 16" if name == "2.hea" else "damaged")
    (tmp_path / "mine.csv").write_text("record,channel,start_s,end_s,quality\n")
    (tmp_path / "deeper").mkdir()
    (tmp_path / "deeper" / "g.csv").write_text("1")
    assert [path.name for path in find_recordings(tmp_path)] == recordings
    assert find_recordings(tmp_path, recursive=True)[-1].name == "g.csv"


def test_options_and_questions_survive_a_trip_to_another_process(table):
    options = ReadOptions(fs=100, channels=("II", 2), kinds=(("1", "ecg"),))
    assert (
        pickle.loads(pickle.dumps(options))
        == ReadOptions.from_json(json.loads(json.dumps(options.to_json())))
        == options
    )
    with pytest.raises(AmbiguousFileError) as caught:
        open_recording(table)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.option, str(copy)) == ("fs", str(caught.value))


def test_answers_are_remembered_for_a_file_and_only_offered_for_its_neighbours(table, user_home):
    options, neighbour = ReadOptions(fs=100, kinds=(("II", "other"),)), table.with_name("other.csv")
    remember_options(table, options)
    assert remembered_options(table) == latest_options_beside(neighbour) == options
    assert remembered_options(neighbour) == ReadOptions()
    table.write_text("another,recording\n1.5,2.5\n")
    assert (remembered_options(table), latest_options_beside(table)) == (ReadOptions(), options)
    stored = user_home / "config" / "import-answers.json"
    stored.write_text('{"version": 99, "files": {}}')
    with pytest.raises(ExportError, match="newer"):
        remember_options(table, options)
    stored.write_text("{damaged")
    assert remembered_options(table) == ReadOptions()
