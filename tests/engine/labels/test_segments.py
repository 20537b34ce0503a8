from dataclasses import replace

import pytest

from cardiosift.beats import Beats
from cardiosift.labels.spans import QualitySpan, grade_shares


def listed(sheet):
    return [(span.start, span.stop, span.quality, span.note) for span in sheet.spans()]


@pytest.mark.parametrize("artefact", [(300, 500), (0, 700), (800, 1200)])
@pytest.mark.parametrize("graded_first", [False, True])
def test_a_segments_grade_keeps_a_free_span_however_often_it_changes(editor, artefact, graded_first):
    if graded_first:
        editor.label_quality(0, 1000, "usable", segment=True)
    editor.label_quality(*artefact, "bad", note="cable")
    for grade in ("good", "good", "bad", "usable"):
        editor.label_quality(0, 1000, grade, segment=True)
        rest = [(0, artefact[0], grade, ""), (artefact[1], 1000, grade, "")]
        assert listed(editor) == sorted([(*artefact, "bad", "cable"), *(s for s in rest if s[0] < s[1])])


def test_a_note_leaves_a_segments_grade_the_segments(editor):
    editor.label_quality(300, 500, "good")
    editor.label_quality(0, 1000, "bad", segment=True)
    editor.label_quality(0, 300, "bad", note="walking")
    editor.label_quality(0, 1000, "usable", segment=True)
    assert [span.quality for span in editor.spans()] == ["usable", "good", "usable"]


def test_an_imported_mixed_segment_reads_as_mixed_and_can_be_regraded(editor):
    spans = [QualitySpan(0, 700, "good"), QualitySpan(700, 1000, "bad")]
    editor.put({}, spans, origin="imported", action="Import")
    assert grade_shares(editor.spans(), 0, 1000) == {"good": 0.7, "bad": 0.3}
    editor.label_quality(0, 1000, "usable", segment=True)
    assert listed(editor) == [(0, 700, "usable", ""), (700, 1000, "bad", "")]


def test_a_recording_is_done_only_when_all_the_work_that_was_begun_is(store, editor, recording):
    def share():
        return store.progress("A", [recording.path])[recording.path].share

    editor.set_suggestions(Beats.at([100, 200, 300, 400], 100), "auto")
    editor.delete_beats(100, 101)
    editor.accept_beats()
    assert share() == 1
    editor.label_quality(0, 420, "good")
    assert share() == pytest.approx(0.535)
    editor.label_quality(0, 6000, "good")
    assert share() == 1


def test_a_note_changes_nothing_else(editor):
    editor.accept_quality([QualitySpan(0, 1000, "good")])
    (before,) = editor.spans()
    editor.set_note(before, "calm")
    assert editor.spans() == [replace(before, note="calm")]
