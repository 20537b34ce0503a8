import pytest

from cardiosift.errors import SettingError


def listed(sheet, *where):
    return [(marker.start, marker.stop, marker.title) for marker in sheet.markers(*where)]


def test_a_rhythm_replaces_what_it_covers_and_free_markers_overlap(editor, store):
    editor.mark_rhythm(0, 9000, "N")
    editor.add_marker(1000, " dizzy ")
    editor.add_marker(900, "stairs", 1500)
    before = editor.markers()
    editor.mark_rhythm(800, 2000, "AFIB")
    assert listed(editor) == [
        (0, 800, "Sinus rhythm"),
        (800, 2000, "Atrial fibrillation"),
        (900, 1500, "stairs"),
        (1000, 1000, "dizzy"),
        (2000, 6000, "Sinus rhythm"),
    ]
    assert [title for *_, title in listed(editor, 1000, 1001)] == ["Atrial fibrillation", "stairs", "dizzy"]
    assert editor.add_marker(1000, "dizzy") is None
    editor.undo()
    assert (editor.markers(), store.raters()) == (before, ["A"])


def test_markers_are_edited_and_removed_one_at_a_time(editor):
    editor.add_marker(10, "one")
    editor.add_marker(10, "two")
    editor.edit_marker(editor.markers()[0], "uno")
    editor.remove_marker(editor.markers()[0])
    assert listed(editor) == [(10, 10, "uno")]
    editor.undo(), editor.undo()
    assert listed(editor) == [(10, 10, "one"), (10, 10, "two")]


def test_a_marker_outside_and_a_nameless_rhythm_are_refused(editor):
    with pytest.raises(SettingError, match="outside"):
        editor.add_marker(6000, "late")
    with pytest.raises(SettingError, match="needs a name"):
        editor.mark_rhythm(0, 10, " ")
