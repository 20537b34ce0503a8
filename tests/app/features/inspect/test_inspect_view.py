import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from cardiosift.io.options import ReadOptions
from cardiosift_app.features.inspect import windows
from cardiosift_app.features.inspect.component_row import ROW_PX
from cardiosift_app.features.inspect.inspected import AUTO
from cardiosift_app.widgets.theme import theme


@pytest.fixture
def inspector(user, write_record):
    user.open(write_record(motion=1.0)[0], "Inspect")
    return user.inspector


def click_row(user, row):
    user.click(user.view.components, QPoint(300, round(row.top) + ROW_PX // 2))


def choose(user, box, data):
    box.setCurrentIndex(box.findData(data))
    box.activated.emit(box.currentIndex())
    user.settle()


def test_the_demo_opens_on_a_clean_pick_among_77_components(user):
    user.demo()
    current = user.inspector.current
    assert (user.workspace.modes.view, len(current.weights)) == ("Inspect", 77)
    assert current.accuracies[current.window.pick] == 1
    assert (current.rows[AUTO].hamming_distance, user.view.bar.warning.text()) == (0, "")
    assert "(simulated)" in user.window.windowTitle()


def test_rows_go_by_alt_skew_and_the_pick_stays_in_sight(user, inspector):
    window, components = inspector.current.window, user.view.components
    assert sorted(inspector.order) == list(range(33))
    assert (np.diff(window.alt_skew[inspector.order]) <= 0).all()
    seen = set()
    for offset in [*range(0, components.bar.maximum(), ROW_PX // 2), components.bar.maximum()]:
        components.bar.setValue(offset)
        *others, top = components.rows()
        assert (top.component, top.ink, top.tags[0]) == (window.pick, theme().pick, "RCODE")
        assert 0 <= top.top <= components.height() - ROW_PX
        seen |= {row.component for row in others}
    assert len(seen) == 32


def test_selecting_a_row_shows_its_weights_and_why_it_lost(user, inspector):
    row = user.view.components.rows()[0]
    click_row(user, row)
    assert inspector.selected == row.component != inspector.current.window.pick
    assert np.array_equal(user.view.details.weights.weights, inspector.current.window.weights[row.component])
    assert f"#{inspector.current.window.pick}" in user.view.details.verdict.text()
    user.press("Down")
    assert inspector.selected == inspector.order[inspector.order.index(row.component) + 1]


def test_the_beats_follow_an_overruled_pick_which_is_kept_and_can_be_undone(user, new_user, inspector):
    window, path = inspector.current.window, user.workspace.desk.session.recording.path
    before = user.workspace.desk.editor.beats().beats
    worst = int(inspector.current.accuracies[:AUTO].argmin())
    inspector.select(worst)
    user.click(user.view.details.use)
    after = user.workspace.desk.editor.beats().beats
    assert np.array_equal(after.between(0, 2500).samples, window.beats(worst).samples)
    assert np.array_equal(after.between(2600, 10_000).samples, before.between(2600, 10_000).samples)
    user.press("Ctrl+Z")
    assert np.array_equal(user.workspace.desk.editor.beats().beats.samples, before.samples)
    user.press("Ctrl+Shift+Z")
    user.close()
    again = new_user()
    again.open(path, "Inspect")
    assert again.inspector.own_pick == worst
    assert np.array_equal(again.workspace.desk.editor.beats().beats.samples, after.samples)


def test_the_next_window_is_ready_and_holding_page_down_builds_no_backlog(user, write_record, monkeypatch):
    user.open(write_record(duration_s=300)[0], "Inspect")
    inspector, real, finished = user.inspector, windows.inspect, []

    def counted(request, progress):
        result = real(request, progress)
        finished.append(request.start)
        return result

    monkeypatch.setattr(windows, "inspect", counted)
    user.press("PgDown")
    assert inspector.current.window.start == 2500
    for _ in range(24):
        user.workspace.viewport.scroll(1)
    user.settle()
    assert inspector.current.window.start == 25 * 2500
    assert len(finished) <= 3


def test_zooming_in_keeps_the_window(user, inspector):
    current = inspector.current
    user.press("Ctrl+=", "Right")
    assert inspector.current is current


def test_settings_change_the_separation_and_the_sorting(user, inspector):
    settings = user.view.settings
    choose(user, settings.choices["separator"], "jade")
    assert len(inspector.order) == 3
    assert not settings.numbers["lags"].isEnabled()
    settings.numbers["window_s"].setValue(5)
    choose(user, user.view.sort, "kurt")
    assert (inspector.current.window.stop, user.workspace.viewport.span_s) == (1250, 5)
    assert (np.diff(inspector.current.window.selections["kurt"].scores[inspector.order]) <= 0).all()


def test_rejecting_a_component_shows_the_leads_without_it(user, inspector):
    user.click(user.view.details.reject)
    expected = inspector.current.window.rebuilt([inspector.selected])
    assert np.array_equal(user.view.leads.signals.read(0, 2500), expected)
    assert np.isnan(user.view.leads.signals.read(2500, 2600)).all()


def test_the_copied_python_repeats_what_is_on_screen(user, inspector):
    choose(user, user.view.settings.choices["contrast"], "poly-3")
    user.view.settings.template.click()
    user.view.settings.numbers["seed"].setValue(3)
    user.settle()
    user.click(user.view.details.keep)
    user.click(user.view.copy)
    names = {}
    exec(QApplication.clipboard().text(), names)
    window = inspector.current.window
    assert np.array_equal(names["window"].components, window.components)
    assert np.array_equal(names["beats"].samples, window.beats(inspector.selected).samples)
    assert np.array_equal(names["leads"], window.rebuilt(inspector.rejected))


def test_it_says_what_auto_used(user, inspector):
    user.click(user.view.auto)
    assert inspector.current.auto.used.strategy == "separated"
    assert inspector.current.auto.used.description in user.view.details.verdict.text()


def test_cancel_stops_the_separation_and_a_click_resumes_it(user, inspector):
    user.workspace.viewport.show(23)
    user.window.status.cancel.click()
    user.settle()
    assert inspector.current is None
    assert "Cancelled" in inspector.windows.status
    user.click(user.view.components)
    user.settle()
    assert inspector.current.window.start == 23 * 250


@pytest.mark.parametrize(
    ("signals", "reason"),
    [
        (np.zeros((2, 3000)), "flat or missing"),
        (np.sin(np.arange(100.0))[None], "0.4 s"),
        (np.sin(np.arange(750.0) / 30)[None] ** 31, ""),
        (np.array([np.sin(np.arange(3000.0) / 30) ** 31] * 2 + [np.full(3000, np.nan)]), ""),
    ],
    ids=["flat", "too short", "one lead of 3 s", "repeated and NaN"],
)
def test_odd_signals_give_components_or_a_plain_reason(user, tmp_path, signals, reason):
    np.save(tmp_path / "odd.npy", signals)
    user.workspace.modes.set_view("Inspect")
    user.workspace.opener.open(tmp_path / "odd.npy", ReadOptions(fs=250))
    user.settle()
    inspector = user.inspector
    assert reason in inspector.windows.status
    assert (inspector.current is None) == bool(reason)


def test_a_real_record_shows_its_components_and_their_accuracy(user, data, tmp_path):
    for file in (data / "mitdb").glob("208.*"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    user.open(tmp_path / "208.hea", "Inspect")
    current = user.inspector.current
    assert len(current.weights) == 22
    assert current.accuracies[:AUTO].max() > 0.85
    user.click(user.view.components, QPoint(300, 10), Qt.KeyboardModifier.NoModifier)
    assert len(user.view.leads.marks) >= 16
