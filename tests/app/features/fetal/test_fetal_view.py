import csv

import numpy as np
import pytest
import wfdb

from cardiosift.detection.matching import score_beats
from cardiosift.fetal.settings import TRACKS
from cardiosift.simulation.twins import simulate_twins
from cardiosift_app.cli import main

FS = 250


@pytest.fixture
def write_pregnancy(tmp_path):
    def write(name="belly", duration_s=20, **options):
        made = simulate_twins(duration_s=duration_s, fs=FS, **options)
        signals = np.ascontiguousarray(made.recording.read().T)
        names = [f"AECG{lead}" for lead in range(1, 6)]
        wfdb.wrsamp(name, FS, ["mV"] * 5, names, signals, fmt=["16"] * 5, write_dir=str(tmp_path))
        return tmp_path / f"{name}.hea", made

    return write


def beats(user, track):
    return user.workspace.desk.editor.beats(track=track).beats


def agrees(user, track, true):
    return score_beats(beats(user, track), true, tolerance_s=0.05).f1 > 0.97


def choose(user, box, text):
    box.setFocus()
    user.press(
        *["Down" if box.findText(text) > box.currentIndex() else "Up"]
        * abs(box.findText(text) - box.currentIndex())
    )
    user.settle()


def test_each_heart_is_shown_edited_exported_and_there_on_reopening(new_user, write_pregnancy, tmp_path):
    path, made = write_pregnancy()
    user = new_user()
    user.open(path, "Fetal")
    view = user.view
    assert "two fetuses" in view.details.status.text()
    for track, true, source in zip(TRACKS, made.beats, made.sources, strict=False):
        assert agrees(user, track, true)
        assert np.corrcoef(view.hearts[track].signals.read()[0], source)[0, 1] > 0.8
        assert view.details.cards[track].average.beats == len(beats(user, track))
        assert view.rates.hearts[track].median_bpm == pytest.approx(60 / np.diff(true.times_s).mean(), abs=3)

    plot, before = view.hearts["fetus2"], {track: len(beats(user, track)) for track in TRACKS}
    user.click(plot, user.point(plot, beats(user, "fetus2").times_s[5]))
    user.press("Delete", "Return")
    user.settle()
    after = {**before, "fetus2": before["fetus2"] - 1}
    assert {track: len(beats(user, track)) for track in TRACKS} == after
    accepted = user.workspace.desk.editor.beats(track="fetus2").confirmed
    assert len(accepted) > 20
    user.workspace.modes.set_view("Label")
    assert user.workspace.selection.track == "heart"
    user.close()

    again = new_user()
    again.open(path, "Fetal")
    assert {track: len(beats(again, track)) for track in TRACKS} == after
    again.close()
    assert main(["labels", "export", str(path), "--out", str(tmp_path / "out")]) == 0
    with next((tmp_path / "out").glob("*fetus2*.csv")).open(encoding="utf-8") as file:
        assert [int(row["sample"]) for row in csv.DictReader(file)] == accepted.samples.tolist()


def test_reassigning_is_one_undo_step_and_never_counts_the_mother_twice(user, write_pregnancy):
    path, made = write_pregnancy()
    user.open(path, "Fetal")
    view, (mother, first, second) = user.view, made.beats
    view.tabs.setCurrentIndex(1)
    choose(user, view.components.rows[view.model.current.hearts["fetus1"]].role, "Fetus 2")
    assert agrees(user, "fetus1", second) and agrees(user, "fetus2", first)
    assert np.corrcoef(view.hearts["fetus2"].signals.read()[0], made.sources[1])[0, 1] > 0.8
    view.setFocus()
    user.press("Ctrl+Z")
    assert agrees(user, "fetus1", first) and agrees(user, "fetus2", second)

    user.click(view.details.swap)
    assert agrees(user, "fetus1", second)
    user.click(view.details.restore)
    assert agrees(user, "fetus1", first) and not view.details.restore.isEnabled()

    components = view.model.current.components
    copy = max(range(3, len(components)), key=lambda index: score_beats(components[index].beats, mother).f1)
    view.model.reassign(copy, "fetus1")
    assert agrees(user, "fetus1", first) and view.components.rows[copy].role.currentText() == "No heart"
    choose(user, view.components.rows[copy].role, "Mother")
    assert view.model.current.hearts["maternal"] == copy
    assert np.array_equal(beats(user, "maternal").samples, components[copy].beats.samples)


def test_it_says_what_it_did_not_find(user, write_pregnancy):
    user.open(write_pregnancy("single", fetal_bpm=(140,))[0], "Fetal")
    details = user.view.details
    assert not user.view.hearts["fetus2"].isVisible()
    choose(user, details.expected, "Two")
    assert details.status.text() == "Only one of two fetuses was found."
    assert "Not found" in user.view.hearts["fetus2"].remark
    user.open(write_pregnancy("adult", 10, fetal_bpm=())[0], "Fetal")
    assert details.status.text() == "No fetus was found."
    user.open(write_pregnancy("short", 3)[0], "Fetal")
    assert "lasts 3 s" in details.status.text()


def test_a_twin_keeps_its_plot_across_a_seam(user, write_pregnancy):
    path, made = write_pregnancy(duration_s=80)
    user.open(path, "Fetal")
    user.workspace.viewport.show(35)
    user.settle()
    assert len(user.view.model.windows) == 2
    for track, source in zip(TRACKS, made.sources, strict=False):
        shown = user.view.hearts[track].signals.read(35 * FS, 45 * FS)[0]
        assert np.corrcoef(shown, source[35 * FS : 45 * FS])[0, 1] > 0.8


def test_a_cancelled_search_can_be_started_again(user, write_pregnancy):
    path, made = write_pregnancy(fetal_bpm=(140,))
    user.open(path)
    user.workspace.modes.set_view("Fetal")
    user.workspace.jobs.cancel()
    user.settle()
    assert "cancelled" in user.view.details.status.text()
    user.click(user.view.details.again)
    user.settle()
    assert agrees(user, "fetus1", made.beats[1]) and user.view.hearts["fetus1"].remark == ""
