import numpy as np
import pytest
from PySide6.QtCore import Qt
from scipy.io import savemat

from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.io.remembered import remember_options, remembered_options
from cardiosift.writing import excel_tables
from cardiosift_app.features.files.import_channels import KIND_COLUMN, UNIT_COLUMN
from cardiosift_app.features.files.import_dialog import ImportDialog

SIGNALS = np.random.default_rng(0).normal(size=(2, 600)).round(3)


@pytest.fixture
def table(tmp_path):
    np.savetxt(path := tmp_path / "night.csv", SIGNALS.T, delimiter=",", header="<b>a</b>,b")
    return path


@pytest.fixture
def ask(qtbot):
    dialogs = []

    def show(path, options=None):
        dialogs.append(dialog := ImportDialog(path, options))
        qtbot.addWidget(dialog)
        dialog.show()
        settle(qtbot, dialog)
        return dialog

    yield show
    for dialog in dialogs:
        dialog.reject()


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.preview is not None, timeout=30_000)


def test_the_signals_show_before_the_rate_is_known_and_the_answers_are_remembered(qtbot, ask, table):
    dialog = ask(table)
    assert (
        dialog.status.text()
        == "night.csv has no time column or sampling rate. Please fill in “Sampling rate”."
    )
    assert not dialog.open_button.isEnabled() and dialog.channels.item(0, 0).text() == "<b>a</b>"
    np.testing.assert_array_equal(dialog.preview.signals, SIGNALS)
    qtbot.keyClick(dialog.channels.box(1, KIND_COLUMN), Qt.Key.Key_P)
    qtbot.keyClicks(dialog.channels.box(0, UNIT_COLUMN), "uV")
    qtbot.keyClicks(dialog.settings.rate, "128,5")
    with qtbot.waitSignal(dialog.accepted, timeout=30_000):
        qtbot.keyClick(dialog.settings.rate, Qt.Key.Key_Return)
    assert remembered_options(table) == dialog.options
    described = [(each.kind, each.unit, each.fs) for each in open_recording(table, dialog.options).channels]
    assert described == [("unknown", "µV", 128.5), ("ppg", "", 128.5)]


@pytest.mark.parametrize("typed", ["fast", "0", "1e9"])
def test_a_useless_rate_cannot_be_accepted(qtbot, ask, table, typed):
    dialog = ask(table)
    qtbot.keyClicks(dialog.settings.rate, typed)
    qtbot.keyClick(dialog.settings.rate, Qt.Key.Key_Return)
    settle(qtbot, dialog)
    assert dialog.isVisible() and "sampling rate must be" in dialog.status.text()


def test_tab_reaches_the_channels_before_the_buttons(ask, table):
    dialog = ask(table)
    assert dialog.channels.box(0, KIND_COLUMN).nextInFocusChain() is dialog.channels.box(0, UNIT_COLUMN)
    widget = dialog.settings.rate
    while widget not in (dialog.channels.box(1, KIND_COLUMN), dialog.open_button):
        widget = widget.nextInFocusChain()
    assert widget is not dialog.open_button


def test_the_preview_follows_the_choice_of_array(qtbot, ask, tmp_path):
    savemat(path := tmp_path / "run.mat", {"filtered": SIGNALS[:1], "raw": SIGNALS, "fs": 200})
    dialog = ask(path)
    assert "Array" in dialog.status.text()
    qtbot.keyClick(dialog.settings.choices["variable"], Qt.Key.Key_R)
    settle(qtbot, dialog)
    assert (dialog.status.text(), dialog.channels.rowCount()) == ("2 channels at 200 Hz.", 2)


def test_earlier_corrections_are_shown_and_those_for_vanished_channels_are_dropped(qtbot, ask, table):
    dialog = ask(table, ReadOptions(fs=100, kinds=(("1", "ecg"), ("gone", "ppg"))))
    assert dialog.channels.box(0, KIND_COLUMN).currentText() == "ECG"
    qtbot.mouseClick(dialog.copy_button, Qt.MouseButton.LeftButton)
    qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    assert dialog.options.kinds == (("<b>a</b>", "ecg"), ("b", "ecg"))


def test_a_neighbours_answers_are_one_click_away_and_cancel_remembers_nothing(qtbot, ask, table):
    remember_options(table.with_name("earlier.csv"), ReadOptions(fs=300, kinds=(("b", "ecg"),)))
    dialog = ask(table)
    qtbot.mouseClick(dialog.same_button, Qt.MouseButton.LeftButton)
    settle(qtbot, dialog)
    assert (dialog.preview.fs, dialog.channels.box(1, KIND_COLUMN).currentText()) == (300, "ECG")
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert remembered_options(table) == ReadOptions()


@pytest.mark.parametrize("for_like", [True, False])
def test_one_answer_serves_the_like_files_of_a_folder_and_no_others(qtbot, ask, table, for_like):
    headers = {
        "like.csv": "<b>a</b>,b",
        "columns.csv": "x,y",
        "rate.csv": "fs=500\n<b>a</b>,b",
        "own.csv": "<b>a</b>,b",
    }
    for name, header in headers.items():
        np.savetxt(table.with_name(name), SIGNALS.T[::-1], delimiter=",", header=header)
    remember_options(table.with_name("own.csv"), ReadOptions(fs=64))
    dialog = ask(table)
    if not for_like:
        qtbot.keyClick(dialog.for_like, Qt.Key.Key_Space)
    qtbot.keyClicks(dialog.settings.rate, "128")
    with qtbot.waitSignal(dialog.accepted, timeout=30_000):
        qtbot.keyClick(dialog.settings.rate, Qt.Key.Key_Return)
    rates = [remembered_options(table.with_name(name)).fs for name in headers]
    assert rates == [128 if for_like else None, None, None, 64]


def test_the_window_writes_tables_for_excel_until_told_not_to(user):
    assert excel_tables()
    user.choose("Write CSV files for Excel")
    assert not excel_tables()
    user.choose("Write CSV files for Excel")
    user.close()
    assert not excel_tables()
