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
    assert "set the species to mouse" in user.workspace.beat_search.remark
    user.workspace.beat_search.set_species("mouse")
    user.settle()
    assert suggested(user).samples == pytest.approx(made.beats.samples, abs=3)
    assert user.workspace.beat_search.remark == ""
    user.workspace.edits.edit(lambda editor: editor.mark_finished(True))
    user.close()

    monkeypatch.setattr(search_job.SearchJob, "search", None)
    user = new_user()
    user.open(path)
    assert user.workspace.beat_search.species == "mouse"
    assert user.workspace.beat_search.stretches()(0, 2000).windows[0].strategy == "clean"


def test_an_example_moves_the_suggestions_to_its_wave_until_it_is_forgotten(user, write_lead):
    times_s, beats_s = np.arange(5000) / 250, np.arange(0.6, 19.5, 0.9)

    def waves(delay_s):
        return np.exp(-0.5 * ((times_s[:, None] - beats_s - delay_s) / 0.01) ** 2).sum(axis=1)

    user.open(write_lead(waves(0) - 0.7 * waves(0.04), 250))
    search = user.workspace.beat_search
    for example_s, delay_s in ((beats_s[3] + 0.04, 0.04), (None, 0)):
        search.set_example(example_s)
        user.settle()
        assert suggested(user).times_s == pytest.approx(beats_s + delay_s, abs=0.005)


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
