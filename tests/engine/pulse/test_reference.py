from dataclasses import replace

import numpy as np
import pytest
from scipy.io import savemat

from cardiosift.beats import Beats
from cardiosift.errors import RecordingError
from cardiosift.labels.exchange.beat_csv import write_beats_csv
from cardiosift.labels.exchange.exporting import export_labels
from cardiosift.labels.exchange.wfdb_writer import write_beats_wfdb
from cardiosift.labels.store import LabelStore
from cardiosift.pulse.agreement import compare_rates
from cardiosift.pulse.rate_files import find_reference, read_reference, write_pulse_csv
from cardiosift.pulse.reference import rates_from_beats, rates_from_ecg
from cardiosift.pulse.track import PulseTrack
from cardiosift.recording import Recording
from cardiosift.simulation.wrist import simulate_wrist

FOUR_WINDOWS = Recording.from_array(np.zeros(1400), 100)


def test_the_figures_of_agreement():
    rates = compare_rates([102, 48, np.nan, 80, 204, 99], [100, 50, 70, np.nan, 200])
    assert (len(rates), rates.unrated) == (3, 1)
    assert rates.aerror_bpm == pytest.approx(8 / 3)
    assert rates.aperror_percent == pytest.approx((2 + 4 + 2) / 3)
    assert rates.limits_bpm == pytest.approx((4 / 3 - 5.98790, 4 / 3 + 5.98790), abs=1e-4)
    assert rates.pearson_r == pytest.approx(0.99990, abs=1e-5)


def test_figures_that_too_few_windows_define_are_nan():
    nothing, constant = compare_rates([np.nan], [60]), compare_rates([60, 61], [60, 60])
    assert np.isnan([nothing.aerror_bpm, *nothing.limits_bpm, constant.pearson_r]).all()


def test_a_rate_is_whole_cycles_over_their_duration_and_a_lost_lead_has_none():
    bpm = rates_from_beats(Beats.at([50, 150, 200, 350, 500, 750, 1500], 100), 5)
    np.testing.assert_allclose(bpm, [60 * 5 / 7, 60 * 3 / 5.5, np.nan, np.nan, np.nan])


def test_an_ecg_channel_gives_the_true_rate():
    wrist = simulate_wrist(duration_s=40, activities=["rest", "running"])
    np.testing.assert_allclose(
        rates_from_ecg(wrist.recording, "ECG")[:16], rates_from_beats(wrist.beats, 16), atol=0.3
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("60\n61.5\n62\n63\n", [60, 61.5, 62, 63]),
        ("NaN\n61.5\n62\n63\n", [np.nan, 61.5, 62, 63]),
        ("\n61.5\n62\n63\n", [np.nan, 61.5, 62, 63]),
        ("record,time_s,bpm\narray,7,80\nother,7,120\n", [80] * 4),
        ("BPM\n60\n\n0\n63\n", [60, np.nan, np.nan, 63]),
        ("start_s;end_s;bpm\n2;10;61,5\n6;14;63\n", [np.nan, 61.5, np.nan, 63]),
        ("time_s,bpm\n1,60\n7,80\n13,100\n", [70, 80, 80, 90]),
    ],
)
def test_tables_of_rates(text, expected, tmp_path):
    (path := tmp_path / "truth.csv").write_text(text)
    np.testing.assert_allclose(read_reference(path, FOUR_WINDOWS), expected)


def test_a_written_track_reads_back_as_a_reference(tmp_path):
    track = PulseTrack(np.array([60.25, np.nan, 62, 63]), np.array([1, 0, 0.5, 0.5]))
    write_pulse_csv(path := tmp_path / "x.pulse.csv", track)
    assert path.read_text().splitlines()[:3] == [
        "start_s,end_s,bpm,confidence",
        "0.0,8.0,60.25,1.0",
        "2.0,10.0,,0.0",
    ]
    np.testing.assert_allclose(read_reference(path, FOUR_WINDOWS), track.bpm)


@pytest.mark.parametrize(("name", "write"), [("x.beats.csv", write_beats_csv), ("x.atr", write_beats_wfdb)])
def test_files_of_beats(name, write, tmp_path):
    write(tmp_path / name, Beats.at(np.arange(10, 1400, 75), 100))
    np.testing.assert_allclose(read_reference(tmp_path / name, FOUR_WINDOWS), [80] * 4)


def test_a_raters_exported_beats_are_a_reference(tmp_path):
    with LabelStore.for_folder(tmp_path) as store:
        editor = store.editor(FOUR_WINDOWS, "A")
        editor.put({"heart": Beats.at(np.arange(10, 1400, 75), 100)}, origin="hand", action="Add beats")
        export_labels(editor, FOUR_WINDOWS, tmp_path)
    np.testing.assert_allclose(read_reference(tmp_path / "array.beats.csv", FOUR_WINDOWS), [80] * 4)


def test_the_beats_of_other_recordings_in_a_table_do_not_count(tmp_path):
    rows = [f"array,{sample}\nother,{sample + 30}\n" for sample in range(10, 1400, 75)]
    (path := tmp_path / "beats.csv").write_text("record,sample\n" + "".join(rows))
    np.testing.assert_allclose(read_reference(path, FOUR_WINDOWS), [80] * 4)


@pytest.mark.parametrize("name", ["TEST_S01_BPMtrace.mat", "True_S01.mat"])
def test_a_matlab_trace_is_found_beside_its_recording(name, tmp_path):
    savemat(tmp_path / name, {"BPM0": [[60.0], [61], [62], [63]]})
    recording = replace(FOUR_WINDOWS, path=tmp_path / "TEST_S01.mat")
    assert read_reference(find_reference(recording), recording).tolist() == [60, 61, 62, 63]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("60\n" * 14, "14 rates, but array has 4 windows"),
        ("0.8\n" * 4, "not a heart rate"),
        ("bpm\n60\nfast\n", "line 3"),
        ("time_s,hr\n1,60\n2,61\n3,60\n", "call a column of rates bpm"),
        ("time_s,bpm\n900,60\n", "no heart rate within"),
        ("time_s,bpm\n1,60,5\n", "3 values"),
        ("sample,rater\n10,A\n12,B\n110,A\n112,B\n", "the beats of A and B"),
        ("record,time_s,bpm\nother,7,120\n", "no row for array"),
        ("hello\n", "not a reference"),
        ("", "empty"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(text, words, tmp_path):
    (path := tmp_path / "truth.csv").write_text(text)
    with pytest.raises(RecordingError, match=words):
        read_reference(path, FOUR_WINDOWS)
