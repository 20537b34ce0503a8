import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from cardiosift.io.opening import open_recording
from cardiosift_app.features.inspect.signal_export import SignalExport


def test_the_stretch_in_view_is_exported(user, write_record, notices, tmp_path):
    user.open(write_record()[0])
    user.press("PgDown")
    viewport = user.workspace.viewport
    dialog = user.dialog("Export signals…", SignalExport)
    assert not dialog.method.isEnabled()
    for box in (dialog.signals, dialog.stretch, dialog.format):
        QTest.keyClick(box, Qt.Key.Key_Down)
    user.save_as(dialog, tmp_path / "part")
    exported = open_recording(tmp_path / "part.edf")
    assert (len(exported.channels), exported.duration_s) == (3, pytest.approx(viewport.span_s, abs=1))
    assert "part.edf" in notices[-1]


@pytest.mark.parametrize("rejected", [frozenset(), frozenset({0, 2})])
def test_what_inspect_shows_is_exported(user, write_record, tmp_path, rejected):
    user.open(write_record(duration_s=20)[0], "Inspect")
    user.press("PgDown")
    user.settle()
    inspector = user.inspector
    window = inspector.current.window
    inspector.select((window.pick + 1) % len(window.components))
    inspector.use_selected()
    user.settle()
    inspector.set_rejected(rejected)
    expected = window.rebuilt(rejected)[0] if rejected else window.components[inspector.own_pick]
    user.save_as(user.dialog("Export signals…", SignalExport), tmp_path / "shown")
    np.testing.assert_allclose(open_recording(tmp_path / "shown.hea").read()[0], expected, atol=1e-5)
