"""Every format is read back by another library, and by CardioSift itself."""

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

from cardiosift.errors import AnalysisError, Cancelled, ExportError, SettingError
from cardiosift.filters import band_pass
from cardiosift.heartbeats.derived_signals import cleaned_leads, ranked_components
from cardiosift.heartbeats.inspection import inspect_window
from cardiosift.heartbeats.methods import Pick
from cardiosift.heartbeats.signal_export import export_signals
from cardiosift.io.export import excerpt, write_signals
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.simulation.array import simulate_array

ENDINGS = [".hea", ".edf", ".csv"]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(excerpt, "BLOCK_VALUES", 1500)


@pytest.fixture(scope="module")
def array():
    return simulate_array(0, duration_s=31, fs=250)


def noise(fs=250.0, samples=2000, names=("I", "chest lead")):
    signals = np.random.default_rng(0).normal(size=(2, samples)) * [[1], [300]] + [[0], [5000]]
    return Recording.from_array(signals, fs, names=names, unit="µV")


def read_elsewhere(path):
    if path.suffix == ".hea":
        record = wfdb.rdrecord(str(path.with_suffix("")))
        return record.p_signal.T, record.fs, record.sig_name, record.units
    if path.suffix == ".edf":
        signals = edfio.read_edf(path).signals
        fields = [(signal.data, signal.label, signal.physical_dimension) for signal in signals]
        rows, names, units = map(list, zip(*fields, strict=True))
        return np.array(rows), signals[0].sampling_frequency, names, units
    table = pd.read_csv(path, index_col="time_s")
    names, units = zip(*(title.replace("µ", "u").rstrip(")").split(" (") for title in table), strict=True)
    return table.to_numpy().T, (len(table) - 1) / np.ptp(table.index), list(names), list(units)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("fs", [250, 360, 102.4, 511.987])
def test_leads_come_back_as_they_were(tmp_path, ending, fs):
    recording, path = noise(fs), tmp_path / f"out{ending}"
    write_signals(recording, path)
    step = np.ptp(recording.read(), axis=1, keepdims=True) * (1e-5 if ending == ".edf" else 1e-8)
    signals, rate, names, units = read_elsewhere(path)
    assert (names, units, rate) == (["I", "chest lead"], ["uV", "uV"], pytest.approx(fs, rel=1e-8))
    assert (np.abs(signals[:, :2000] - recording.read()) <= step).all()
    own = open_recording(path)
    assert [(channel.name, channel.unit) for channel in own.channels] == [("I", "µV"), ("chest lead", "µV")]
    assert own.fs == pytest.approx(fs, rel=1e-6)
    assert (np.abs(own.read(0, 2000) - recording.read()) <= step).all()


@pytest.mark.parametrize("ending", [".hea", ".csv"])
def test_gaps_stay_gaps_and_no_unit_is_made_up(tmp_path, ending):
    signals = np.array([np.arange(600.0), np.zeros(600), np.full(600, np.nan)])
    signals[0, 100:130], signals[0, 7] = np.nan, np.inf
    write_signals(Recording.from_array(signals, 100), tmp_path / f"out{ending}")
    own = open_recording(tmp_path / f"out{ending}")
    np.testing.assert_allclose(own.read()[:2], np.where(np.isinf(signals), np.nan, signals)[:2])
    assert own.channels[0].millivolts_per_unit is None


def test_edf_says_what_it_could_not_hold(tmp_path):
    signals = np.array([np.arange(1009.0), np.zeros(1009)])
    signals[0, 210:230] = np.nan
    recording = Recording.from_array(signals, 100, names=["Отведение", "Dérivation précordiale"], unit="mV")
    notes = " ".join(write_signals(recording, tmp_path / "out.edf", stop_s=10.03))
    edf = edfio.read_edf(tmp_path / "out.edf")
    assert edf.labels == ("ch1", "Derivation preco")
    assert [(mark.onset, mark.duration, mark.text) for mark in edf.annotations] == [
        (2.1, 0.2, "Missing samples")
    ]
    assert "Отведение is called ch1" in notes and "bridged" in notes and "steps of 0.015 mV" in notes
    assert len(edf.signals[0].data) == 1003
    assert "repeated 91 times" in " ".join(write_signals(recording, tmp_path / "out.edf"))
    assert edfio.read_edf(tmp_path / "out.edf").annotations[-1][:2] == (10.09, 0.91)


def test_the_wfdb_checksum_is_right(tmp_path):
    write_signals(noise(), tmp_path / "out.hea")
    record = wfdb.rdrecord(str(tmp_path / "out"), physical=False)
    assert np.array_equal(np.mod(record.checksum, 65536), record.d_signal.sum(axis=0) % 65536)
    assert record.init_value == record.d_signal[0].tolist()


@pytest.mark.parametrize("signals", ["leads", "components"])
def test_a_stretch_keeps_its_times_and_names_stay_text(tmp_path, signals):
    export_signals(
        noise(names=["=1+1", "a,b"]), tmp_path / "out.csv", signals=signals, method="pca", start_s=2, stop_s=5
    )
    table = pd.read_csv(tmp_path / "out.csv")
    assert (len(table), table.time_s[0]) == (750, 2.0)
    assert list(table)[1:] == (["'=1+1 (µV)", "a,b (µV)"] if signals == "leads" else ["selected", "rank 2"])


def test_nothing_is_written_over_a_recording(tmp_path):
    write_signals(noise(), tmp_path / "a.hea")
    (tmp_path / "text.dat").write_text("1\n2\n")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for name, reason in [("a.hea", "itself"), ("text.hea", "something else"), ("a b.hea", "try a_b.hea")]:
        with pytest.raises(ExportError, match=reason):
            write_signals(open_recording(tmp_path / "a.hea"), tmp_path / name)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("ending", ENDINGS)
def test_cancelling_leaves_nothing(tmp_path, ending):
    def cancel_late(share):
        if share > 0.6:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_signals(noise(), tmp_path / f"out{ending}", progress=cancel_late)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("a.wav", {}),
        ("a.csv", {"start_s": 9}),
        ("a.csv", {"start_s": float("nan")}),
        ("a.csv", {"signals": "cleaned", "method": "auto"}),
    ],
)
def test_impossible_requests_are_refused(tmp_path, name, settings):
    with pytest.raises(SettingError):
        export_signals(noise(), tmp_path / name, **settings)


def test_components_are_the_inspected_ones_with_the_pick_first(array):
    second = inspect_window(array.recording, 2500, 5000)
    exported = ranked_components(array.recording, stop_s=20).read(2500, 5000)
    np.testing.assert_allclose(exported, second.components[second.selections["rcode"].ranking], atol=1e-5)
    other = (second.pick + 1) % len(exported)
    overruled = ranked_components(array.recording, start_s=10, stop_s=20, picks=[Pick(2500, 5000, other)])
    np.testing.assert_allclose(overruled.read()[0], second.components[other], atol=1e-5)


def test_cleaned_leads_are_nearer_to_the_truth_than_filtered_ones(array):
    truth = band_pass(array.clean, 250, 0.5, 40)
    filtered, cleaned = band_pass(array.recording.read(), 250, 0.5, 40), cleaned_leads(array.recording).read()
    assert np.std(cleaned - truth) < 0.5 * np.std(filtered - truth)
    assert (
        np.corrcoef(cleaned.ravel(), truth.ravel())[0, 1]
        > np.corrcoef(filtered.ravel(), truth.ravel())[0, 1] + 0.2
    )


@pytest.mark.parametrize("derive", [cleaned_leads, ranked_components])
def test_a_dead_stretch_is_missing_and_the_rest_goes_on(array, derive):
    signals = array.recording.read()[:2]
    signals[:, 1900:5100] = np.nan
    derived = derive(Recording.from_array(signals, 250)).read()
    assert derived.shape[1] == signals.shape[1]
    assert np.array_equal(np.isnan(derived[0]), np.isnan(signals[0]))


def test_flat_leads_have_no_components():
    with pytest.raises(AnalysisError, match="flat"):
        ranked_components(Recording.from_array(np.zeros((2, 1000)), 250))
