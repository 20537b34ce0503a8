import csv
from dataclasses import replace

import edfio
import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.errors import ExportError, RecordingError, SettingError
from cardiosift.labels.exchange import export_formats
from cardiosift.labels.exchange.beat_csv import write_beats_csv
from cardiosift.labels.exchange.exporting import ExistingFilesError, export_labels
from cardiosift.labels.exchange.importing import WouldReplaceError, import_labels
from cardiosift.labels.exchange.quality_csv import quality_rows
from cardiosift.labels.exchange.table import read_label_table
from cardiosift.labels.exchange.wfdb_writer import write_beats_wfdb
from cardiosift.recording import Recording

FORMATS = ["csv", "wfdb", "edf"]
NOTE = '=Пациент кашляет, "громко"; <b>'
QUALITY = "record,channel,start_s,end_s,quality\na,,0,2.5,good\na,II,2.5,10,bad\n"


def content(sheet):
    beats = {track: sheet.beats(track=track, suggestions=False).beats for track in sheet.tracks()}
    return (
        {
            track: list(zip(found.samples.tolist(), found.symbols.tolist(), strict=True))
            for track, found in beats.items()
        },
        [(span.start, span.stop, span.quality, span.channel, span.note) for span in sheet.spans()],
    )


def round_trip(store, editor, recording, out, format):
    report = export_labels(editor, recording, out, format=format)
    losses = [
        loss for path in report.paths for loss in import_labels(store, recording, path, rater="B").losses
    ]
    assert losses == []
    return report, store.sheet(recording, "B")


@pytest.fixture
def imported(store, recording, tmp_path):
    def imported(text, name="in.csv", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        found = import_labels(store, recording, tmp_path / name, **options)
        return content(store.sheet(recording, found.sets[0].rater)), found.losses

    return imported


@given(st.dictionaries(st.integers(0, 2**33), st.sampled_from(sorted(BEAT_SYMBOLS)), max_size=20))
def test_wfdb_reads_back_any_beats(tmp_path_factory, beats):
    path = tmp_path_factory.getbasetemp() / "Patient 3.v2.qrs"
    write_beats_wfdb(path, Beats.at(list(beats), 128.5, symbols=list(beats.values())))
    found = wfdb.rdann(str(path.with_suffix("")), "qrs")
    assert (list(zip(found.sample, found.symbol, strict=True)), found.fs) == (sorted(beats.items()), 128.5)


def test_the_beat_table_has_its_fixed_columns(tmp_path):
    write_beats_csv(tmp_path / "a.csv", Beats.at([0, 360], 360, symbols=["N", "V"], confidence=[1, 0.25]))
    assert (
        tmp_path / "a.csv"
    ).read_text() == "sample,time_s,symbol,confidence\n0,0.0,N,1.0\n360,1.0,V,0.25\n"


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("fs", [100, 2048.5])
def test_every_format_gives_back_what_it_was_given(store, tmp_path, format, fs):
    signals = np.random.default_rng(0).normal(size=(3, 6000))
    recording = Recording.from_array(signals, fs, names=["=I", "ECG", "ECG"], name="Patient 3.v2")
    editor = store.editor(recording, "A")
    for sample, symbol, track in [(0, "V", "heart"), (5999, "/", "heart"), (1001, "N", "fetus1")]:
        editor.add_beat(sample, symbol, track=track)
    editor.label_quality(0, 6000, "good", note=NOTE)
    editor.label_quality(0, 333, "bad", channel=0)
    editor.label_quality(100, 200, "usable", channel=2, note="-5")
    report, copy = round_trip(store, editor, recording, tmp_path / "out", format)
    assert content(copy) == content(editor)
    assert (
        set(copy.beats().origins)
        == {span.origin for span in copy.spans()}
        == {"hand" if format == "csv" else "imported"}
    )
    assert sorted((tmp_path / "out").iterdir()) == sorted(report.paths)
    assert all(path.name.startswith("Patient 3.v2.") for path in report.paths)


@pytest.mark.parametrize("format", FORMATS)
def test_no_labels_export_too(store, editor, recording, tmp_path, format):
    report, copy = round_trip(store, editor, recording, tmp_path / "out", format)
    assert (content(copy), report.losses) == (({}, []), ())


@pytest.mark.parametrize(
    ("format", "reported"), [("csv", []), ("wfdb", ["Shortened", "one line"]), ("edf", ["one line"])]
)
def test_a_long_note_exports_and_any_loss_is_reported(store, editor, recording, tmp_path, format, reported):
    editor.label_quality(0, 100, "bad", note="Ж" * 400 + "\nend")
    report, copy = round_trip(store, editor, recording, tmp_path / "out", format)
    assert [word for word in ("Shortened", "one line") if word in " ".join(report.losses)] == reported
    assert (
        copy.spans()[0].note
        == {"csv": "Ж" * 400 + "\nend", "wfdb": "Ж" * 114, "edf": "Ж" * 400 + " end"}[format]
    )


def test_other_programs_read_the_exports(editor, recording, tmp_path):
    editor.add_beat(0)
    editor.label_quality(0, 1000, "bad", note="=1+1")
    editor.label_quality(2000, 3000, "usable", channel=1)
    for format in FORMATS:
        export_labels(editor, recording, tmp_path, format=format)
    marks = wfdb.rdann(str(tmp_path / "a"), "labels")
    assert list(zip(marks.sample, marks.symbol, marks.subtype, strict=True)) == [
        (0, "~", -1), (0, "N", 0), (1000, "~", 0), (2000, "~", 2), (3000, "~", 0),
    ]  # fmt: skip
    assert set(edfio.read_edf(tmp_path / "a.labels.edf").annotations) == {
        (0, None, "N"), (0, 10, "Quality bad: =1+1"), (20, 10, "Quality usable, lead 2"),
    }  # fmt: skip
    rows = list(csv.DictReader((tmp_path / "a.labels.csv").read_text().splitlines()))
    assert [(row["channel"], row["note"], row["rater"], row["origin"]) for row in rows] == [
        ("", "'=1+1", "A", "hand"), ("II", "", "A", "hand"),
    ]  # fmt: skip


def test_suggestions_are_exported_only_when_asked_for(editor, recording, tmp_path):
    editor.set_suggestions(Beats.at([100], 100, confidence=0.5), "auto")
    assert "1 suggested beat" in export_labels(editor, recording, tmp_path / "own").losses[0]
    export_labels(editor, recording, tmp_path / "all", suggestions=True)
    tables = [(tmp_path / name / "a.beats.csv").read_text().splitlines()[1:] for name in ("own", "all")]
    assert tables == [[], ["100,1.0,N,0.5,A,suggested,"]]


def test_a_reference_is_replaced_only_when_asked_and_a_recording_never(editor, recording, folder):
    (folder / "a.atr").write_bytes(b"reference")
    editor.add_beat(7)
    with pytest.raises(ExistingFilesError, match=r"a\.atr"):
        export_labels(editor, recording, folder, format="wfdb", annotator="atr")
    assert (folder / "a.atr").read_bytes() == b"reference"
    export_labels(editor, recording, folder, format="wfdb", annotator="atr", overwrite=True)
    assert wfdb.rdann(str(folder / "a"), "atr").sample.tolist() == [7]
    with pytest.raises(ExportError, match="part of the recording"):
        export_labels(editor, recording, folder, format="wfdb", annotator="bin", overwrite=True)
    with pytest.raises(SettingError):
        export_labels(editor, recording, folder, format="wfdb", annotator="hea", overwrite=True)


def test_no_file_is_kept_unless_all_read_back(editor, recording, tmp_path, monkeypatch):
    editor.label_quality(0, 100, "bad")
    write = export_formats.write_quality_csv
    monkeypatch.setattr(
        export_formats,
        "write_quality_csv",
        lambda path, recording, spans: write(path, recording, [replace(spans[0], stop=99)]),
    )
    with pytest.raises(ExportError, match="did not read back"):
        export_labels(editor, recording, tmp_path / "out")
    assert list((tmp_path / "out").iterdir()) == []


def test_a_wfdb_reference_is_imported_at_the_recordings_rate(store, recording, tmp_path):
    samples, symbols = np.array([10, 20, 400, 20_000]), ["~", "N", "V", "N"]
    wfdb.wrann("a", "atr", samples, symbols, fs=200, write_dir=str(tmp_path))
    found = import_labels(store, recording, tmp_path / "a.atr")
    assert content(store.sheet(recording, "atr"))[0] == {"heart": [(10, "N"), (200, "V")]}
    assert found.losses == [
        "Left out 1 mark other than beats, quality spans and markers ('~').",
        "Left out 1 beat outside the recording.",
    ]


def test_an_import_replaces_labels_only_when_asked(editor, imported):
    editor.add_beat(100)
    assert imported("sample\n100\n200\n", rater="A")[0][0] == {"heart": [(100, "N"), (200, "N")]}
    editor.label_quality(0, 100, "bad")
    for text in ("sample\n300\n", QUALITY):
        with pytest.raises(WouldReplaceError):
            imported(text, rater="A")
    assert imported("sample\n300\n", rater="A", overwrite=True)[0][0] == {"heart": [(300, "N")]}


def test_rows_for_other_recordings_and_a_guessed_encoding_are_reported(imported):
    assert imported(QUALITY + "A,,10,20,bad\n")[1] == ["Left out 1 row for other recordings ('A')."]
    (_, spans), (loss,) = imported("start_s,end_s,quality,note\n0,1,bad,Müller\n".encode("cp1252"), rater="B")
    assert spans[0][4] == "Müller"
    assert "read as cp1252" in loss


def test_the_raters_of_a_table_stay_apart(store, imported):
    imported("start_s,end_s,quality,rater\n0,10,good,Ana\n0,10,bad,Bo\n", rater="C")
    assert [(labels.rater, labels.spans[0].quality) for labels in store.quality_labels()] == [
        ("Ana", "good"),
        ("Bo", "bad"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        QUALITY.encode("utf-8-sig"),
        QUALITY.encode("utf-16"),
        QUALITY.replace("\n", "\r"),
        "sep=;\n" + QUALITY.replace(",", ";").replace("2.5", "2,5"),
        "Labels of the study\n\n" + QUALITY.replace(",", "\t") + "\t\t\t\t\n",
        'Quality, Record, Lead, Start (s), End (s)\nGood, data/a.hea, all, 0, "2,5"\nBAD, a, 2, "2,5", 10',
    ],
)
def test_a_quality_table_reads_the_same_however_it_was_saved(imported, text):
    assert imported(text) == (({}, [(0, 250, "good", None, ""), (250, 1000, "bad", 1, "")]), [])


@pytest.mark.parametrize(
    "text",
    [
        "sample,time_s\n104,1.0\n296,3.0\n",
        "sample,time_s\n520,1.04\n1480,2.96\n",
        "Time;Type\n1,04;N\n2,96;\n",
    ],
)
def test_a_beat_table_may_have_rounded_times_or_another_rate(imported, text):
    assert imported(text, "a.fetus2.csv")[0][0] == {"fetus2": [(104, "N"), (296, "N")]}


@pytest.mark.parametrize(("name", "write"), [("b.csv", write_beats_csv), ("b.ann", write_beats_wfdb)])
@pytest.mark.parametrize("fs", [100, 500])
def test_beats_that_were_made_at_another_rate_are_pointed_out(store, recording, tmp_path, name, write, fs):
    write(tmp_path / name, Beats.at([fs, 2 * fs], fs))
    found = import_labels(store, recording, tmp_path / name)
    assert found.sets[0].beats["heart"].samples.tolist() == [100, 200]
    assert ["at 500 Hz, and a at 100 Hz" in loss for loss in found.losses] == [True] * (fs != 100)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "in.csv"),
        ("100\n200\n", "no header"),
        (QUALITY.replace("bad", "1"), "line 3: quality must be"),
        (QUALITY.replace("II", "V7"), "line 3: a has no channel 'V7'"),
        (QUALITY.replace(",10,", ",2,"), "line 3: end_s"),
        (QUALITY.replace(",10,", ',"1,000",'), "two ways"),
        (QUALITY.replace("2.5", "2,5"), "6 values"),
        (QUALITY.replace("2.5", "nan"), "plain number"),
        (QUALITY.replace("good", '"good'), "quoted value"),
        (QUALITY.replace("\na,", "\nb,"), "no row for a"),
        ("sample\n1.5\n", "whole number"),
        ("time_s\n800\n1600\n", "times are in seconds"),
        ("sample,time_s\n100,1\n200,2.5\n300,3\n", "line 3: sample and time_s disagree"),
        ("time,ECG\n0,0.1\n0.004,0.2\n0.008,0.3\n", "looks like a signal"),
        ("sample,ECG\n0,0.1\n1,0.2\n2,0.3\n", "looks like a signal"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(store, imported, text, message):
    with pytest.raises(RecordingError, match=message):
        imported(text)
    assert not store.path.exists()


def test_the_public_quality_table_is_read_whole(data):
    rows = quality_rows(read_label_table(data / "cinc2011" / "labels.csv"))
    assert (len(rows), len({row.record for row in rows})) == (340 * 12, 340)
