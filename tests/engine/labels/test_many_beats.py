import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.errors import SettingError, StoreError
from cardiosift.labels.derived import pack, unpack
from cardiosift.labels.location import STORE_NAME
from cardiosift.labels.store import LabelStore

AT = np.arange(100, 700, 100)


@pytest.fixture
def editor(editor):
    editor.set_suggestions(Beats.at(AT, 100), "auto")
    return editor


def shown(sheet):
    marks = sheet.beats()
    parts = zip(marks.beats.samples, marks.beats.symbols, marks.origins, strict=True)
    return " ".join(f"{sample}{symbol}:{origin[:3]}" for sample, symbol, origin in parts)


def test_a_family_is_one_step_and_spares_what_was_decided_alone(editor):
    editor.retype_beats(100, 101, "S")
    editor.delete_beats(200, 201)
    editor.move_beat(300, 310)
    editor.accept_beats(400, 401)
    before, times = shown(editor), editor.beats().made_at
    assert editor.type_beats(AT[:5], "V").action == "Type 5 beats as V"
    assert shown(editor) == "100S:han 310N:han 400V:fam 500V:fam 600N:sug"
    assert editor.type_beats(AT[:5], "V") is None
    decided = editor.decisions(AT[::-1])
    assert decided.symbols.tolist() == ["", "V", "V", "N", "x", "S"]
    assert decided.alone.tolist() == [False, False, False, True, True, True]
    editor.undo()
    assert shown(editor) == before
    np.testing.assert_array_equal(editor.beats().made_at, times)
    assert editor.decisions([400]).symbols.tolist() == [""]
    assert editor.undo().action == "Accept suggested beats"


@pytest.mark.parametrize("in_review", [True, False])
def test_typing_one_of_a_family_alone_protects_it_even_with_the_same_type(editor, in_review):
    editor.type_beats(AT, "V")
    assert editor.type_beats([200], "V", alone=True) if in_review else editor.retype_beats(200, 201, "V")
    editor.reject_beats(AT)
    assert shown(editor) == "200V:han"


def test_a_rejected_family_comes_back_when_typed_but_not_a_beat_rejected_alone(editor):
    editor.reject_beats(AT[:3])
    editor.reject_beats([200], alone=True)
    editor.type_beats(AT[:3], "N")
    assert shown(editor).startswith("100N:fam 300N:fam 400N:sug")
    assert editor.removed_beats().tolist() == [200]
    editor.type_beats([200], "F", alone=True)
    assert "200F:han" in shown(editor)


@pytest.mark.parametrize("by", [8, 30, -30])
def test_shifting_keeps_types_and_origins_and_uncovers_no_suggestion(editor, by):
    editor.retype_beats(100, 101, "S")
    editor.type_beats([200], "V")
    editor.reject_beats([300])
    before = shown(editor)
    editor.shift_beats(AT[:4], by)
    assert shown(editor) == f"100S:han {200 + by}V:fam {400 + by}N:acc 500N:sug 600N:sug"
    editor.shift_beats([200 + by, 400 + by], [by, -by])
    assert shown(editor) == f"100S:han {200 + 2 * by}V:fam 400N:acc 500N:sug 600N:sug"
    editor.undo(), editor.undo()
    assert shown(editor) == before


def test_a_beat_shifted_onto_another_does_not_double_it(editor):
    editor.retype_beats(300, 301, "S")
    editor.shift_beats([100, 200], [-101, 98])
    assert shown(editor).startswith("100N:sug 300S:han 400N:sug")


def test_a_mouses_beat_leaves_its_neighbours_alone(editor):
    editor.set_suggestions(Beats.at([100, 110, 120, 130], 100), "auto")
    editor.retype_beats(110, 111, "V")
    editor.reject_beats([130])
    assert shown(editor) == "100N:sug 110V:han 120N:sug"
    editor.type_beats([100, 120], "N")
    assert shown(editor) == "100N:fam 110V:han 120N:fam"


def test_suggested_types_are_one_raters_and_no_labels(editor, store, recording, folder):
    editor.suggest_types(AT[:3], ["V", "x", "N"])
    assert shown(editor).startswith("100V:sug 300N:sug")
    assert editor.beats(90, 110).beats.symbols.tolist() == ["V"]
    assert (
        set(editor.suggestions().symbols) == set(store.sheet(recording, "B").beats().beats.symbols) == {"N"}
    )
    assert (store.raters(), editor.next_undo, (folder / STORE_NAME).exists()) == ([], None, False)
    editor.suggest_types([300], "S")
    assert shown(editor).startswith("100N:sug 200N:sug 300S:sug")


def test_one_step_holds_labels_suggestions_and_derived_data(editor, store, recording):
    editor.keep_derived("families", b"shared", version=1, basis="auto")

    def work():
        editor.type_beats(AT[:2], "V")
        editor.suggest_types(AT, editor.decisions(AT[:1]).symbols)
        editor.revise_derived("families", b"split", version=1, basis="auto", action="Split")

    before = shown(editor)
    editor.as_one_step("Split and type", work)
    assert set(editor.beats().beats.symbols) == {"V"}
    assert editor.derived("families", version=1, basis="auto") == b"split"
    assert store.sheet(recording, "B").derived("families", version=1, basis="auto") == b"shared"
    editor.suggest_types(AT, "S")
    assert (editor.undo().action, editor.next_undo, shown(editor)) == ("Split and type", None, before)
    assert editor.derived("families", version=1, basis="auto") == b"shared"
    assert (
        editor.derived("families", version=2, basis="auto") is editor.derived("families", version=1) is None
    )


def test_a_step_that_fails_half_way_changes_nothing(editor):
    before = shown(editor)
    with pytest.raises(SettingError, match="outside"):
        editor.as_one_step("Both", lambda: (editor.type_beats(AT, "V"), editor.reject_beats([6000])))
    assert (shown(editor), editor.next_undo) == (before, None)


def test_undo_leaves_a_family_that_another_window_has_changed(editor, store, recording):
    editor.type_beats(AT, "V")
    store.editor(recording, "A").retype_beats(200, 201, "S")
    with pytest.raises(StoreError, match="changed elsewhere"):
        editor.undo()
    assert "".join(editor.beats().beats.symbols) == "VSVVVV"


def test_a_merge_brings_origins_markers_and_derived_data(editor, recording, folder, tmp_path):
    editor.keep_derived("families", b"shared", version=1)
    editor.revise_derived("numbers", b"split", version=1, action="Split")
    editor.type_beats(AT[:2], "V")
    editor.reject_beats([300])
    editor.add_marker(50, "dizzy")
    with LabelStore.for_folder(tmp_path) as other:
        other.merge(folder)
        sheet = other.sheet(recording, "A")
        assert (shown(sheet), sheet.markers()) == (shown(editor), editor.markers())
        assert sheet.decisions([300]).origins.tolist() == ["family"]
        assert [sheet.derived(name, version=1) for name in ("families", "numbers")] == [b"shared", b"split"]


def test_arrays_are_packed_without_pickle():
    arrays = unpack(pack({"family": [1, 2], "why": ["noise", "é"]}))
    assert {name: array.tolist() for name, array in arrays.items()} == {
        "family": [1, 2],
        "why": ["noise", "é"],
    }
    with pytest.raises(TypeError, match="pickle"):
        pack({"objects": [{}]})
    with pytest.raises(StoreError, match="damaged"):
        unpack(pack({"family": [1, 2]})[:-30])
