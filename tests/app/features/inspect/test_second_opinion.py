from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from cardiosift.beats import Beats
from cardiosift.heartbeats.settings import Settings
from cardiosift.io.options import ReadOptions
from cardiosift.simulation.array import simulate_array
from cardiosift_app.features.inspect.inspected import AUTO

FS = 250


@pytest.fixture
def inspect(user, tmp_path):
    def open_leads(leads, **settings):
        np.save(tmp_path / "leads.npy", leads)
        user.workspace.modes.settings = Settings(**settings)
        user.workspace.modes.set_view("Inspect")
        user.workspace.opener.open(tmp_path / "leads.npy", ReadOptions(fs=FS))
        user.settle()
        return user.inspector

    return open_leads


def calm(duration_s=20, leads=3):
    return simulate_array(duration_s=duration_s, fs=FS, leads=leads, motion=0).recording.read()


def test_the_auto_row_is_judged_like_a_component_and_no_button_moves(user, inspect):
    inspector, details = inspect(calm(), lags=2), user.view.details
    current, buttons = inspector.current, (details.use, details.reject, *user.view.bar.steps)
    places = [button.mapTo(user.window, QPoint()) for button in buttons]
    judged = current.rows[AUTO]
    assert judged.hamming_distance == 0
    assert np.abs(judged.peaks - current.auto.beats.samples).max() <= 0.02 * FS
    inspector.select(inspector.order[0])
    user.press("Up")
    assert inspector.selected == AUTO
    assert not details.reject.isEnabled()
    for _ in inspector.order:
        assert [button.mapTo(user.window, QPoint()) for button in buttons] == places
        user.press("Down")

    user.click(user.view.auto)
    plain = user.view.auto.grab().toImage()
    doubted = replace(current.auto, rejected=Beats.at([3 * FS], FS, confidence=0.2))
    inspector.windows.current = replace(current, auto=doubted)
    assert user.view.auto.grab().toImage() != plain
    user.workspace.desk.set_blind(True)
    user.settle()
    assert "Beats taken" not in details.verdict.text()


def test_the_overview_shows_every_component_and_selects_in_the_list(user, inspect):
    inspector, view = inspect(calm()), user.view
    user.press("O")
    assert (view.grid.isVisible(), view.leads.isVisible()) == (True, False)
    cells, last = view.grid.cells(), inspector.order[-1]
    assert sorted(cells) == list(range(33))
    assert all(view.grid.rect().contains(cell.toRect()) for cell in cells.values())
    user.click(view.grid, cells[last].center().toPoint())
    assert inspector.selected == last
    assert last in [row.component for row in view.components.rows()]
    best = inspector.current.window.pick
    user.click(
        view.scatter, QPoint(*view.scatter.points(inspector.current)[best].round().astype(int).tolist())
    )
    assert inspector.selected == best


def test_the_spectrum_shows_mains_that_the_band_pass_hides(user, inspect):
    inspector = inspect(calm(leads=1) + np.sin(2 * np.pi * 50 * np.arange(20 * FS) / FS), separator="none")
    hertz, decibels = user.view.details.spectrum.spectrum(inspector.current)
    assert hertz[decibels.argmax()] == 50


def test_a_saturated_lead_is_named_and_left_out_of_this_window_only(user, inspect):
    leads = calm()
    leads[1, 3 * FS : 6 * FS] = 8
    inspector, bar = inspect(leads, lags=2), user.view.bar
    name = inspector.current.window.lead_names[1]
    assert f"Saturation in {name}" in bar.warning.text()
    user.click(bar.without)
    user.settle()
    assert inspector.current.window.used.tolist() == [True, False, True]
    assert bar.warning.text().strip() == f"Separated without {name}."
    user.click(user.view.copy)
    names = {}
    exec(QApplication.clipboard().text(), names)
    assert np.array_equal(names["window"].components, inspector.current.window.components)
    user.press("PgDown")
    user.settle()
    assert inspector.current.window.used.all()
    assert not bar.without.isVisible()


@pytest.mark.parametrize("key", ["D", "Shift+D"])
def test_stepping_skips_to_the_window_in_which_the_pick_goes_wrong(user, inspect, key):
    leads = np.vstack([calm(40, leads=1), calm(40, leads=1)])
    leads[1] += 0.02 * np.random.default_rng(0).normal(size=40 * FS)
    # In the third window one lead holds jolts, which KURT prefers to any heart.
    jolts = [
        np.exp(-0.5 * ((np.arange(40 * FS) / FS - at_s) / 0.015) ** 2) for at_s in (21, 23, 24.6, 26.5, 28)
    ]
    leads[1] += 25 * sum(jolts)
    inspector = inspect(leads, separator="none", selector="kurt")
    user.press(key)
    user.settle()
    assert inspector.current.window.start == 20 * FS
    assert "looks poor" in user.view.bar.warning.text()
    said = []
    user.workspace.notices.said.connect(said.append)
    user.press(key)
    user.settle()
    assert inspector.current.window.start == 20 * FS
    assert "no later window" in said[-1]
