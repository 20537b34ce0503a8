"""What a person meant comes through a file: whose labels, of what origin, and their markers."""

import unicodedata

import edfio
import numpy as np
import pytest
import wfdb

from cardiosift.beats import Beats
from cardiosift.errors import ExportError
from cardiosift.io.opening import open_recording
from cardiosift.labels.exchange.copies import near_copies
from cardiosift.labels.exchange.exporting import export_labels, names_apart
from cardiosift.labels.exchange.importing import import_labels
from cardiosift.labels.spans import QualitySpan

FORMATS = ["csv", "wfdb", "edf"]
AWKWARD = [
    "N",
    "R peak",
    "(AFIB",
    "Quality bad",
    "## time resolution: 5",
    "Marker: x",
    "No labels",
    "=Жар",
    "",
]


def copied(store, editor, recording, out, format, rater="B"):
    for path in export_labels(editor, recording, out, format=format).paths:
        found = import_labels(store, recording, path, rater=rater)
        assert found.losses == []
    return store.sheet(recording, rater or found.sets[0].rater)


def keys(sheet):
    return [marker.key for marker in sheet.markers()]


@pytest.mark.parametrize(
    ("cell", "asked"), [("", "Zoë"), (unicodedata.normalize("NFD", "Zoë"), None), ("Zoë  ", "Zoë")]
)
def test_a_row_with_the_raters_name_missing_or_spelt_otherwise_loses_nothing(
    store, recording, tmp_path, cell, asked
):
    editor = store.editor(recording, "Zoë")
    editor.type_beats([100, 200, 300], "N")
    table = export_labels(editor, recording, tmp_path).paths[0]
    table.write_text(table.read_text("utf-8") + f"400,4.0,V,1,{cell},,\n", "utf-8")
    import_labels(store, recording, table, rater=asked)
    assert (store.raters(), editor.beats().origins.tolist()) == (["Zoë"], ["family"] * 3 + ["imported"])


@pytest.mark.parametrize("format", FORMATS)
def test_an_accepted_grade_stays_accepted_and_ones_own_export_changes_nothing(
    store, editor, recording, tmp_path, format
):
    editor.add_beat(100)
    editor.accept_quality([QualitySpan(0, 1000, "good", channel=1)])
    editor.label_quality(1000, 2000, "bad")
    assert copied(store, editor, recording, tmp_path / "b", format).spans(0, 1000)[0].origin == "accepted"
    before = editor.spans(), editor.beats().origins.tolist()
    copied(store, editor, recording, tmp_path / "a", format, rater="A")
    assert (editor.spans(), editor.beats().origins.tolist()) == before


def test_a_machines_tables_never_pass_for_a_persons(store, recording, tmp_path):
    tables = [
        "sample,confidence\n100,0.8\n",
        "start_s,end_s,quality,p_good,grade\n0,10,good,0.7,usable\n",
        "sample,origin\n200,suggested\n",
    ]
    for table in tables:
        (tmp_path / "a.csv").write_text(table)
        import_labels(store, recording, tmp_path / "a.csv", rater="A", overwrite=True)
    sheet = store.sheet(recording, "A")
    assert sheet.beats().origins.tolist() == ["accepted"]
    assert [(span.quality, span.origin) for span in sheet.spans()] == [("usable", "accepted")]


@pytest.mark.parametrize("format", FORMATS)
def test_rhythms_and_markers_come_back(store, editor, recording, tmp_path, format):
    editor.add_beat(5)
    editor.mark_rhythm(0, 1000, "AFIB")
    editor.mark_rhythm(1000, 1500, "atrial, perhaps")
    editor.mark_rhythm(3000, 6000, "N")
    for text in AWKWARD:
        editor.add_marker(0, text)
        editor.add_marker(70, text, 6000)
    assert keys(copied(store, editor, recording, tmp_path / "out", format)) == keys(editor)


@pytest.mark.parametrize("format", FORMATS)
def test_another_programs_wfdb_marks_survive_any_format(store, recording, tmp_path, format):
    marks = [(10, "+", "(N"), (20, "N", ""), (500, "+", "(VFL"), (510, "!", ""), (900, '"', "lead off")]
    samples, symbols, notes = map(list, zip(*marks, strict=True))
    wfdb.wrann("a", "atr", np.array(samples), symbols, aux_note=notes, fs=100, write_dir=str(tmp_path))
    import_labels(store, recording, tmp_path / "a.atr")
    sheet = store.sheet(recording, "atr")
    assert keys(sheet)[:2] == [("+", 10, 500, "N"), ("+", 500, 6000, "VFL")]
    export_labels(
        copied(store, sheet, recording, tmp_path / "via", format), recording, tmp_path, format="wfdb"
    )
    back = wfdb.rdann(str(tmp_path / "a"), "labels")
    assert list(zip(back.sample, back.symbol, back.aux_note, strict=True)) == marks


def test_another_programs_edf_annotations_survive(store, recording, tmp_path):
    notes = [edfio.EdfAnnotation(1.5, None, "Lights off"), edfio.EdfAnnotation(2, 30, "Sleep stage W")]
    edfio.Edf([], annotations=notes).write(tmp_path / "a.edf")
    import_labels(store, recording, tmp_path / "a.edf", rater="A")
    (path,) = export_labels(store.sheet(recording, "A"), recording, tmp_path, format="edf").paths
    assert list(edfio.read_edf(path).annotations) == notes


def test_adjacent_bad_segments_are_one_shutdown_with_no_mark_inside(store, editor, recording, tmp_path):
    for start in (1000, 2000, 3000):
        editor.label_quality(start, start + 1000, "bad", note=f"from {start}")
    editor.label_quality(1500, 2500, "bad", channel=1)
    copy = copied(store, editor, recording, tmp_path, "wfdb")
    marks = wfdb.rdann(str(tmp_path / "a"), "labels")
    assert list(zip(marks.sample, marks.symbol, marks.subtype, strict=True))[-2:] == [
        (1000, "~", -1),
        (4000, "~", 0),
    ]
    assert marks.symbol.count("~") == 2
    assert [(each.start, each.stop, each.note) for each in copy.spans()] == [
        (each.start, each.stop, each.note) for each in editor.spans()
    ]


@pytest.mark.parametrize("annotator", ["labels", "ana"])
def test_one_raters_wfdb_tracks_come_back_as_one_rater(store, editor, recording, tmp_path, annotator):
    tracks = dict.fromkeys(["heart", "maternal", "fetus1", "fetus2"], Beats.at([100], 100))
    editor.put(tracks, origin="hand", action="Label")
    for path in export_labels(editor, recording, tmp_path, format="wfdb", annotator=annotator).paths:
        import_labels(store, recording, path)
    assert (store.raters(), store.sheet(recording, annotator).tracks()) == (["A", annotator], sorted(tracks))


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_is_never_replaced_with_an_empty_one(store, editor, recording, tmp_path, format):
    editor.add_beat(100)
    editor.label_quality(0, 100, "bad")
    paths = export_labels(editor, recording, tmp_path, format=format).paths
    before = [path.read_bytes() for path in paths]
    with pytest.raises(ExportError, match="empty file"):
        export_labels(store.sheet(recording, "B"), recording, tmp_path, format=format, overwrite=True)
    assert [path.read_bytes() for path in paths] == before
    if format == "csv":
        editor.clear_quality(0, 100)
        assert (
            "Kept the older a.labels.csv"
            in export_labels(editor, recording, tmp_path, overwrite=True).losses[0]
        )
        assert paths[1].read_bytes() == before[1]


def test_a_file_that_is_named_after_another_recording_gets_a_warning(store, recording, tmp_path):
    (tmp_path / "b.beats.csv").write_text("sample\n100\n")
    assert "named after b, not a" in import_labels(store, recording, tmp_path / "b.beats.csv").losses[0]


@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        ("cp1251", "пациент кашляет, электрод отошёл"),
        ("shift_jis", "患者が咳をしています"),
        ("gbk", "病人正在咳嗽，电极脱落"),
    ],
)
def test_notes_in_other_code_pages_are_read(store, recording, tmp_path, encoding, note):
    (tmp_path / "a.csv").write_text(f"start_s;end_s;quality;note\n0;10;bad;{note}\n", encoding)
    assert import_labels(store, recording, tmp_path / "a.csv").sets[0].spans[0].note == note


def test_a_copy_that_differs_where_the_fingerprint_does_not_look_is_found_out(store, folder):
    signal = np.random.default_rng(0).normal(size=300_000)
    np.save(folder / "a.npy", signal)
    np.save(folder / "same.npy", 2 * signal)
    signal[3001:7699] = 0
    np.save(folder / "b.npy", signal)
    original, same, other = (open_recording(folder / f"{name}.npy", fs=100) for name in ("a", "same", "b"))
    store.editor(original, "A").add_beat(100)
    assert near_copies(store, same) == []
    assert {(copy.path.name, copy.seconds, copy.first_s) for copy in near_copies(store, other)} == {
        ("a.npy", 47, 30),
        ("same.npy", 47, 30),
    }


def test_a_misspelt_origin_is_pointed_out(store, recording, tmp_path):
    (tmp_path / "a.csv").write_text("sample,origin\n100,acepted\n")
    assert "unknown origin ('acepted')" in import_labels(store, recording, tmp_path / "a.csv").losses[0]


def test_namesakes_are_named_by_what_tells_them_apart(tmp_path):
    files = ["s1/rest/ecg.csv", "s2/rest/ecg.csv", "s2/rest/ecg.edf", "s2/other.csv"]
    names = names_apart(tmp_path / file for file in files)
    assert sorted(names.values()) == ["ecg_s1", "ecg_s2_csv", "ecg_s2_edf", "other"]
