from collections import Counter

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def test_a_recording_is_typed_in_forty_actions(start_review):
    reviewer = start_review(duration_s=400)

    def type_as_it_looks():
        seen = reviewer.true_types(reviewer.standing.families.samples[reviewer.choice.rows])
        reviewer.press(Counter(seen).most_common(1)[0][0].upper())

    actions = len(reviewer.standing.shown_families) + 6
    for _ in reviewer.standing.shown_families:
        type_as_it_looks()
    reviewer.press("Space")
    for _ in range(5):
        type_as_it_looks()
    marks = reviewer.editor.beats()
    right = (reviewer.true_types(marks.beats.samples) == marks.beats.symbols).sum()
    assert actions <= 40 and right >= 0.99 * len(reviewer.truth.beats)
    assert Counter(marks.origins) == {"family": len(marks) - 5, "hand": 5}
    assert "without a person's check" in reviewer.view.side.hrv.used.text()


def test_a_family_is_one_undo_step_and_spares_what_was_typed_alone(reviewer):
    members = reviewer.choice.listed
    reviewer.click_tile(reviewer.view.strips, 0)
    reviewer.click_tile(reviewer.view.strips, 2, CTRL)
    reviewer.press("Q")
    assert reviewer.stored(members[[0, 2]]) == {("Q", "hand")}
    assert reviewer.choice.picked.tolist() == [members[3]]
    reviewer.press("Esc", "Del")
    assert reviewer.stored(members) == {("Q", "hand"), ("x", "family")}
    assert reviewer.choice.families == (1,)
    reviewer.press("Ctrl+Z")
    assert reviewer.stored(members) == {("Q", "hand"), ("", "")}
    assert reviewer.choice.families == (0,)
    for _ in range(2):  # picking a beat and letting it go leaves the family chosen
        reviewer.click_tile(reviewer.view.strips, 1, CTRL)
    reviewer.press("N", "Ctrl+Z", "Ctrl+Y")
    assert reviewer.stored(members) == {("Q", "hand"), ("N", "family")}


def test_a_lasso_picks_early_beats_which_their_old_family_no_longer_overrules(reviewer):
    plot = reviewer.view.poincare
    edge, paper = float(plot.x_at(np.array(0.66))), plot.paper.adjusted(-3, -3, 3, 3)
    corners = [paper.topLeft(), QPointF(edge, paper.top()), QPointF(edge, paper.bottom()), paper.bottomLeft()]
    QTest.mousePress(plot, Qt.MouseButton.LeftButton, pos=corners[0].toPoint())
    for corner in corners[1:]:
        QTest.mouseMove(plot, corner.toPoint())
    QTest.mouseRelease(plot, Qt.MouseButton.LeftButton, pos=corners[-1].toPoint())
    early = reviewer.choice.rows
    assert (
        sorted(early)
        == np.flatnonzero(
            np.isin(reviewer.true_types(reviewer.standing.families.samples), ["S", "V"])
        ).tolist()
    )
    reviewer.press("Q")
    reviewer.click_tile(reviewer.view.cards, 0)
    reviewer.click_tile(reviewer.view.strips, 1, SHIFT)
    first_two = reviewer.choice.picked
    reviewer.press("F")
    reviewer.click_tile(reviewer.view.cards, 0)
    reviewer.press("N")
    assert reviewer.stored(early) == {("Q", "family")}
    assert len(first_two) == 2 and reviewer.stored(first_two) == {("F", "family")}


def test_a_beat_clicked_in_any_plot_is_the_one_typed(reviewer):
    view, user, row = reviewer.view, reviewer.user, 4
    x, y = view.rates.places(reviewer.standing)
    user.click(view.rates, QPoint(round(x[row]), round(y[row])))
    assert reviewer.choice.picked.tolist() == [row]
    assert user.workspace.selection.beat == reviewer.standing.families.samples[row]
    user.settle()
    user.click(view.leads, user.point(view.leads, reviewer.standing.times_s[row + 2]))
    reviewer.press("A")
    assert reviewer.stored([row + 2]) == {("A", "hand")} and reviewer.stored([row]) == {("", "")}


def test_splits_and_merges_are_undone_and_kept(reviewer, new_user):
    cards, before = reviewer.view.cards, reviewer.standing.families.family
    reviewer.press("D")
    assert len(reviewer.standing.shown_families) == before.max() + 2
    assert set(before[reviewer.choice.listed]) == {0}
    reviewer.press("Ctrl+Z")
    assert np.array_equal(reviewer.standing.families.family, before)
    reviewer.user.drag(cards.viewport(), *(cards.box(index).center().toPoint() for index in (2, 1)))
    reviewer.user.settle()
    reviewer.click_tile(cards, 0, CTRL)
    reviewer.press("M")
    reviewer.user.close()
    again = new_user()
    again.open(reviewer.path, "Review")
    assert np.array_equal(again.view.model.standing.families.family, np.where(before <= 2, 0, before))


def test_dragging_the_mark_moves_a_family_to_another_wave(reviewer):
    portrait, members = reviewer.view.portrait, reviewer.choice.listed
    before, count = reviewer.standing.families.samples[members], len(reviewer.editor.beats())
    reviewer.user.drag(portrait, *(QPoint(round(portrait.x_at(time_s)), 40) for time_s in (0, 0.24)))
    reviewer.user.settle()
    (moved,) = set(reviewer.standing.families.samples[members] - before)
    assert abs(moved / 250 - 0.25) < 0.02  # the top of the T wave
    reviewer.press("N")
    marks = reviewer.editor.beats()
    assert len(marks) == count and set(marks.confirmed.samples) == set(before + moved)
    reviewer.press("Ctrl+Z", "Ctrl+Z")
    assert np.array_equal(reviewer.standing.families.samples[members], before)


def test_decisions_retype_similar_beats_as_suggestions(reviewer):
    samples = reviewer.standing.families.samples
    alike = np.flatnonzero(reviewer.true_types(samples) == "V")
    for row in alike[::2]:
        reviewer.view.chooser.pick_beat(int(row))
        reviewer.press("F")

    def others():
        marks = reviewer.editor.beats()
        return marks.take(np.isin(marks.beats.samples, samples[alike[1::2]]))

    assert "F" in others().beats.symbols and others().pending.all()
    reviewer.press(*["Ctrl+Z"] * len(alike[::2]))
    assert "F" not in others().beats.symbols
    reviewer.press("Space")
    first = reviewer.choice.focus
    assert first == reviewer.standing.opinion.doubt.argmax()
    reviewer.press("Space")
    assert reviewer.choice.focus != first


def test_nothing_is_shown_or_typed_while_blind(reviewer):
    reviewer.user.choose("Work blind")
    reviewer.press("N", "Return", "Space", "D", "M", "Down", "Right", "E")
    assert "blind" in reviewer.view.message.text() and reviewer.view.message.isVisible()
    assert reviewer.editor.next_undo is None


def test_the_cards_show_the_heart_trace_where_noise_spoils_every_lead(start_review):
    view = start_review(duration_s=20, noise_mv=0.6).view
    assert view.lead_choice.currentText() == "Heart trace"
    QTest.keyClick(view.lead_choice, Qt.Key.Key_Home)
    assert view.model.look.leads.channels[view.model.look.order[0]].name == "II"
