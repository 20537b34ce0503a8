import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from cardiosift.errors import SettingError
from cardiosift.io.options import ReadOptions
from cardiosift.progress import no_progress
from cardiosift.recording import Recording
from cardiosift.wording import format_time
from cardiosift_app.state.clock import parse_time
from cardiosift_app.state.pages import Page, read_envelope, read_for_display
from cardiosift_app.state.viewport import PAGE_MM, DisplayFilters, Gain
from cardiosift_app.widgets.plot_export import export_plot


def test_keys_page_and_stop_at_the_ends(user, write_record):
    user.open(write_record(duration_s=35)[0])
    starts = []
    for key in ("Left", "Right", "PgDown", "End", "PgDown", "PgUp", "Home"):
        user.press(key)
        starts.append(user.workspace.viewport.start_s)
    assert starts == [0, 1, 11, 30, 30, 20, 0]


def test_go_to_a_time_and_a_click_in_the_overview(user, write_record):
    user.open(write_record()[0])
    user.press("G")
    dialog = QApplication.activeModalWidget()
    QTest.keyClicks(dialog.focusWidget(), "0:17.5")
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    assert user.workspace.viewport.start_s == 17.5
    overview = user.window.overview
    user.click(overview, QPoint(overview.width() - 30, 30))
    assert user.workspace.viewport.start_s == 30


def test_the_overview_shows_the_rate_and_the_progress(user, write_record):
    path, truth = write_record()
    user.open(path)
    user.press("Return", "3")
    overview = user.window.overview
    user.wait_until(lambda: overview.summary is not None and overview.summary.grades.max() == 2)
    assert np.nanmedian(overview.summary.bpm) == pytest.approx(
        60 / np.median(np.diff(truth.beats.times_s)), abs=2
    )
    assert overview.summary.settled.mean() == (overview.summary.grades == 2).mean() == 0.25


def test_control_wheel_zooms_about_the_mouse(user, write_record):
    user.open(write_record()[0])
    leads = user.view.leads
    at = QPointF(leads.x_at(4.0), 200)
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.ControlModifier
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 240), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(leads, wheel)
    assert (user.workspace.viewport.start_s, user.workspace.viewport.span_s) == (2, 5)
    assert user.window.toolbar.speed.currentText() == "50 mm/s"


@pytest.mark.parametrize(("unit", "per_mv"), [("mV", 1), ("uV", 1000)])
def test_calipers_read_true_on_calibrated_paper(user, tmp_path, unit, per_mv):
    np.save(tmp_path / "sine.npy", per_mv * np.sin(np.arange(5000) / 40))
    user.workspace.opener.open(tmp_path / "sine.npy", ReadOptions(fs=250, units=(("*", unit),)))
    user.settle()
    user.press("+", "C")
    leads = user.view.leads
    assert user.window.toolbar.gain.currentText() == "20 mm/mV"
    px_per_mm = leads.paper.width() / PAGE_MM
    start = user.point(leads, 2)
    user.drag(leads, start, start + QPoint(round(20 * px_per_mm), -round(30 * px_per_mm)))
    ms, mv, bpm = (float(part.split()[0]) for part in leads.calipers.reading(leads).split("·"))
    assert (ms, mv, bpm) == pytest.approx((800, 1.5, 75), rel=0.01)
    assert leads.lanes[0].px_per_unit * per_mv == pytest.approx(20 * px_per_mm)


def test_an_uncalibrated_lead_is_fitted_and_its_gap_left_blank(user, tmp_path):
    signal = 3e4 * np.sin(np.arange(5000) / 40)
    signal[1000:1500] = np.nan
    np.save(tmp_path / "counts.npy", signal)
    user.workspace.opener.open(tmp_path / "counts.npy", ReadOptions(fs=250))
    user.settle()
    leads = user.view.leads
    image, (lane,) = leads.grab().toImage(), leads.lanes
    assert 0.8 < 6e4 * lane.px_per_unit / lane.box.height() <= 1

    def inked(time_s):
        rows = range(int(lane.box.top()) + 15, int(lane.box.bottom()) - 20)
        return any(image.pixelColor(round(leads.x_at(time_s)), y).blue() < 150 for y in rows)

    assert (inked(3.5), inked(5.0), inked(6.5)) == (True, False, True)


def test_leads_are_hidden_and_reordered_and_grades_keep_their_channel(user, write_record):
    user.open(write_record()[0])
    user.view.tabs.setCurrentWidget(user.view.display)
    listed = user.view.display.leads
    user.click(listed.viewport(), listed.visualItemRect(listed.item(1)).topLeft() + QPoint(8, 8))
    listed.model().moveRow(listed.rootIndex(), 2, listed.rootIndex(), 0)
    QApplication.processEvents()
    leads = user.view.leads
    assert [lane.channel.name for lane in leads.lanes] == ["ECG3", "ECG1"]
    user.click(leads, QPoint(20, user.point(leads, 0).y()))
    user.press("3")
    assert [span.channel for span in user.workspace.desk.editor.spans()] == [2]


@pytest.mark.parametrize(
    ("filters", "noise_hz"),
    [
        (DisplayFilters(drift=True), 0.1),
        (DisplayFilters(mains_hz=50), 50),
        (DisplayFilters(muscle=True), 120),
    ],
)
def test_a_display_filter_hides_its_noise_and_leaves_the_data(filters, noise_hz):
    time_s = np.arange(15000) / 500
    wanted = np.sin(2 * np.pi * 8 * time_s)
    raw = wanted + np.sin(2 * np.pi * noise_hz * time_s)
    recording = Recording.from_array(raw.copy(), 500)
    assert read_for_display(recording, 5000, 10000, filters)[0] == pytest.approx(wanted[5000:10000], abs=0.02)
    assert np.array_equal(recording.read()[0], raw)


@given(st.integers(0, 19_999), st.integers(1, 300), st.integers(50, 2000))
def test_a_one_sample_peak_survives_any_zoom(position, block, columns):
    signal = np.zeros(20_000)
    signal[position] = 7
    envelope = read_envelope(
        Recording.from_array(signal, 500), 0, 20_000, block, DisplayFilters(), no_progress
    )
    page = envelope.cut(0, 20_000, columns)
    assert (page.highs.max(), page.highs.argmax()) == (7, position // page.block)


def test_a_long_recording_zoomed_out_is_read_in_a_job_and_keeps_its_peaks(user, tmp_path):
    signal = np.zeros(700_000, dtype=np.float32)
    signal[345_678] = 5
    np.save(tmp_path / "long.npy", signal)
    user.workspace.opener.open(tmp_path / "long.npy", ReadOptions(fs=500, kinds=(("*", "ppg"),)))
    user.settle()
    user.press("Ctrl+9")
    user.settle()
    (lane,) = user.view.leads.lanes
    assert 5 * lane.px_per_unit > 0.8 * lane.box.height()
    assert lane.middle_value == 2.5


def test_a_page_past_the_end_is_empty():
    assert Page(0, 10, np.zeros((2, 5)), np.zeros((2, 5))).cut(100, 9000, 10).lows.shape == (2, 0)


def test_a_plot_exports_as_png_and_svg(user, write_record, tmp_path):
    user.open(write_record()[0])
    leads = user.view.leads
    export_plot(leads, tmp_path / "leads.png")
    export_plot(leads, tmp_path / "leads.svg")
    assert QImage(str(tmp_path / "leads.png")).size() == leads.size() * 2
    drawing = (tmp_path / "leads.svg").read_text(encoding="utf-8")
    assert "<polyline" in drawing
    assert "<clipPath" in drawing
    assert ">ECG2</text>" in drawing


@given(st.integers(0, 30 * 86_400_000))
def test_a_shown_time_reads_back(milliseconds):
    assert parse_time(format_time(milliseconds / 1000, decimals=3)) == pytest.approx(milliseconds / 1000)


@pytest.mark.parametrize("text", ["", "soon", "-3", "1:2:3:4", "nan"])
def test_a_bad_time_is_named(text):
    with pytest.raises(SettingError, match="not a time"):
        parse_time(text)


@pytest.mark.parametrize(("size_mv", "gain"), [(0.02, "Auto gain"), (1, "≤ 10 mm/mV"), (30, "Auto gain")])
def test_a_recording_opens_at_a_readable_gain_until_the_user_sets_one(user, tmp_path, size_mv, gain):
    np.save(tmp_path / "sine.npy", size_mv * np.sin(np.arange(5000) / 40))
    texts = []
    for _ in range(2):
        user.workspace.opener.open(tmp_path / "sine.npy", ReadOptions(fs=250, units=(("*", "mV"),)))
        user.settle()
        texts.append(user.window.toolbar.gain.currentText())
        user.workspace.viewport.set_gain(Gain(5.0))
    assert texts == [gain, "5 mm/mV"]
