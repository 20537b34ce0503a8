import math
import shutil

import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from cardiosift.beats import Beats
from cardiosift.errors import Cancelled, SettingError, StoreError
from cardiosift.labels.agreement import BeatDisagreement, QualityDisagreement, cohen_kappa, compare_raters
from cardiosift.labels.consensus import CONSENSUS, NO_BEAT, Consensus
from cardiosift.labels.spans import QUALITIES, QualitySpan
from cardiosift.labels.store import LabelStore


def label(editor, grades=(), samples=(), symbols="N"):
    spans = [QualitySpan(1000 * i, 1000 * i + 1000, QUALITIES[g]) for i, g in enumerate(grades) if g >= 0]
    editor.put({"heart": Beats.at(list(samples), 100, symbols=symbols)}, spans, origin="hand", action="Label")
    return editor


def samples_of(store, recording, rater):
    return store.sheet(recording, rater).beats(suggestions=False).beats.samples.tolist()


@pytest.fixture
def pair(store, recording):
    return (
        label(store.editor(recording, "A"), [0, 0, 1, 2, 2, -1], [100, 200, 300, 400]),
        label(store.editor(recording, "B"), [0, 1, 1, 2, 0, 0], [103, 200, 400, 500, 2500], list("NVNNN")),
    )


@pytest.fixture
def colleague(tmp_path, folder, recording):
    """A second store, for a copy of the folder."""
    with LabelStore.for_folder(shutil.copytree(folder, tmp_path / "copy")) as store:
        yield store


def test_agreement_matches_known_answers(pair):
    comparison = compare_raters(*pair)
    agreement = comparison.agreement
    assert agreement.confusion.tolist() == [[1, 1, 0], [0, 1, 0], [1, 0, 1]]
    assert agreement.kappa == pytest.approx(cohen_kappa_score([0, 0, 1, 2, 2], [0, 1, 1, 2, 0]))
    assert (agreement.beats.se, agreement.beats.ppv, agreement.same_type) == (3 / 4, 3 / 5, 2)
    assert comparison.disagreements == (
        BeatDisagreement((200, "N"), (200, "V")),
        BeatDisagreement((300, "N"), None),
        BeatDisagreement(None, (500, "N")),
        QualityDisagreement(1000, 2000, None, "good", "usable"),
        BeatDisagreement(None, (2500, "N")),
        QualityDisagreement(4000, 5000, None, "bad", "good"),
    )
    assert (agreement + agreement).confusion.sum() == 10
    assert compare_raters(*pair, shared_only=True).agreement.beats.fp == 1


def test_leads_count_separately_once_a_rater_tells_them_apart(pair):
    pair[1].label_quality(0, 1000, "bad", channel=2)
    comparison = compare_raters(*pair)
    assert comparison.agreement.confusion.tolist() == [[2, 3, 1], [0, 3, 0], [3, 0, 3]]
    assert comparison.disagreements[0] == QualityDisagreement(0, 1000, (2,), "good", "bad")


def test_a_rater_without_beats_has_not_missed_them_all(store, pair, recording):
    comparison = compare_raters(pair[0], label(store.editor(recording, "C"), [0]))
    assert not comparison.agreement.has_beats
    assert comparison.disagreements == ()


def test_kappa_is_undefined_without_variation():
    assert math.isnan(cohen_kappa(np.zeros((3, 3), int)))
    assert math.isnan(cohen_kappa(np.diag([5, 0, 0])))


def test_a_consensus_is_built_beside_the_raters_and_can_be_resumed(store, pair, recording):
    pair[0].label_quality(0, 1000, "bad", channel=1)
    comparison = compare_raters(*pair)
    consensus = Consensus(comparison, store.editor(recording, CONSENSUS))
    consensus.adopt_agreed()
    assert samples_of(store, recording, CONSENSUS) == [100, 400]
    assert consensus.editor.segment_quality().tolist() == [
        [0, -1, 1, 2, -1, 0],
        [-1, -1, 1, 2, -1, 0],
        [0, -1, 1, 2, -1, 0],
    ]
    assert consensus.decisions() == [None] * 7
    lead, retyped, missed, extra, segment, *_ = comparison.disagreements
    consensus.settle_quality(lead, "usable")
    consensus.settle_beat(retyped, retyped.second)
    consensus.settle_beat(missed, missed.first)
    consensus.settle_beat(extra, extra.second)
    consensus.settle_beat(extra, None)
    consensus.settle_quality(segment, "good")
    consensus.editor.delete_beats(100, 101)
    resumed = Consensus(compare_raters(*pair), store.editor(recording, CONSENSUS))
    assert resumed.adopt_agreed() is None
    assert resumed.decisions() == ["usable", "V", "N", NO_BEAT, "good", None, None]
    assert samples_of(store, recording, CONSENSUS) == [200, 300, 400]
    assert compare_raters(*pair).disagreements == comparison.disagreements
    with pytest.raises(SettingError):
        Consensus(comparison, pair[0])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("other_bad", "expected"),
    [
        ((0, 1000), [(280, 540, "bad")]),
        ((400, 700), [(0, 280, "good"), (400, 540, "bad"), (700, 1000, "good")]),
        # Their shared parts alone would make a good segment of one that both call bad.
        ((800, 1000), [(0, 280, "good"), (280, 540, "bad"), (540, 800, "good"), (800, 1000, "bad")]),
    ],
)
def test_a_consensus_adopts_only_the_agreed_parts_of_a_segment(store, recording, other_bad, expected, order):
    raters = [label(store.editor(recording, name), [0]) for name in "AB"]
    raters[0].label_quality(280, 540, "bad")
    raters[1].label_quality(*other_bad, "bad")
    consensus = Consensus(compare_raters(*raters[::order]), store.editor(recording, CONSENSUS))
    consensus.adopt_agreed()
    assert [(span.start, span.stop, span.quality) for span in consensus.editor.spans()] == expected


def test_merging_adds_a_rater_and_later_their_corrections(store, editor, colleague, recording):
    editor.add_beat(100)
    theirs = label(colleague.editor(recording, "B"), [2], [200, 300])
    before = colleague.path.read_bytes()
    assert [sheet.outcome for sheet in store.merge(colleague.folder)] == ["added"]
    assert [sheet.outcome for sheet in store.merge(colleague.path)] == ["unchanged"]
    assert colleague.path.read_bytes() == before
    assert editor.changed_elsewhere()
    theirs.delete_beats(200, 201)
    assert [sheet.outcome for sheet in store.merge(colleague.path)] == ["updated"]
    assert (samples_of(store, recording, "A"), samples_of(store, recording, "B")) == ([100], [300])
    assert store.sheet(recording, "B").spans() == theirs.spans()


def test_two_people_of_one_name_both_keep_their_labels(store, editor, colleague, recording):
    editor.add_beat(100)
    theirs = colleague.editor(recording, "A")
    for sample in (200, 300):
        theirs.add_beat(sample)
        assert [sheet.saved_as for sheet in store.merge(colleague.path)] == ["A (2)"]
    assert [samples_of(store, recording, rater) for rater in store.raters()] == [[100], [200, 300]]


def test_an_older_copy_or_an_equal_one_changes_nothing(store, editor, colleague, recording):
    editor.add_beat(100)
    colleague.merge(store.path)
    editor.move_beat(100, 150)
    for side in (store, colleague):
        label(side.editor(recording, "atr"), samples=[5])
    assert [sheet.outcome for sheet in store.merge(colleague.path)] == ["unchanged", "unchanged"]
    assert samples_of(store, recording, "A") == [150]


def test_a_cancelled_or_impossible_merge_changes_nothing(store, editor, colleague, recording, tmp_path):
    editor.add_beat(100)
    for rater in "BC":
        colleague.editor(recording, rater).add_beat(200)

    def cancel(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        store.merge(colleague.path, progress=cancel)
    for other in (store.path, tmp_path / "missing.sqlite", recording.path):
        with pytest.raises(StoreError, match=other.name):
            store.merge(other)
    assert store.raters() == ["A"]


def test_merging_a_file_of_another_kind_does_not_advise_a_restore(store, recording):
    with pytest.raises(StoreError, match="is not a label store") as caught:
        store.merge(recording.path)
    assert "restore" not in str(caught.value)


def test_a_consensus_keeps_the_stronger_origin_of_each_label(store, recording):
    first, second = store.editor(recording, "A"), store.editor(recording, "B")
    for editor in (first, second):
        editor.put(
            {"heart": Beats.at([100, 200, 300], 100)},
            [QualitySpan(0, 3000, "good")],
            origin="accepted",
            action="",
        )
        editor.label_quality(0, 1000, "good")
    second.label_quality(1000, 2000, "good")
    second.type_beats([100], "N", alone=True)
    first.type_beats([200], "N")
    consensus = Consensus(compare_raters(first, second), store.editor(recording, CONSENSUS))
    consensus.adopt_agreed()
    assert [span.origin for span in consensus.editor.spans()] == ["hand", "hand", "accepted"]
    assert consensus.editor.beats().origins.tolist() == ["hand", "family", "accepted"]


def test_merging_both_ways_again_and_again_makes_no_more_raters(store, editor, colleague, recording):
    editor.add_beat(100)
    for sample in (200, 300, 400):
        colleague.editor(recording, "A").add_beat(sample)
        store.merge(colleague.path), colleague.merge(store.path)
    assert store.raters() == colleague.raters() == ["A", "A (2)"]
    assert [samples_of(store, recording, rater) for rater in store.raters()] == [[100], [200, 300, 400]]


def test_renaming_joins_two_names_unless_they_disagree(store, pair, recording):
    with pytest.raises(StoreError, match="differently"):
        store.rename_rater("A", "B")
    store.editor(recording, "a").add_beat(900)
    store.rename_rater("A", "Ana")
    store.rename_rater("a", "Ana")
    assert (store.raters(), samples_of(store, recording, "Ana")) == (["Ana", "B"], [100, 200, 300, 400, 900])
