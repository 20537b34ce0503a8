"""Files that are written here from each format's specification, and real ones."""

import base64
import binascii
import struct

import numpy as np
import pytest
from pydicom import Dataset, FileMetaDataset
from pydicom.uid import ExplicitVRBigEndian, ExplicitVRLittleEndian

from cardiosift.errors import RecordingError
from cardiosift.io.annotations import annotation_files, read_annotations
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings

PATIENT = "Example"
LEADS = np.cumsum(np.random.default_rng(0).integers(-4, 5, (3, 1500)), axis=1)
LEADS[:, 700] += (100, -3000, 9)
"""I, II and V1, in steps of 5 µV at 500 Hz."""


def item(**fields):
    dataset = Dataset()
    dataset.update(fields)
    return dataset


def dicom(path, order="<", groups=("MEDIAN BEAT", "RHYTHM")):
    def group(label):
        stored = (LEADS if label == "RHYTHM" else LEADS[:, :400]) - 2
        channels = [
            item(
                ChannelSourceSequence=[item(CodeValue=code, CodeMeaning=meaning)],
                ChannelSensitivity=2.5,
                ChannelSensitivityCorrectionFactor=2,
                ChannelBaseline=10,
                ChannelSensitivityUnitsSequence=[item(CodeValue="uV")],
            )
            for code, meaning in (("2:1", "Ableitung 1"), ("x", "Lead II (Einthoven)"), ("5.6.3-9-3", ""))
        ]
        made = item(
            MultiplexGroupLabel=label,
            NumberOfWaveformChannels=3,
            NumberOfWaveformSamples=stored.shape[1],
            SamplingFrequency=500,
            ChannelDefinitionSequence=channels,
            WaveformBitsAllocated=16,
            WaveformSampleInterpretation="SS",
        )
        made.add_new("WaveformData", "OW", stored.T.astype(f"{order}i2").tobytes())
        return made

    dataset = item(PatientName=PATIENT, Modality="ECG", SOPClassUID="1.2.3", SOPInstanceUID="1.2.4")
    dataset.WaveformSequence = list(map(group, groups))
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian if order == "<" else ExplicitVRBigEndian
    dataset.save_as(path, enforce_file_format=True)


def aecg(path, encoding="utf-8", prolog=""):
    def leads(start, stop):
        clock = f'<head value="{start * 2}" unit="ms"/><increment value="2" unit="ms"/>'
        sequences = [("TIME_RELATIVE", clock)] + [
            (
                f"MDC_ECG_LEAD_{name}",
                '<origin value="0.01" unit="mV"/><scale value="5" unit="uV"/>'
                f"<digits>{' '.join(map(str, row[start:stop] - 2))}</digits>",
            )
            for name, row in zip(("I", "II", "V1"), LEADS, strict=True)
        ]
        parts = (
            f'<component><sequence><code code="{code}"/><value>{value}</value></sequence></component>'
            for code, value in sequences
        )
        return f"<component><sequenceSet>{''.join(parts)}</sequenceSet></component>"

    path.write_text(
        f'<?xml version="1.0" encoding="{encoding}"?>{prolog}<AnnotatedECG xmlns="urn:hl7-org:v3">'
        f"<name>{PATIENT} 田中</name>"
        f'<component><series><code code="REPRESENTATIVE_BEAT"/>{leads(0, 400)}</series></component>'
        f'<component><series><code code="RHYTHM"/>{leads(0, 1000)}{leads(1000, 1500)}'
        "</series></component></AnnotatedECG>",
        encoding=encoding,
    )


def packed(row):
    return base64.b64encode(row.astype("<i2").tobytes()).decode()


def muse(path, prolog='<!DOCTYPE RestingECG SYSTEM "restecg.dtd">'):
    def waveform(kind, length):
        leads = "".join(
            f"<LeadData><LeadID>{name}</LeadID><LeadAmplitudeUnitsPerBit>5</LeadAmplitudeUnitsPerBit>"
            f"<LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits>"
            f"<WaveFormData>{packed(row[:length])}</WaveFormData></LeadData>"
            for name, row in zip(("I", "II", "V1"), LEADS, strict=True)
        )
        return f"<Waveform><WaveformType>{kind}</WaveformType><SampleBase>500</SampleBase>{leads}</Waveform>"

    patient = f"<PatientDemographics><PatientLastName>{PATIENT}</PatientLastName></PatientDemographics>"
    path.write_text(
        f"{prolog}<RestingECG>{patient}{waveform('Median', 400)}{waveform('Rhythm', 1500)}</RestingECG>"
    )


def sierra(path):
    path.write_text(
        "<restingecgdata><documentinfo><documenttype>PhilipsECG</documenttype>"
        "<documentversion>1.04</documentversion></documentinfo><waveforms>"
        '<parsedwaveforms dataencoding="Base64" leadlabels="I II V1" resolution="5" '
        f'durationperchannel="3000" samplespersecond="500">{packed(LEADS)}'
        "</parsedwaveforms></waveforms></restingecgdata>",
        encoding="utf-16",
    )


def mortara(path):
    channels = "".join(
        f'<CHANNEL NAME="{name}" BITS="16" FORMAT="SIGNED" UNITS_PER_MV="200" SAMPLE_FREQ="500" '
        f'ENCODING="BASE64" DATA="{packed(row)}"/>'
        for name, row in zip(("I", "II", "V1"), LEADS, strict=True)
    )
    path.write_text(
        f'<ECG ACQUISITION_TIME="20240301100000"><SUBJECT LAST_NAME="{PATIENT}"/>{channels}</ECG>'
    )


def ishne(path, count=1500, stored=LEADS):
    header = bytearray(b"ISHNE1.0".ljust(530, b"\0"))
    struct.pack_into("<IIIIh40s", header, 10, 8, count, 522, 530, 1, PATIENT.encode())
    struct.pack_into("<4h", header, 156, 3, 5, 6, 11)
    struct.pack_into("<3h", header, 206, 5000, 5000, 5000)
    struct.pack_into("<h", header, 272, 500)
    path.write_bytes(header + stored.T.astype("<i2").tobytes())


def huffman(values):
    def code(value):
        if abs(value) <= 8:
            return "1" * abs(value) + "0" + (str(int(value < 0)) if value else "")
        return f"1111111110{value & 0xFF:08b}" if abs(value) < 128 else f"1111111111{value & 0xFFFF:016b}"

    return np.packbits([int(bit) for value in values.tolist() for bit in code(value)]).tobytes()


def scp(path, differences=0, coded=False, flags=4, length=1500):
    rows = [np.concatenate([row[:differences], np.diff(row, differences)]) for row in LEADS]
    data = [huffman(row) if coded else row.astype("<i2").tobytes() for row in rows]
    sections = {
        1: b"\0\x08\0" + PATIENT.encode() + b"\0\xff\0\0",
        2: struct.pack("<H", 19999) * coded,
        3: bytes([3, flags]) + b"".join(struct.pack("<IIB", 1, length, code) for code in (1, 2, 3)),
        6: struct.pack("<HHBB3H", 5000, 2000, differences, 0, *map(len, data)) + b"".join(data),
    }
    body, pointers = b"", b""
    for number, content in sections.items():
        pointers += struct.pack("<HII", number, (16 + len(content)) * bool(content), 63 + len(body))
        body += struct.pack("<HHIBB6x", 0, number, 16 + len(content), 20, 20) + content
    rest = struct.pack("<IHHIBB6s", 62 + len(body), 0, 0, 56, 20, 20, b"SCPECG") + pointers + body
    path.write_bytes(struct.pack("<H", binascii.crc_hqx(rest, 0xFFFF)) + rest)


FILES = [
    ("a.dcm", dicom, {}),
    ("IM0001", dicom, {"order": ">"}),
    ("a.xml", aecg, {}),
    ("a.xml", aecg, {"encoding": "shift_jis"}),
    ("a.xml", muse, {}),
    ("a.XML", sierra, {}),
    ("a.xml", mortara, {}),
    ("a.ecg", ishne, {}),
    ("a.ecg", ishne, {"count": 4500}),
    ("a.scp", scp, {}),
    ("a.scp", scp, {"differences": 1, "coded": True}),
    ("a.scp", scp, {"differences": 2, "coded": True}),
]


@pytest.mark.parametrize(("name", "write", "variety"), FILES)
def test_the_rhythm_strip_is_read_and_the_limb_leads_derived(tmp_path, name, write, variety):
    write(path := tmp_path / name, **variety)
    (tmp_path / "settings.xml").write_text("<settings/>")
    assert find_recordings(tmp_path) == [path]
    recording = open_recording(path)
    assert [channel.name for channel in recording.channels] == ["I", "II", "III", "aVR", "aVL", "aVF", "V1"]
    assert {(each.kind, each.unit, each.fs) for each in recording.channels} == {("ecg", "mV", 500)}
    one, two, chest = LEADS * 0.005
    expected = np.array([one, two, two - one, -(one + two) / 2, one - two / 2, two - one / 2, chest])
    np.testing.assert_allclose(recording.read(), expected, atol=1e-9)
    np.testing.assert_allclose(
        recording.select(["V1", "aVL"]).read(990, 1010), expected[[6, 4], 990:1010], atol=1e-9
    )
    assert recording.notes == ("Not stored, but derived from I and II: III, aVR, aVL, aVF.",)
    assert PATIENT not in repr(recording) and annotation_files(path) == []


@pytest.mark.parametrize(("name", "write", "variety"), FILES)
def test_a_file_that_is_cut_short_is_refused_without_naming_the_patient(tmp_path, name, write, variety):
    write(path := tmp_path / name, **variety)
    whole = path.read_bytes()
    for length in (300, len(whole) - 101):
        path.write_bytes(whole[:length])
        with pytest.raises(RecordingError, match=r"cut short|truncated") as caught:
            open_recording(path, fs=500)
        assert PATIENT not in str(caught.value)


@pytest.mark.parametrize(
    ("write", "variety", "cause"),
    [
        (dicom, {"groups": ["MEDIAN BEAT"]}, "median beats only"),
        (dicom, {"groups": []}, "no DICOM waveform"),
        (aecg, {"prolog": '<!DOCTYPE a [<!ENTITY e "x">]>'}, "entities"),
        (muse, {"prolog": '<!DOCTYPE a [<!ENTITY e SYSTEM "beside.txt">]>'}, "entities"),
        (scp, {"flags": 5}, "SCP-ECG with .* subtracted reference beats"),
        (scp, {"length": 1600}, "holds 1,500 of its 1,600 samples"),
    ],
)
def test_what_cannot_be_read_truly_is_refused(tmp_path, write, variety, cause):
    write(tmp_path / "a", **variety)
    with pytest.raises(RecordingError, match=cause):
        open_recording(tmp_path / "a")


def test_a_holter_is_read_only_as_needed_and_a_lead_fault_is_a_gap(tmp_path):
    ishne(path := tmp_path / "a.ecg", stored=np.where(np.arange(1500) == 1, -32768, LEADS))
    recording = open_recording(path)
    path.write_bytes(path.read_bytes()[:600])
    assert np.isnan(recording.read(0, 3)[0]).tolist() == [False, True, False]
    with pytest.raises(RecordingError, match="shorter"):
        recording.read(1000, 1010)


@pytest.mark.parametrize(
    ("name", "fs", "channels", "samples", "low", "high", "marks"),
    [
        ("ecg.dcm", 240, 12, 2400, -0.478, 1.542, 0),
        ("aecg.xml", 100, 12, 1000, -0.670, 1.705, 0),
        ("muse.xml", 500, 12, 5000, -0.224, 1.215, 0),
        ("sierra.xml", 500, 12, 5500, -0.155, 1.0, 0),
        ("ishne.ecg", 1000, 12, 95_573, -1.860, 1.925, 0),
        ("biopac.acq", 1000, 4, 7901, -0.061, 2.174, 2),
        ("hexoskin.wav", 256, 1, 33_024, 0, 4091, 0),
        ("opensignals.h5", 1000, 1, 20_400, 28_304, 57_568, 0),
        ("clock_resets.xdf", 100, 8, 27_815, 0, 1, 175),
    ],
)
def test_real_files(data, name, fs, channels, samples, low, high, marks):
    recording = open_recording(data / "clinical" / name)
    assert (recording.fs, len(recording.channels), recording.samples) == (fs, channels, samples)
    first = recording.select([0]).read()
    assert (first.min(), first.max()) == pytest.approx((low, high), abs=6e-4)
    assert sum(len(read_annotations(file)) for file in annotation_files(recording.path)) == marks
