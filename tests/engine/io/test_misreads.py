"""Layouts that were once read wrongly without a word."""

import edfio
import numpy as np
import pytest
from scipy.io import savemat

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.ranges import channel_ranges
from cardiosift.io.text import decoding, record

WAVE = np.random.default_rng(0).integers(-500, 500, 3000)


@pytest.fixture
def read(tmp_path):
    def write_and_open(lines, name="a.csv", **options):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return open_recording(tmp_path / name, ReadOptions(**options))

    return write_and_open


def described(recording):
    return [(channel.name, channel.fs, channel.samples) for channel in recording.channels]


def samples(recording, channel):
    return recording.select([channel]).read()[0].tolist()


@pytest.mark.parametrize("title", ["signal", "Type", "what"])
@pytest.mark.parametrize("in_blocks", [False, True])
def test_a_column_that_names_the_signal_splits_the_table(read, monkeypatch, title, in_blocks):
    monkeypatch.setattr(record, "LARGE_FILE_BYTES", 0)
    rows = [(4 * at, "ECG", value) for at, value in enumerate(WAVE)] + [
        (1000 * at + 502, "HR", 70 + at) for at in range(12)
    ]
    recording = read(
        [f"time,{title},value", *(",".join(map(str, row)) for row in (rows if in_blocks else sorted(rows)))]
    )
    assert described(recording) == [("ECG", 250, 3000), ("HR", 1, 12)]
    assert (samples(recording, "ECG"), samples(recording, "HR")) == (WAVE.tolist(), list(range(70, 82)))


@pytest.mark.parametrize(
    ("header", "row", "keys", "names"),
    [
        ("time_s,channel,value", "{time},{key},{value}", "12", ["ch1", "ch2"]),
        ("lead,mV,", "{key},{value},", ["I", "II"], ["I", "II"]),
        ("time_s,patient,value", "{time},{key},{value}", ["Jo Example", "Al Sample"], ["ch1", "ch2"]),
    ],
)
def test_signals_that_take_turns_are_parted(read, header, row, keys, names):
    lines = [
        row.format(time=at // 2 / 100, key=keys[at % 2], value=value) for at, value in enumerate(WAVE[:400])
    ]
    recording = read([header, *lines], fs=100)
    assert described(recording) == [(name, 100, 200) for name in names]
    assert samples(recording, 1) == WAVE[1:400:2].tolist()


def test_a_column_of_activities_or_beat_types_splits_nothing(read):
    lines = [
        f"{at / 100},{'rest' if at < 90 else 'run'},{'V' if at // 40 % 4 == 3 else 'N'},{WAVE[at]}"
        for at in range(400)
    ]
    assert described(read(["time_s,activity,type,value", *lines])) == [("value", 100, 400)]


@pytest.mark.parametrize("timed", [True, False])
def test_a_slower_channel_keeps_its_own_rate(read, timed):
    lines = [f"{at / 500}," * timed + f"{at % 7},{'' if at % 2 else WAVE[at // 2]}" for at in range(600)]
    recording = read(["time_s," * timed + "trigger,ECG", *lines], fs=500)
    assert described(recording) == [("trigger", 500, 600), ("ECG", 250, 300)]
    assert samples(recording, "ECG") == WAVE[:300].tolist()


def test_two_rates_merged_on_their_times_are_parted(read):
    stamps = sorted({*range(0, 2000, 4), *range(0, 2000, 10)})
    lines = [f"{ms},{'' if ms % 4 else WAVE[ms // 4]},{'' if ms % 10 else ms % 70}" for ms in stamps]
    recording = read(["time (ms),ECG,Resp", *lines])
    assert described(recording) == [("ECG", 250, 500), ("Resp", 100, 200)]
    assert samples(recording, "ECG") == WAVE[:500].tolist()


def block(fs, start_s=0, *, header=True, title="ECG"):
    above = [f"Interval=\t{1 / fs} s", f"ChannelTitle=\t{title}"] * header
    return [*above, *(f"{start_s + at / fs:.3f}\t{value}" for at, value in enumerate(WAVE[:800]))]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (block(500), "250 Hz and .*500 Hz"),
        (block(500, header=False), "250 Hz and 500 Hz"),
        (block(125, 3.2, header=False), "250 Hz and 125 Hz"),
        (block(250, title="EMG"), "different channels"),
    ],
)
def test_unlike_blocks_are_refused(read, second, cause):
    with pytest.raises(RecordingError, match=cause):
        read(block(250) + second)


def test_like_blocks_follow_each_other(read):
    assert described(read(block(250) + block(250))) == [("ECG", 250, 1600)]


@pytest.mark.parametrize(
    ("above", "expected"),
    [
        (["DI\tCH1"], [("DI", "other", ""), ("CH1", "unknown", "")]),
        (["DI\tDII"], [("DI", "ecg", ""), ("DII", "ecg", "")]),
        (["# Units:= Volts", "# Labels:= RESP\tECG"], [("RESP", "other", "V"), ("ECG", "ecg", "V")]),
        (
            ["ChannelTitle=\tFlow\tPressure", "Range=\t2.0 mV\t5.0 mV", "UnitName=\t\tcmH2O"],
            [("Flow", "other", ""), ("Pressure", "other", "cmH2O")],
        ),
        (
            [
                "---",
                "Mammal: dog",
                "Channels:",
                "  - name: a",
                "    unit: mV",
                "  - type: electrography",
                "    name: b",
                "---",
            ],
            [("a", "unknown", "mV"), ("b", "ecg", "")],
        ),
    ],
)
def test_names_kinds_and_units(read, above, expected):
    recording = read([*above, *(f"{value % 2}\t{value}" for value in WAVE[:50])], fs=250)
    assert [(each.name, each.kind, each.unit) for each in recording.channels] == expected
    assert samples(recording, 1) == WAVE[:50].tolist()


def test_the_rule_that_closes_a_header_is_no_gap(read):
    assert samples(read(["---", "Fs: 250", "---", *map(str, WAVE[:50])]), 0) == WAVE[:50].tolist()


@pytest.mark.parametrize("line", ["ECG:{0},PPG:{1}", "10:00:00.000 -> ECG:{0} PPG:{1}", ">ECG:{0}\n>PPG:{1}"])
def test_a_serial_plotter_s_names_become_columns(read, line):
    recording = read(["G:17", *(line.format(value, -value) for value in WAVE[:50])], fs=250)
    assert described(recording) == [("ECG", 250, 50), ("PPG", 250, 50)]
    assert samples(recording, "PPG") == (-WAVE[:50]).tolist()


@pytest.mark.parametrize("cell", ['"{}"', "[{}]", '"[{}]"'])
def test_a_strip_in_one_cell_is_read_and_several_are_asked_about(read, cell):
    rows = [f"2024-03-01,300,{cell.format(', '.join(map(str, sign * WAVE)))}" for sign in (1, -1)]
    lines = ["date,frequency,ecg", *rows]
    assert described(read(lines[:2])) == [("ecg", 300, 3000)]
    with pytest.raises(AmbiguousFileError, match="2 strips, each as a list of samples in one cell"):
        read(lines)
    assert samples(read(lines, variable="2"), 0) == (-WAVE).tolist()


def test_matlab_names(tmp_path):
    savemat(tmp_path / "a.mat", {"hr": WAVE, "timer": 4.0 * np.arange(3000)})
    assert described(open_recording(tmp_path / "a.mat").ecg()) == [("hr", 250, 3000)]
    header = {"freq": 250, "desc": ["PPG", "I", "II"], "units": ["uV"] * 3}
    savemat(tmp_path / "b.mat", {"signal": WAVE.reshape(-1, 3), "header": header})
    channels = open_recording(tmp_path / "b.mat").channels
    assert [(each.name, each.unit) for each in channels] == [("PPG", "µV"), ("I", "µV"), ("II", "µV")]


def test_a_header_that_names_its_folder_reads_the_file_beside_it(read, tmp_path):
    WAVE.astype("<i2").tofile(tmp_path / "17.dat")
    assert samples(read(["medians/17 1 250 3000", "medians/17.dat 16 1"], "17.hea"), 0) == WAVE.tolist()


def test_an_edf_file_with_a_date_for_its_version_is_read_with_a_note(tmp_path):
    edfio.Edf([edfio.EdfSignal(WAVE * 1.0, 250)]).write(path := tmp_path / "a.edf")
    path.write_bytes(b"20200101" + path.read_bytes()[8:])
    recording = open_recording(path)
    assert recording.samples == 3000 and "version" in recording.notes[0]


def test_a_long_dropout_is_known_without_reading_it(read):
    recording = read(["time_s,ECG", *(f"{at / 250 + 1e6 * (at >= 200):.3f},{WAVE[at]}" for at in range(400))])
    assert recording.recorded_spans() == [(0, 200), (250_000_200, 250_000_400)]
    assert channel_ranges(recording) == [(WAVE[:400].min(), WAVE[:400].max())]


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"Brain Vision Data Exchange Header File Version 1.0\nCh1=Fp1,,0.1\n", "BrainVision"),
        (b"<Record>\n<Lead>\n" + b"1,2,3\n" * 9000, "XML of an unknown kind"),
        ('<?xml version="1.0"?><Record/>'.encode("utf-16"), "XML of an unknown kind"),
        (b'{\n "samples": [\n' + b"1,\n" * 50, "JSON"),
        (b"\x89HDF\r\n\x1a\n" + bytes(99), "HDF5"),
        (b"@ MFR Standard 12 leads ECG", "MFER"),
    ],
)
def test_a_format_that_is_not_read_is_named_and_never_tried_as_a_table(tmp_path, content, named):
    (tmp_path / "a.txt").write_bytes(content)
    with pytest.raises(RecordingError, match=named):
        open_recording(tmp_path / "a.txt", fs=250)


def test_titles_in_angle_brackets_are_not_xml(read):
    assert read(["<ECG>", *map(str, WAVE[:50])], fs=250).samples == 50


def test_a_line_just_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE_CHARACTERS", 2**17)
    with pytest.raises(RecordingError, match="has a line of over 131,072 characters"):
        read(["1," * 2**16 + "1"], fs=250)


@pytest.mark.parametrize(
    ("encoding", "texts"),
    [
        ("cp1252", "Müller|Zoë|Søren|électrode décollée|Núñez"),
        ("cp1250", "Dvořák|zakłócenia|Wiśniewska"),
        ("cp1251", "Иванов|помеха|Петрова А., кашель|Олексій"),
        ("koi8-r", "плохой контакт"),
        ("gbk", "张伟|运动伪影|李医生"),
        ("cp932", "田中|体動|電極はずれ"),
        ("cp949", "김민수|전극 탈락"),
        ("cp950", "陳醫師|電極脫落"),
    ],
)
def test_a_code_page_is_found_from_any_words_however_late(tmp_path, encoding, texts):
    for text in texts.split("|"):
        (tmp_path / "a.csv").write_text("0,10,good,\n" * 7000 + text, encoding=encoding)
        with decoding.open_text(tmp_path / "a.csv", None) as file:
            assert file.read_rest().rpartition("\n")[2] == text


def test_a_unit_after_a_space_does_not_make_spaces_the_separator(read):
    with pytest.raises(RecordingError, match="unit in the cells of column 1"):
        read(["time,flag,ECG", *(f"{at / 250:.3f} s,0,{'' if at % 2 else 1}" for at in range(50))], fs=250)
