"""Made-up samples in the layouts of real devices and programs."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import recording_files

ROWS = 400
A, B, C = (np.random.default_rng(0).normal(size=(3, ROWS)) * 40).round(3)
WHOLE = np.random.default_rng(1).integers(-2000, 2000, ROWS)
OPENSIGNALS = {"sensor": ["ECG"], "label": ["A2"], "column": ["nSeq", "I1", "A2"], "sampling rate": 1000}


def lines(row):
    return "".join(f"{row(n)}\n" for n in range(ROWS))


def comma(value):
    return f"{value:g}".replace(".", ",")


# Text, rate, and each channel's name, unit, kind and samples.
EXPORTS = {
    "Apple Watch": (
        'Name,Jo Example\nDate of Birth,"1 Jan 1970"\nRecorded Date,2021-12-17 12:58:58 +0800\n'
        "Software Version,1.90\nSample Rate,512.5 hertz\n\n\nLead,Lead I\nUnit,µV\n\n"
        + lines(lambda n: A[n]),
        512.5,
        [("Lead I", "µV", "ecg", A)],
    ),
    "Apple Watch in German": (
        'Name,Jo Example\nGeburtstag,"01.01.1970"\nSoftwareversion,1.90\nGerät,"Watch6,2"\n'
        "Messrate,512,414 Hertz\n\n\nAbleitung,Ableitung I\nEinheit,µV\n\n" + lines(lambda n: comma(A[n])),
        512.414,
        [("Ableitung I", "µV", "ecg", A)],
    ),
    "Apple Watch in Swedish, quoted": (
        'Namn,Jo Example\nSamplingsfrekvens,"511,5\xa0hertz"\n,\n,\nAvledning,Avledning I\nEnhet,µV\n,\n'
        + lines(lambda n: f'"{comma(A[n]).replace("-", "−")}"'),
        511.5,
        [("Avledning I", "µV", "ecg", A)],
    ),
    "Apple Watch saved by a spreadsheet": (
        "Name;Jo Example\nSample Rate;512 hertz\n;\nLead;Lead I\nUnit;µV\n;\n" + lines(lambda n: f"{A[n]};"),
        512,
        [("Lead I", "µV", "ecg", A)],
    ),
    "dashes for units, and a line break in a remark": (
        "time,II,remark\n-,-,-\n" + lines(lambda n: f"{n / 100},{A[n]}," + ("" if n else '"sat\ndown"')),
        100,
        [("II", "", "ecg", A)],
    ),
    "Samsung": (
        "Name,Jo Example\nDate of birth,1970-01-01\nAverage heart rate,71.0\nSample rate,499.348 Hz\n\n"
        "Lead,Lead I\nUnit,mV\n" + lines(lambda n: A[n]),
        499.348,
        [("Lead I", "mV", "ecg", A)],
    ),
    "Polar Sensor Logger": (
        "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n"
        + lines(
            lambda n: (
                f"2023-05-01T10:00:{n // 73 * 0.56:06.3f};{6 * 10**17 + n * 7692308};{n / 0.13};{WHOLE[n]}"
            )
        ),
        130,
        [("ecg", "µV", "ecg", WHOLE)],
    ),
    "Polar with sparse columns": (
        "time,ecg,hr,rr,marker\n"
        + lines(lambda n: f"{17 * 10**17 + n * 8_000_000},{A[n]}" + (",61,980" if n % 125 == 9 else "")),
        125,
        [
            ("ecg", "", "ecg", A),
            ("hr", "", "other", None),
            ("rr", "", "other", None),
            ("marker", "", "other", None),
        ],
    ),
    "Movesense": (
        "# created 2023-05-01 10:00:00\n# device Movesense\nElapsed time,ECG\n"
        + lines(lambda n: f"{n / 256:.6f},{A[n]}"),
        256,
        [("ECG", "", "ecg", A)],
    ),
    "Shimmer": (
        '"sep=\t"\nS_ECG_Timestamp_Unix_CAL\tS_ECG_Accel_LN_X_CAL\tS_ECG_ECG_EMG_Status1_CAL\t'
        "S_ECG_ECG_LL-RA_24BIT_CAL\t\nms\tm/(s^2)\tno_units\tmV\t\n"
        + lines(lambda n: f"{1.6e12 + n / 0.512:.15E}\t{A[n]}\t128.0\t{B[n]}\t"),
        512,
        [
            ("S_ECG_Accel_LN_X_CAL", "m/s²", "acceleration", A),
            ("S_ECG_ECG_EMG_Status1_CAL", "no_units", "other", None),
            ("S_ECG_ECG_LL-RA_24BIT_CAL", "mV", "ecg", B),
        ],
    ),
    "Shimmer with four rows of titles": (
        "S1,S1,S1\nTimestamp,ECG LL-RA,PPG\nCAL,CAL,CAL\nmSecs,mVolts,mVolts\n"
        + lines(lambda n: f"{n * 5},{A[n]},{B[n]}"),
        200,
        [("ECG LL-RA", "mV", "ecg", A), ("PPG", "mV", "ppg", B)],
    ),
    "Empatica, one column": (
        "1600000000.00\n64.000000\n" + lines(lambda n: A[n]),
        64,
        [("ch1", "", "unknown", A)],
    ),
    "Empatica, two columns": (
        "1600000000.000000, 1600000000.000000\n32.000000, 32.000000\n"
        + lines(lambda n: f"{WHOLE[n]},{-WHOLE[n]}"),
        32,
        [("ch1", "", "unknown", WHOLE), ("ch2", "", "unknown", -WHOLE)],
    ),
    "BIOPAC": (
        "run.acq\n0.5 msec/sample\n2 channels\nECG (.5 - 35 Hz)\nmV\nPPG100C\nVolts\n"
        "min\tCH1\tCH2\t\n\t400\t400\t\n" + lines(lambda n: f"{n / 120_000:g}\t{A[n]}\t{B[n]}\t"),
        2000,
        [("ECG (.5 - 35 Hz)", "mV", "ecg", A), ("PPG100C", "V", "ppg", B)],
    ),
    "BIOPAC without times": (
        "run.acq\n1 msec/sample\n2 channels\nECG\nmV\nRSP\nVolts\nCH1,CH2,\n400 samples,400 samples,\n"
        + lines(lambda n: f"{A[n]},{B[n]},"),
        1000,
        [("ECG", "mV", "ecg", A), ("RSP", "V", "other", B)],
    ),
    "LabChart": (
        "Interval=\t0,001 s\nExcelDateTime=\t4,37e+04\t10/11/19 11:08:37,48\nTimeFormat=\tStartOfBlock\n"
        "ChannelTitle=\tECG\tBP\nRange=\t2,000 mV\t10,000 V\nUnitName=\t*\tmmHg\nBottomValue=\t*\t-0,09\n"
        + lines(
            lambda n: f"{comma(n / 1000)}\t{comma(A[n])}\t{comma(B[n])}" + ("\t#* stood up" if n == 2 else "")
        ),
        1000,
        [("ECG", "mV", "ecg", A), ("BP", "mmHg", "other", B)],
    ),
    "rdsamp": (
        "'Elapsed time','MLII','V'\n'hh:mm:ss.mmm','mV','mV'\n"
        + lines(lambda n: f"'0:{n / 360:06.3f}',{A[n]},{B[n]}"),
        360,
        [("MLII", "mV", "ecg", A), ("V", "mV", "ecg", B)],
    ),
    "rdsamp as text": (
        "   Elapsed time\t   MLII\t     V5\n      (seconds)\t   (mV)\t   (mV)\n"
        + lines(lambda n: f"{n / 360:15.3f}\t{A[n]:7}\t{B[n]:7}"),
        360,
        [("MLII", "mV", "ecg", A), ("V5", "mV", "ecg", B)],
    ),
    "OpenBCI": (
        "%OpenBCI Raw EXG Data\n%Number of channels = 1\n%Sample Rate = 250 Hz\n"
        "Sample Index, EXG Channel 0, Accel Channel 0, Other, Timestamp, Timestamp (Formatted)\n"
        + lines(
            lambda n: (
                f"{n % 256}.0, {A[n]}, {B[n]}, 192.0, {1.6e9 + n // 10 / 25:.9E}, 12:00:{n // 10 / 25:06.3f}"
            )
        ),
        250,
        [
            ("EXG Channel 0", "", "unknown", A),
            ("Accel Channel 0", "", "acceleration", B),
            ("Other", "", "other", None),
        ],
    ),
    "BrainFlow": (
        lines(lambda n: f"{n % 256:.6f}\t{A[n]}\t{B[n]}\t{1.6e9 + n / 250:.6f}"),
        250,
        [("ch1", "", "unknown", A), ("ch2", "", "unknown", B)],
    ),
    "OpenSignals": (
        f"# OpenSignals Text File Format\n# {json.dumps({'00:07': OPENSIGNALS})}\n# EndOfHeader\n"
        + lines(lambda n: f"{n % 16}\t1\t{WHOLE[n]}\t"),
        1000,
        [("I1", "", "other", None), ("A2", "", "ecg", WHOLE)],
    ),
    "BioSPPy": (
        "# Simple Text Format\n# Sampling Rate (Hz):= 1000.00\n# Resolution:= 12\n# Labels:= ECG\n"
        + lines(lambda n: f"{WHOLE[n]}.0"),
        1000,
        [("ECG", "", "ecg", WHOLE)],
    ),
    "numpy.savetxt": (
        "# fs=128\n# I II\n" + lines(lambda n: f"{A[n]:.18e} {B[n]:.18e}"),
        128,
        [("I", "", "ecg", A), ("II", "", "ecg", B)],
    ),
    "aligned with spaces": (
        "  Time (s)   Lead I (mV)   Lead II (mV)\n  --------   -----------   ------------\n"
        + lines(lambda n: f"{n / 200:10.3f}{A[n]:14}{B[n]:15}"),
        200,
        [("Lead I", "mV", "ecg", A), ("Lead II", "mV", "ecg", B)],
    ),
    "R": (
        '"t" "ecg"\n' + lines(lambda n: f'"{n + 1}" {n / 100} {A[n]}'),
        100,
        [("ecg", "", "ecg", A)],
    ),
    "date, time and text columns": (
        "subject;Datum;Uhrzeit;EKG [µV];Aktivität\n"
        + lines(lambda n: f"Jo;01.02.2024;08:00:{n / 100:05.2f};{comma(A[n])};gehen"),
        100,
        [("EKG", "µV", "ecg", A)],
    ),
    "rdsamp by sample interval": (
        "'sample interval','II'\n'0.00277778 sec','mV'\n" + lines(lambda n: f"{n},{A[n]}"),
        360,
        [("II", "mV", "ecg", A)],
    ),
    "a column for the patient": (
        "patient_id,time,ecg\n" + lines(lambda n: f"17,{n / 100},{abs(WHOLE[n])}"),
        100,
        [("ecg", "", "ecg", abs(WHOLE))],
    ),
    "a column for the rate": (
        "ecg_mV,fs\n" + lines(lambda n: f"{A[n]},300"),
        300,
        [("ecg_mV", "mV", "ecg", A)],
    ),
    "a rate above the rows": (
        "Sample rate,300\nAge,45\n" + lines(lambda n: f"{A[n]},{B[n]}"),
        300,
        [("ch1", "", "unknown", A), ("ch2", "", "unknown", B)],
    ),
    "a footer": (
        "Sampling frequency: 1,000 Hz\nFilter: 50 Hz\nI,II\n"
        + lines(lambda n: f"{A[n]},{B[n]}")
        + ",\nMean,1.5\nEnd\n",
        1000,
        [("I", "", "ecg", A), ("II", "", "ecg", B)],
    ),
    "two columns of whole numbers": (
        lines(lambda n: f"{n * 4},{abs(WHOLE[n])}"),
        250,
        [("ch1", "", "unknown", abs(WHOLE))],
    ),
    "a channel in each row": (
        "# fs: 50 Hz\n"
        + "".join(
            f"{name},{','.join(map(str, np.tile(row, 2)))}\n" for name, row in (("ECG", A), ("PPG", B))
        ),
        50,
        [("ECG", "", "ecg", np.tile(A, 2)), ("PPG", "", "ppg", np.tile(B, 2))],
    ),
}


@pytest.fixture
def saved(tmp_path):
    def read(text, name="export.csv", saved_as="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(saved_as) if isinstance(text, str) else text)
        return open_recording(tmp_path / name, ReadOptions(**options))

    return read


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_gives_its_rate_channels_and_samples(saved, export):
    text, fs, channels = EXPORTS[export]
    recording = saved(text)
    assert recording.fs == pytest.approx(fs, rel=1e-6)
    assert [(each.name, each.unit, each.kind) for each in recording.channels] == [
        each[:3] for each in channels
    ]
    for row, (*_, expected) in zip(recording.read(), channels, strict=True):
        if expected is not None:
            np.testing.assert_array_equal(row, expected)


@pytest.mark.parametrize(
    "above", ["Name,Jo Example", "Jo Example", "Patient: Jo Example", "ECG of Jo Example", "Born,1970-01-01"]
)
@pytest.mark.parametrize("row", ["{0}", "{0},{1}"])
def test_a_patient_never_becomes_a_channels_name(saved, above, row):
    recording = saved(f"{above}\n" + lines(lambda n: row.format(A[n], B[n])), fs=100)
    assert "Example" not in repr(recording) and "1970" not in repr(recording.channels)
    np.testing.assert_array_equal(recording.read()[0], A)


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("columns", [2, 3])
def test_pandas_default_header_and_index_are_not_samples(saved, index, columns):
    signals = np.array([A, B, C][:columns])
    np.testing.assert_array_equal(saved(pd.DataFrame(signals.T).to_csv(index=index), fs=100).read(), signals)


def test_an_empty_cell_of_a_single_column_is_a_gap(saved):
    signal = np.where(np.arange(ROWS) % 50 == 7, np.nan, A)
    text = pd.DataFrame({"ecg": signal}).to_csv(index=False)
    np.testing.assert_array_equal(saved(text, fs=100).read(), [signal])


@pytest.mark.parametrize(
    ("name", "unit", "encoding"),
    [
        ("Ableitung ü", "µV", "cp1252"),
        ("ECG", "µV", "cp850"),
        ("ЭКГ", "мкВ", "cp1251"),
        ("心电", "uV", "gbk"),
    ],
)
def test_legacy_code_pages_keep_names_and_units(saved, name, unit, encoding):
    recording = saved(f"{name} ({unit})\n" + lines(lambda n: A[n]), saved_as=encoding, fs=100)
    assert [(each.name, each.unit, each.kind) for each in recording.channels] == [(name, "µV", "ecg")]


def test_a_file_named_after_its_sensor_gives_the_kind(saved):
    assert saved(lines(lambda n: A[n]), "BVP.csv", fs=64).channels[0].kind == "ppg"


def test_a_bids_table_takes_rate_and_names_from_its_sidecar(saved, tmp_path):
    sidecar = tmp_path / "run_physio.json"
    sidecar.write_text(json.dumps({"SamplingFrequency": 50, "Columns": ["cardiac", "respiratory"]}))
    recording = saved(gzip.compress(lines(lambda n: f"{A[n]}\t{B[n]}").encode()), "run_physio.tsv.gz")
    assert (recording.name, recording.fs, recording.channels[0].name) == ("run_physio", 50, "cardiac")
    assert sidecar in recording_files(recording.path)


def test_a_mark_that_could_be_for_thousands_is_asked_about(saved):
    text = "a;b\n" + lines(lambda n: f"{WHOLE[n]:,};{WHOLE[n] // 4}")
    with pytest.raises(AmbiguousFileError, match="--decimal point"):
        saved(text, fs=100)
    np.testing.assert_array_equal(saved(text, fs=100, decimal="point").read()[0], WHOLE)


def test_a_decimal_comma_that_first_appears_late_is_understood(saved):
    recording = saved("ecg\n" + "0\n" * 40_000 + lines(lambda n: comma(A[n])), fs=100)
    np.testing.assert_array_equal(recording.read(40_000), [A])


def test_a_row_cut_off_at_the_end_is_left_out_and_reported(saved):
    recording = saved("a,b,c\n" + lines(lambda n: f"{A[n]},{B[n]},{C[n]}") + "1.5,2", fs=100)
    assert recording.samples == ROWS and "truncated in the middle of line 402" in recording.notes[0]


def test_stray_quotes_in_remarks_swallow_no_rows(saved):
    remarks = {90: '"sat', 93: 'down"'}
    recording = saved("ecg,remark\n" + lines(lambda n: f"{A[n]},{remarks.get(n, 'ok')}"), fs=100)
    np.testing.assert_array_equal(recording.read(), [A])


def test_a_word_among_numbers_is_a_reported_gap(saved):
    recording = saved("a,b\n" + lines(lambda n: f"{'error' if n == 90 else A[n]},{B[n]}"), fs=100)
    np.testing.assert_array_equal(recording.read(), [np.where(np.arange(ROWS) == 90, np.nan, A), B])
    assert "line 92" in recording.notes[0]


TABLE = lines(lambda n: f"{A[n]},{B[n]}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("time,ecg\n", "no rows of numbers"),
        ("Dear reader,\nthis is a letter.\n", "no rows of numbers"),
        ("time\n" + lines(lambda n: n / 100), "no signals"),
        (TABLE + "1.0,2.0,3.0\n" + TABLE, "line 401 has more cells"),
        (TABLE + "1.0,2.0.1\n" + TABLE, "line 401, column 2, holds '2.0.1'"),
        ((TABLE + "1.0\n" + TABLE).replace(",", " "), "line 401 has 1 of 2 values"),
        ("a,b\n" + TABLE.replace(".", ","), "commas both between columns and for decimals"),
        (",".join(f"c{n}" for n in range(600)) + ("\n" + "1.5," * 600) * 3, "600 channels; the limit is 512"),
        (gzip.compress(TABLE.encode())[:-200], "truncated or damaged"),
        ("a,b\nabout 1.5,2.5\n" + TABLE, "line 2, column 'a', holds 'about 1.5'"),
        (TABLE.replace("\n", " mV\n"), "a unit in the cells of column 2"),
        (b"PK\x03\x04" + bytes(100), "workbook"),
        (np.random.default_rng(0).bytes(5000), "is not text"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_gets_one_line_with_its_name_and_the_cause(saved, content, cause):
    with pytest.raises(RecordingError, match=rf"^[^\n]*export\.csv[^\n]*{cause}[^\n]*$"):
        saved(content, fs=100)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0;1\n" + "1.234,5;2,5\n" * 20, [[0, 1234.5], [1, 2.5]]),
        ("0;1\n" + "NA;5\n" * 9 + "7;3\n" * 20, [[0, np.nan], [1, 5]]),
    ],
)
def test_samples_that_start_like_a_row_of_column_numbers_are_read(text, expected, tmp_path):
    (path := tmp_path / "table.csv").write_text(text)
    np.testing.assert_array_equal(open_recording(path, fs=100).read(0, 2), expected)
