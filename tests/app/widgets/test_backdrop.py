import pytest

from cardiosift_app.state.viewport import DisplayFilters
from cardiosift_app.widgets import backdrop


@pytest.fixture
def leads(user, write_record):
    user.workspace.desk.set_blind(True)
    user.open(write_record(duration_s=60)[0])
    user.press("H")
    user.settle()
    return user.view.leads


@pytest.fixture
def drawn(monkeypatch):
    """The first sample of each page whose traces are drawn."""
    starts, draw = [], backdrop.draw_lanes
    monkeypatch.setattr(backdrop, "draw_lanes", lambda *given: (starts.append(given[2].start), draw(*given)))
    return starts


def afresh(leads):
    leads._backdrop = backdrop.Backdrop(leads, lambda start_s: None)
    return leads.grab().toImage()


@pytest.mark.parametrize("key, step_s", [("PgDown", 10), ("Right", 1)])
def test_the_next_page_is_drawn_ahead_and_looks_the_same(user, qtbot, leads, drawn, key, step_s):
    user.press(key)
    wanted = round(2 * step_s * leads.fs)
    qtbot.waitUntil(lambda: wanted in drawn)
    drawn.clear()
    user.press(key)
    ahead = leads.grab().toImage()
    assert wanted not in drawn and leads.heart is not None
    assert ahead == afresh(leads)


@pytest.mark.parametrize("change", ["gain", "filter", "theme", "lead", "heart", "size", "recording"])
def test_a_page_drawn_ahead_is_not_shown_after_a_change(user, qtbot, write_record, leads, drawn, change):
    user.press("PgDown")
    qtbot.waitUntil(lambda: round(20 * leads.fs) in drawn)
    view = user.workspace.viewport
    {
        "gain": lambda: view.set_gain(view.gain.stepped(1)),
        "filter": lambda: view.set_filters(DisplayFilters(drift=True)),
        "theme": lambda: user.workspace.modes.set_theme("dark"),
        "lead": lambda: leads.state.selection.set_lead(1),
        "heart": lambda: leads.state.heart.choose("never"),
        "size": lambda: leads.resize(leads.width() - 40, leads.height()),
        "recording": lambda: user.open(write_record("other", duration_s=50, seed=5)[0]),
    }[change]()
    view.show(20)
    assert leads.grab().toImage() == afresh(leads)
