"""The window's beat search: what a person tells it, and what it keeps."""

import numpy as np
import pytest

from cardiosift.simulation.ecg import simulate_ecg
from cardiosift_app.state import search_job


@pytest.fixture
def write_lead(tmp_path):
    def write(lead, fs):
        np.savetxt(tmp_path / "lead.csv", lead, "%.4f", header=f"# fs={fs}\nECG (mV)", comments="")
        return tmp_path / "lead.csv"

    return write


def suggested(user):
    return user.workspace.desk.editor.suggestions()


def test_the_species_is_advised_and_kept_and_nothing_is_searched_twice(new_user, write_lead, monkeypatch):
    made = simulate_ecg(40, 1000 / 7.5)
    path, user = write_lead(made.signal, 1000), new_user()
    user.open(path)
    assert "this may be a mouse" in user.window.notices.text.text()
    user.click(user.window.notices.remedy)
    user.settle()
    assert suggested(user).samples == pytest.approx(made.beats.samples, abs=3)
    assert not user.window.notices.isVisible()
    user.workspace.edits.edit(lambda editor: editor.mark_finished(True))
    user.close()

    monkeypatch.setattr(search_job.SearchJob, "search", None)
    user = new_user()
    user.open(path)
    assert user.view.display.species.currentText() == "Mouse"
    assert user.workspace.beat_search.stretches()(0, 2000).windows[0].strategy == "clean"


def test_an_example_moves_the_suggestions_to_its_wave_until_it_is_forgotten(user, write_lead):
    times_s, beats_s = np.arange(5000) / 250, np.arange(0.6, 19.5, 0.9)

    def waves(delay_s):
        return np.exp(-0.5 * ((times_s[:, None] - beats_s - delay_s) / 0.012) ** 2).sum(axis=1)

    user.open(write_lead(waves(0) - 0.9 * waves(0.24) + 0.5 * waves(0.27), 250))
    doubted = suggested(user)
    user.click(user.view.leads, user.point(user.view.leads, doubted.times_s[3]))
    assert "another wave could be the beat" in user.view.beats.selected.text()
    other_s = beats_s + (0.24 if abs(doubted.times_s[0] - beats_s[0]) < 0.1 else 0)
    user.double_click(user.view.leads, user.point(user.view.leads, other_s[5]))
    user.click(user.view.beats.like_this)
    user.settle()
    assert suggested(user).times_s == pytest.approx(other_s, abs=0.01)
    assert suggested(user).confidence.min() > 0.9
    user.choose("Forget the example beat")
    user.settle()
    assert np.array_equal(suggested(user).samples, doubted.samples)


def test_the_page_in_view_gets_its_beats_before_the_whole_is_stored(user, write_lead, monkeypatch):
    monkeypatch.setattr(search_job, "FEWEST_BLOCKS", 2)
    made = simulate_ecg(180, 125)
    user.open(write_lead(made.signal, 125))
    user.workspace.viewport.show(130)
    stretches = []
    user.workspace.edits.touched.connect(stretches.append)
    user.press("F5")
    user.settle()
    assert stretches == [(120 * 125, 180 * 125), None]
    assert len(suggested(user)) == len(made.beats)
