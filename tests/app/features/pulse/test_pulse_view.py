import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from cardiosift.filters import resample
from cardiosift.io.opening import open_recording
from cardiosift.pulse.agreement import compare_rates
from cardiosift.pulse.methods import track_pulse
from cardiosift.pulse.reference import rates_from_beats
from cardiosift.simulation.wrist import simulate_wrist
from cardiosift_app.cli import main
from cardiosift_app.widgets.theme import theme

NAMED = "PPG 1,PPG 2,Acc X,Acc Y,Acc Z,ECG"


@pytest.fixture
def write_run(tmp_path):
    def write(name="run", header=NAMED, flat_s=(0, 0)):
        wrist = simulate_wrist(duration_s=40, fs=125, activities=["running"], bpm=120)
        signals = wrist.recording.read()
        signals[:2, flat_s[0] * 125 : flat_s[1] * 125] = 0
        table = np.column_stack([np.arange(5000) / 125, signals.T])
        np.savetxt(path := tmp_path / f"{name}.csv", table, "%.4f", ",", header=f"time,{header}", comments="")
        return path

    return write


def choose(user, box, text):
    """Pick an entry of a drop-down in its pop-up list."""
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    user.settle()


def click_spectrogram(user, time_s):
    plot = user.view.spectrogram
    user.click(plot, QPoint(round(plot.x_at(float(time_s))), plot.height() // 2))
    user.settle()


def test_the_demo_shows_the_engines_track_and_its_figures(user):
    user.demo("wrist")
    truth, view = user.workspace.desk.session.truth, user.view
    track = track_pulse(truth.recording)
    expected = compare_rates(track.bpm, rates_from_beats(truth.beats, len(track)))
    assert view.rates.rate.text() == f"{track.bpm[0]:.1f} BPM"
    assert view.rates.agreement.figures["Aerror"].text() == f"{expected.aerror_bpm:.2f} BPM"
    assert expected.aerror_bpm < 1
    assert set(view.details.published.curves) == {"before", "motion", "after"}
    assert view.details.ppg_imfs.decomposition.kept.sum() == 5

    user.workspace.desk.set_blind(True)
    assert not view.rates.agreement.chart.isVisible()
    assert "Reference" not in view.rates.about.text()


def test_a_click_or_a_key_selects_a_window(user, write_run):
    user.open(write_run(flat_s=(26, 40)), "Pulse")
    view, first = user.view, user.view.details.ppg_imfs.decomposition
    click_spectrogram(user, 14)
    assert view.rates.about.text().startswith("0:10 – 0:18")
    assert user.workspace.viewport.start_s == 9
    assert not np.array_equal(view.details.ppg_imfs.decomposition.signal, first.signal)
    user.press("Right", "Right")
    assert view.rates.about.text().startswith("0:12 – 0:20")
    click_spectrogram(user, 34)
    assert view.rates.rate.text() == "No rate"
    assert "flat" in view.details.ppg_imfs.message


def test_an_unsure_stretch_is_set_apart(user, tmp_path):
    clock_s = np.arange(2000) / 25
    drowned = 5 * resample(np.random.default_rng(1).standard_normal(800), 10, 25)[0]
    ppg = np.where(clock_s < 30, np.sin(2 * np.pi * 1.5 * clock_s), drowned)
    np.savetxt(path := tmp_path / "ppg.csv", np.c_[clock_s, ppg], "%.4f", ",", header="time,PPG", comments="")
    user.open(path, "Pulse")
    rates, plot, track = user.view.rates, user.view.spectrogram, user.view.model.tracked.track
    assert rates.rate.text() == f"{track.bpm[0]:.1f} BPM"
    assert rates.overall.text() == f"Sure in {track.sure.sum()} of 37 windows, with a median of 90 BPM."
    picture = plot.grab().toImage()
    for time_s, bold in ((20.0, True), (66.0, False)):
        shown = {picture.pixelColor(round(plot.x_at(time_s)), y).name() for y in range(plot.height())}
        assert (theme().pick.lower() in shown) == bold
    click_spectrogram(user, 66)
    assert rates.rate.text().startswith("Unsure")


def test_unnamed_channels_are_marked_once_for_a_folder(user, write_run):
    first, second = (write_run(name, "a,b,c,d,e,<b>f</b>") for name in ("one", "two"))
    user.open(first, "Pulse")
    view = user.view
    assert view.channels.isVisible()
    assert view.model.tracked is None
    assert len(view.signals.channels) == 6
    for box, role in zip(view.channels.choices, ["PPG"] * 2 + ["Acceleration"] * 3 + ["ECG"], strict=True):
        choose(user, box, role)
    assert view.model.agreement.aerror_bpm < 1.5
    user.open(second, "Pulse")
    assert [box.currentText() for box in view.channels.choices][1:3] == ["PPG", "Acceleration"]
    assert view.model.agreement.aerror_bpm < 1.5
    user.click(view.channels.everywhere)
    user.settle()
    assert [channel.name for channel in user.workspace.desk.session.chosen.ecg().channels] == ["<b>f</b>"]
    assert not view.channels.everywhere.isVisible()


def test_a_ppg_takes_a_grade_of_its_own(user, write_run):
    user.open(write_run(), "Pulse")
    signals = user.view.signals
    signals.repaint()
    user.click(signals, QPoint(20, round(signals.lanes[1].box.center().y())))
    user.press("3")
    user.settle()
    (span,) = user.workspace.desk.editor.spans(0, 5000)
    assert (span.start, span.stop, span.channel, span.quality) == (0, 1250, 1, "bad")


def test_a_reference_comes_from_a_file_and_a_wrong_one_is_refused(user, write_run, tmp_path, monkeypatch):
    user.open(write_run(), "Pulse")
    rates, posted = user.view.rates, []
    monkeypatch.setattr(user.workspace.notices, "report", posted.append)
    for name, count in (("strap.txt", 17), ("other.txt", 90)):
        (tmp_path / name).write_text("130\n" * count)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "strap.txt"), ""))
    choose(user, rates.reference, "From a file…")
    assert rates.reference.currentText() == "strap.txt"
    assert user.view.model.agreement.bias_bpm == pytest.approx(-10, abs=1)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "other.txt"), ""))
    choose(user, rates.reference, "From a file…")
    assert "90 rates" in str(posted[0])
    assert rates.reference.currentText() == "None"


def test_saved_rates_are_those_of_the_command_line(user, write_run, tmp_path, monkeypatch):
    user.open(path := write_run(), "Pulse")
    choose(user, user.view.rates.method, "EEMD (Zhang 2015)")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "saved.csv"), ""))
    user.click(user.view.rates.save)
    user.settle()
    assert main(["pulse", str(path), "--method", "eemd", "--out", str(tmp_path / "out")]) == 0
    assert (tmp_path / "saved.csv").read_text() == (tmp_path / "out" / "run.pulse.csv").read_text()


def test_cancelled_tracking_can_be_started_again(user, write_run):
    user.open(path := write_run(), "Pulse")
    user.view.model.set_method("causal")
    user.workspace.jobs.cancel()
    user.settle()
    assert user.view.model.tracked is None
    user.click(user.view.rates.again)
    user.settle()
    expected = track_pulse(open_recording(path), method="causal")
    np.testing.assert_array_equal(user.view.model.tracked.track.bpm, expected.bpm)


def test_a_recording_without_a_ppg_says_what_to_do(user, write_run, write_record):
    user.open(write_run(), "Pulse")
    user.open(write_record(duration_s=12)[0], "Pulse")
    assert "Channels" in user.view.model.message
    assert user.view.rates.rate.text() == ""
    assert user.view.details.ppg_imfs.decomposition is None
