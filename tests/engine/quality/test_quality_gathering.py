import numpy as np
import pytest

from cardiosift.errors import AnalysisError, RecordingError, SettingError
from cardiosift.io.opening import open_recording
from cardiosift.labels.agreement import compare_raters
from cardiosift.labels.consensus import CONSENSUS, Consensus
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.store import LabelStore
from cardiosift.quality.extraction import extract_features
from cardiosift.quality.gathering import find_labels, gather, read_labelled_segments
from cardiosift.quality.index import index_p_good
from cardiosift.quality.learning.scores import Confusion
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.subjects import name_subjects

HEADER = "record,channel,start_s,end_s,quality"


@pytest.fixture
def folder(tmp_path, make_ecg):
    for seed, name in enumerate(["ann_1", "ann_2", "bob_1"]):
        leads = [make_ecg(0.01, 0.5, 0.01, 0.01, seed=seed + lead)[:8500] for lead in (0, 10)]
        table = np.column_stack([np.arange(8500) / 250, *leads])
        np.savetxt(tmp_path / f"{name}.csv", table, "%.4f", ",", header="time,I,II", comments="")
    return tmp_path


def from_table(folder, *lines, header=HEADER, **options):
    (folder / "labels.csv").write_text("\n".join([header, *lines]))
    return read_labelled_segments(folder / "labels.csv", **options)


def rows(segments):
    return sorted(
        zip(segments.lead_names.tolist(), segments.starts_s.tolist(), segments.good.tolist(), strict=True)
    )


def test_spans_become_segments_with_their_worst_grade_and_own_samples(folder):
    segments = from_table(folder, "ann_1,,0,34,good", "ann_1.csv,II,12,14,bad", "ann_1,1,20,30,usable")
    assert rows(segments) == [
        (lead, start, (lead, start) != ("II", 10)) for lead in ("I", "II") for start in (0, 10, 20)
    ]
    samples = open_recording(folder / "ann_1.csv").read(2500, 5000)[1:]
    np.testing.assert_allclose(segments.values[~segments.good], extract_features(samples, 250))


def test_the_user_draws_the_line_for_usable(folder):
    assert from_table(folder, "ann_1,I,0,10,usable").good.all()
    assert not from_table(folder, "ann_1,I,0,10,usable", usable_is_good=False).good.any()


def test_segments_off_the_grid_are_taken_where_they_were_labelled(folder):
    assert rows(from_table(folder, "ann_1,I,5,15,bad", "ann_1,I,15,25,good")) == [
        ("I", 5, False),
        ("I", 15, True),
    ]


def test_a_consensus_of_grades_made_by_hand_counts_and_one_of_accepted_suggestions_is_no_truth(folder):
    recording = open_recording(folder / "ann_1.csv")
    with LabelStore.for_folder(folder) as store:
        raters = [store.editor(recording, name) for name in "AB"]
        for rater in raters:
            rater.label_quality(0, 2500, "good", channel=0)
            rater.accept_quality([QualitySpan(2500, 5000, "bad", 0)])
        Consensus(compare_raters(*raters), store.editor(recording, CONSENSUS)).adopt_agreed()
    for rater in (None, CONSENSUS):
        assert read_labelled_segments(folder, rater=rater).accepted.tolist() == [False, True]


def test_a_prediction_is_no_truth(folder):
    predict_quality(open_recording(folder / "ann_1.csv"), "index").write_csv(folder / "ann_1.quality.csv")
    assert read_labelled_segments(folder / "ann_1.quality.csv").accepted.all()


def test_a_table_s_subject_and_origin_columns_count(folder):
    lines = ["ann_1,I,0,10,good,x,hand", "ann_2,I,0,10,good,x,accepted", "bob_1,I,0,10,good,y,"]
    segments = from_table(folder, *lines, header=f"{HEADER},subject,origin")
    assert segments.groups.tolist() == [0, 0, 1]
    assert segments.accepted.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cat,I,0,10,good", "'cat', which is not beside it"),
        ("ann_1,V9,0,10,good", "line 2.*V9"),
        ("ann_1,I,90,100,good", "lasts 34 s"),
    ],
)
def test_a_table_that_does_not_fit_its_recordings_is_refused(folder, line, message):
    with pytest.raises(RecordingError, match=message):
        from_table(folder, line)


def test_a_store_pools_raters_marks_the_accepted_and_outlives_a_recording(folder):
    with LabelStore.for_folder(folder) as store:
        first = store.editor(open_recording(folder / "ann_1.csv"), "A")
        first.label_quality(0, 5000, "good", channel=0)
        first.accept_quality([QualitySpan(5000, 7500, "bad", 0)])
        store.editor(first.recording, "B").label_quality(2500, 5000, "bad", channel=0)
        store.editor(open_recording(folder / "bob_1.csv"), "A").label_quality(0, 2500, "good")
    (folder / "bob_1.csv").write_bytes((folder / "ann_2.csv").read_bytes())
    pooled = read_labelled_segments(store.path)
    assert rows(pooled) == [("I", 0, True), ("I", 20, False)]
    assert pooled.accepted.tolist() == [False, True]
    assert "evenly split" in pooled.notes[0]
    assert "has changed since it was labelled" in pooled.notes[1]
    assert rows(read_labelled_segments(folder, rater="B")) == [("I", 10, False)]
    with pytest.raises(AnalysisError, match="its raters are A, B"):
        read_labelled_segments(folder, rater="C")


def test_a_consensus_replaces_the_majority(folder):
    lines = [f"ann_1,I,0,10,{grade}" for grade in ("good,A", "good,B", "bad,Consensus")]
    assert rows(from_table(folder, *lines, header=f"{HEADER},rater")) == [("I", 0, False)]


def test_names_that_could_be_one_person_are_pointed_out(folder):
    lines = [f"{record},I,0,10,good" for record in ("ann_1", "ann_2", "bob_1")]
    assert "ann_1 and ann_2 count as two people" in from_table(folder, *lines).notes[0]
    assert from_table(folder, *lines, subjects="prefix").notes == ()


def test_subjects_come_from_a_prefix_a_pattern_or_a_table(tmp_path):
    records = ["07_01_run", "07-02", "11 rest"]
    assert name_subjects(records, "prefix") == ("07", "07", "11")
    assert name_subjects(records, r"\d(\d)") == ("7", "7", "1")
    (tmp_path / "who.csv").write_text("subject;record\nx;07_01_run\ny;07-02\n")
    assert name_subjects(records[:2], str(tmp_path / "who.csv")) == ("x", "y")
    with pytest.raises(SettingError, match="no subject for 11 rest"):
        name_subjects(records, tmp_path / "who.csv")
    with pytest.raises(SettingError, match="not a regular expression"):
        name_subjects(records, "(")


def test_the_index_reaches_its_floor_on_wearable_recordings(data):
    segments = gather(find_labels(data / "wearable" / "labels.csv")[::5])
    assert Confusion.of(segments.good, index_p_good(segments.values)).bacc > 0.8
