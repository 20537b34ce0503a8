import gzip
import struct
import zipfile

import h5py
import numpy as np
import pytest
import soundfile

from cardiosift.errors import RecordingError
from cardiosift.io import limits
from cardiosift.io.annotations import annotation_files, read_annotations
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import find_recordings

WAVE = np.random.default_rng(0).integers(-500, 500, 1000)


def described(recording):
    return [(each.name, each.kind, each.fs, each.samples) for each in recording.channels]


def marks_of(recording):
    (file,) = annotation_files(recording)
    marks = read_annotations(file, recording=recording)
    return list(zip(marks.samples.tolist(), marks.notes, strict=True))


@pytest.mark.parametrize(("subtype", "scale"), [("PCM_16", 2**15), ("PCM_24", 2**23), ("DOUBLE", 1)])
def test_a_wav_file_gives_its_counts(tmp_path, subtype, scale):
    soundfile.write(path := tmp_path / "ECG_I.wav", np.c_[WAVE, -WAVE] / scale, 256, subtype)
    recording = open_recording(path)
    assert described(recording) == [("ch1", "ecg", 256, 1000), ("ch2", "ecg", 256, 1000)]
    assert recording.select([1]).read(10, 20)[0].tolist() == (-WAVE[10:20]).tolist()
    path.write_bytes(path.read_bytes()[:-99])
    assert "truncated" in open_recording(path).notes[0]


def test_opensignals_channels_come_in_order_with_their_sensors_and_switches(tmp_path):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        device = file.create_group("00:07")
        device.attrs["sampling rate"] = 100
        for number, sensor in ((10, "XYZ"), (2, "ECG")):
            stored = device.create_dataset(f"raw/channel_{number}", data=WAVE[:, None] + number)
            stored.attrs.update(label=f"CH{number}", sensor=sensor)
        device["raw/nSeq"] = np.arange(1000)[:, None]
        device["raw/channel_3"] = h5py.ExternalLink("other.h5", "/secret")
        device["digital/digital_1"] = (np.arange(1000) >= 300).astype("u2")[:, None]
        device["events/digital"] = [[0, 300, 0, 1]]
    recording = open_recording(path)
    assert described(recording) == [("CH2", "ecg", 100, 1000), ("CH10", "acceleration", 100, 1000)]
    assert recording.read(5, 6).ravel().tolist() == [WAVE[5] + 2, WAVE[5] + 10]
    assert marks_of(recording) == [(300, "digital 1 on")] and find_recordings(tmp_path) == [path]


def xdf(streams, prolog=""):
    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    made = b"XDF:" + chunk(1, f"{prolog}<info><version>1.0</version></info>".encode())
    for number, (name, kind, fs, stamps, values, offset_s) in enumerate(streams, start=1):
        header = (
            f"<info><name>{name}</name><type>{kind}</type><channel_count>1</channel_count><nominal_srate>{fs}"
            f"</nominal_srate><channel_format>{'float32' if fs else 'string'}</channel_format></info>"
        )
        cells = (
            struct.pack("<f", value) if fs else bytes([1, len(value)]) + value.encode() for value in values
        )
        rows = b"".join(
            struct.pack("<Bd", 8, stamp - offset_s) + cell for stamp, cell in zip(stamps, cells, strict=True)
        )
        made += chunk(2, struct.pack("<I", number) + header.encode())
        made += chunk(3, struct.pack("<IBI", number, 4, len(values)) + rows)
        made += b"".join(
            chunk(4, struct.pack("<Idd", number, at - offset_s, offset_s)) for at in (50, 55, 60)
        )
    return made


@pytest.mark.parametrize(("name", "pack"), [("a.xdf", bytes), ("a.xdfz", gzip.compress)])
def test_xdf_streams_and_markers_meet_on_the_clock_of_the_ecg(tmp_path, name, pack):
    kept = np.r_[0:400, 600:1000]
    streams = [
        ("Belt", "Respiration", 200, 49 + np.arange(2400) / 200, np.arange(2400), 7),
        ("Strap", "ECG", 100, 50 + kept / 100, WAVE[kept], -3),
        ("Events", "Markers", 0, [51.5, 58], ["go", "stop"], 20),
    ]
    (path := tmp_path / name).write_bytes(pack(xdf(streams)))
    recording = open_recording(path)
    assert described(recording) == [("Belt", "other", 200, 2000), ("Strap", "ecg", 100, 1000)]
    np.testing.assert_array_equal(
        recording.ecg().read()[0], np.where(np.isin(range(1000), kept), WAVE, np.nan)
    )
    assert recording.select(["Belt"]).read(0, 1998)[0].tolist() == list(range(200, 2198))
    assert marks_of(recording.ecg()) == [(150, "go"), (800, "stop")]
    assert described(open_recording(path, ReadOptions(variable="Belt"))) == [("Belt", "other", 200, 2400)]
    path.write_bytes(pack(xdf(streams, '<!DOCTYPE a [<!ENTITY e "x">]>')))
    with pytest.raises(RecordingError, match="entities"):
        open_recording(path)


E4 = {
    "BVP.csv": "1700000000.00\n64.000000\n" + "\n".join(f"{value}.5" for value in WAVE[:960]),
    "ACC.csv": "1700000000.0, 1700000000.0, 1700000000.0\n32.0, 32.0, 32.0\n" + "0,32,-64\n" * 480,
    "HR.csv": "1700000010.0\n1.0\n" + "70.5\n" * 5,
    "EDA.csv": "",
    "IBI.csv": "1700000000.0, IBI\n3.1,0.8\n",
    "tags.csv": "1700000002.50\n",
}


@pytest.mark.parametrize("opened", ["session", "session/BVP.csv", "session.zip"])
def test_an_e4_session_is_one_recording(tmp_path, monkeypatch, opened):
    (tmp_path / "session").mkdir()
    with zipfile.ZipFile(tmp_path / "session.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in E4.items():
            (tmp_path / "session" / name).write_text(text)
            archive.writestr(f"inner/{name}", text)
    assert [path.name for path in find_recordings(tmp_path, recursive=True)] == ["session.zip", "BVP.csv"]
    recording = open_recording(tmp_path / opened)
    axes = [(f"ACC {axis}", "acceleration", 32, 480) for axis in "xyz"]
    assert described(recording) == [("BVP", "ppg", 64, 960), *axes, ("HR", "other", 1, 15)]
    np.testing.assert_array_equal(recording.read(0, 1)[1:, 0], [0, 0.5, -1, np.nan])
    assert marks_of(recording) == [(160, "Button")]
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(RecordingError, match="unpacks to more than"):
        open_recording(tmp_path / "session.zip")


def workbook(path, sheets, last_cell=""):
    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'
        return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        listed = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in sheets)
        archive.writestr("xl/workbook.xml", f'<workbook xmlns:r="r"><sheets>{listed}</sheets></workbook>')
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        links = "".join(
            f'<Relationship Id="{name}" Type="{kind}/worksheet" Target="worksheets/{name}.xml"/>'
            for name in sheets
        )
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        root = f'<Relationship Id="a" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
        for name, rows in sheets.items():
            cells = "".join(
                f'<row r="{at}">{"".join(map(cell, (f"B{at}", f"C{at}"), row))}</row>'
                for at, row in enumerate(rows, start=2)
            )
            archive.writestr(
                f"xl/worksheets/{name}.xml",
                f"<worksheet><sheetData>{cells}{last_cell}</sheetData></worksheet>",
            )
    return path


def test_a_sheet_is_read_by_the_rules_for_text(tmp_path):
    rows = [[at / 250, None if at == 7 else value / 100] for at, value in enumerate(WAVE[:200].tolist())]
    sheets = {"About": [["Jo Example"]], "Rest": [["Name", "Jo Example"], ["Zeit (s)", "EKG (mV)"], *rows]}
    recording = open_recording(workbook(tmp_path / "a.xlsx", sheets))
    assert described(recording) == [("EKG", "ecg", 250, 200)] and "Example" not in repr(recording)
    np.testing.assert_array_equal(
        recording.read()[0], np.where(np.arange(200) == 7, np.nan, WAVE[:200] / 100)
    )
    path = workbook(tmp_path / "b.xlsx", {**sheets, "Run": [["ECG"], *([row[1]] for row in rows[:100])]})
    with pytest.raises(AmbiguousFileError, match=r"--variable Rest\|Run"):
        open_recording(path)
    assert described(open_recording(path, ReadOptions(variable="Run", fs=100))) == [("ECG", "ecg", 100, 100)]


def test_the_limits_hold_for_what_a_workbook_unpacks_to(tmp_path, monkeypatch):
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    with pytest.raises(RecordingError, match="spans more than the limit"):
        open_recording(workbook(tmp_path / "a.xlsx", {"a": [[1]]}, far))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(RecordingError, match="unpacks to more than"):
        open_recording(workbook(tmp_path / "a.xlsx", {"a": [[1]]}, " " * 5000))


def test_a_table_with_a_workbook_s_ending_is_text(tmp_path):
    np.savetxt(tmp_path / "a.xls", WAVE, header="ECG", comments="")
    assert described(open_recording(tmp_path / "a.xls", fs=100)) == [("ECG", "ecg", 100, 1000)]


def test_a_damaged_biopac_file_is_refused(tmp_path):
    (tmp_path / "a.acq").write_bytes(bytes(range(256)) * 20)
    with pytest.raises(RecordingError, match="BIOPAC"):
        open_recording(tmp_path / "a.acq", fs=100)
