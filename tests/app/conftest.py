import gc
import time

import numpy as np
import pytest
import wfdb
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from cardiosift.simulation.array import simulate_array
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.shell.features import DEMOS
from cardiosift_app.shell.main_window import MainWindow

PATIENCE_S = 240  # the first job of a run waits for Numba
QUIET_S = 0.03


class User:
    """Works a main window with real key and mouse events."""

    def __init__(self):
        self.window = MainWindow()
        self.workspace = self.window.workspace
        self.faults = []
        self.workspace.notices.crashed.connect(self.faults.append)
        self.window.resize(1366, 768)
        self.window.show()
        self.focus()

    @property
    def view(self):
        return self.window.stack.front

    @property
    def inspector(self):
        return self.find(Inspector)

    def find(self, kind):
        """The window's one part of a class, whichever feature made it."""
        return self.window.findChild(kind)

    def focus(self):
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert not self.faults, self.faults
            assert time.monotonic() < deadline, "the window did not get there"
            QApplication.processEvents()
            time.sleep(0.003)  # QTest.qWait would keep the interpreter from the workers

    def settle(self):
        """Wait until no job has run for a moment."""
        busy_at = time.monotonic()

        def quiet():
            nonlocal busy_at
            if not self.workspace.jobs.idle:
                busy_at = time.monotonic()
            return time.monotonic() - busy_at > QUIET_S

        self.wait_until(quiet)

    def open(self, path, view=None):
        self.workspace.modes.set_view(view or "Label")
        self.workspace.opener.open(path)
        self.settle()

    def demo(self, name="array"):
        self.workspace.opener.open_demo(DEMOS[name])
        self.settle()

    def press(self, *keys):
        """Type keys such as "1", "PgDown" and "Ctrl+Z" at whatever has the focus."""
        for key in keys:
            combination = QKeySequence(key)[0]
            target = QApplication.focusWidget() or self.window
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def choose(self, text):
        """Pick the enabled menu item with this text."""
        (item,) = [
            item
            for action, item in self.window.menus.actions.items()
            if action.text == text and item.isEnabled()
        ]
        item.trigger()
        QApplication.processEvents()

    def dialog(self, text, kind):
        """Pick a menu item, and return the dialog that it opens."""
        self.choose(text)
        self.wait_until(lambda: self.find(kind))
        return self.find(kind)

    def save_as(self, dialog, path):
        self.click(dialog.save_button)
        files = dialog.findChild(QFileDialog)
        files.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        files.accept()
        self.settle()

    def point(self, plot, time_s, lane=0):
        """The pixel of a time in a lane of a lead plot."""
        return QPoint(round(plot.x_at(float(time_s))), round(plot.lanes[lane].box.center().y()))

    def click(self, widget, at=None, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifier, at or widget.rect().center())
        QApplication.processEvents()

    def double_click(self, widget, at, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseDClick(widget, Qt.MouseButton.LeftButton, modifier, at)
        QApplication.processEvents()

    def drag(self, widget, start, stop, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, modifier, start)
        QTest.mouseMove(widget, (start + stop) / 2)
        QTest.mouseMove(widget, stop)
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, modifier, stop)
        QApplication.processEvents()

    def close(self):
        if self.window is not None:
            self.workspace.unsaved.items.clear()
            self.window.close()
            assert self.workspace.jobs.idle
            self.window.deleteLater()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.window = None


@pytest.fixture
def new_user(qtbot):
    """Opens windows, and fails the test if one of them met an unexpected error."""
    users = []

    def make():
        users.append(User())
        return users[-1]

    yield make
    for user in reversed(users):
        user.close()
    gc.collect(1)
    assert [fault for user in users for fault in user.faults] == []


@pytest.fixture
def user(new_user):
    return new_user()


@pytest.fixture
def write_record(tmp_path):
    """Writes a simulated array and its true beats as a WFDB record. Returns the header and the truth."""

    def write(name="walk", *, seed=0, duration_s=40, leads=3, motion=0.0, folder=None):
        folder = folder or tmp_path / "study"
        folder.mkdir(exist_ok=True)
        made = simulate_array(seed, duration_s=duration_s, fs=250, leads=leads, motion=motion)
        names = [f"ECG{lead + 1}" for lead in range(leads)]
        signals = np.ascontiguousarray(made.recording.read().T)
        wfdb.wrsamp(name, 250, ["mV"] * leads, names, signals, fmt=["16"] * leads, write_dir=str(folder))
        wfdb.wrann(name, "atr", made.beats.samples, list(made.beats.symbols), fs=250, write_dir=str(folder))
        return folder / f"{name}.hea", made

    return write


@pytest.fixture
def notices(user):
    posted = []
    user.workspace.notices.posted.connect(lambda notice: posted.append(notice.text))
    return posted
