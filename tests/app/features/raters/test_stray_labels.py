"""The window's offers for labels that a file or a store has left behind."""

import numpy as np
import pytest

from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.labels.store import LabelStore
from cardiosift_app.features.raters.earlier_dialog import EarlierDialog
from cardiosift_app.features.raters.label_export import LabelExportDialog
from cardiosift_app.features.raters.merge_report import MergeReport
from cardiosift_app.state.beat_search import BeatSearch

SIGNAL = np.random.default_rng(0).normal(size=300_000)


@pytest.fixture
def night(user, tmp_path, monkeypatch):
    monkeypatch.setattr(BeatSearch, "run", lambda self, *_, **__: None)
    user.workspace.desk.set_rater("Ana")
    (tmp_path / "ward").mkdir()
    np.save(path := tmp_path / "ward" / "night.npy", SIGNAL[:290_000])
    with LabelStore.for_folder(path.parent) as store:
        store.editor(open_recording(path, fs=100), "Ana").label_quality(1000, 2000, "bad")
    return path


def opened(user, path):
    user.workspace.opener.open(path, ReadOptions(fs=100))
    user.settle()
    return user.window.notices


def remedy(user, kind):
    user.click(user.window.notices.remedy)
    user.settle()
    return next(each for each in user.window.findChildren(kind) if each.isVisible())


def grades(user):
    return [span.quality for span in user.workspace.desk.editor.spans()]


@pytest.mark.parametrize("change", ["grown", "moved"])
def test_earlier_labels_are_exported_and_carried_over(user, night, tmp_path, change):
    if change == "grown":
        np.save(night, SIGNAL)
    else:
        (night.parent / "done").mkdir()
        night = night.rename(night.parent / "done" / night.name)
    assert "has labels by Ana" in opened(user, night).text.text()
    user.click(remedy(user, EarlierDialog).export)
    export = user.find(LabelExportDialog)
    export.folder.setText(str(tmp_path / "out"))
    user.click(export.export)
    user.settle()
    export.reject()
    assert "night,,10.0,20.0,bad" in (tmp_path / "out" / "night.labels.csv").read_text()
    opened(user, night)
    user.focus()
    user.press("1")
    user.click(remedy(user, EarlierDialog).carry)
    user.settle()
    assert grades(user) == ["good", "bad"]
    assert not opened(user, night).isVisible()


def test_labels_of_other_samples_can_be_declined_for_good(user, night):
    np.save(night, SIGNAL[::-1])
    assert "may no longer fit" in opened(user, night).text.text()
    dialog = remedy(user, EarlierDialog)
    assert not dialog.carry.isDefault()
    user.click(dialog.decline)
    assert (opened(user, night).isVisible(), grades(user)) == (False, [])


def test_a_lost_store_is_restored_around_the_work_since(user, night):
    (night.parent / "cardiosift-labels.sqlite").unlink()
    assert "backups still hold labels" in opened(user, night).text.text()
    user.press("1")
    remedy(user, MergeReport).reject()
    assert grades(user) == ["good", "bad"]
    assert not opened(user, night).isVisible()


def test_a_near_copy_says_that_it_shares_labels(user, night):
    edited = SIGNAL[:290_000].copy()
    edited[3001:7699] = 0
    np.save(night.with_name("copy.npy"), edited)
    assert (
        "shares its labels with night.npy, but 47 s" in opened(user, night.with_name("copy.npy")).text.text()
    )
