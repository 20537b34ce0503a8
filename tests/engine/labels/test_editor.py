import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.errors import SettingError, StoreError
from cardiosift.labels.spans import QualitySpan, effective_spans, segment_edges, segment_quality


def seen(sheet, *where, **options):
    marks = sheet.beats(*where, **options)
    return list(
        zip(marks.beats.samples.tolist(), marks.beats.symbols.tolist(), marks.origins.tolist(), strict=True)
    )


def grades(sheet):
    return [(span.start, span.stop, span.quality, span.channel) for span in sheet.spans()]


def test_detecting_again_changes_nothing_that_a_person_did(editor):
    editor.set_suggestions(Beats.at([100, 200, 300, 400, 500], 100), "first")
    editor.delete_beats(100, 101)
    editor.move_beat(200, 240)
    editor.retype_beats(300, 301, "V")
    editor.accept_beats(400, 401)
    editor.set_suggestions(Beats.at([103, 197, 302, 396, 504, 600], 100), "second")
    assert seen(editor) == [
        (240, "N", "hand"),
        (300, "V", "hand"),
        (400, "N", "accepted"),
        (504, "N", "suggested"),
        (600, "N", "suggested"),
    ]
    assert editor.suggestion_method() == "second"
    assert seen(editor, 302, 398) == []


def test_a_label_says_who_made_it_and_when(editor):
    before = time.time()
    editor.add_beat(0)
    editor.label_quality(0, 10, "bad", note="'); DROP TABLE beats; --")
    (span,) = editor.spans()
    assert (span.rater, span.origin, span.note) == ("A", "hand", "'); DROP TABLE beats; --")
    assert before - 0.01 <= editor.beats().made_at[0] <= span.made_at <= time.time()


def test_raters_and_tracks_are_kept_apart(store, editor, recording):
    editor.set_suggestions(Beats.at([100], 100, confidence=0.25), "auto")
    editor.delete_beats(0, 200)
    editor.add_beat(150, track="fetus1")
    other = store.editor(recording, "  B ")
    assert other.beats().beats.confidence.tolist() == [0.25]
    assert seen(other, suggestions=False) == seen(other, track="fetus1") == seen(editor) == []
    assert (editor.tracks(), other.rater, store.raters()) == (["fetus1", "heart"], "B", ["A"])


def test_a_blind_rater_leaves_unseen_suggestions_alone(editor):
    editor.set_suggestions(Beats.at([100], 100), "auto")
    assert editor.retype_beats(0, 200, "V", suggestions=False) is None
    assert editor.delete_beats(0, 200, suggestions=False) is None
    assert seen(editor) == [(100, "N", "suggested")]


def test_a_beat_added_on_top_of_another_replaces_it(editor):
    editor.add_beat(100)
    editor.add_beat(102, "V")
    assert seen(editor) == [(102, "V", "hand")]


def test_suggestions_are_replaced_within_a_range_across_blocks(editor):
    editor.set_suggestions(Beats.at([], 100), "auto", stop=3000)
    assert editor.suggestion_method() is None
    editor.set_suggestions(Beats.at(np.arange(0, 6000, 3), 100), "auto")
    editor.set_suggestions(Beats.at([10, 4002], 200), "other", start=1500, stop=3200)
    assert editor.suggestions().samples.tolist() == [*range(0, 1500, 3), 2001, *range(3201, 6000, 3)]
    assert editor.suggestion_method() == "auto"


def test_beats_follow_a_pick_through_detection_and_undo(store, editor, recording):
    editor.set_suggestions(Beats.at([900, 998, 1500, 2100], 100), "auto")
    editor.pick_component(1000, 2000, 7, Beats.at([1002, 1400], 100), settings="skew")
    editor.set_suggestions(Beats.at([901, 998, 1600, 2100], 100), "auto")
    assert editor.beats().beats.samples.tolist() == [901, 1002, 1400, 2100]
    assert [(pick.start, pick.stop, pick.component, pick.settings) for pick in editor.picks()] == [
        (1000, 2000, 7, "skew")
    ]
    assert store.sheet(recording, "B").picks() == []
    editor.clear_picks(1200, 2000)
    assert editor.beats().beats.samples.tolist() == [901, 1002, 1600, 2100]
    assert [editor.undo().action, editor.undo().action] == ["Use the automatic pick", "Pick component"]
    assert editor.beats().beats.samples.tolist() == [901, 998, 1600, 2100]


def test_picks_on_two_tracks_are_one_undo_step(editor):
    editor.set_suggestions(Beats.at([100], 100), "auto", track="fetus1")
    editor.pick_components(0, 1000, {"fetus1": (-1, Beats.at([], 100)), "fetus2": (3, Beats.at([100], 100))})
    assert [len(editor.beats(track=track)) for track in ("fetus1", "fetus2")] == [0, 1]
    editor.undo()
    assert [len(editor.beats(track=track)) for track in ("fetus1", "fetus2")] == [1, 0]


def test_a_later_span_cuts_an_earlier_one_but_one_lead_holds_over_all(editor):
    editor.label_quality(100, 200, "bad", channel=1)
    editor.label_quality(0, 1000, "good")
    editor.label_quality(150, 300, "usable")
    spans = [(span.start, span.stop, span.quality) for span in effective_spans(editor.spans(), 1)]
    assert spans == [(0, 100, "good"), (100, 200, "bad"), (200, 300, "usable"), (300, 1000, "good")]
    editor.clear_quality(0, 180)
    assert grades(editor) == [(180, 300, "usable", None), (300, 1000, "good", None), (180, 200, "bad", 1)]


def test_regrading_keeps_the_note_unless_given_another(editor):
    editor.label_quality(0, 1000, "bad", note="cough")
    editor.label_quality(0, 1000, "usable")
    assert editor.spans()[0].note == "cough"
    editor.label_quality(0, 1000, "usable", note="")
    assert editor.spans()[0].note == ""


def test_accepted_grades_give_way_to_a_persons(editor):
    editor.label_quality(0, 1500, "good")
    editor.accept_quality([QualitySpan(start, start + 1000, "bad", 2) for start in (0, 1000, 2000)])
    assert grades(editor) == [(0, 1500, "good", None), (1500, 2000, "bad", 2), (2000, 3000, "bad", 2)]
    editor.label_quality(2000, 3000, "good")
    assert editor.segment_quality()[2, :4].tolist() == [0, 2, 0, -1]
    editor.undo()
    editor.undo()
    assert grades(editor) == [(0, 1500, "good", None)]


@pytest.mark.parametrize(
    ("spans", "expected"),
    [
        ([(0, 500, "good")], 0),
        ([(0, 499, "good")], -1),
        ([(0, 900, "good"), (900, 1000, "usable")], 1),
        ([(400, 450, "bad")], 2),
        ([(0, 999, "good"), (999, 2000, "bad")], 0),
    ],
)
def test_a_segment_takes_its_worst_grade(spans, expected):
    assert segment_quality([QualitySpan(*span) for span in spans], 1, [0, 1000]).tolist() == [[expected]]


def test_segments_do_not_drift_at_an_odd_rate():
    assert segment_edges(4000, 128.25).tolist() == [0, 1282, 2565, 3848, 4000]


def test_numpy_positions_are_stored_as_numbers(editor):
    editor.add_beat(np.int64(50))
    editor.move_beat(np.int64(50), np.int32(70))
    editor.label_quality(np.int64(-5), np.int64(10**9), "good", channel=np.int64(1))
    assert (seen(editor), grades(editor)) == ([(70, "N", "hand")], [(0, 6000, "good", 1)])


@pytest.mark.parametrize(
    "edit",
    [
        lambda editor: editor.add_beat(6000),
        lambda editor: editor.add_beat(5, "NN"),
        lambda editor: editor.label_quality(0, 5, "fine"),
        lambda editor: editor.label_quality(0, 5, "bad", channel=3),
    ],
)
def test_an_impossible_edit_is_refused(store, editor, edit):
    with pytest.raises(SettingError):
        edit(editor)
    assert editor.next_undo is None
    assert not store.path.exists()


def test_undo_never_takes_back_another_windows_work(store, editor, recording):
    editor.add_beat(100)
    editor.label_quality(0, 1000, "good")
    editor.clear_quality(0, 1000)
    store.editor(recording, "A").label_quality(500, 600, "bad")
    for _ in range(2):
        with pytest.raises(StoreError, match="changed elsewhere"):
            editor.undo()
    assert editor.undo().action == "Add beat"
    assert (seen(editor), grades(editor)) == ([], [(500, 600, "bad", None)])


def test_threads_share_an_editor(editor):
    def work(sample):
        editor.add_beat(sample)
        return sample in editor.beats().beats.samples

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(0, 2000, 100)))
    assert len(editor.beats()) == 20


def test_a_page_and_an_edit_take_as_many_steps_in_a_day_as_in_minutes(store, folder, save):
    def steps(beats):
        recording = save(folder / f"{beats}.bin", samples=beats * 20)
        editor = store.editor(recording, "A")
        editor.set_suggestions(Beats.at(np.arange(beats) * 20, 100), "auto")
        editor.accept_beats()
        editor.accept_quality(
            [QualitySpan(start, start + 200, "good") for start in range(0, beats * 20, 200)]
        )
        middle, counted = beats * 10, []
        store.database._backup.join()
        for _, connection in store.database._idle:
            connection.set_progress_handler(lambda: counted.append(1), 1)
        editor = store.editor(recording, "A")
        editor.beats(middle, middle + 1000)
        editor.spans(middle, middle + 1000)
        editor.move_beat(middle, middle + 7)
        editor.label_quality(middle, middle + 1000, "bad")
        editor.undo()
        for _, connection in store.database._idle:
            connection.set_progress_handler(None, 1)
        return len(counted)

    few = steps(500)
    assert 1000 < steps(10_000) < 1.2 * few
