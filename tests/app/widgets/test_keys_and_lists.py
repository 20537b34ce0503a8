import pytest
from PySide6.QtWidgets import QLabel

from cardiosift_app.state.viewport import DisplayFilters
from cardiosift_app.widgets.theme import theme


def test_a_mac_is_shown_its_own_keys_and_needs_no_insert(user, monkeypatch):
    monkeypatch.setattr("sys.platform", "darwin")
    user.press("?")
    monkeypatch.undo()
    texts = {label.text() for label in user.window.key_sheet.findChildren(QLabel)}
    assert {"⌘Z", "⌘⇧Z", "I"} <= texts
    assert not [text for text in texts if "Ctrl" in text or text == "Ins"]


@pytest.mark.parametrize("name", ["light", "dark"])
def test_the_highlighted_row_of_a_drop_down_can_be_read(user, write_record, name):
    user.workspace.modes.set_theme(name)
    user.open(write_record(duration_s=10)[0])
    box = user.window.toolbar.speed
    box.showPopup()
    row = box.view().visualRect(box.view().currentIndex())
    behind = box.view().viewport().grab().toImage().pixelColor(row.left() + 2, row.center().y())
    box.hidePopup()
    assert behind.name() == theme().accent


def test_filters_are_remembered_and_a_remark_goes_with_its_recording(new_user, write_record):
    user = new_user()
    user.open(write_record("a", duration_s=10)[0])
    user.workspace.viewport.set_filters(DisplayFilters(drift=True, mains_hz=50.0))
    user.workspace.notices.say("About a.")
    user.open(write_record("b", seed=1, duration_s=10)[0])
    assert user.window.status.currentMessage() == ""
    user.close()
    assert new_user().workspace.viewport.filters == DisplayFilters(drift=True, mains_hz=50.0)
