"""Import, export, merge and the comparison of raters, in the window."""

import shutil

import numpy as np
import pytest
import wfdb
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from cardiosift.beats import Beats
from cardiosift.io.opening import open_recording
from cardiosift.labels.store import LabelStore
from cardiosift_app.features.raters.label_export import LabelExportDialog
from cardiosift_app.features.raters.label_import import LabelImportDialog
from cardiosift_app.features.raters.merge_report import MergeReport
from cardiosift_app.features.raters.panel import RatersPanel
from cardiosift_app.state.beat_search import BeatSearch

OTHER = "<b>Bo</b>"


def label(header, rater, grades, samples):
    with LabelStore.for_folder(header.parent) as store:
        editor = store.editor(open_recording(header), rater)
        editor.set_suggestions(Beats.at([9000], 250), "auto")
        for segment, grade in enumerate(grades):
            editor.label_quality(2500 * segment, 2500 * (segment + 1), grade)
        for sample in samples:
            editor.add_beat(sample)
        return store.path


def samples_of(user, rater):
    session = user.workspace.desk.session
    return session.store.sheet(session.stored, rater).beats(suggestions=False).beats.samples.tolist()


@pytest.fixture
def header(user, write_record, monkeypatch):
    monkeypatch.setattr(BeatSearch, "run", lambda self, again=False: None)
    header, _ = write_record()
    label(header, "Ana", ["good", "good", "bad"], [250, 500, 750, 8000])
    user.workspace.desk.set_rater("Ana")
    user.open(header)
    return header


@pytest.fixture
def menu(user, monkeypatch):
    """Chooses a menu item and perhaps a file, and returns the widget that this brings up."""

    def menu(text, kind=None, file=None):
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(file), ""))
        next(action for action in user.window.findChildren(QAction) if action.text() == text).trigger()
        user.settle()
        return kind and next(widget for widget in user.window.findChildren(kind) if widget.isVisible())

    return menu


def test_an_import_shows_its_losses_and_goes_beside_ones_own_labels(user, header, menu, tmp_path):
    (tmp_path / "in.csv").write_text("sample,symbol\n100,N\n200,+\n99999,N\n")
    dialog = menu("Import labels…", LabelImportDialog, tmp_path / "in.csv")
    assert dialog.contents.text() == "1 beat and 0 quality spans"
    assert "1 mark other than beats" in dialog.losses.text() and "1 beat outside" in dialog.losses.text()
    user.click(dialog.confirm)
    user.settle()
    assert (samples_of(user, "imported"), samples_of(user, "Ana")) == ([100], [250, 500, 750, 8000])
    assert user.workspace.desk.beside.rater == "imported"


def test_an_import_over_ones_own_labels_warns_and_can_be_undone(user, header, menu):
    dialog = menu("Import labels…", LabelImportDialog, header.with_suffix(".atr"))
    dialog.rater.clearEditText()
    QTest.keyClicks(dialog.rater, "Ana")
    assert (dialog.confirm.text(), dialog.confirm.isDefault()) == ("Replace", False)
    user.click(dialog.confirm)
    user.settle()
    assert samples_of(user, "Ana") == wfdb.rdann(str(header.with_suffix("")), "atr").sample.tolist()
    user.focus()
    user.press("Ctrl+Z")
    assert samples_of(user, "Ana") == [250, 500, 750, 8000]


def test_a_wrong_file_gets_one_line(user, header, menu):
    for item in ("Import labels…", "Merge another store…"):
        user.window.notices.clear()
        menu(item, file=header.with_suffix(".dat"))
        assert "walk.dat" in user.window.notices.text.text()


def test_an_export_asks_before_it_replaces_a_reference(user, header, menu):
    reference = header.with_suffix(".atr")
    before = reference.read_bytes()
    dialog = menu("Export labels…", LabelExportDialog)
    QTest.keyClicks(dialog.format, "W")
    dialog.annotator.selectAll()
    QTest.keyClicks(dialog.annotator, "atr")
    assert not dialog.replace.isVisible()
    user.click(dialog.export)
    user.settle()
    assert reference.read_bytes() == before
    assert dialog.report.toPlainText() == f"Not replaced: {reference}"
    user.click(dialog.replace)
    user.settle()
    assert wfdb.rdann(str(header.with_suffix("")), "atr").symbol.count("N") == 4
    assert "that Ana has not accepted" in dialog.report.toPlainText()
    assert "does not hold who" in dialog.report.toPlainText()


def test_all_of_a_raters_recordings_export_at_once(user, header, menu, write_record, tmp_path):
    label(write_record("run", seed=1)[0], "Ana", ["usable"], [])
    dialog = menu("Export labels…", LabelExportDialog)
    QTest.keyClicks(dialog.scope, "A")
    dialog.folder.setText(str(tmp_path / "out"))
    user.click(dialog.export)
    user.settle()
    assert len(list((tmp_path / "out").iterdir())) == 4
    assert "run,,0.0,10.0,usable" in (tmp_path / "out" / "run.labels.csv").read_text()


def test_labels_are_not_exported_as_those_of_a_file_that_took_the_name(
    user, header, menu, write_record, tmp_path
):
    label(write_record("run", seed=1)[0], "Ana", ["usable"], [])
    write_record("run", seed=2)
    dialog = menu("Export labels…", LabelExportDialog)
    QTest.keyClicks(dialog.scope, "A")
    dialog.folder.setText(str(tmp_path / "out"))
    user.click(dialog.export)
    user.settle()
    assert "run.hea has changed since it was labelled" in dialog.report.toPlainText()
    assert not list((tmp_path / "out").glob("run.*"))


def test_a_recording_whose_rate_was_given_by_a_flag_exports_with_the_rest(user, header, menu, tmp_path):
    np.savetxt(path := header.with_name("bare.csv"), np.random.default_rng(0).normal(size=3000))
    with LabelStore.for_folder(path.parent) as store:
        store.editor(open_recording(path, fs=200), "Ana").label_quality(0, 2000, "bad")
    dialog = menu("Export labels…", LabelExportDialog)
    QTest.keyClicks(dialog.scope, "A")
    dialog.folder.setText(str(tmp_path / "out"))
    user.click(dialog.export)
    user.settle()
    assert "bare,,0.0,10.0,bad" in (tmp_path / "out" / "bare.labels.csv").read_text()


def test_from_a_merge_through_the_disagreements_to_a_consensus(user, header, menu, tmp_path):
    theirs = shutil.copytree(header.parent, tmp_path / "theirs") / header.name
    report = menu(
        "Merge another store…", MergeReport, label(theirs, OTHER, ["good", "bad", "bad"], [252, 500, 8000])
    )
    assert (OTHER, "added") in [
        (report.table.item(n, 1).text(), report.table.item(n, 2).text()) for n in range(2)
    ]
    user.click(report.compare)
    user.settle()
    user.focus()
    panel, workspace = user.window.findChild(RatersPanel), user.workspace
    figures, stepper = panel.figures, panel.stepper
    assert (figures.kappa.text(), figures.se.text(), figures.ppv.text()) == (
        "Quality: kappa 0.40",
        "Beats: Se 75.00%",
        "PPV 100.00%",
    )
    assert [[cell.text() for cell in cells] for cells in figures.cells] == [
        list("101"),
        list("000"),
        list("001"),
    ]

    user.press("Alt+Right")
    user.wait_until(lambda: workspace.selection.beat == 750)
    assert stepper.text.text() == f"At 0:03.00\nAna: beat N. {OTHER}: no beat."
    user.click(stepper.next)
    assert (workspace.viewport.start_s, workspace.desk.beside.rater) == (10, OTHER)

    user.click(stepper.start)
    user.settle()
    assert (workspace.desk.rater, workspace.preferences.get("rater", "")) == ("Consensus", "Ana")
    assert [choice.text() for choice in stepper.choices if choice.isVisible()] == ["Beat N", "No beat"]
    user.click(stepper.choices[0])
    user.press("2")
    user.settle()
    assert stepper.heading.text().endswith("all settled")
    assert samples_of(user, "Consensus") == [250, 500, 750, 8000]
    assert workspace.desk.editor.segment_quality()[0].tolist() == [0, 1, 2, -1]
    user.press("Ctrl+Z")
    user.settle()
    assert stepper.heading.text().endswith("1 to settle")

    user.click(panel.close_button)
    assert (workspace.desk.rater, panel.isVisible()) == ("Ana", False)
    assert samples_of(user, OTHER) == [252, 500, 8000]


def test_opening_another_recording_ends_the_consensus(user, header, menu, write_record):
    label(header, "Bo", ["bad"], [250])
    panel = menu("Compare raters…", RatersPanel)
    user.settle()
    user.click(panel.stepper.start)
    user.settle()
    assert user.workspace.desk.rater == "Consensus"
    user.open(write_record("run", seed=1)[0])
    assert (user.workspace.desk.rater, user.workspace.desk.editor.rater) == ("Ana", "Ana")


def test_the_panel_says_what_is_missing_and_pools_a_folder(user, header, menu, write_record):
    panel = menu("Compare raters…", RatersPanel)
    assert "needs labels from two raters" in panel.message.text()
    second = write_record("run", seed=1)[0]
    for file, rater, samples in ((second, "Ana", [100]), (second, "Bo", [100]), (header, "Bo", [250])):
        label(file, rater, [], samples)
    user.wait_until(lambda: panel.figures.se.text() == "Beats: Se 25.00%")
    QTest.keyClicks(panel.first, "B")
    QTest.keyClick(panel.scope, Qt.Key.Key_Down)
    user.settle()
    assert (panel.state.pair, panel.figures.ppv.text()) == (("Bo", "Ana"), "PPV 40.00%")
    user.workspace.desk.set_blind(True)
    user.settle()
    assert "blind" in panel.message.text() and not panel.figures.isVisible()


def test_after_undo_in_a_consensus_the_next_key_goes_to_the_disagreement_shown(user, header, menu):
    label(header, "Bo", ["good", "bad", "good"], [250, 500, 8000])
    panel, workspace = menu("Compare raters…", RatersPanel), user.workspace
    user.click(panel.stepper.start)
    user.settle()
    user.focus()
    user.press("Alt+1", "2", "2", "Ctrl+Z", "Ctrl+Z")  # with no pause for a job to finish in
    assert (panel.state.current.start, workspace.selection.target.start, workspace.viewport.start_s) == (
        2500,
        2500,
        10,
    )
    user.press("3", "1")
    assert workspace.desk.editor.segment_quality()[0].tolist() == [0, 2, 0, -1]
    assert {span.origin for span in workspace.desk.editor.spans()} == {"hand"}
